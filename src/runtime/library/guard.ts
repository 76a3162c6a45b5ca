// Whether the library on this machine is one that the bindings can be used with. All of it is asked once, when a symbol is
// first looked up, so that a call costs no more.
import { definitionAt, fileAt } from '../host/link-maps.js';
import { host } from '../host/platform.js';
import { holds } from '../pure/arithmetic.js';
import type { CType } from '../types/c-type.js';

const ADVICE =
  'Install the release of the library that the bindings were made for, or generate them again from its headers.';

/** Functions, by the C expressions that they evaluate. The first must be true, and the rest are its parts. */
export type Requirement = Readonly<Record<string, () => unknown>>;
type Expression = readonly [text: string, evaluate: () => unknown];

/** A larger variable is a compatible upgrade. A variable of bytes may be declared only to give a function's address. */
export function checkDefinition(symbol: string, address: number, type: CType): void {
  const found = host.isGlibc ? definitionAt(address) : undefined;
  if (!found) return;
  const size =
    type.kind === 'function' ||
    type.kind === 'void' ||
    (type.kind === 'record' && !type.isComplete) ||
    (type.kind === 'array' && type.length === null)
      ? 0
      : type.size;
  let conflict: [expected: string, actual: string] | undefined;
  if (type.kind === 'function' && !found.isFunction) conflict = ['a function', 'a variable'];
  else if (found.isFunction && size > 1) conflict = ['a variable', 'a function'];
  else if (!found.isFunction && found.name === symbol && found.size > 0 && found.size < size)
    conflict = [`a variable of ${size} bytes`, `one of ${found.size}`];
  if (conflict)
    throw new Error(
      `these bindings expect ${symbol} to be ${conflict[0]}, but in ${fileAt(address)} it is ${conflict[1]}. ${ADVICE}`,
    );
}

export class Requirements {
  readonly #pending: (readonly Expression[])[] = [];
  /** The files of the symbols that have been looked up for the requirement in hand, while there is one. */
  #files: Set<string> | undefined;
  #failure: Error | undefined;

  add(requirement: Requirement): void {
    this.#pending.push(Object.entries(requirement));
  }

  /** Takes note of a symbol's address, so that a failure can name its file. */
  saw(address: number): void {
    const file = this.#files && host.isGlibc && fileAt(address);
    if (file) this.#files?.add(file);
  }

  /** Throws unless all hold. What they call comes through here too. */
  check(libraries: string): void {
    if (this.#failure) throw this.#failure;
    if (this.#files || this.#pending.length === 0) return;
    const files = (this.#files = new Set());
    try {
      for (const [test, ...parts] of this.#pending.splice(0)) {
        const why = whyNot(test, parts);
        if (why === undefined) continue;
        const where = [...files].join(', ') || libraries;
        throw (this.#failure = new Error(
          `these bindings require ${test[0]}, which does not hold of ${where}${why}. ${ADVICE}`,
        ));
      }
    } finally {
      this.#files = undefined;
    }
  }
}

function whyNot([, test]: Expression, parts: readonly Expression[]): string | undefined {
  try {
    if (holds(test())) return undefined;
  } catch (error) {
    return `: ${error instanceof Error ? error.message : error}`;
  }
  const values = parts.flatMap(([text, part]) => {
    try {
      return `${text} is ${part()}`;
    } catch {
      return [];
    }
  });
  return values.length > 0 ? `: ${values.join(', ')}` : '';
}
