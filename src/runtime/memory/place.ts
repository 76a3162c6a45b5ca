// A place is a typed address in a block. All that users hold (instances, cells, arrays, pointers) is a
// thin handle around one, so an instance needs no property of its own that a C field could clash with,
// and "the address of a T" is one test whichever handle it comes in.
import { CALLEE, LOCATE, shared } from '../shared.js';
import type { CType } from '../types/c-type.js';
import { allocate, type Block } from './block.js';
import { checkAddress, regionOf } from './windows.js';

/** A pointer's bits as a signed integer: a number up to 2^53, as koffi gives it. */
export type Word = number | bigint;

const NO_VIEW = new DataView(new ArrayBuffer(0));

export class Place {
  view: DataView = NO_VIEW;
  /** Of the address, within the view. */
  offset = 0;
  /** The object's bytes. More than its type's after `resize`. */
  size = 0;
  /** The bytes that a trailing array may run on into; Infinity when only C knows. */
  extent = 0;
  /** The bits of a pointer that `address` can only approximate. */
  exact: bigint | undefined;

  constructor(
    readonly type: CType,
    readonly block: Block,
    readonly address: number,
    readonly isConst: boolean,
    /** A pointer's place is its target, which may not exist, so it has no view and no size. */
    readonly isPointer: boolean,
  ) {}

  get word(): Word {
    return this.exact ?? this.address;
  }

  /** The view, unless the memory has been freed. */
  open(): DataView {
    if (this.block.ended !== undefined) throw new Error(this.block.ended);
    return this.view;
  }

  checkWritable(): void {
    if (this.isConst) throw new TypeError(`cannot write to a const ${this.type.spelling}`);
  }

  /** An object inside this one. */
  member(type: CType, offset: number, size: number, isConst: boolean): Place {
    this.open();
    const place = new Place(type, this.block, this.address + offset, this.isConst || isConst, false);
    place.view = this.view;
    place.offset = this.offset + offset;
    place.size = place.extent = size;
    return place;
  }
}

export function toWord(bits: bigint): Word {
  const signed = BigInt.asIntN(64, bits);
  return signed >= -(2n ** 53n) && signed <= 2n ** 53n ? Number(signed) : signed;
}

export function targetPlace(type: CType, block: Block, word: Word, isConst: boolean): Place {
  if (typeof word === 'number') return new Place(type, block, word, isConst, true);
  const place = new Place(type, block, Number(word), isConst, true);
  place.exact = word;
  return place;
}

/** Throws unless `size` bytes at `address` can be used. */
export function checkRange(block: Block, address: number, size: number): void {
  block.check();
  if (block.isForeign) return checkAddress(address);
  if (address >= block.start && address + size <= block.end) return;
  const [offset, available] = [address - block.start, block.end - block.start];
  throw new RangeError(`${size} bytes at offset ${offset} are out of bounds: the memory has only ${available} bytes`);
}

/** The object at an address, once it is known to lie within its block. */
export function objectPlace(type: CType, block: Block, address: number, size: number, isConst: boolean): Place {
  checkRange(block, address, size);
  // An array can be far larger than a window, so each element finds its own.
  const region = regionOf(block, address, type.kind === 'array' ? 0 : size);
  const place = new Place(type, block, address, isConst, false);
  place.view = region.view;
  place.offset = address - region.base;
  place.size = place.extent = size;
  return place;
}

/** A new, zeroed object. */
export function newPlace(type: CType, size: number = type.size, align: number = type.align): Place {
  const block = allocate(size, align);
  const { view, base } = block.region!;
  const place = new Place(type, block, block.start, false, false);
  place.view = view;
  place.offset = block.start - base;
  place.size = place.extent = size;
  return place;
}

interface Handles {
  /** The base class of all handles. One that is made without a place finds it on first use, by `LOCATE`. */
  readonly Handle: new (place: Place | undefined) => object;
  readonly isHandle: (value: object) => boolean;
  readonly placeIn: (handle: object) => Place;
  readonly relocate: (handle: object, place: Place) => void;
}

export const { Handle, isHandle, placeIn, relocate } = shared('handles', (): Handles => {
  let handles!: Handles;
  class Handle {
    #place: Place | undefined;

    constructor(place: Place | undefined) {
      this.#place = place;
    }

    static {
      handles = {
        Handle,
        isHandle: (value) => #place in value,
        placeIn: (handle) =>
          (handle as Handle).#place ?? ((handle as Handle).#place = (handle as { [LOCATE](): Place })[LOCATE]()),
        relocate: (handle, place) => void ((handle as Handle).#place = place),
      };
    }
  }
  return { ...handles, Handle };
});

/** The place behind a handle or a C function; nothing for other values. */
export function placeOf(value: unknown): Place | undefined {
  if (typeof value === 'object') return value !== null && isHandle(value) ? placeIn(value) : undefined;
  return typeof value === 'function' ? (value as { [CALLEE]?: { place: Place } })[CALLEE]?.place : undefined;
}
