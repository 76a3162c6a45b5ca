// Finding out what C has stored: the pointers of touched memory are read again, and each is put to the index.
import { isReadable, PAGE, wordAt } from '../host/heap.js';
import { host } from '../host/platform.js';
import { VOID } from '../types/basic.js';
import type { Allocation, Shape } from './allocation.js';
import { isTracked, leadsTo, setKept } from './keep.js';
import { Place } from './place.js';
import { allocationAt, blockAt } from './recent.js';

const WORD = host.pointerSize;
/** Memory that has no type of its own, but is known to hold pointers, is searched word by word up to this size. */
const LARGEST_UNTYPED = 1 << 16;

/** Visits the offset of each pointer in `size` bytes of objects of `type`, a trailing array included. */
function eachPointer({ type, size }: Shape, start: number, visit: (offset: number) => void): void {
  const trailing = type.kind === 'record' && size > type.size ? type.layout.trailing : undefined;
  if (type.kind === 'array') return eachPointer({ type: type.element, size }, start, visit);
  if (trailing) eachPointer({ type: trailing.type, size: size - trailing.offset }, start + trailing.offset, visit);
  const { pointers, size: stride } = type;
  if (pointers.length === 0) return;
  for (let at = 0; at + stride <= (trailing ? stride : size); at += stride)
    for (const offset of pointers) visit(start + at + offset);
}

/** Reads the pointers of memory that C may have written to, and keeps what they point to now. */
export function rescan(holder: Allocation, readablePages: Map<number, boolean>): void {
  const { block, start, foreign } = holder;
  if (!block || foreign?.isFreed || block.isDetached) return;
  const isThere = (address: number): boolean => {
    const page = Math.floor(address / PAGE);
    if (!readablePages.has(page)) readablePages.set(page, isReadable(address));
    return readablePages.get(page) === true;
  };
  let visited = 0;
  const visit = (slot: number): void => {
    // C may have freed its own memory by now.
    const word = !foreign || (isThere(start + slot) && isThere(start + slot + WORD - 1)) ? wordAt(start + slot) : 0;
    const old = holder.kept?.get(slot);
    if (old) visited++;
    const isSame = old !== undefined && leadsTo(old, word);
    if (isSame && isTracked(old.block)) return;
    const found = word === 0 ? undefined : allocationAt(word);
    // One of C's objects may hold a reference of its own to another.
    const isKept = found !== undefined && found !== holder && !(foreign && found.foreign?.mayBeCounted);
    if (isKept) setKept(holder, slot, new Place(VOID, blockAt(word), word, false));
    else if (old && !isSame) setKept(holder, slot, undefined);
  };
  const { kept, low, high } = holder;
  const count = kept?.size;
  const isUntyped = kept && !block.type && (!foreign || kept.size > 0) && high - low <= LARGEST_UNTYPED;
  if (block.type) eachPointer({ type: block.type, size: block.to - block.from }, 0, visit);
  // Those that a cast has put elsewhere.
  if (kept && count !== visited) for (const slot of [...kept.keys()]) visit(slot);
  holder.shapes?.forEach((shape, offset) => eachPointer(shape, offset, visit));
  if (!isUntyped) return;
  const end = foreign ? high : block.to - block.from;
  for (let slot = low + (-(start + low) & (WORD - 1)); slot + WORD <= end; slot += WORD) visit(slot);
}
