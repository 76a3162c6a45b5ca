// What the page carries as JSON. Its script is compiled against this file, which therefore imports only such types.
import type { Details, Usage } from '../details-data.js';

export interface PageEntry extends Details {
  /** What follows `#` in its address. Unique in the page. */
  readonly id: string;
  /** For what can be called: each name that its result's type goes by, and its parameters', such as `SSL*`. */
  readonly returns?: readonly string[];
  readonly takes?: readonly string[];
  /** By index in `PageData.entries`. */
  readonly usage?: Usage<number>;
}

export interface PageData {
  readonly title: string;
  readonly target: string;
  /** Empty where none is known to have these functions. */
  readonly libraries: readonly string[];
  readonly entries: readonly PageEntry[];
}
