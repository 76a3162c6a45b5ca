// A place is a typed address in a block. All that users hold (instances, cells, arrays, pointers) is a
// thin handle around one, so an instance needs no property of its own that a C field could clash with,
// and "the address of a T" is one test whichever handle it comes in.
import { fault, followsNull } from '../faults.js';
import { checkAddress, type Window, windowAt } from '../host/address-space.js';
import type { Word } from '../host/words.js';
import { PLACE } from '../shared.js';
import { VOID } from '../types/basic.js';
import type { CType } from '../types/c-type.js';
import { UNTRACKED } from './allocation.js';
import { type Block, foreignBlock, FullBlock } from './block.js';

/**
 * As it stands, the target of a pointer. That may not exist, so it has no view and no size. Pointers are made in great
 * numbers, so they leave those members to the prototype.
 */
export class Place<T extends CType = CType> {
  declare readonly type: T;
  /** It changes when a pointer gets an owner. */
  declare block: Block;
  /** The address, bit for bit. */
  declare readonly word: Word;
  declare readonly isConst: boolean;
  declare readonly isPointer: boolean;
  declare view: DataView;
  /** Of the address, within the view. */
  declare offset: number;
  /** The object's bytes. More than its type's after `resize`. */
  declare size: number;
  /** The bytes that a trailing array may run on into; null when only C knows. */
  declare extent: number | null;

  constructor(type: T, block: Block, word: Word, isConst: boolean) {
    this.type = type;
    this.block = block;
    this.word = word;
    this.isConst = isConst;
  }

  get address(): number {
    const { word } = this;
    return typeof word === 'number' ? word : Number(word);
  }

  /** The bytes that are known to follow: to the end of an array, or else of the block. */
  get room(): number {
    const isArray = !this.isPointer && this.type.kind === 'array';
    return Math.min(this.block.roomAt(this.address), isArray ? (this.extent ?? Infinity) : Infinity);
  }

  /** The view, unless the memory has been freed. */
  open(): DataView {
    if (this.block.ended !== undefined) throw new Error(this.block.ended);
    return this.view;
  }

  checkWritable(): void {
    if (!this.isConst) return;
    const { spelling } = this.type;
    throw new TypeError(`cannot write to a ${spelling.endsWith('*') ? `${spelling}const` : `const ${spelling}`}`);
  }

  /** An object inside this one. */
  member<M extends CType>(type: M, offset: number, size: number, isConst: boolean): Place<M> {
    return new ObjectPlace(
      type,
      this.block,
      this.address + offset,
      this.isConst || isConst,
      this.open(),
      this.offset + offset,
      size,
    );
  }

  /** A pointer to the same address. */
  as<M extends CType>(type: M, isConst: boolean = this.isConst): Place<M> {
    return new Place(type, this.block, this.word, isConst);
  }

  describe(): string {
    const { kind, spelling } = this.type;
    if (kind === 'function') return `a function of type ${spelling}`;
    if (this.isPointer) return `a pointer to ${spelling}`;
    return kind === 'record' || kind === 'array' ? spelling : `a cell of ${spelling}`;
  }
}

export class ObjectPlace<T extends CType> extends Place<T> {
  constructor(type: T, block: Block, word: Word, isConst: boolean, view: DataView, offset: number, size: number) {
    super(type, block, word, isConst);
    this.view = view;
    this.offset = offset;
    this.extent = this.size = size;
  }
}

Object.assign(Place.prototype, {
  isPointer: true,
  view: new DataView(new ArrayBuffer(0)),
  offset: 0,
  size: 0,
  extent: 0,
});
Object.assign(ObjectPlace.prototype, { isPointer: false });
// Having seen a bigint, the engine stores each word as it comes from koffi, and not in a box of its own.
new ObjectPlace(VOID, foreignBlock(), 0n, false, new Place(VOID, foreignBlock(), 0n, false).view, 0, 0).extent = null;

export const NULL: Place = new Place(VOID, foreignBlock(), 0, false);

/**
 * Where the members of a NULL record lie. C code compares such addresses and computes with them, but they can't be followed or
 * given to C. The block borrows from an empty buffer, since every quick path leaves a block that borrows to the full checks.
 */
export const NULL_RECORD: Block = new FullBlock(UNTRACKED, undefined, 0, 0, new Uint8Array(0));

export function isPlaceOf<K extends CType['kind']>(
  place: Place | undefined,
  kind: K,
): place is Place<CType & { kind: K }> {
  return place?.type.kind === kind;
}

/** The place behind a handle or a C function; nothing for other values. */
export function placeOf(value: unknown): Place | undefined {
  return (value as { [PLACE]?: Place } | null | undefined)?.[PLACE];
}

/** Throws unless `size` bytes at `address` can be used. */
export function checkRange(block: Block, address: number, size: number): void {
  block.check();
  const { region, from, to } = block;
  if (region === undefined) return block === NULL_RECORD ? followsNull() : checkAddress(address);
  if (block.roomAt(address) >= size) return;
  const offset = address - region.base - from;
  throw fault(
    RangeError,
    `${size} bytes at offset ${offset} are out of bounds: the memory has only ${to - from} bytes`,
  );
}

/** Checks `size` bytes at `address`, and gives a window that spans the first `inView` of them. */
export function windowFor(block: Block, address: number, size: number, inView = size): Window {
  const { region, ended, source } = block;
  if (ended !== undefined || source !== undefined || (region !== undefined && block.roomAt(address) < size))
    checkRange(block, address, size);
  return region ?? windowAt(address, inView);
}

/** The object at an address, once it is known to lie within its block. */
export function objectPlace<T extends CType>(
  type: T,
  block: Block,
  address: number,
  size: number,
  isConst: boolean,
  inView = size,
): Place<T> {
  const { view, base } = windowFor(block, address, size, inView);
  const offset = address - base;
  // As a small integer where it is one, which the engine stores without a box.
  return new ObjectPlace(type, block, address, isConst, view, (offset | 0) === offset ? offset | 0 : offset, size);
}

/** The same for any type, where its size has to be looked up. `room` is what a trailing array may run on into. */
export function placeWithRoom(
  type: CType,
  block: Block,
  address: number,
  isConst: boolean,
  room: number = block.roomAt(address),
): Place {
  // An array can be far larger than a window, so each of its elements finds its own.
  const place = objectPlace(type, block, address, type.size, isConst, type.kind === 'array' ? 0 : type.size);
  if (type.kind === 'record' || (type.kind === 'array' && type.length === null))
    place.extent = room < Infinity ? room : null;
  if (type.kind === 'array' && type.length === null && room < Infinity) place.size = room - (room % type.element.size);
  return place;
}
