// What a routine has until it returns: the C addresses of the plain functions that it is given, its local objects, what
// `alloca` gives, and a hold on its arguments.
import { Lender } from '../calls/trampolines.js';
import { hasPointers, hold, watch } from '../memory/hold.js';
import { disposals, finishDisposals } from '../memory/owners.js';
import { type Place, placeOf } from '../memory/place.js';
import { cached } from '../shared.js';
import type { FunctionType } from '../types/c-type.js';
import type { AnyFunction } from '../typings.js';

/** Those of all the routines that are running, outermost first. */
export const loans: { end(): unknown }[] = [];

const lenders = new WeakMap<FunctionType, Map<string, Lender>>();

/** `where` names the parameter and the routine. */
export function lend(type: FunctionType, run: AnyFunction, where: string): Place {
  const lender = cached(
    cached(lenders, type, () => new Map<string, Lender>()),
    where,
    () => new Lender(type, where),
  );
  const trampoline = lender.lend(run);
  loans.push({ end: () => lender.takeBack(trampoline) });
  return trampoline.place;
}

export function keptForCall<T extends object>(kept: T): T {
  loans.push({ end: () => kept });
  return kept;
}

/** Whether a value leads to memory whose pointers keep their targets alive. */
export function keepsPointers(value: unknown): boolean {
  const block = ArrayBuffer.isView(value) ? undefined : placeOf(value)?.block;
  return block !== undefined && hasPointers(block);
}

/** A routine that stores bytes may move a pointer unseen, as C can. So it holds its arguments as a call of C does. */
export function holdArguments(args: readonly unknown[]): void {
  for (const value of args) {
    const place = ArrayBuffer.isView(value) ? undefined : placeOf(value);
    if (place === undefined) continue;
    watch(place, place.type);
    const use = hold(place, false);
    loans.push({ end: () => (use.uses--, disposals.length > 0 && finishDisposals()) });
  }
}

/** Ends all but the first `count`. */
export function endLoans(count: number): void {
  while (loans.length > count) loans.pop()?.end();
}
