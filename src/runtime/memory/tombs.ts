// Pointers in memory to what has been freed. malloc may give the same address again, and if C then stored that in the
// same pointer, nothing would show that it is good once more. So a stale pointer is turned to a tomb: some zeros that
// stand for all freed memory, and that throw when JavaScript follows them.
import { isReadable, setWordAt, wordAt } from '../host/heap.js';
import { shared } from '../shared.js';
import { VOID } from '../types/basic.js';
import { newRegion } from './allocate.js';
import { type Allocation, allocationOf, type Foreign } from './allocation.js';
import { type Block, DETACHED, FREED, FullBlock } from './block.js';
import { setKept } from './keep.js';
import { Place } from './place.js';
import { remember } from './recent.js';

const TOMB_SIZE = 4096;
const tombs = shared('tombs', (): { block?: Block } => ({}));

export const isGone = (block: Block): boolean =>
  block.ended === undefined ? block.isDetached : block.allocation.foreign?.isFreed === true && !block.allocation.script;

/** Records that a pointer leads to owned memory. Many holders may come and go, so the dead ones are swept out. */
export function noteHolder(target: Foreign, holder: Allocation, slot: number): void {
  const holders = (target.holders ??= new Map<number, WeakRef<Allocation>>());
  if (holders.get(holder.start + slot)?.deref() === holder) return;
  remember(holder);
  holders.set(holder.start + slot, new WeakRef(holder));
  if (holders.size < target.mostHolders) return;
  for (const [address, each] of holders) if (each.deref() === undefined) holders.delete(address);
  target.mostHolders = Math.max(target.mostHolders, 2 * holders.size);
}

/** Where C may hold a reference of its own, or the holder can't be written, the pointer is only forgotten. */
export function bury(holder: Allocation, slot: number, mayWrite: boolean): void {
  const [stale, address] = [holder.kept?.get(slot), holder.start + slot];
  const isThere = mayWrite && (holder.foreign ? isReadable(address) : holder.block?.isDetached === false);
  if (!stale || !isThere || wordAt(address) !== stale.word || stale.block.allocation.foreign?.mayBeCounted)
    return setKept(holder, slot, undefined);
  tombs.block ??= Object.assign(newRegion(TOMB_SIZE).home, { ended: FREED });
  const tomb = new FullBlock(allocationOf(tombs.block), tombs.block.region, 0, TOMB_SIZE, stale.block.source);
  tomb.ended = stale.block.ended ?? DETACHED;
  remember(tomb.allocation);
  setWordAt(address, tomb.allocation.start);
  setKept(holder, slot, new Place(VOID, tomb, tomb.allocation.start, false));
}

/** To be called once an allocation has been freed. */
export function buryPointersTo(allocation: Allocation): void {
  if (allocation.foreign?.mayBeCounted) return;
  allocation.foreign?.holders?.forEach((reference, address) => {
    const holder = reference.deref();
    if (holder?.kept?.get(address - holder.start)?.block.allocation === allocation)
      bury(holder, address - holder.start, true);
  });
}
