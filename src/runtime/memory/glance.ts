// C may store a pointer to JavaScript's memory in one of its own objects, which therefore has to be watched. That costs
// several times as much as a call, and C seldom does it. So an object that is new to the runtime only gets a glance once the
// call has returned, and is watched if that finds such a pointer.
import { windowAt } from '../host/address-space.js';
import { isInHeap } from '../host/heap.js';
import { getWord } from '../host/words.js';
import { shared } from '../shared.js';
import type { Allocation } from './allocation.js';
import type { Block } from './block.js';
import { watch } from './hold.js';
import { isHolder } from './keep.js';
import type { Place } from './place.js';
import { allocationAt } from './recent.js';
import { Scanner } from './rescan.js';

/** A larger object may not lie in one window. */
const LARGEST = 4096;
/** Once this many pointers have been read for one block, watching it is the cheaper way. */
const MOST_READ = 256;

const canGlance = (address: number, size: number): boolean => size <= LARGEST && isInHeap(address, size);

const isNew = ({ isForeign, allocation }: Block): boolean => isForeign && !isHolder(allocation);

/** Whether the object at `address` is seen to point to nothing that JavaScript made or owns. */
export function isSelfContained(address: number, size: number, pointers: readonly number[]): boolean {
  if (!canGlance(address, size)) return false;
  const { view, base } = windowAt(address, size);
  for (let i = 0; i < pointers.length; i++) {
    const word = getWord(view, address - base + pointers[i]);
    if (word !== 0 && typeof word === 'number' && allocationAt(word) !== undefined) return false;
  }
  return true;
}

interface Glance {
  readonly place: Place;
  /** What it is held as, if it came to be watched during the call. */
  use: Allocation | undefined;
}

/** Those of the calls in progress, outermost first. */
export const glances: Glance[] = shared('glances', () => []);

/** For an argument of a synchronous call, which `endGlances` must follow. False if it has to be watched instead. */
export function putOffWatching(place: Place): boolean {
  const { block, type, address } = place;
  const { length } = type.pointers;
  if (length === 0 || !isNew(block) || (block.pointersRead += length + 4) > MOST_READ) return false;
  if (!canGlance(address, type.size)) return false;
  glances.push({ place, use: undefined });
  return true;
}

/** For when the runtime settles during a callback, and so can't wait for the calls to end. */
export function watchNow(): void {
  for (const glance of glances) {
    if (glance.use !== undefined) continue;
    watch(glance.place, glance.place.type);
    (glance.use = glance.place.block.allocation).uses++;
  }
}

/** Watches an object that C may just have written to, unless there is no need. */
export function glanceAt(place: Place): void {
  const { type, block, address } = place;
  if (isNew(block) && isSelfContained(address, type.size, type.pointers)) return;
  watch(place, type);
  // What it points to must be known before anything is disposed of, or before C takes the pointer out again.
  if (canGlance(address, type.size)) new Scanner().rescan(block.allocation);
}

/** Ends all but the first `count`. */
export function endGlances(count: number): void {
  while (glances.length > count) {
    glanceAt(glances[glances.length - 1].place);
    const use = glances.pop()?.use;
    if (use !== undefined) use.uses--;
  }
}
