// Plain functions that are given to a routine. Each has a C address until that routine returns, as has what `alloca` gives.
import { Lender, type Trampoline } from '../calls/trampolines.js';
import type { Place } from '../memory/place.js';
import { cached } from '../shared.js';
import type { FunctionType } from '../types/c-type.js';
import type { AnyFunction } from '../typings.js';

/** Those of all the routines that are running, outermost first. */
export const loans: { readonly lender?: Lender; readonly trampoline?: Trampoline; readonly kept?: object }[] = [];

const lenders = new WeakMap<FunctionType, Map<string, Lender>>();

/** `where` names the parameter and the routine. */
export function lend(type: FunctionType, run: AnyFunction, where: string): Place {
  const lender = cached(
    cached(lenders, type, () => new Map<string, Lender>()),
    where,
    () => new Lender(type, where),
  );
  const trampoline = lender.lend(run);
  loans.push({ lender, trampoline });
  return trampoline.place;
}

export function keptForCall<T extends object>(kept: T): T {
  loans.push({ kept });
  return kept;
}

/** Ends all but the first `count`. */
export function endLoans(count: number): void {
  for (const { lender, trampoline } of loans.splice(count)) if (trampoline) lender?.takeBack(trampoline);
}
