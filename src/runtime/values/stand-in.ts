// Values that stand for others.
import { type Place, placeOf } from '../memory/place.js';
import { DECLARED, ENTRY, INITIALIZE, isIndexed } from '../shared.js';
import type { CType } from '../types/c-type.js';
import { type AnyFunction, asParameter, type StandIn } from '../typings.js';

/** Whether a user's object names the value to pass in its stead. */
export function isStandIn(value: unknown): value is StandIn<unknown> {
  return ((typeof value === 'object' && value !== null) || typeof value === 'function') && asParameter in value;
}

export const resolved = (value: unknown): unknown =>
  !isIndexed(value) && isStandIn(value) ? resolved(value[asParameter]) : value;

/** An initialiser macro, which makes a new object of whichever type it is asked for. */
export function isInitializer(value: unknown): value is { [INITIALIZE](type: CType, align?: number): Place } {
  return typeof value === 'object' && value !== null && INITIALIZE in value;
}

/** A macro or an inline function. */
export function isRoutine(value: unknown): value is { [ENTRY](target: CType): Place } {
  return typeof value === 'function' && ENTRY in value;
}

/** A function of the user's, as opposed to one of C's, a translated one or a type. */
export function isScript(value: unknown): value is AnyFunction {
  return (
    typeof value === 'function' &&
    !(DECLARED in value) &&
    !(asParameter in value) &&
    !(ENTRY in value) &&
    placeOf(value) === undefined
  );
}
