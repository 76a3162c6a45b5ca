// Finding out what C has stored: the pointers of touched memory are read again, and each is put to the index.
import { isInHeap, isReadable, PAGE } from '../host/heap.js';
import { host } from '../host/platform.js';
import { cached } from '../shared.js';
import { VOID } from '../types/basic.js';
import type { CType } from '../types/c-type.js';
import type { Allocation } from './allocation.js';
import type { Block } from './block.js';
import { isTracked, leadsTo, setKept, wordIn } from './keep.js';
import { Place } from './place.js';
import { allocationAt, blockAt } from './recent.js';

const WORD = host.pointerSize;
/** Memory that has no type of its own, but is known to hold pointers, is searched word by word up to this size. */
const LARGEST_UNTYPED = 1 << 16;

/** Serves for as long as no C code runs. */
export class Scanner {
  private readablePages: Map<number, boolean> | undefined;
  /** How many of a holder's known pointers have been met. */
  private met = 0;

  private isThere(address: number): boolean {
    if (isInHeap(address, WORD)) return true;
    const pages = (this.readablePages ??= new Map());
    return [address, address + WORD - 1].every((at) => cached(pages, Math.floor(at / PAGE), () => isReadable(at)));
  }

  private visit(holder: Allocation, block: Block, slot: number): void {
    const { foreign, start } = holder;
    // C may have freed its own memory by now, and a buffer may have shrunk.
    const isThere = foreign
      ? this.isThere(start + slot)
      : !block.region?.isResizable || slot + WORD <= block.region.buffer.byteLength;
    const word = isThere ? wordIn(block, start + slot) : 0;
    const old = holder.kept?.get(slot);
    if (old) this.met++;
    const isSame = old !== undefined && leadsTo(old, word);
    if (isSame && isTracked(old.block)) return;
    const found = word === 0 ? undefined : allocationAt(word);
    // One of C's objects may hold a reference of its own to another.
    const isKept = found !== undefined && found !== holder && !(foreign && found.foreign?.mayBeCounted);
    if (isKept) setKept(holder, slot, new Place(VOID, blockAt(word), word, false));
    else if (old && !isSame) setKept(holder, slot, undefined);
  }

  /** Visits each pointer in `size` bytes of objects of `type`, a trailing array included. */
  private visitObjects(holder: Allocation, block: Block, type: CType, slot: number, size: number): void {
    if (type.kind === 'array') return this.visitObjects(holder, block, type.element, slot, size);
    const { pointers, size: stride } = type;
    const trailing = type.kind === 'record' && size > stride ? type.layout.trailing : undefined;
    if (trailing) this.visitObjects(holder, block, trailing.type, slot + trailing.offset, size - trailing.offset);
    if (pointers.length === 0) return;
    for (let at = 0; at + stride <= (trailing ? stride : size); at += stride)
      for (let i = 0; i < pointers.length; i++) this.visit(holder, block, slot + at + pointers[i]);
  }

  /** Reads the pointers of memory that C may have written to, and keeps what they point to now. */
  rescan(holder: Allocation): void {
    const { block, start, foreign, kept, shapes, low, high } = holder;
    if (!block || foreign?.isFreed || block.isDetached) return;
    const count = kept?.size;
    // A pointer that JavaScript has overwritten since may have been moved by C before that.
    const isUntyped =
      kept && !block.type && (!foreign || kept.size > 0 || holder.suspects) && high - low <= LARGEST_UNTYPED;
    this.met = 0;
    if (block.type) this.visitObjects(holder, block, block.type, 0, block.to - block.from);
    // Those that a cast has put elsewhere.
    if (kept && count !== this.met) for (const slot of kept.slots()) this.visit(holder, block, slot);
    if (shapes) for (const [slot, { type, size }] of shapes) this.visitObjects(holder, block, type, slot, size);
    if (!isUntyped) return;
    const end = foreign ? high : block.to - block.from;
    for (let slot = low + (-(start + low) & (WORD - 1)); slot + WORD <= end; slot += WORD)
      this.visit(holder, block, slot);
  }
}
