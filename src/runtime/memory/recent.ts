// Whose memory is this? Every address that becomes a pointer is put to `placeAt`, which asks the index.
//
// An allocation gets into the index once its address may have left the runtime. First it waits on the list of recent
// allocations, which keeps it alive, so that a call only pays for pushing it there, and only once until settle.ts has
// emptied the list.
import type { Word } from '../host/words.js';
import { shared } from '../shared.js';
import type { CType } from '../types/c-type.js';
import { add, find, mayBeListed, remove } from './address-index.js';
import { type Allocation, allocationOf } from './allocation.js';
import { Block, foreignBlock } from './block.js';
import { Place } from './place.js';
import { settleSoon, settleWhenFull } from './settle.js';

interface Recent {
  list: Allocation[];
  /** How many of them are in the index. */
  filed: number;
  /** The size of those that are new to it. */
  bytes: number;
  /** The latest block of JavaScript's that an address has led to. */
  latest: Block | undefined;
}

export const recent: Recent = shared('recent', () => ({ list: [], filed: 0, bytes: 0, latest: undefined }));

export function remember(allocation: Allocation): void {
  if (allocation.isRecent) return;
  allocation.isRecent = true;
  recent.list.push(allocation);
  settleSoon();
  const { block, entry, high } = allocation;
  const home = block?.region?.home;
  if (home !== undefined && home !== block) remember(allocationOf(home));
  else if (entry === undefined) recent.bytes += high;
}

/** To be called before a block's address is stored in memory, or becomes an integer. */
export function reveal(block: Block): void {
  if (block.allocation.isRecent || block.isForeign) return;
  settleWhenFull();
  remember(allocationOf(block));
}

export function fileRecent(): void {
  for (; recent.filed < recent.list.length; recent.filed++) {
    const allocation = recent.list[recent.filed];
    const { foreign, script } = allocation;
    if (foreign && (foreign.isFreed || !(foreign.unfreed > 0 || foreign.isAnchored || script))) continue;
    if (foreign?.measure) {
      allocation.high = Math.max(allocation.high, foreign.measure() - allocation.start);
      foreign.measure = undefined;
    }
    add(allocation);
  }
}

/** Has a foreign allocation listed anew, because its span has changed, or the reason to list it. */
export function refile(allocation: Allocation): void {
  if (allocation.isRecent && recent.list.at(-1) === allocation && recent.filed < recent.list.length) return;
  settleWhenFull();
  allocation.isRecent = false;
  remember(allocation);
}

/** For what has been freed. Mostly that was made just before, and then it has cost the index nothing. */
export function forget(allocation: Allocation): void {
  remove(allocation);
  if (recent.filed < recent.list.length && recent.list.at(-1) === allocation) recent.list.pop();
}

export function allocationAt(address: number): Allocation | undefined {
  if (recent.filed < recent.list.length) fileRecent();
  return mayBeListed(address) ? find(address) : undefined;
}

/** Records that a foreign allocation takes in `size` bytes at `address`, and says whether that is news. */
export function widen(allocation: Allocation, address: number, size: number): boolean {
  const { low, high, start, foreign } = allocation;
  if (foreign?.lends && (address < start + low || address > start + high)) return false;
  allocation.low = Math.min(low, address - start);
  allocation.high = Math.max(high, address - start + size);
  return allocation.low < low || allocation.high > high;
}

export function claim(allocation: Allocation, address: number, size: number): void {
  if (allocation.foreign && widen(allocation, address, size)) refile(allocation);
}

function blockOf(allocation: Allocation): Block {
  const { block = foreignBlock(), foreign, script } = allocation;
  // What has no owner may have been freed, and now be several objects.
  if (foreign) return foreign.unfreed > 0 || script ? block : new Block(allocation);
  if (block.region) block.region.isFound = true;
  settleSoon();
  return block.region?.members && block === block.region.home ? block : (recent.latest = block);
}

/** True for most of C's addresses, at the cost of a load or two. */
export const isUnknown = (address: number): boolean => recent.filed === recent.list.length && !mayBeListed(address);

/** The block that an address lies in: a new foreign one, if it is no memory that JavaScript made or owns. */
export function blockAt(address: number): Block {
  const { latest } = recent;
  if (latest !== undefined && latest.roomAt(address) > 0 && !latest.isDetached) return latest;
  const allocation = allocationAt(address);
  return allocation === undefined ? foreignBlock() : blockOf(allocation);
}

/** A pointer that is known to lie in `block`, whose bounds may be narrower than those that the index has. */
export function placeIn<T extends CType>(type: T, word: Word, isConst: boolean, block: Block): Place<T> {
  const { original, start } = block.allocation;
  if (block.region !== undefined) block.region.isFound = true;
  if (original === undefined) return new Place(type, block, word, isConst);
  return new Place(type, original.block, original.address + Number(word) - start, isConst);
}

/** A pointer with the given bits. */
export function placeAt<T extends CType>(type: T, word: Word, isConst: boolean): Place<T> {
  if (typeof word !== 'number' || isUnknown(word)) return new Place(type, foreignBlock(), word, isConst);
  return placeIn(type, word, isConst, blockAt(word));
}
