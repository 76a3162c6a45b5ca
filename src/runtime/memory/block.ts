// A block is a stretch of memory with one lifetime. There are three sorts: allocated here and freed by
// the garbage collector; borrowed from a user's buffer; and foreign, which C gave us and whose bounds
// are unknown. Every instance, cell, array and pointer refers to its block, and so keeps it alive.
import koffi from 'koffi';
import { shared } from '../shared.js';
import type { AnyFunction, Bytes } from '../typings.js';
import type { Place } from './place.js';

/** Memory that JavaScript can read, and the address of its first byte. */
export interface Region {
  readonly view: DataView;
  readonly base: number;
}

/** The duty to free a block, which `own` takes on. */
export interface Owner {
  readonly free: () => void;
  /** Pointer slots in the block whose targets are kept alive; see keep.ts. */
  readonly slots: Set<number>;
  /** Async calls that are using the block. Freeing waits for them. */
  calls: number;
  /** Set where a signature chose it, and `own` may replace it. */
  isDefault?: boolean;
}

/** The JavaScript function behind a block of code, and the number of pointer slots that hold it. */
export interface Script {
  readonly run: AnyFunction;
  holders: number;
}

export class Block {
  declare readonly start: number;
  declare readonly end: number;
  declare region: Region | undefined;
  /** The buffer that it borrows from. */
  declare readonly source: ArrayBufferView | undefined;
  /** Why the block can no longer be used. */
  declare ended: string | undefined;
  declare kept: Map<number, Place> | undefined;
  declare owner: Owner | undefined;
  declare script: Script | undefined;

  constructor(start: number, end: number, region?: Region, source?: ArrayBufferView) {
    this.start = start;
    this.end = end;
    this.region = region;
    this.source = source;
    this.ended = this.kept = this.owner = this.script = undefined;
  }

  get isForeign(): boolean {
    return this.end === Infinity;
  }

  /** The address just past the end counts too, unless another buffer may begin there. */
  contains(address: number): boolean {
    if (this.isForeign || address < this.start) return false;
    return address < this.end || (address === this.end && this.source === undefined);
  }

  check(): void {
    if (this.ended !== undefined) throw new Error(this.ended);
    if (this.source !== undefined && this.source.byteLength < this.end - this.start) {
      throw new TypeError('the buffer behind this memory has been detached or shrunk');
    }
  }
}

export function foreignBlock(): Block {
  return new Block(0, Infinity);
}

// An ArrayBuffer and its address cost over a microsecond, so small objects share one.
const SLAB_SIZE = 16384;
const LARGEST_IN_SLAB = 2048;
let slab: Region | undefined;
let slabUsed = 0;

function newRegion(size: number): Region {
  const view = new DataView(new ArrayBuffer(size));
  return { view, base: Number(koffi.address(view.buffer)) };
}

/** The distance from `address` up to a multiple of `align`. The low bits of an address survive `&`. */
function padding(address: number, align: number): number {
  return -address & (align - 1);
}

/** Zeroed memory, followed by a spare byte so that a pointer to its end points to no other block. */
export function allocate(size: number, align: number): Block {
  const alignment = Math.max(align, size < 16 ? 8 : 16);
  const room = size + alignment;
  if (room > LARGEST_IN_SLAB) {
    const region = newRegion(room);
    const start = region.base + padding(region.base, alignment);
    return new Block(start, start + size, region);
  }
  if (slab === undefined || slabUsed + room > SLAB_SIZE) {
    slab = newRegion(SLAB_SIZE);
    slabUsed = 0;
  }
  const offset = slabUsed + padding(slab.base + slabUsed, alignment);
  slabUsed = offset + size + 1;
  return new Block(slab.base + offset, slab.base + offset + size, slab);
}

export function isBytes(value: unknown): value is Bytes {
  return ArrayBuffer.isView(value) || value instanceof ArrayBuffer || value instanceof SharedArrayBuffer;
}

/** The blocks behind the typed arrays that the runtime has handed out. */
export const exposedBlocks = shared('exposed blocks', () => new WeakMap<ArrayBufferView, Block>());

function isDetached(buffer: ArrayBufferLike): boolean {
  try {
    new Uint8Array(buffer, 0, 0);
    return false;
  } catch {
    return true;
  }
}

export function borrow(bytes: Bytes): Block {
  const isView = ArrayBuffer.isView(bytes);
  const size = bytes.byteLength;
  if (size === 0) {
    if (isDetached(isView ? bytes.buffer : bytes)) throw new TypeError('the buffer is detached');
    // An empty buffer may have no address, and to C that would mean NULL. The room is for a C function
    // that writes one element regardless.
    const { start, region } = allocate(16, 16);
    return new Block(start, start, region);
  }
  const source = isView ? bytes : new Uint8Array(bytes);
  const start = Number(koffi.address(source));
  return new Block(start, start + size, undefined, source);
}
