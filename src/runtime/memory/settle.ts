// Settling finds out what C has done with the recent allocations, and then stops keeping them alive. Doing that after
// every call would make a call cost as much as all that its arguments reach. Nothing recent can be collected meanwhile,
// so it waits until the event loop turns or the list is full. A disposal can't wait for the pointers to be read.
import { setImmediate, setTimeout } from 'node:timers';
import { releaseWeakTargets } from '../host/collector.js';
import { shared } from '../shared.js';
import { promoteSlabs, retain } from './address-index.js';
import type { Allocation } from './allocation.js';
import { glances, watchNow } from './glance.js';
import { reachedFrom } from './hold.js';
import { fileRecent, recent } from './recent.js';
import { Scanner } from './rescan.js';

const MOST_RECENT = 1024;
const MOST_BYTES = 8 << 20;
const FEW_BYTES = 1 << 20;
const LITTLE_WORK = 256;
/** Following this many pointers earns a millisecond's wait, so that a large structure is not read on every turn. */
const WORK_PER_MS = 500;

interface Touched {
  /** Those of the touched allocations that can hold pointers. */
  holders: Allocation[];
  /** The latest of them that is C's, and new to the runtime. */
  stranger: Allocation | undefined;
  /** The pointers that touching has followed once again. The list may grow in proportion, so that a call's share stays constant. */
  work: number;
  /** The arguments of the calls that were in progress when the runtime last settled. */
  arguments: Allocation[];
  /** What has been let go of since the engine last released the targets of WeakRefs. */
  released: number;
  releasedBytes: number;
  isScheduled: boolean;
  isSettling: boolean;
  /** Caches to empty, which would otherwise keep memory alive. */
  readonly caches: { forget(): void }[];
}

export const touched: Touched = shared('touched', () => ({
  holders: [],
  stranger: undefined,
  work: 0,
  arguments: [],
  released: 0,
  releasedBytes: 0,
  isScheduled: false,
  isSettling: false,
  caches: [],
}));

/** For a touched allocation that can hold pointers. */
export function readLater(holder: Allocation): void {
  if (holder.isToBeRead) return;
  holder.isToBeRead = true;
  touched.holders.push(holder);
}

/** Whether C may have stored a pointer that the runtime has yet to see. */
export const hasHolders = (): boolean => touched.holders.length > 0 || glances.length > 0;

function readHolders(): void {
  watchNow();
  const scanner = new Scanner();
  for (const holder of touched.holders) scanner.rescan(holder);
  touched.stranger = undefined;
  for (let cache; (cache = touched.caches.pop());) cache.forget();
}

function untouch(allocation: Allocation): void {
  allocation.isTouched = allocation.isToBeRead = false;
  allocation.needsCare = allocation.wasRecent = true;
  allocation.suspects = allocation.watched = allocation.shapes = undefined;
}

function letGo(allocation: Allocation): void {
  untouch(allocation);
  allocation.isRecent = allocation.isEntangled = allocation.isReached = false;
}

/** `isBusy`: only because so many small objects are recent. */
export function settle(isBusy = false): void {
  if (touched.isSettling) return;
  touched.isSettling = true;
  try {
    readHolders();
    fileRecent();
    touched.arguments = recent.list.filter(({ uses }) => uses > 0);
    const reached = reachedFrom(touched.arguments);
    const done = reached.size === 0 ? recent.list : recent.list.filter((allocation) => !reached.has(allocation));
    done.forEach(letGo);
    retain(done, isBusy);
    touched.released += recent.list.length;
    touched.releasedBytes += recent.bytes;
    recent.list = [...reached].filter(({ isRecent }) => isRecent);
    for (const allocation of recent.list) allocation.isReached = true;
    touched.holders = touched.holders.filter((holder) => (holder.isToBeRead = reached.has(holder)));
    touched.work = recent.filed = recent.list.length;
    recent.bytes = 0;
    recent.latest = undefined;
  } finally {
    touched.isSettling = false;
  }
  if (touched.released >= MOST_RECENT || touched.releasedBytes >= MOST_BYTES) {
    releaseWeakTargets();
    touched.released = touched.releasedBytes = 0;
  }
}

/** Before an allocation is freed, the pointers that C has stored to it must be known, and so must the calls that reach it. */
export function settleFor({ isEntangled, isReached }: Allocation): void {
  // C may also have remembered its address from long ago, which is worth a look while that costs little.
  if (!hasHolders() || !(isEntangled || isReached || touched.work < LITTLE_WORK)) return;
  if (touched.isSettling || glances.length > 0 || touched.holders.some(({ uses }) => uses > 0)) return settle();
  // No call can reach it through a pointer, so the rest of settling can wait.
  touched.isSettling = true;
  try {
    readHolders();
    touched.holders.forEach(untouch);
    touched.holders = [];
    touched.work = 0;
  } finally {
    touched.isSettling = false;
  }
}

export function settleWhenFull(): void {
  if (recent.list.length >= MOST_RECENT + 2 * touched.work || recent.bytes >= MOST_BYTES)
    settle(recent.bytes < FEW_BYTES);
}

function settleOnTurn(): void {
  touched.released = touched.releasedBytes = 0;
  settle();
  promoteSlabs();
  touched.isScheduled = false;
}

export function settleSoon(): void {
  if (touched.isScheduled) return;
  touched.isScheduled = true;
  setImmediate(() =>
    touched.work < WORK_PER_MS ? settleOnTurn() : setTimeout(settleOnTurn, touched.work / WORK_PER_MS).unref(),
  ).unref();
}
