// The translated routine that is running: its name, for error messages, and what it has borrowed for the call.
import { mismatch } from '../errors.js';
import { Lender } from '../calls/trampolines.js';
import type { Place } from '../memory/place.js';
import type { FunctionType } from '../types/function.js';
import type { AnyFunction } from '../typings.js';

interface Frame {
  readonly name: string;
  cleanUps?: (() => void)[];
}

let current: Frame | undefined;

export function inFrame<T>(name: string, run: () => T): T {
  const outer = current;
  const frame: Frame = (current = { name });
  try {
    return run();
  } finally {
    current = outer;
    for (const cleanUp of frame.cleanUps ?? []) cleanUp();
  }
}

/** A fault in what the routine does with its arguments. */
export const fault = (Class: ErrorConstructor, message: string): Error =>
  new Class(`${current?.name ?? 'C code'}: ${message}`);

const lenders = new WeakMap<FunctionType, Map<string, Lender>>();

/** A plain function as a C function pointer, valid until the routine returns. */
export function lend(type: FunctionType, run: AnyFunction, what: string): Place {
  if (!current) throw mismatch(type.title, run, 'give it a C type with callback()');
  const where = `${what} of ${current.name}`;
  const byPlace = lenders.get(type) ?? lenders.set(type, new Map()).get(type)!;
  const [place, takeBack] = (byPlace.get(where) ?? byPlace.set(where, new Lender(type, where)).get(where)!).lend(run);
  (current.cleanUps ??= []).push(takeBack);
  return place;
}
