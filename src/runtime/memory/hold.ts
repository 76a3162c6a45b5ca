// Giving memory to C. A call counts as a use of each argument, and touches all that the argument reaches through
// pointers. What is touched stays alive until settle.ts has read its pointers again, so touching it a second time
// before then costs one test.
import { host } from '../host/platform.js';
import { type CType, holdsPointers } from '../types/c-type.js';
import { type Allocation, allocationOf, UNTRACKED } from './allocation.js';
import type { Block } from './block.js';
import { isHolder } from './keep.js';
import type { Place } from './place.js';
import { remember, widen } from './recent.js';
import { readLater, settleWhenFull, touched } from './settle.js';
import { bury, isGone } from './tombs.js';

/** C may write pointers at `place`, as `type` lays them out. Memory that was allocated for its type needs no telling. */
function addShape(place: Place, type: CType): void {
  const { block, address } = place;
  if (block.type !== undefined || block.allocation.watched === place || address === 0 || !holdsPointers(type)) return;
  const allocation = allocationOf(block, address);
  const room = block.roomAt(address);
  const size =
    !place.isPointer && place.type === type ? place.size : room < Infinity ? room : Math.max(type.size, place.size);
  const offset = address - allocation.start;
  const old = allocation.shapes?.get(offset);
  if (old === undefined || old.type !== type || old.size < size)
    (allocation.shapes ??= new Map()).set(offset, { type, size });
  if (allocation.foreign) widen(allocation, address, size);
  allocation.watched = place;
  readLater(allocation);
}

function mark(block: Block, pending: Allocation[]): void {
  const allocation = block.isForeign ? block.allocation : allocationOf(block);
  if (allocation.isTouched || allocation.block === undefined) return;
  allocation.isTouched = true;
  allocation.needsCare = allocation.isFragile;
  remember(allocation);
  if (isHolder(allocation)) pending.push(allocation);
}

/** With a `target`, the block is that of a pointer in touched memory, through which C may write. */
export function touch(block: Block, target?: Place): void {
  if (target === undefined && block.allocation.isTouched) return;
  const pending: Allocation[] = [];
  if (target) addShape(target, target.type);
  mark(block, pending);
  if (target) block.allocation.isEntangled = true;
  for (const holder of pending) {
    readLater(holder);
    if (holder.wasRecent) touched.work += holder.block?.type ? holder.high / 8 : (holder.kept?.size ?? 0);
    holder.kept?.forEach((kept, slot) => {
      if (isGone(kept.block)) return bury(holder, slot, holder.foreign === undefined);
      addShape(kept, kept.type);
      mark(kept.block, pending);
      kept.block.allocation.isEntangled = true;
    });
  }
}

export function watch(place: Place, type: CType): void {
  if (place.block.type !== undefined || !holdsPointers(type)) return;
  settleWhenFull();
  const { block, address } = place;
  const isStranger = block.allocation === UNTRACKED && address !== 0;
  // A static struct, or one on C's stack, comes again and again.
  const last = touched.stranger;
  if (isStranger && last?.start === address && last.foreign?.aliases.length === 0) block.allocation = last;
  addShape(place, type);
  touch(block);
  if (isStranger) touched.stranger = block.allocation;
}

export const hasPointers = ({ type, allocation }: Block): boolean =>
  type !== undefined || allocation.kept !== undefined;

/** For memory that may be about to be written unseen: as bytes, or by C through an integer. If it has pointers, they are read again as after a call. */
export function expectWrites(block: Block): void {
  if (block.allocation.isTouched || !hasPointers(block)) return;
  settleWhenFull();
  touch(block);
}

/** Throws if a pointer in the object leads to a detached buffer, or, where C can only read it, to what was disposed of. */
function checkPointers({ block, address, type, size }: Place, isInput: boolean): void {
  const { kept, start } = block.allocation;
  if (kept === undefined || !holdsPointers(type)) return;
  const [from, to] = [address - start, address - start + (size || type.size)];
  const check = (target: Place | undefined, slot = from): void => {
    if (target !== undefined && slot >= from && slot < to && (isInput || target.block.source)) target.block.check();
  };
  if (kept.size > (to - from) / host.pointerSize) for (const offset of type.pointers) check(kept.get(from + offset));
  else kept.forEach(check);
}

function holdWithCare(place: Place, isInput: boolean): Allocation {
  const { block } = place;
  if (!block.allocation.isTouched) {
    settleWhenFull();
    touch(block);
  }
  if (block.allocation.isFragile) checkPointers(place, isInput);
  return block.allocation;
}

/** Begins a use, which the caller must end by taking one from the allocation's `uses`. `isInput`: C can only read it. */
export function hold(place: Place, isInput: boolean): Allocation {
  let { allocation } = place.block;
  if (allocation.needsCare) allocation = holdWithCare(place, isInput);
  allocation.uses++;
  return allocation;
}

/**
 * Watches an argument that has been held as `use`, and returns what it is held as now. A `void *` has the type of the
 * argument.
 */
export function watchHeld(place: Place, type: CType, use: Allocation): Allocation {
  watch(place, type.kind === 'void' ? place.type : type);
  use.uses--;
  place.block.allocation.uses++;
  return place.block.allocation;
}

/** All that C can reach from these, or could at some time since they were touched. */
export function reachedFrom(roots: Iterable<Allocation>): Set<Allocation> {
  const reached = new Set(roots);
  for (const { kept, suspects } of reached) {
    kept?.forEach(({ block }) => reached.add(block.allocation));
    suspects?.forEach((allocation) => reached.add(allocation));
  }
  return reached;
}
