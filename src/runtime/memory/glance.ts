// C may store a pointer to JavaScript's memory in one of its own objects, which therefore has to be watched. That costs
// several times as much as a call, and C seldom does it. So an object that is new to the runtime only gets a glance once the
// call has returned, and is watched if that finds such a pointer.
import { windowAt } from '../host/address-space.js';
import { isInHeap } from '../host/heap.js';
import { getWord } from '../host/words.js';
import { shared } from '../shared.js';
import { type CType, leastSize } from '../types/c-type.js';
import { type Allocation, UNTRACKED } from './allocation.js';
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

/** What a glance needs of a type. Types come in many classes, which makes asking one slow. */
export interface Outline {
  readonly size: number;
  readonly pointers: readonly number[];
}

export const outlineOf = (type: CType): Outline => ({ size: leastSize(type), pointers: type.pointers });

const canGlance = (address: number, { size }: Outline): boolean => size <= LARGEST && isInHeap(address, size);

const isNew = ({ region, allocation }: Block): boolean =>
  allocation === UNTRACKED || (region === undefined && !isHolder(allocation));

/** Whether the object at `address` is seen to point to nothing that JavaScript made or owns. */
export function isSelfContained(address: number, outline: Outline): boolean {
  if (!canGlance(address, outline)) return false;
  const { size, pointers } = outline;
  const { view, base } = windowAt(address, size);
  const start = (address - base) | 0;
  for (let i = 0; i < pointers.length; i++) {
    const word = getWord(view, start + pointers[i]);
    if (word !== 0 && typeof word === 'number' && allocationAt(word) !== undefined) return false;
  }
  return true;
}

class Glance {
  declare readonly place: Place;
  declare readonly outline: Outline;
  /** What it is held as, if it came to be watched during the call. */
  declare use: Allocation | undefined;

  constructor(place: Place, outline: Outline) {
    this.place = place;
    this.outline = outline;
    this.use = undefined;
  }
}

/** Those of the calls in progress, outermost first. */
export const glances: Glance[] = shared('glances', () => []);

/** For an argument of a synchronous call, which `endGlances` must follow. False if it has to be watched instead. */
export function putOffWatching(place: Place, outline: Outline = outlineOf(place.type)): boolean {
  const { block, address } = place;
  const { length } = outline.pointers;
  if (length === 0 || !isNew(block) || (block.pointersRead += length + 4) > MOST_READ) return false;
  return canGlance(address, outline) && glances.push(new Glance(place, outline)) > 0;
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
export function glanceAt(place: Place, outline: Outline = outlineOf(place.type)): void {
  const { block, address } = place;
  if (isNew(block) && isSelfContained(address, outline)) return;
  watch(place, place.type);
  // What it points to must be known before anything is disposed of, or before C takes the pointer out again.
  if (canGlance(address, outline)) new Scanner().rescan(block.allocation);
}

/** Ends all but the first `count`. */
export function endGlances(count: number): void {
  while (glances.length > count) {
    const glance = glances[glances.length - 1];
    glanceAt(glance.place, glance.outline);
    glances.pop();
    if (glance.use !== undefined) glance.use.uses--;
  }
}
