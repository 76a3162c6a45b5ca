// An array as users hold it.
import { wholeNumber } from '../errors.js';
import { expose } from '../memory/expose.js';
import { Handle, objectPlace, type Place, placeIn } from '../memory/place.js';
import { readText } from '../memory/text.js';
import { INSPECT } from '../shared.js';
import type { ArrayType } from '../types/array.js';
import { typedArrayOf } from '../types/compatible.js';
import { read, write } from './access.js';
import { addIndexing } from './indexed.js';
import { type InspectOptions, inspectObject } from './inspect.js';
import { characterSize } from './pointer.js';

/** The elements that are known to exist. In C's memory, a trailing array may have more. */
export function knownLength({ type, size }: Place): number {
  const { element, length } = type as ArrayType;
  return element.size === 0 ? (length ?? 0) : Math.floor(size / element.size);
}

export function elementOf(array: Place, index: number): Place {
  const { element } = array.type as ArrayType;
  const { size } = element;
  if (index < 0 || (index >= knownLength(array) && (size === 0 || (index + 1) * size > array.extent))) {
    throw new RangeError(`index ${index} is out of bounds for ${element.spelling}[${knownLength(array)}]`);
  }
  return objectPlace(element, array.block, array.address + index * size, size, array.isConst);
}

export class ArrayHandle extends Handle {
  get length(): number {
    const place = placeIn(this);
    if (place.extent !== Infinity || place.size > 0) return knownLength(place);
    throw new TypeError(
      `only C knows the length of this ${place.type.spelling}; give it with pointer(a).array(length)`,
    );
  }

  at(index: unknown): unknown {
    return read(elementOf(placeIn(this), wholeNumber(index, 'the index')));
  }

  set(index: unknown, value: unknown): void {
    write(elementOf(placeIn(this), wholeNumber(index, 'the index')), value);
  }

  *[Symbol.iterator](): Iterator<unknown> {
    const { length } = this;
    for (let i = 0; i < length; i++) yield read(elementOf(placeIn(this), i));
  }

  string(): string {
    const { type, block, address, extent } = placeIn(this);
    return readText(block, address, characterSize((type as ArrayType).element), extent);
  }

  typed(): ArrayBufferView {
    const place = placeIn(this);
    const { element } = place.type as ArrayType;
    const Class = typedArrayOf(element);
    if (!Class) throw new TypeError(`no TypedArray holds ${element.spelling}; use bytesof()`);
    return expose(place, this.length * element.size, Class);
  }

  [INSPECT](depth: number, options: InspectOptions): string {
    return inspectObject.call(this, depth, options);
  }
}

addIndexing(ArrayHandle.prototype);
