// Pointers: their codec, and a pointer as users hold it. It is bounds-checked wherever its memory is known.
import { count, mismatch, wholeNumber } from '../errors.js';
import { toWord } from '../host/words.js';
import { loadPointer, storePointer } from '../memory/keep.js';
import { dispose, release } from '../memory/owners.js';
import { isPlaceOf, objectPlace, Place, placeOf, placeWithRoom } from '../memory/place.js';
import { claim } from '../memory/recent.js';
import { readCharacters, readText, terminated } from '../memory/text.js';
import { INSPECT, PLACE } from '../shared.js';
import { ArrayType, type CType, leastSize, type PointerType } from '../types/c-type.js';
import { isBytes } from '../types/typed-arrays.js';
import { ArrayHandle, characterSize, write } from './array.js';
import { codecOf } from './codec.js';
import { functionPointers } from './function-pointers.js';
import { addIndexing } from './indexed.js';
import { showPointer } from './inspect.js';
import type { Access } from './numbers.js';
import { acceptTarget, tooShort } from './targets.js';

/** A pointer object, whatever the address and even for a string. */
export function pointerHandle(place: Place): object {
  return isPlaceOf(place, 'function') ? functionPointers.wrap(place) : new PointerHandle(place);
}

/** From the target of a pointer of this type to its JavaScript value. */
export function pointerLifter({ target, readsString }: PointerType): (place: Place) => unknown {
  if (target.kind === 'function') return (place) => (place.word === 0 ? null : pointerHandle(place));
  if (!readsString) return (place) => (place.word === 0 ? null : new PointerHandle(place));
  const unit = target.size;
  return (place) => (place.word === 0 ? null : readText(place, unit));
}

/** `isString`: C will look for a NUL, so bytes that have none are stored as a copy that has. */
export function pointerAccess(type: PointerType, isString: boolean = type.readsString): Access {
  const { target, toConst } = type;
  const lift = pointerLifter(type);
  return {
    load: (at, offset) => lift(loadPointer(at, offset, target, toConst)),
    store(at, offset, value) {
      const place = acceptTarget(type, value);
      // A pointer to the end of some memory, or beyond it, is a common way to say where it ends.
      const room = place.block.roomAt(place.address);
      if (room > 0 && room < Infinity && room < leastSize(target)) throw tooShort(target, room);
      storePointer(at, offset, isString && isBytes(value) ? terminated(place, target.size) : place);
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

export class PointerHandle {
  readonly #place: Place;

  constructor(place: Place) {
    this.#place = place;
  }

  get [PLACE](): Place {
    return this.#place;
  }

  get contents(): unknown {
    const place = this.#place;
    return codecOf(place.type).follow(place.block, place.address, place.isConst);
  }

  set contents(value: unknown) {
    this.set(0, value);
  }

  at(index: unknown): unknown {
    const { type, block, address, isConst } = this.#place;
    const { follow, size } = codecOf(type);
    return follow(block, address + wholeNumber(index, 'the index') * size, isConst);
  }

  set(index: unknown, value: unknown): void {
    const { type, block, address, isConst } = this.#place;
    write(placeWithRoom(type, block, address + wholeNumber(index, 'the index') * type.size, isConst), value);
  }

  add(elements: unknown): PointerHandle {
    const { type, block, word, isConst } = this.#place;
    block.check();
    const distance = wholeNumber(elements, 'the count') * strideOf(type);
    const sum = typeof word === 'number' ? word + distance : NaN;
    const moved = Number.isSafeInteger(sum) ? sum : toWord(BigInt(word) + BigInt(distance));
    return new PointerHandle(new Place(type, block, moved, isConst));
  }

  diff(other: unknown): number {
    const { type, word } = this.#place;
    const from = placeOf(other);
    if (!from) throw mismatch('a pointer', other);
    return Number((BigInt(word) - BigInt(from.word)) / BigInt(strideOf(type)));
  }

  equals(other: unknown): boolean {
    return sameAddress(this.#place, other);
  }

  array(length: unknown): object {
    const { type, block, address, isConst } = this.#place;
    const array = new ArrayType(type, count(length, 'the length'));
    const place = objectPlace(array, block, address, array.size, isConst, 0);
    if (block.allocation.foreign?.owners) claim(block.allocation, address, array.size);
    return new ArrayHandle(place);
  }

  string(length?: unknown): string {
    const place = this.#place;
    const unit = characterSize(place.type);
    return length === undefined ? readText(place, unit) : readCharacters(place, unit, count(length, 'the length'));
  }

  dispose(): void {
    dispose(this.#place.block);
  }

  [Symbol.dispose](): void {
    this.dispose();
  }

  release(): this {
    release(this.#place.block);
    return this;
  }

  [INSPECT](): string {
    return showPointer(this.#place);
  }
}

addIndexing(PointerHandle.prototype);
