// The translated routine that is running: its name, for error messages, and what it has borrowed for the call.
import { Lender, type Trampoline } from '../calls/trampolines.js';
import { mismatch } from '../errors.js';
import type { Place } from '../memory/place.js';
import { cached } from '../shared.js';
import type { FunctionType } from '../types/c-type.js';
import type { AnyFunction } from '../typings.js';

interface Frame {
  readonly name: string;
  lent?: [Lender, Trampoline][];
}

let current: Frame | undefined;

export function inFrame<T>(name: string, run: () => T): T {
  const outer = current;
  const frame: Frame = (current = { name });
  try {
    return run();
  } finally {
    current = outer;
    if (frame.lent) for (const [lender, trampoline] of frame.lent) lender.takeBack(trampoline);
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
  const lender = cached(
    cached(lenders, type, () => new Map<string, Lender>()),
    where,
    () => new Lender(type, where),
  );
  const trampoline = lender.lend(run);
  (current.lent ??= []).push([lender, trampoline]);
  return trampoline.place;
}
