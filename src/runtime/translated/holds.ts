// A routine that stores bytes may move a pointer unseen, as C can. So where one of its arguments has pointers in it, the routine holds
// its arguments as a call of C does.
import type { Allocation } from '../memory/allocation.js';
import { hasPointers, hold, watch } from '../memory/hold.js';
import { pin } from '../memory/owners.js';
import type { Place } from '../memory/place.js';
import { holdsPointers } from '../types/c-type.js';

export const keepsPointers = (place: Place | undefined): boolean => place !== undefined && hasPointers(place.block);

export function beginUse(place: Place | undefined): Allocation | undefined {
  if (place === undefined) return undefined;
  if (place.block.type === undefined) {
    if (!hasPointers(place.block) && !holdsPointers(place.type)) return pin(place);
    if (place.block.allocation.watched !== place) watch(place, place.type);
  }
  return hold(place, false);
}
