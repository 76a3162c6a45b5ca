import type { Place } from '../memory/place.js';
import { INITIALIZE } from '../shared.js';
import type { CType } from '../types/c-type.js';
import { asParameter, type StandIn } from '../typings.js';

/** Whether a user's object names the value to pass in its stead. */
export function isStandIn(value: unknown): value is StandIn<unknown> {
  return typeof value === 'object' && value !== null && asParameter in value;
}

/** An initialiser macro, which makes a new object of whichever type it is asked for. */
export function isInitializer(value: unknown): value is { [INITIALIZE](type: CType): Place } {
  return typeof value === 'object' && value !== null && INITIALIZE in value;
}
