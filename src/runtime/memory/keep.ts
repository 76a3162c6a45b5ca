// What a pointer in memory points to lives as long as that memory. Each allocation has a table from its pointers to
// their targets. JavaScript updates it as it stores; what C stores is found by reading the pointers again.
import { moveMemory, windowAt } from '../host/address-space.js';
import { wordAt } from '../host/heap.js';
import { host } from '../host/platform.js';
import { getWord, hasWord, setWord, type Word } from '../host/words.js';
import { VOID } from '../types/basic.js';
import { type CType, holdsPointers } from '../types/c-type.js';
import { type Allocation, allocationOf, UNTRACKED } from './allocation.js';
import type { Block } from './block.js';
import { expectWrites, hasPointers, touch } from './hold.js';
import { Kept } from './kept.js';
import { NULL, objectPlace, Place } from './place.js';
import { allocationAt, blockAt, claim, placeAt, placeIn, refile, remember, reveal } from './recent.js';
import { readLater, settle } from './settle.js';
import { noteHolder } from './tombs.js';

const WORD = host.pointerSize;
/** For up to this many, an array is quicker than a Set. */
const FEW_SUSPECTS = 8;

/** Records that a pointer in touched memory may lead to `target`, or has done so. */
export function suspect(holder: Allocation, target: Allocation): void {
  if (!holder.isTouched || target.block === undefined || !isHolder(holder)) return;
  target.isEntangled = true;
  const { suspects } = holder;
  if (suspects === undefined) holder.suspects = [target];
  else if (!Array.isArray(suspects)) suspects.add(target);
  else if (!suspects.includes(target) && suspects.push(target) > FEW_SUSPECTS) holder.suspects = new Set(suspects);
}

/** `old` is what the table has for the slot now. */
function replaceKept(holder: Allocation, slot: number, old: Place | undefined, target: Place | undefined): void {
  if (old !== undefined) {
    const { allocation } = old.block;
    if (allocation.script !== undefined) allocation.script.holders--;
    if (holder.isTouched && allocation !== target?.block.allocation) suspect(holder, allocation);
  }
  if (target === undefined) return void holder.kept?.delete(slot);
  const { block } = target;
  (holder.kept ??= new Kept()).set(slot, target);
  const { script, foreign } = block.allocation;
  if (script !== undefined) script.holders++;
  else if (foreign !== undefined && !foreign.mayBeCounted) noteHolder(foreign, holder, slot);
  if (block.source !== undefined || block.ended !== undefined) holder.isFragile = holder.needsCare = true;
  if (!holder.isTouched) return;
  readLater(holder);
  touch(block, target);
}

export const setKept = (holder: Allocation, slot: number, target: Place | undefined): void =>
  replaceKept(holder, slot, holder.kept?.get(slot), target);

export const isTracked = ({ isForeign, allocation }: Block): boolean => !isForeign || allocation.block !== undefined;

/** C's memory joins the index when JavaScript stores a pointer in it, so that every pointer to it finds one table. */
function anchor({ block, address, size }: Place, slot: number): Allocation {
  const known = block.allocation.foreign?.unfreed ? undefined : allocationAt(slot);
  if (known) block.allocation = known;
  const allocation = allocationOf(block, address);
  if (known?.foreign?.unfreed) known.foreign.aliases.push(block);
  if (allocation.foreign?.isAnchored === false) {
    allocation.foreign.isAnchored = true;
    refile(allocation);
  }
  claim(allocation, address, Math.max(size, slot + WORD - address));
  return allocation;
}

function keepAnywhere(at: Place, offset: number, target: Place): void {
  const { block } = at;
  const slot = at.address + offset;
  if (block.allocation.isTouched || block.allocation.kept) overwrite(at, offset);
  if (target === NULL || (block.isForeign && !isTracked(target.block))) {
    const holder = block.isForeign ? (allocationAt(slot) ?? block.allocation) : block.allocation;
    if (holder.kept) setKept(holder, slot - holder.start, undefined);
    return;
  }
  reveal(target.block);
  if (target.block.allocation.foreign) target.block.allocation.foreign.mayBeCounted = false;
  const holder = block.isForeign ? anchor(at, slot) : allocationOf(block);
  // C may know its address, and whether its slab lists it depends on what it keeps.
  if (holder.wasRecent) remember(holder);
  setKept(holder, slot - holder.start, target);
}

/**
 * Records that JavaScript is about to store `target` in the pointer at `offset` in `at`. Mostly that lies in JavaScript's memory and is still as
 * the table has it, and the index needs no telling of either side.
 */
export function keep(at: Place, offset: number, target: Place): void {
  const { region, allocation: holder, source } = at.block;
  const { kept, start } = holder;
  const { region: targetRegion, allocation } = target.block;
  const isListed = (holder.isRecent || !holder.wasRecent) && (targetRegion === undefined || allocation.isRecent);
  if (region === undefined || kept === undefined || source !== undefined || !isListed)
    return keepAnywhere(at, offset, target);
  const address = at.address + offset;
  const slot = (address - start) | 0;
  const old = kept.get(slot);
  if (slot !== address - start || !hasWord(region.view, address - region.base, old === undefined ? 0 : old.word))
    return keepAnywhere(at, offset, target);
  if (allocation.foreign !== undefined) allocation.foreign.mayBeCounted = false;
  replaceKept(holder, slot, old, target === NULL ? undefined : target);
}

/** The bits of the pointer at `address`, which is known to be there. */
export function wordIn({ region, source }: Block, address: number): number {
  if (region === undefined || source !== undefined) return wordAt(address);
  return Number(getWord(region.view, address - region.base));
}

/** Whether `word` is still a pointer to what was stored, though C may have moved it along. */
export function leadsTo({ word: stored, block }: Place, word: Word): boolean {
  return stored === word || (typeof word === 'number' && block.contains(word));
}

/** The block that was stored in the pointer at `slot`, unless C has stored something else. */
function keptBlock(holder: Block, slot: number, word: Word): Block | undefined {
  const { allocation } = holder;
  const kept = allocation.kept?.get(slot - allocation.start);
  if (kept === undefined || leadsTo(kept, word)) return kept?.block;
  // C may have the address of this memory from an earlier call, and may have moved the target elsewhere in it.
  touch(holder);
  return undefined;
}

/** C may have stored what is there now, and a call may be using it. */
function overwrite(at: Place, offset: number): void {
  const word = wordIn(at.block, at.address + offset);
  const found = keptBlock(at.block, at.address + offset, word) || word === 0 ? undefined : allocationAt(word);
  if (found) suspect(at.block.allocation, found);
}

function loadHeld(holder: Block, slot: number, type: CType, word: Word, isConst: boolean): Place {
  const known = keptBlock(holder, slot, word);
  if (known !== undefined) return placeIn(type, word, isConst, known);
  const target = placeAt(type, word, isConst);
  if (!holder.isForeign && !isTracked(target.block)) target.block.origin = objectPlace(VOID, holder, slot, 0, false);
  return target;
}

/** The pointer to `type` whose bits have been read at `slot`. */
export function pointerFrom(holder: Block, slot: number, word: Word, type: CType, isConst: boolean): Place {
  if (word === 0) return NULL;
  return holder.allocation === UNTRACKED ? placeAt(type, word, isConst) : loadHeld(holder, slot, type, word, isConst);
}

/** The pointer at `offset` in `at`, as a pointer to `type`. */
export const loadPointer = (at: Place, offset: number, type: CType, isConst: boolean): Place =>
  pointerFrom(at.block, at.address + offset, getWord(at.open(), at.offset + offset), type, isConst);

export function storePointer(at: Place, offset: number, target: Place): void {
  const view = at.open();
  keep(at, offset, target);
  setWord(view, at.offset + offset, target.word);
}

/** Points a pointer back at the start of the buffer that it is in, as a stream's caller does before every step. */
export function rewind(at: Place, offset: number, type: CType, value: unknown): boolean {
  const { kept, start } = at.block.allocation;
  const target = kept?.get(at.address + offset - start);
  if (target?.type !== type || target.block.source !== value || value === undefined) return false;
  const { source, ended, from, to } = target.block;
  const isWhole =
    ended === undefined && target.block.roomAt(target.address) === to - from && source?.byteLength === to - from;
  if (!isWhole || !leadsTo(target, getWord(at.open(), at.offset + offset))) return false;
  setWord(at.view, at.offset + offset, target.word);
  return true;
}

/** The target of the pointer at `offset` in `at`, with its address as it is stored. */
function targetOf(at: Place, offset: number): Place {
  const word = wordIn(at.block, at.address + offset);
  const block = keptBlock(at.block, at.address + offset, word);
  return word === 0 ? NULL : new Place(VOID, block ?? blockAt(word), word, false);
}

/** For memory that has just been filled with what C gave. */
export function keepTargets(at: Place, pointers: readonly number[]): void {
  for (const offset of pointers) {
    const target = targetOf(at, offset);
    if (isTracked(target.block))
      setKept(allocationOf(at.block), at.address + offset - at.block.allocation.start, target);
  }
}

/** For bytes that are now seen as a `type`: if that has pointers, they count from here on, however C gets the bytes. */
export function noteView(at: Place, type: CType): void {
  const { block, address } = at;
  if (block.isForeign || block.type !== undefined || !holdsPointers(type) || block.roomAt(address) < type.size) return;
  const holder = allocationOf(block);
  holder.kept ??= new Kept();
  reveal(block);
  if (holder.isTouched) readLater(holder);
  keepTargets(at, type.pointers);
}

/** The offsets of the known pointers within a range, by whichever is shorter to walk. */
function offsetsIn({ block, address }: Place, size: number): number[] {
  const { kept, start } = block.allocation;
  if (!kept?.size) return [];
  if (kept.size > size) return [...Array(size).keys()].filter((offset) => kept.get(address + offset - start));
  return kept
    .slots()
    .map((slot) => start + slot - address)
    .filter((offset) => offset >= 0 && offset < size);
}

/** Up to this size, a loop beats a native call. */
const SMALL = 64;

function moveBytes(to: Place, from: Place, size: number): void {
  const isApart = Math.abs(to.address - from.address) >= size;
  if (size > SMALL || size % 4 !== 0 || size === 0 || !isApart) return moveMemory(to.address, from.address, size);
  const target = to.block.region ?? windowAt(to.address, size);
  const source = from.block.region ?? windowAt(from.address, size);
  const toAt = to.address - target.base;
  const fromAt = from.address - source.base;
  for (let i = 0; i < size; i += 4) target.view.setInt32(toAt + i, source.view.getInt32(fromAt + i, true), true);
}

/** Copies bytes, and with them the duty to keep their pointers' targets alive. The ranges may overlap. */
export function copyMemory(to: Place, from: Place, size: number, pointers?: readonly number[]): void {
  to.block.check();
  from.block.check();
  if (pointers?.length === 0) return moveBytes(to, from, size);
  if (pointers === undefined && from.block.allocation.isTouched && isHolder(from.block.allocation)) settle();
  const offsets = pointers ?? [...offsetsIn(from, size), ...offsetsIn(to, size)].filter((at) => at + WORD <= size);
  const targets = offsets.map((offset) => targetOf(from, offset));
  offsets.forEach((offset, i) => keep(to, offset, targets[i]));
  moveBytes(to, from, size);
  // The pointers in C's memory, and in plain bytes, are in no table.
  if (pointers !== undefined || from.block.type !== undefined || !hasPointers(to.block)) return;
  expectWrites(to.block);
  keepTargets(
    to,
    to.type.pointers.filter((offset) => offset + WORD <= size),
  );
}

/** For bytes that are about to be overwritten. */
export function forgetPointers(at: Place, size: number): void {
  for (const offset of offsetsIn(at, size)) keep(at, offset, NULL);
}

export const isHolder = ({ block, kept, shapes }: Allocation): boolean =>
  block?.type !== undefined || kept !== undefined || shapes !== undefined;
