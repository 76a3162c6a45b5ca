// Pointers: their codec, and a pointer as users hold it. It is bounds-checked wherever its memory is known.
import { count, mismatch, wholeNumber } from '../errors.js';
import { toWord } from '../host/words.js';
import { loadPointer, rewind, storePointer } from '../memory/keep.js';
import { dispose, release } from '../memory/owners.js';
import { isPlaceOf, objectPlace, Place, placeOf, placeWithRoom } from '../memory/place.js';
import { claim } from '../memory/recent.js';
import { hasNul, readCharacters, readText, terminated } from '../memory/text.js';
import { cached, INSPECT, PLACE } from '../shared.js';
import { ArrayType, type CType, leastSize, type PointerType } from '../types/c-type.js';
import { isBytes } from '../types/typed-arrays.js';
import { ArrayHandle, characterSize, write } from './array.js';
import { type Codec, codecOf } from './codec.js';
import { functionPointers } from './function-pointers.js';
import { type HandleClass, newHandleClass } from './handle-class.js';
import { addIndexing } from './indexed.js';
import { showPointer } from './inspect.js';
import type { Access } from './numbers.js';
import { acceptTarget, tooShort } from './targets.js';

/** A pointer object, whatever the address and even for a string. */
export function pointerHandle(place: Place): object {
  return isPlaceOf(place, 'function') ? functionPointers.wrap(place) : newPointer(place);
}

/** From the target of a pointer of this type to its JavaScript value. */
export function pointerLifter({ target, readsString }: PointerType): (place: Place) => unknown {
  const unit = readsString ? target.size : 0;
  if (readsString) return (place) => (place.word === 0 ? null : readText(place, unit));
  const isNumber = (target.kind === 'integer' || target.kind === 'float') && target.size > 1;
  const isTyped = isNumber || (target.kind === 'record' && target.isComplete);
  const wrap = isTyped
    ? cached(typedPointers, target, () => typedPointer(target))
    : target.kind === 'function'
      ? pointerHandle
      : newPointer;
  return (place) => (place.word === 0 ? null : wrap(place));
}

/** The target of a pointer that is to be stored, or given to C by a callback. */
export function acceptStored(type: PointerType, value: unknown, isString: boolean = type.readsString): Place {
  const place = acceptTarget(type, value);
  // A pointer to the end of some memory, or beyond it, is a common way to say where it ends.
  const room = place.block.roomAt(place.address);
  if (room > 0 && room < Infinity && room < leastSize(type.target)) throw tooShort(type.target, room);
  return isString && isBytes(value) && !hasNul(place, type.target.size) ? terminated(place, type.target.size) : place;
}

/** `isString`: C will look for a NUL, so bytes that have none are stored as a copy that has. */
export function pointerAccess(type: PointerType, isString: boolean = type.readsString): Access {
  const { target, toConst } = type;
  const lift = pointerLifter(type);
  return {
    load: (at, offset) => lift(loadPointer(at, offset, target, toConst)),
    store(at, offset, value) {
      if (isString || !rewind(at, offset, target, value)) storePointer(at, offset, acceptStored(type, value, isString));
    },
  };
}

/** As in GNU C, arithmetic on `void *` counts bytes. */
const strideOf = (type: CType): number => (type.kind === 'void' ? 1 : type.size);

export function sameAddress(place: Place, other: unknown): boolean {
  if (other === null) return place.word === 0;
  const word = placeOf(other)?.word;
  if (word === undefined) throw mismatch('a pointer or null', other);
  return place.word === word;
}

export abstract class PointerHandle {
  abstract readonly [PLACE]: Place;

  get contents(): unknown {
    const place = this[PLACE];
    return codecOf(place.type).follow(place.block, place.address, place.isConst);
  }

  set contents(value: unknown) {
    this.set(0, value);
  }

  at(index: unknown): unknown {
    const { type, block, address, isConst } = this[PLACE];
    const { follow, size } = codecOf(type);
    return follow(block, address + wholeNumber(index, 'the index') * size, isConst);
  }

  set(index: unknown, value: unknown): void {
    const { type, block, address, isConst } = this[PLACE];
    write(placeWithRoom(type, block, address + wholeNumber(index, 'the index') * type.size, isConst), value);
  }

  add(elements: unknown): PointerHandle {
    const { type, block, word, isConst } = this[PLACE];
    block.check();
    const distance = wholeNumber(elements, 'the count') * strideOf(type);
    const sum = typeof word === 'number' ? word + distance : NaN;
    const moved = Number.isSafeInteger(sum) ? sum : toWord(BigInt(word) + BigInt(distance));
    return newPointer(new Place(type, block, moved, isConst));
  }

  diff(other: unknown): number {
    const { type, word } = this[PLACE];
    const from = placeOf(other);
    if (!from) throw mismatch('a pointer', other);
    return Number((BigInt(word) - BigInt(from.word)) / BigInt(strideOf(type)));
  }

  equals(other: unknown): boolean {
    return sameAddress(this[PLACE], other);
  }

  array(length: unknown): object {
    const { type, block, address, isConst } = this[PLACE];
    const array = new ArrayType(type, count(length, 'the length'));
    const place = objectPlace(array, block, address, array.size, isConst, 0);
    if (block.allocation.foreign?.owners) claim(block.allocation, address, array.size);
    return new ArrayHandle(place);
  }

  string(length?: unknown): string {
    const place = this[PLACE];
    const unit = characterSize(place.type);
    return length === undefined ? readText(place, unit) : readCharacters(place, unit, count(length, 'the length'));
  }

  dispose(): void {
    dispose(this[PLACE].block);
  }

  [Symbol.dispose](): void {
    this.dispose();
  }

  release(): this {
    release(this[PLACE].block);
    return this;
  }

  [INSPECT](): string {
    return showPointer(this[PLACE]);
  }
}

addIndexing(PointerHandle.prototype);

function pointerClass(): HandleClass {
  const made = newHandleClass();
  Object.setPrototypeOf(made.prototype, PointerHandle.prototype);
  Object.defineProperty(made.prototype.constructor, 'name', { value: 'Pointer' });
  return made;
}

export const newPointer = pointerClass().wrap as (place: Place) => PointerHandle;

const typedPointers = new WeakMap<CType, (place: Place) => object>();

/** Pointers to records and numbers are what programs follow most, so each type has a class that knows its target. */
function typedPointer(type: CType): (place: Place) => object {
  const { prototype, wrap, accessors } = pointerClass();
  // A record may hold a pointer to itself, so its codec has to wait for the first use.
  const known: { follow?: Codec['follow'] } = {};
  const get = (at: Place): unknown => (known.follow ??= codecOf(type).follow)(at.block, at.address, at.isConst);
  const set = (at: Place, value: unknown): void => write(placeWithRoom(type, at.block, at.address, at.isConst), value);
  for (const key of ['contents', 0]) Object.defineProperty(prototype, key, accessors(get, set));
  return wrap;
}
