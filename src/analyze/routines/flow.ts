// Where each kind of jump goes, from the statement that is being typed.
import { skips } from '../../model/catalogue/skips.js';
import type { Expression, Local } from '../../model/expression.js';
import { Refusal } from '../../model/refusal.js';
import type { Statement } from '../../model/statement.js';
import type { CType } from '../../model/type.js';

/** The labels that are in force. Each method gives undefined where it can't do what is asked. */
export interface Jumps {
  jump(label: string): Statement[] | undefined;
  /** `&&label` */
  addressOf(label: string): Expression | undefined;
  /** `goto *address` */
  jumpTo(address: Expression): Statement[] | undefined;
}

/** A loop or a switch, as `break` and `continue` see it. */
export interface JumpTarget {
  readonly name: string;
  /** The labels in force outside it. */
  readonly labels: Jumps | undefined;
  /** For one that has been taken apart: the `goto` that the jump stands for. */
  readonly jump?: () => Statement[];
  isUsed?: boolean;
  needsLabel?: boolean;
}

export interface Flow {
  /** Absent in a macro. `rest` is the parameter that stands for `...`. */
  readonly function?: { readonly rest?: Local };
  /** Absent where there is nothing to return from. */
  readonly returns?: CType;
  readonly break?: JumpTarget;
  readonly continue?: JumpTarget;
  readonly labels?: Jumps;
  readonly depth: number;
}

export const MACRO_FLOW: Flow = { depth: 0 };

/** A jump that loops and labelled blocks can't express. The body around it is then read again, as a state machine. */
export class Unstructured extends Refusal {}

export function refuseJump(keyword: string, flow: Flow): never {
  throw new Unstructured(
    flow.function ? skips.untranslatable(`a '${keyword}' in that place`) : skips.jumpsOut(keyword),
  );
}
