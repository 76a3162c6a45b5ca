import { asParameter, type StandIn } from '../typings.js';

/** Whether a user's object names the value to pass in its stead. */
export function isStandIn(value: unknown): value is StandIn<unknown> {
  return typeof value === 'object' && value !== null && asParameter in value;
}
