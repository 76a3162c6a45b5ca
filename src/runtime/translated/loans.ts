// What a routine has until it returns: the C addresses of the plain functions that it is given, its local objects, and what
// `alloca` gives.
import { Lender } from '../calls/trampolines.js';
import type { Place } from '../memory/place.js';
import { cached } from '../shared.js';
import type { FunctionType } from '../types/c-type.js';
import type { AnyFunction } from '../typings.js';
import { pointerHandle } from '../values/pointer.js';
import { isScript } from '../values/stand-in.js';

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

const pointers = new WeakMap<Place, object>();

/** Converts the arguments of one parameter. Plain functions are lent the same few addresses, each of which needs one function object. */
export const lending =
  (type: FunctionType, where: string, convert: (value: unknown) => unknown) =>
  (value: unknown): unknown => {
    if (!isScript(value)) return convert(value);
    const place = lend(type, value, where);
    return pointers.get(place) ?? cached(pointers, place, () => pointerHandle(place.as(type)));
  };

export function keptForCall<T extends object>(kept: T): T {
  loans.push({ end: () => kept });
  return kept;
}

/** Ends all but the first `count`. */
export function endLoans(count: number): void {
  while (loans.length > count) loans.pop()?.end();
}
