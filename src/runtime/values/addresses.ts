// Taking addresses, and changing what they point to.
import { mismatch, wholeNumber } from '../errors.js';
import { host } from '../host.js';
import { isBytes } from '../memory/block.js';
import { placeOfBytes } from '../memory/expose.js';
import { checkRange, type Place, placeOf, targetPlace, type Word } from '../memory/place.js';
import { toWord } from '../memory/words.js';
import { VOID } from '../types/c-type.js';
import { isScript, PointerType } from '../types/pointer.js';
import type { c_char } from '../types/scalars.js';
import { qualifiedOf } from '../types/type.js';
import type {
  Addressed,
  AnyType,
  Bytes,
  CArray,
  Cell,
  FieldName,
  Instance,
  Plain,
  Pointer,
  StandIn,
  TypeOf,
} from '../typings.js';
import { PointerHandle } from './pointer.js';

/** All that C would take as a `void *`. */
export type Memory = Addressed | Bytes | string | StandIn<Addressed | null>;

const VOID_POINTER = new PointerType(VOID, false);

export function placeOfMemory(value: unknown): Place {
  return VOID_POINTER.accept(value);
}

export function addressWord(address: number | bigint): Word {
  const bits = typeof address === 'bigint' ? address : BigInt(wholeNumber(address, 'the address'));
  return toWord(BigInt.asUintN(host.pointerSize * 8, bits));
}

type Decayed<V> = [V] extends [CArray<infer Element>] ? Element : V;

function memberPlace(holder: Place, name: string): Place {
  const { type, block, address, isConst } = holder;
  if (type.kind !== 'record') throw new TypeError(`${type.spelling} has no fields`);
  const member = type.member(name);
  if (member.bits) throw new TypeError(`${type.name}.${name} is a bit-field, which has no address`);
  checkRange(block, address, type.size);
  return targetPlace(member.type, block, address + member.offset, isConst || member.isConst);
}

/** `&x`, or `&x.field`. For an array, a pointer to its first element. It keeps `x` alive. */
export function pointer<T>(object: Cell<T>): Pointer<Decayed<T>>;
export function pointer<T>(object: CArray<T>): Pointer<T>;
export function pointer<T extends Instance>(object: T): Pointer<T>;
export function pointer(object: Bytes): Pointer<void>;
export function pointer<T extends Instance, K extends FieldName<T>>(
  object: T | Pointer<T>,
  field: K,
): Pointer<Decayed<T[K]>>;
export function pointer(object: unknown, field?: PropertyKey): unknown {
  let place = isBytes(object) ? placeOfBytes(object, VOID) : placeOf(object);
  if (place && field !== undefined) place = memberPlace(place, String(field));
  else if (!place || (place.isPointer && !isBytes(object))) {
    throw mismatch('an instance, cell, array or buffer', object, 'only memory has an address, so put it in a cell()');
  }
  const { type, block, address, isConst } = place;
  block.check();
  return new PointerHandle(targetPlace(type.kind === 'array' ? type.element : type, block, address, isConst));
}

/** `(char *) &x + offset`, as a `void *`. */
export function byref(object: Memory, offset: number | bigint = 0): Pointer<void> {
  const { block, word, isConst } = placeOfMemory(object);
  return new PointerHandle(targetPlace(VOID, block, word, isConst)).add(offset) as unknown as Pointer<void>;
}

/** A pointer with the given bits, such as `MAP_FAILED`. It is never null, and never read as a string. */
export function pointerAt<V>(
  address: number | bigint,
  type: TypeOf<V>,
): V extends string ? Pointer<c_char> : NonNullable<V>;
export function pointerAt(address: number | bigint, declared: AnyType): unknown {
  const { type } = qualifiedOf(declared);
  if (type.kind !== 'pointer') throw mismatch('a pointer type', declared);
  return type.handle(addressWord(address));
}

function castToPointer(value: unknown, type: PointerType): unknown {
  if (typeof value === 'number' || typeof value === 'bigint') return type.lift(addressWord(value));
  const place =
    isScript(value) || (typeof value === 'string' && type.readsString) ? type.accept(value) : placeOfMemory(value);
  if (isBytes(value) && type.target.kind === 'record' && type.target.isComplete) {
    checkRange(place.block, place.address, type.target.size);
  }
  return type.lift(place.word, place.block);
}

function integerIn(value: unknown): bigint {
  if (typeof value === 'number' && !Number.isFinite(value)) throw new RangeError(`${value} has no value as an integer`);
  if (typeof value === 'number') return BigInt(Math.trunc(value));
  return typeof value === 'bigint' || typeof value === 'boolean' ? BigInt(value) : addressof(value as Addressed);
}

/** C's cast, between pointers and integers. The result shares the memory of `value`, and keeps it alive. */
export function cast<V>(value: Memory, type: TypeOf<V>): NonNullable<Plain<V>>;
export function cast<V>(value: Memory | number | bigint | boolean | null, type: TypeOf<V>): Plain<V>;
export function cast(value: unknown, declared: AnyType): unknown {
  const { type } = qualifiedOf(declared);
  if (type.kind === 'pointer') return castToPointer(value, type);
  if (type.kind !== 'integer') throw mismatch('a pointer or integer type to cast to', declared);
  return type.traits.reads === 'boolean' && typeof value === 'number' ? value !== 0 : type.wrap(integerIn(value));
}

/** Where an object lies; for a pointer, the address that it holds. */
export function addressof(value: Exclude<Memory, string> | null): bigint {
  if (typeof value === 'string') throw mismatch('an object or pointer', value, 'a string is a copy, with no address');
  return BigInt.asUintN(host.pointerSize * 8, BigInt(placeOfMemory(value).word));
}
