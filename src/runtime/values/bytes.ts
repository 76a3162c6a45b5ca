// Objects as bytes: their sizes and offsets, and raw reading, copying and filling.
import { count, mismatch } from '../errors.js';
import { fillMemory, moveMemory } from '../host/address-space.js';
import { host } from '../host/platform.js';
import { expose } from '../memory/expose.js';
import { copyMemory, forgetPointers } from '../memory/keep.js';
import { checkRange, type Place, placeOf } from '../memory/place.js';
import { placeAt } from '../memory/recent.js';
import { readCharacters, readText } from '../memory/text.js';
import { integer, VOID } from '../types/basic.js';
import { isType, qualifiedOf } from '../types/c-type.js';
import { isBytes } from '../types/typed-arrays.js';
import { stepsIn } from '../types/layout.js';
import type { Addressed, AnyType, Bytes, FieldName, TypeOf } from '../typings.js';
import { addressWord, type Memory } from './addresses.js';
import { acceptInteger } from './numbers.js';
import { placeOfMemory } from './targets.js';

const BYTE = integer('unsigned char', 1, false);

function placeOfValue(value: unknown): Place {
  const place = placeOf(value);
  if (!place) throw mismatch('a C type, instance, cell, array or pointer', value);
  return place;
}

/** The size of a type, an object or a buffer, in bytes. */
export function sizeof(subject: AnyType | Addressed | Bytes): number {
  if (isBytes(subject)) return subject.byteLength;
  if (!isType(subject)) {
    const place = placeOfValue(subject);
    return place.isPointer ? host.pointerSize : place.size;
  }
  const { type } = qualifiedOf(subject);
  if (type.kind === 'array' && type.length === null) throw new TypeError(`${type.spelling} has no known size`);
  return type.size;
}

/** The alignment of a type, or of an object's type, in bytes. */
export function alignof(subject: AnyType | Addressed): number {
  if (isType(subject)) return qualifiedOf(subject).align ?? qualifiedOf(subject).type.align;
  const place = placeOfValue(subject);
  return place.isPointer ? host.pointerSize : place.type.align;
}

/** `field` may be a path, as in C: `'header.flags[2]'`. */
export function offsetof<V>(
  record: TypeOf<V>,
  field: NoInfer<FieldName<V> & string> | `${string}${'.' | '['}${string}`,
): number {
  let { type } = qualifiedOf(record);
  let offset = 0;
  if (typeof field !== 'string') throw mismatch("a member's name, as a string", field);
  for (const step of stepsIn(field)) {
    if (type.kind === 'array' && typeof step === 'number') {
      type = type.element;
      offset += step * type.size;
    } else if (type.kind === 'record') {
      const member = type.member(String(step));
      if (member.bits) throw new TypeError(`${type.name}.${step} is a bit-field, which has no byte offset`);
      type = member.type;
      offset += member.offset;
    } else {
      throw new TypeError(`${type.spelling} has no member ${step}`);
    }
  }
  return offset;
}

/** A Uint8Array over the memory of an object, or of a pointer's target; with `size`, over that many bytes. */
export function bytesof(object: Addressed, size?: number | bigint): Uint8Array {
  const place = placeOfValue(object);
  const natural = (): number => (place.isPointer ? place.type.size : place.size);
  return expose<Uint8Array>(place, size === undefined ? natural() : count(size, 'the size'), Uint8Array);
}

/** Memory, or its address as an integer. */
type Location = Memory | number | bigint | null;

function locate(location: Location): Place {
  const isInteger = typeof location === 'number' || typeof location === 'bigint';
  return isInteger ? placeAt(VOID, addressWord(location), false) : placeOfMemory(location);
}

function range(location: Location, size: number): Place {
  const place = locate(location);
  checkRange(place.block, place.address, size);
  return place;
}

function writableRange(location: Location, size: number): Place {
  if (typeof location === 'string') throw mismatch('memory to write to', location);
  const place = range(location, size);
  place.checkWritable();
  return place;
}

function textAt(location: Location, unit: number, length: number | bigint | undefined): string {
  const place = (typeof location === 'object' && placeOf(location)) || locate(location);
  return length === undefined ? readText(place, unit) : readCharacters(place, unit, count(length, 'the length'));
}

/** The UTF-8 text at a place: `length` bytes, or up to the NUL. */
export function stringAt(location: Location, length?: number | bigint): string {
  return textAt(location, 1, length);
}

/** The wide text at a place: `length` characters, or up to the NUL. */
export function wstringAt(location: Location, length?: number | bigint): string {
  return textAt(location, host.wchar.size, length);
}

/** A copy of `size` bytes. */
export function bytesAt(location: Location, size: number | bigint): Uint8Array {
  const bytes = new Uint8Array(count(size, 'the size'));
  if (bytes.length > 0) moveMemory(bytes, range(location, bytes.length).address, bytes.length);
  return bytes;
}

/** Copies `size` bytes, which may overlap. It throws if either side is known to be shorter. */
export function memmove(to: Exclude<Location, string>, from: Location, size: number | bigint): void {
  const bytes = count(size, 'the size');
  copyMemory(writableRange(to, bytes), range(from, bytes), bytes);
}

/** Fills `size` bytes. It throws if the memory is known to be shorter. */
export function memset(to: Exclude<Location, string>, byte: number, size: number | bigint): void {
  const bytes = count(size, 'the size');
  const place = writableRange(to, bytes);
  const filler = Number(acceptInteger(BYTE, byte));
  forgetPointers(place, bytes);
  fillMemory(place.address, filler, bytes);
}
