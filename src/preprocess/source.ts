import { type Diagnostic, HbindError, type Place, type Problem } from '../model/diagnostic.js';
import { decodeBytes } from './encoding.js';
import type { SourceFile } from './token.js';

/** A point in a file's text. Every token is one. */
export interface Position {
  readonly file: Source;
  readonly offset: number;
}

export interface SourceNames {
  readonly path: string;
  readonly name: string;
  /** The path that diagnostics give: relative where the user's was. */
  readonly shownPath: string;
  readonly isSystem: boolean;
}

/** A file after translation phase 2, with what the preprocessor has learnt about it. Offsets index `text`. */
export class Source implements SourceFile {
  readonly path: string;
  readonly name: string;
  readonly shownPath: string;
  readonly isSystem: boolean;
  readonly includes = new Set<Source>();
  /** A byte string that has no line splices and ends with a newline. */
  readonly text: string;

  /** The `#include` that first led here. */
  includedAt: Position | null = null;
  wasEntered = false;
  isOnceOnly = false;
  /** The macro whose definition leaves the whole file inactive. */
  guard: string | null = null;
  /** Where each outermost macro invocation ends, by its start. */
  readonly invocationEnds = new Map<number, number>();
  /** Where each one that expanded to nothing starts, by its end. */
  readonly vanishedStarts = new Map<number, number>();

  private readonly splices: number[] = [];
  private lineStarts: Uint32Array | undefined;

  constructor(names: SourceNames, text: string) {
    this.path = names.path;
    this.name = names.name;
    this.shownPath = names.shownPath;
    this.isSystem = names.isSystem;
    let removed = 0;
    const spliced = text.replace(/\\[ \t\f\v]*\n/g, (splice: string, offset: number) => {
      this.splices.push(offset - removed);
      removed += splice.length;
      return '';
    });
    this.text = spliced.endsWith('\n') ? spliced : `${spliced}\n`;
  }

  /** Text that comes from no file. */
  static virtual(name: string, text: string): Source {
    return new Source({ path: name, name, shownPath: name, isSystem: true }, text);
  }

  lineAt(offset: number): number {
    return countUpTo((this.lineStarts ??= this.findLineStarts()), offset);
  }

  placeAt(offset: number): Place {
    const line = this.lineAt(offset);
    return { file: this.shownPath, line, column: offset - this.lineStarts![line - 1] + 1 };
  }

  includeChain(): Place[] {
    const chain: Place[] = [];
    for (let at = this.includedAt; at; at = at.file.includedAt) chain.push(at.file.placeAt(at.offset));
    return chain;
  }

  private findLineStarts(): Uint32Array {
    const starts = [0].concat(this.splices);
    for (let at = this.text.indexOf('\n'); at >= 0; at = this.text.indexOf('\n', at + 1)) starts.push(at + 1);
    const table = new Uint32Array(starts);
    return this.splices.length > 0 ? table.sort() : table;
  }
}

/** How many of the ascending `values` are at most `limit`. */
export function countUpTo(values: ArrayLike<number>, limit: number): number {
  let low = 0;
  let high = values.length;
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (values[middle] <= limit) low = middle + 1;
    else high = middle;
  }
  return low;
}

export function diagnosticAt(at: Position | null, problem: Problem): Diagnostic {
  return at ? { ...problem, place: at.file.placeAt(at.offset), includedFrom: at.file.includeChain() } : problem;
}

export function errorAt(at: Position | null, problem: Problem): HbindError {
  return new HbindError(diagnosticAt(at, problem));
}

/** Header bytes made fit for a message: decoded, cut short, and without control characters. */
export function excerpt(bytes: string): string {
  const text = decodeBytes(bytes).replace(/\p{Cc}+/gu, ' ');
  return text.length > 300 ? `${text.slice(0, 300)}...` : text;
}
