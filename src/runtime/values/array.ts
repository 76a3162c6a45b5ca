// Arrays and vectors: their codec, and an array as users hold it.
import { mismatch, wholeNumber, within } from '../errors.js';
import { fault } from '../faults.js';
import { moveMemory } from '../host/address-space.js';
import { borrow, newPlace } from '../memory/allocate.js';
import { expose } from '../memory/expose.js';
import { copyMemory } from '../memory/keep.js';
import { isPlaceOf, objectPlace, type Place, placeOf, placeWithRoom } from '../memory/place.js';
import { encodeText, readText } from '../memory/text.js';
import { FIRST, INITIALIZE, INSPECT, PLACE } from '../shared.js';
import { type ArrayType, type CType, isCharacter, NO_POINTERS } from '../types/c-type.js';
import { isCompatible } from '../types/compatible.js';
import { holdsElements, isBytes, typedArrayOf } from '../types/typed-arrays.js';
import { type Codec, codecOf } from './codec.js';
import { addIndexing } from './indexed.js';
import { inspectObject, type InspectOptions } from './inspect.js';
import { pointerHandle } from './pointer.js';
import { isInitializer } from './stand-in.js';

function encode(type: ArrayType, text: string): Uint8Array {
  const { element } = type;
  const isText =
    element.kind === 'integer' &&
    element.size <= 4 &&
    (element.size === 1 || element.traits.character || !element.signed);
  if (!isText) throw mismatch(type.spelling, text);
  return encodeText(text, element.size);
}

function sameArray(type: ArrayType, value: unknown): Place {
  const place = placeOf(value);
  if (isPlaceOf(place, 'array') && !place.isPointer && isCompatible(type.element, place.type.element)) return place;
  throw mismatch(type.spelling, value);
}

/** The number of elements that `value` needs, with a string's NUL. */
export function lengthFor(type: ArrayType, value: unknown): number {
  const { size } = type.element;
  if (typeof value === 'string') return encode(type, value).length / size + 1;
  if (Array.isArray(value)) return value.length;
  return (isBytes(value) ? value.byteLength : sameArray(type, value).size) / size;
}

/** Fills new, zeroed memory. As in C, a string may fill its array to the end, leaving no room for a NUL. */
export function initializeArray(place: Place<ArrayType>, value: unknown): void {
  const { type } = place;
  const { element } = type;
  const checkFits = (size: number): void => {
    if (size <= place.size) return;
    const [given, room] = [size / element.size, Math.floor(place.size / element.size)];
    const what = typeof value === 'string' ? `a string of ${given} characters is` : `${given} elements are`;
    throw new RangeError(`${what} too long for ${element.spelling}[${room}]`);
  };
  if (typeof value === 'string') {
    const bytes = encode(type, value);
    checkFits(bytes.length);
    if (bytes.length > 0) moveMemory(place.address, bytes, bytes.length);
  } else if (isInitializer(value)) {
    copyMemory(place, value[INITIALIZE](type), type.size, type.pointers);
  } else if (Array.isArray(value)) {
    checkFits(value.length * element.size);
    const { store, size } = codecOf(element);
    let i = 0;
    try {
      for (; i < value.length; i++) store(place, i * size, value[i]);
    } catch (error) {
      throw within(`element ${i}`, error);
    }
  } else if (isBytes(value) && holdsElements(value, element)) {
    checkFits(value.byteLength);
    copyMemory(place, borrow(value, element), value.byteLength, NO_POINTERS);
  } else {
    const source = sameArray(type, value);
    checkFits(source.size);
    copyMemory(place, source, source.size, source.size === source.type.size ? source.type.pointers : undefined);
  }
}

/** Replaces all elements, or none if one is refused. Those that `value` lacks become zero. */
function assignArray(place: Place<ArrayType>, value: unknown): void {
  const { type } = place;
  // What follows a trailing array may be another object, so only as much is written as `value` needs.
  const extent = place.extent ?? Infinity;
  const needed = extent > type.size ? lengthFor(type, value) * type.element.size : 0;
  const size = Math.max(type.size, Math.min(needed, extent));
  const fresh = newPlace(type, size);
  initializeArray(fresh, value);
  copyMemory(place, fresh, size, size === type.size ? type.pointers : undefined);
}

/** Replaces a whole object, whether or not it is const. */
export function assign(place: Place, value: unknown): void {
  if (isPlaceOf(place, 'array')) assignArray(place, value);
  else codecOf(place.type).store(place, 0, value);
}

export function write(place: Place, value: unknown): void {
  place.checkWritable();
  assign(place, value);
}

export function arrayCodec(type: ArrayType): Codec {
  const { size } = type;
  const read = (place: Place): object => new ArrayHandle(place as Place<ArrayType>);
  return {
    size,
    load: (at, offset) => read(at.member(type, offset, size, false)),
    store: (at, offset, value) => assignArray(at.member(type, offset, size, false), value),
    read,
    follow: (block, address, isConst) => read(placeWithRoom(type, block, address, isConst)),
  };
}

/** The elements that are known to exist. In C's memory, a trailing array may have more. */
export function knownLength({ type: { element, length }, size }: Place<ArrayType>): number {
  return element.size === 0 ? (length ?? 0) : Math.floor(size / element.size);
}

export function elementOf(array: Place<ArrayType>, index: number): Place {
  const { element } = array.type;
  const { size, kind } = element;
  if (index < 0 || (index >= knownLength(array) && (size === 0 || (index + 1) * size > (array.extent ?? Infinity)))) {
    throw fault(RangeError, `index ${index} is out of bounds for ${element.spelling}[${knownLength(array)}]`);
  }
  return objectPlace(
    element,
    array.block,
    array.address + index * size,
    size,
    array.isConst,
    kind === 'array' ? 0 : size,
  );
}

export function characterSize(type: CType): number {
  if (type.kind === 'void') return 1;
  if (type.kind === 'integer' && type.size <= 4) return type.size;
  throw new TypeError(`${type.spelling} is not a character type`);
}

/** The number of elements that lie in the array's own view, which in C's memory may not span it all. */
function reachOf({ view, offset, size }: Place, stride: number): number {
  return stride === 0 ? 0 : Math.floor(Math.min(size, view.byteLength - offset) / stride);
}

export class ArrayHandle {
  #place: Place<ArrayType>;
  #reach: number;
  readonly #element: Codec;
  #first: object | undefined;

  constructor(place: Place<ArrayType>) {
    this.#place = place;
    this.#element = codecOf(place.type.element);
    this.#reach = reachOf(place, this.#element.size);
  }

  get [PLACE](): Place<ArrayType> {
    return this.#place;
  }

  set [PLACE](place: Place<ArrayType>) {
    this.#place = place;
    this.#reach = reachOf(place, this.#element.size);
    this.#first = undefined;
  }

  get [FIRST](): object {
    return (this.#first ??= pointerHandle(this.#place.as(this.#place.type.element)));
  }

  get length(): number {
    const place = this.#place;
    if (place.extent !== null || place.size > 0) return knownLength(place);
    throw new TypeError(
      `only C knows the length of this ${place.type.spelling}; give it with pointer(a).array(length)`,
    );
  }

  at(index: unknown): unknown {
    const { load, size, read } = this.#element;
    if (typeof index === 'number' && index >>> 0 === index && index < this.#reach)
      return load(this.#place, index * size);
    return read(elementOf(this.#place, wholeNumber(index, 'the index')));
  }

  set(index: unknown, value: unknown): void {
    const i = wholeNumber(index, 'the index');
    if (i >= 0 && i < this.#reach && !this.#place.isConst)
      this.#element.store(this.#place, i * this.#element.size, value);
    else write(elementOf(this.#place, i), value);
  }

  *[Symbol.iterator](): Iterator<unknown> {
    const { length } = this;
    for (let i = 0; i < length; i++) yield this.at(i);
  }

  string(): string {
    const place = this.#place;
    return readText(place, characterSize(place.type.element), place.extent ?? Infinity);
  }

  /** Text, for a template string. Other elements are listed as an Array's are. */
  toString(): string {
    return isCharacter(this.#place.type.element) ? this.string() : [...this].join();
  }

  typed(): ArrayBufferView {
    const { element } = this.#place.type;
    const Class = typedArrayOf(element);
    if (!Class) throw new TypeError(`no TypedArray holds ${element.spelling}; use bytesof()`);
    return expose(this.#place, this.length * element.size, Class);
  }

  [INSPECT](depth: number, options: InspectOptions): string {
    return inspectObject(this.#place, depth, options);
  }
}

addIndexing(ArrayHandle.prototype);
