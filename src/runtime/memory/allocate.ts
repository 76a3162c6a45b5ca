// Memory that JavaScript makes, or borrows from a user's buffer. The garbage collector frees both.
import { addressOfView } from '../host/address-space.js';
import { shared } from '../shared.js';
import { VOID } from '../types/basic.js';
import { type CType, holdsPointers } from '../types/c-type.js';
import type { Bytes } from '../typings.js';
import { allocationOf, UNSEEN } from './allocation.js';
import { FullBlock, Region } from './block.js';
import { Members } from './members.js';
import { ObjectPlace, Place } from './place.js';

// An ArrayBuffer and its address cost over a microsecond, so small objects share one.
const SLAB_SIZE = 16384;
const LARGEST_IN_SLAB = 2048;
/** Zeros follow each object, so that any text in it ends, and a pointer to its end points to no other. */
const SPARE = 4;

export function newRegion(size: number): Region {
  const bytes = new Uint8Array(size);
  return new Region(bytes.buffer, addressOfView(bytes), (region) => new FullBlock(UNSEEN, region, 0, size));
}

/** The distance from `address` up to a multiple of `align`. The low bits of an address survive `&`. */
const padding = (address: number, align: number): number => -address & (align - 1);

/** Hands out zeroed memory. */
class Slabs {
  private region: Region | undefined;
  private used = 0;

  /** Text keeps nothing alive, so there the slab's allocation serves for all that is in it. */
  constructor(private readonly isForText: boolean) {}

  take<T extends CType>(type: T, size: number, align: number, hasPointers: boolean): Place<T> {
    const alignment = Math.max(align, size < 16 ? 8 : 16);
    const room = size + alignment + SPARE;
    const isLarge = room > LARGEST_IN_SLAB;
    const region = isLarge ? newRegion(room) : this.used + room <= SLAB_SIZE && this.region ? this.region : this.next();
    const used = isLarge ? 0 : this.used;
    const from = used + padding(region.base + used, alignment);
    const allocation = this.isForText && !isLarge ? allocationOf(region.home) : UNSEEN;
    const block = new FullBlock(allocation, region, from, from + size, undefined, hasPointers ? type : undefined);
    if (isLarge) region.home = block;
    else this.used = from + size + SPARE;
    return new ObjectPlace(type, block, region.base + from, false, region.view, from, size);
  }

  private next(): Region {
    this.used = 0;
    this.region = newRegion(SLAB_SIZE);
    this.region.isText = this.isForText;
    if (!this.isForText) this.region.members = new Members();
    return this.region;
  }
}

const objects = new Slabs(false);
export const texts: Slabs = new Slabs(true);

/** A new, zeroed object. */
export function newPlace<T extends CType>(
  type: T,
  size: number = type.size,
  align: number = type.align,
  hasPointers: boolean = holdsPointers(type),
): Place<T> {
  return objects.take(type, size, align, hasPointers);
}

/**
 * A pointer to the whole of each buffer that has been borrowed from, or that the runtime has handed out. It is kept in a
 * private field of the buffer, which is several times as fast as a WeakMap, and as invisible.
 */
export const Whole: { new (region: Region): object; of(buffer: object): Place | undefined } = shared(
  'whole buffers',
  () => {
    class Returning {
      constructor(buffer: object) {
        return buffer;
      }
    }
    return class Whole extends Returning {
      readonly #place: Place;

      constructor(region: Region) {
        super(region.buffer);
        const { home } = region;
        const block =
          home.region === region
            ? home
            : new FullBlock(allocationOf(home), region, 0, region.buffer.byteLength, region.buffer);
        this.#place = new Place(VOID, block, region.base, false);
      }

      static of(buffer: object): Place | undefined {
        return #place in buffer ? buffer.#place : undefined;
      }
    };
  },
);

function regionOf(buffer: ArrayBufferLike, address: number): Region {
  const region = new Region(buffer, address, (made) => new FullBlock(UNSEEN, made, 0, buffer.byteLength, buffer));
  // A buffer that can grow does so where it is.
  const { maxByteLength = 0, resizable = false }: ArrayBufferLike & { maxByteLength?: number; resizable?: boolean } =
    buffer;
  region.isResizable = resizable;
  allocationOf(region.home).high = Math.max(region.home.to, maxByteLength);
  new Whole(region);
  return region;
}

function borrowNothing(buffer: ArrayBufferLike, type: CType): Place {
  Whole.of(buffer)?.block.region?.home.check();
  try {
    new Uint8Array(buffer, 0, 0);
  } catch {
    throw new TypeError('the buffer is detached');
  }
  // An empty buffer may have no address, and to C that would mean NULL.
  return newPlace(type, 0, 16, false).as(type);
}

/** A pointer to `bytes`, which start at `from` in the region. The engine inlines `length`, and not `byteLength`. */
export function partOf(
  region: Region,
  from: number,
  bytes: Bytes & { length?: number; BYTES_PER_ELEMENT?: number },
  type: CType,
  isConst: boolean,
): Place {
  const size = (bytes.length ?? 0) * (bytes.BYTES_PER_ELEMENT ?? 0) || bytes.byteLength;
  return new Place(
    type,
    new FullBlock(allocationOf(region.home), region, from, from + size, bytes),
    region.base + from,
    isConst,
  );
}

/** The engine does not inline these two getters, and reaches them sooner if it need not look them up. */
export const [bufferOf, offsetOf] = ['buffer', 'byteOffset'].map(
  (name) => Object.getOwnPropertyDescriptor(Object.getPrototypeOf(Uint8Array.prototype), name)?.get,
) as [() => ArrayBufferLike, () => number];

/** A pointer to the start of a typed array that is not empty. It gives nothing unless its buffer has been borrowed from before. */
export function borrowLike(view: ArrayBufferView, type: CType, isConst: boolean): Place | undefined {
  const region = Whole.of(bufferOf.call(view))?.block.region;
  if (region === undefined || region.home.ended !== undefined) return undefined;
  return partOf(region, offsetOf.call(view), view, type, isConst);
}

/** A pointer to the start of any buffer. */
export function borrow(bytes: Bytes & { length?: number }, type: CType): Place {
  const isView = ArrayBuffer.isView(bytes);
  const isTyped = isView && Boolean(bytes.length);
  const buffer = isTyped ? bufferOf.call(bytes) : isView ? bytes.buffer : bytes;
  if (!isTyped && bytes.byteLength === 0) return borrowNothing(buffer, type);
  const from = isTyped ? offsetOf.call(bytes) : isView ? bytes.byteOffset : 0;
  const region =
    Whole.of(buffer)?.block.region ?? regionOf(buffer, addressOfView(isView ? bytes : new Uint8Array(buffer)) - from);
  const { home } = region;
  if (home.ended !== undefined) throw new Error(home.ended);
  return partOf(region, from, bytes, type, false);
}
