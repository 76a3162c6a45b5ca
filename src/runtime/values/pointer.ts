// A pointer as users hold it. It is bounds-checked wherever its memory is known.
import { count, mismatch, wholeNumber } from '../errors.js';
import { Handle, objectPlace, type Place, placeIn, placeOf, targetPlace } from '../memory/place.js';
import { toWord } from '../memory/words.js';
import { readCharacters, readText } from '../memory/text.js';
import { INSPECT } from '../shared.js';
import { ArrayType } from '../types/array.js';
import type { CType } from '../types/c-type.js';
import { placeWithRoom } from '../types/type.js';
import { read, write } from './access.js';
import { addIndexing } from './indexed.js';
import { showPointer } from './inspect.js';
import { dispose, release } from './own.js';

/** As in GNU C, arithmetic on `void *` counts bytes. */
function strideOf(type: CType): number {
  return type.kind === 'void' ? 1 : type.size;
}

export function characterSize(type: CType): number {
  if (type.kind === 'void' || (type.kind === 'integer' && type.size <= 4)) return strideOf(type);
  throw new TypeError(`${type.spelling} is not a character type`);
}

function elementAt(target: Place, index: number): Place {
  const { block, type } = target;
  const address = index === 0 ? target.address : target.address + index * type.size;
  return placeWithRoom(target, { block, address }, block.end - address);
}

export function sameAddress(place: Place, other: unknown): boolean {
  if (other === null) return place.word === 0;
  const word = placeOf(other)?.word;
  if (word === undefined) throw mismatch('a pointer or null', other);
  return place.word === word;
}

export class PointerHandle extends Handle {
  get contents(): unknown {
    return read(elementAt(placeIn(this), 0));
  }

  set contents(value: unknown) {
    write(elementAt(placeIn(this), 0), value);
  }

  at(index: unknown): unknown {
    return read(elementAt(placeIn(this), wholeNumber(index, 'the index')));
  }

  set(index: unknown, value: unknown): void {
    write(elementAt(placeIn(this), wholeNumber(index, 'the index')), value);
  }

  add(elements: unknown): PointerHandle {
    const { type, block, word, isConst } = placeIn(this);
    block.check();
    const distance = wholeNumber(elements, 'the count') * strideOf(type);
    const sum = typeof word === 'number' ? word + distance : NaN;
    const moved = Number.isSafeInteger(sum) ? sum : toWord(BigInt(word) + BigInt(distance));
    return new PointerHandle(targetPlace(type, block, moved, isConst));
  }

  diff(other: unknown): number {
    const { type, word } = placeIn(this);
    const from = placeOf(other);
    if (!from) throw mismatch('a pointer', other);
    return Number((BigInt(word) - BigInt(from.word)) / BigInt(strideOf(type)));
  }

  equals(other: unknown): boolean {
    return sameAddress(placeIn(this), other);
  }

  array(length: unknown): object {
    const { type, block, address, isConst } = placeIn(this);
    const array = new ArrayType(type, count(length, 'the length'));
    return array.view(objectPlace(array, block, address, array.size, isConst));
  }

  string(length?: unknown): string {
    const { type, block, address } = placeIn(this);
    const unit = characterSize(type);
    if (length === undefined) return readText(block, address, unit);
    return readCharacters(block, address, unit, count(length, 'the length'));
  }

  dispose(): void {
    dispose(placeIn(this).block);
  }

  [Symbol.dispose](): void {
    this.dispose();
  }

  release(): this {
    release(placeIn(this).block);
    return this;
  }

  [INSPECT](): string {
    return showPointer(placeIn(this));
  }
}

addIndexing(PointerHandle.prototype);
