import type { ErrorCheck } from '../model/adjustments.js';

/** How one function is called from JavaScript. */
export interface FunctionRules {
  /** Pointer parameters whose values are returned instead: by name, or by position from 1. */
  readonly out?: readonly (string | number)[];
  /** Which results make the call throw. False undoes an earlier pattern. */
  readonly errors?: ErrorCheck | false;
  /** The function that frees the result. False undoes an earlier pattern, or the header's `malloc` attribute. */
  readonly free?: string | false;
}

/** What a header can't say. Every name is the one that the bindings would export without these rules. */
export interface Rules {
  /** Names, and what to export them as. */
  readonly rename?: Readonly<Record<string, string>>;
  /** Taken off the start of every name that `rename` leaves alone. */
  readonly stripPrefixes?: readonly string[];
  /** By name or glob. Where several entries set the same thing for a function, the last decides. */
  readonly functions?: Readonly<Record<string, FunctionRules>>;
  /** Where a `const char *` stays a pointer: in all of `name`, or in `name.parameter`, `name.return` or `name.field`. */
  readonly keepPointers?: readonly string[];
  /** Typedefs of wide integers that are read as numbers, and throw where that would not be exact. */
  readonly asNumber?: readonly string[];
}

/** What the rules call on, which has to be bound whether or not the named headers declare it. */
export function namesNeededBy({ functions = {} }: Rules): string[] {
  return Object.values(functions).flatMap(({ free }) => free || []);
}
