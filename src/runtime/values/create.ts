// Making cells, arrays and string buffers.
import { count, mismatch, within } from '../errors.js';
import { copyMemory } from '../memory/keep.js';
import { newPlace, placeOf, relocate } from '../memory/place.js';
import { isBytes } from '../memory/block.js';
import { ArrayType } from '../types/array.js';
import { c_char, c_wchar } from '../types/scalars.js';
import { create, qualifiedOf } from '../types/type.js';
import type { Addressed, Bytes, CArray, Cell, In, Plain, TypeOf } from '../typings.js';
import { read } from './access.js';
import { CellHandle } from './cell.js';

export function cell<V>(type: TypeOf<V>, initial?: NoInfer<In<V>>): Cell<V> {
  return new CellHandle(create(qualifiedOf(type), initial)) as unknown as Cell<V>;
}

/** An array of a given length, zeroed, or of the given items. A string gets its NUL. */
export function array<V>(
  element: TypeOf<V>,
  lengthOrItems: number | bigint | NoInfer<In<CArray<V>> | Iterable<In<V>>>,
): CArray<V> {
  const qualified = qualifiedOf(element);
  const isLength = typeof lengthOrItems === 'number' || typeof lengthOrItems === 'bigint';
  const items = isLength ? undefined : collect(lengthOrItems);
  const length = isLength ? count(lengthOrItems, 'the length') : new ArrayType(qualified.type, null).lengthFor(items);
  const type = new ArrayType(qualified.type, Math.ceil(length));
  return type.view(create({ ...qualified, type }, items)) as CArray<V>;
}

function collect(items: unknown): unknown {
  const isReady = typeof items !== 'object' || Array.isArray(items) || isBytes(items) || placeOf(items);
  return isReady || !(Symbol.iterator in Object(items)) ? items : [...(items as Iterable<unknown>)];
}

function textBuffer<V>(character: TypeOf<V>, initial: unknown, length: number | undefined): CArray<V> {
  const { type: element } = qualifiedOf(character);
  if (typeof initial === 'number' || typeof initial === 'bigint') return array(character, initial);
  const needed = new ArrayType(element, null).lengthFor(initial) + (typeof initial === 'string' ? 0 : 1);
  const type = new ArrayType(element, count(length ?? needed, 'the length'));
  return type.view(create({ type, isConst: false }, initial)) as CArray<V>;
}

/** A `char` array of a given length, or one that holds a string or bytes and a NUL. */
export function stringBuffer(initial: number | bigint | string | Bytes, length?: number): CArray<c_char> {
  return textBuffer(c_char, initial, length);
}

export function unicodeBuffer(initial: number | bigint | string, length?: number): CArray<c_wchar> {
  return textBuffer(c_wchar, initial, length);
}

/**
 * Moves an instance or array to `size` bytes of new memory, which a trailing array then fills.
 * Pointers and members that were taken before go on referring to the old memory.
 */
export function resize(object: Addressed, size: number | bigint): void {
  const old = placeOf(object);
  if (!old || old.isPointer) throw mismatch('an instance, array or cell', object);
  const { type, block } = old;
  if (block.isForeign || block.source || old.size !== block.end - block.start) {
    throw new TypeError(`this ${type.spelling} does not own its memory, so it cannot be resized`);
  }
  old.checkWritable();
  const bytes = count(size, 'the size');
  if (bytes < type.size) throw new RangeError(`${type.spelling} needs at least ${type.size} bytes`);
  const place = newPlace(type, bytes, Math.min((old.address & -old.address) >>> 0 || 4096, 4096));
  copyMemory(place, old, Math.min(old.size, bytes));
  relocate(object, place);
}

/** A value as C would hold it in a `type`: checked, converted and read back. `context` starts the message of an error. */
export function convert<V>(type: TypeOf<V>, value: NoInfer<In<V>>, context = 'convert'): Plain<V> {
  try {
    if (value === undefined) throw mismatch(String(type), value);
    return read(create(qualifiedOf(type), value)) as Plain<V>;
  } catch (error) {
    throw within(context, error);
  }
}
