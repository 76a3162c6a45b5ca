// A place is a typed address in a block. All that users hold (instances, cells, arrays, pointers) is a
// thin handle around one, so an instance needs no property of its own that a C field could clash with,
// and "the address of a T" is one test whichever handle it comes in.
import { CALLEE, LOCATE, shared } from '../shared.js';
import type { CType } from '../types/c-type.js';
import { allocate, type Block, type Region } from './block.js';
import { checkAddress, regionOf } from './windows.js';

/** A pointer's bits as a signed integer: a number up to 2^53, as koffi gives it. */
export type Word = number | bigint;

const NO_VIEW = new DataView(new ArrayBuffer(0));

// Its fields are only declared, as are a block's: initialising them twice is a good part of the cost of a call.
export class Place {
  declare readonly type: CType;
  declare readonly block: Block;
  declare readonly address: number;
  declare readonly isConst: boolean;
  /** A pointer's place is its target, which may not exist, so it has no view and no size. */
  declare readonly isPointer: boolean;
  declare readonly view: DataView;
  /** Of the address, within the view. */
  declare readonly offset: number;
  /** The object's bytes. More than its type's after `resize`. */
  declare size: number;
  /** The bytes that a trailing array may run on into; Infinity when only C knows. */
  declare extent: number;
  /** The bits of a pointer that `address` can only approximate. */
  declare exact: bigint | undefined;

  constructor(
    type: CType,
    block: Block,
    address: number,
    isConst: boolean,
    view: DataView = NO_VIEW,
    offset = 0,
    size = 0,
  ) {
    this.type = type;
    this.block = block;
    this.address = address;
    this.isConst = isConst;
    this.isPointer = view === NO_VIEW;
    this.view = view;
    this.offset = offset;
    this.size = this.extent = size;
    this.exact = undefined;
  }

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
    return new Place(
      type,
      this.block,
      this.address + offset,
      this.isConst || isConst,
      this.open(),
      this.offset + offset,
      size,
    );
  }
}

export function targetPlace(type: CType, block: Block, word: Word, isConst: boolean): Place {
  if (typeof word === 'number') return new Place(type, block, word, isConst);
  const place = new Place(type, block, Number(word), isConst);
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

/** As a small integer where it is one, which the engine stores without a box. */
function offsetIn({ base }: Region, address: number): number {
  const offset = address - base;
  return (offset | 0) === offset ? offset | 0 : offset;
}

/** The object at an address, once it is known to lie within its block. */
export function objectPlace(type: CType, block: Block, address: number, size: number, isConst: boolean): Place {
  checkRange(block, address, size);
  // An array can be far larger than a window, so each element finds its own.
  const region = regionOf(block, address, type.kind === 'array' ? 0 : size);
  return new Place(type, block, address, isConst, region.view, offsetIn(region, address), size);
}

/** A new, zeroed object. */
export function newPlace(type: CType, size: number = type.size, align: number = type.align): Place {
  const block = allocate(size, align);
  const region = block.region!;
  return new Place(type, block, block.start, false, region.view, offsetIn(region, block.start), size);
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
