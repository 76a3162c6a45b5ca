// Making objects: cells, arrays and string buffers.
import { count, isPlainObject, mismatch, within } from '../errors.js';
import { newPlace } from '../memory/allocate.js';
import { copyMemory } from '../memory/keep.js';
import { isPlaceOf, type Place, placeOf } from '../memory/place.js';
import { PLACE } from '../shared.js';
import { CHAR, WCHAR } from '../types/basic.js';
import { arrayType, type CType, type Qualified, qualifiedOf, type RecordType } from '../types/c-type.js';
import { isBytes } from '../types/typed-arrays.js';
import type { Addressed, AnyType, Bytes, CArray, Cell, In, Narrow, Plain, TypeOf } from '../typings.js';
import { ArrayHandle, initializeArray, lengthFor } from './array.js';
import { newCell } from './cell.js';
import { codecOf, read } from './codec.js';
import { recordCodec } from './record.js';

/** A record's size, with room for what the initialiser gives its trailing array. */
function sizeFor({ layout: { trailing, size } }: RecordType, values: Record<string, unknown>): number {
  if (trailing?.type.kind !== 'array' || trailing.type.length || values[trailing.name] === undefined) return size;
  return Math.max(size, trailing.offset + lengthFor(trailing.type, values[trailing.name]) * trailing.type.element.size);
}

/** Fills zeroed memory, const members too. */
export function initialize(place: Place, initial: unknown): void {
  if (isPlaceOf(place, 'array')) initializeArray(place, initial);
  else if (isPlaceOf(place, 'record') && isPlainObject(initial)) recordCodec(place.type).initialize(place, initial);
  else codecOf(place.type).store(place, 0, initial);
}

function sizeWith(type: CType, initial: unknown): number {
  if (type.kind === 'array') return (type.length ?? lengthFor(type, initial)) * type.element.size;
  return type.kind === 'record' && type.layout.trailing && isPlainObject(initial) ? sizeFor(type, initial) : type.size;
}

function filled<T extends CType>(type: T, align: number, initial: unknown): Place<T> {
  if (initial === undefined) return newPlace(type, type.size, align);
  const place = newPlace(type, sizeWith(type, initial), align);
  initialize(place, initial);
  return place;
}

/** A new object that holds `initial`, or zeros. */
export function create({ type, isConst, align = type.align }: Qualified, initial: unknown): Place {
  const place = filled(type, align, initial);
  return isConst ? place.member(type, 0, place.size, true) : place;
}

/** One C object of a type, zeroed unless it is given. Pass it where C wants a pointer, and read its `value`. */
export function cell<V>(type: TypeOf<V>, initial?: NoInfer<In<V>>): Cell<V>;
export function cell(type: AnyType, initial?: unknown): object {
  return newCell(create(qualifiedOf(type), initial));
}

function collect(items: unknown): unknown {
  const isReady = typeof items !== 'object' || Array.isArray(items) || isBytes(items) || placeOf(items);
  return isReady || !(Symbol.iterator in Object(items)) ? items : [...Object(items)];
}

function newArray(element: Qualified, length: number, items: unknown): object {
  const type = arrayType(element.type, length);
  const place = filled(type, element.align ?? type.align, items);
  return new ArrayHandle(element.isConst ? place.member(type, 0, place.size, true) : place);
}

const isLength = (value: unknown): boolean => typeof value === 'number' || typeof value === 'bigint';

/** An array of a given length, zeroed, or of the given items. A string gets its NUL. */
export function array<V>(
  element: TypeOf<V>,
  lengthOrItems: number | bigint | NoInfer<In<CArray<V>> | Iterable<In<V>>>,
): CArray<V>;
export function array(declared: AnyType, lengthOrItems: unknown): object {
  const element = qualifiedOf(declared);
  if (isLength(lengthOrItems)) return newArray(element, count(lengthOrItems, 'the length'), undefined);
  const items = collect(lengthOrItems);
  return newArray(element, Math.ceil(lengthFor(arrayType(element.type, null), items)), items);
}

function textBuffer(type: CType, initial: unknown, length: number | undefined): object {
  const element = { type, isConst: false };
  if (isLength(initial)) return newArray(element, count(initial, 'the length'), undefined);
  const needed = lengthFor(arrayType(type, null), initial) + (typeof initial === 'string' ? 0 : 1);
  return newArray(element, count(length ?? needed, 'the length'), initial);
}

/** A `char` array of a given length, or one that holds a string or bytes and a NUL. */
export function stringBuffer(initial: number | bigint | string | Bytes, length?: number): CArray<Narrow<'char'>>;
export function stringBuffer(initial: unknown, length?: number): object {
  return textBuffer(CHAR, initial, length);
}

/** As `stringBuffer`, for `wchar_t`. */
export function unicodeBuffer(initial: number | bigint | string, length?: number): CArray<Narrow<'wchar'>>;
export function unicodeBuffer(initial: unknown, length?: number): object {
  return textBuffer(WCHAR, initial, length);
}

/**
 * Moves an instance or array to `size` bytes of new memory, which a trailing array then fills.
 * Pointers and members that were taken before go on referring to the old memory.
 */
export function resize(object: Addressed, size: number | bigint): void {
  const old = placeOf(object);
  if (!old || old.isPointer) throw mismatch('an instance, array or cell', object);
  const { type, block } = old;
  if (block.isForeign || block.source || old.size !== block.to - block.from) {
    throw new TypeError(`this ${type.spelling} does not own its memory, so it cannot be resized`);
  }
  old.checkWritable();
  const bytes = count(size, 'the size');
  if (bytes < type.size) throw new RangeError(`${type.spelling} needs at least ${type.size} bytes`);
  const place = newPlace(type, bytes, Math.min((old.address & -old.address) >>> 0 || 4096, 4096));
  copyMemory(place, old, Math.min(old.size, bytes));
  Reflect.set(object, PLACE, place);
}

/** A value as C would hold it in a `type`: checked, converted and read back. `context` starts the message of an error. */
export function convert<V>(type: TypeOf<V>, value: NoInfer<In<V>>, context?: string): Plain<V>;
export function convert(type: AnyType, value: unknown, context = 'convert'): unknown {
  try {
    if (value === undefined) throw mismatch(String(type), value);
    return read(create(qualifiedOf(type), value));
  } catch (error) {
    throw within(context, error);
  }
}
