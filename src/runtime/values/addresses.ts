// Taking addresses, and changing what they point to.
import { compile } from '../compile.js';
import { mismatch, wholeNumber } from '../errors.js';
import { followsNull } from '../faults.js';
import { host } from '../host/platform.js';
import { lowHalf, toBigInt, toWord, type Word } from '../host/words.js';
import { expectWrites } from '../memory/hold.js';
import { noteView } from '../memory/keep.js';
import { checkRange, Place, placeOf } from '../memory/place.js';
import { placeAt, reveal } from '../memory/recent.js';
import { cached, PLACE } from '../shared.js';
import { VOID } from '../types/basic.js';
import { type CType, holdsPointers, type PointerType, typeOf } from '../types/c-type.js';
import { isBytes } from '../types/typed-arrays.js';
import type {
  Addressed,
  AnyType,
  Bytes,
  CArray,
  Cell,
  FieldName,
  Instance,
  Narrow,
  Plain,
  Pointer,
  StandIn,
  TypeOf,
} from '../typings.js';
import { wrapInteger } from './numbers.js';
import { loadedWrapper, newPointer, pointerHandle, pointerLifter, wrapperOf } from './pointer.js';
import { isScript } from './stand-in.js';
import { acceptTarget, placeOfMemory, placeOrBuffer } from './targets.js';

/** All that C would take as a `void *`. */
export type Memory = Addressed | Bytes | string | StandIn<Addressed | null>;

export function addressWord(address: number | bigint): Word {
  if (typeof address === 'number' && host.pointerSize === 8) return wholeNumber(address, 'the address');
  const bits = typeof address === 'bigint' ? address : toBigInt(wholeNumber(address, 'the address'));
  return host.pointerSize === 8 ? toWord(bits) : lowHalf(bits) >>> 0;
}

/** The target of an integer that is cast to a pointer. */
export function targetAt(address: number | bigint, { target, toConst }: PointerType): Place {
  const place = placeAt(target, addressWord(address), toConst);
  noteView(place, target);
  return place;
}

type Decayed<V> = [V] extends [CArray<infer Element>] ? Element : V;

function memberPlace(holder: Place, name: string): Place {
  const { type, block, address, isConst } = holder;
  if (type.kind !== 'record') throw new TypeError(`${type.spelling} has no fields`);
  const member = type.member(name);
  if (member.bits) throw new TypeError(`${type.name}.${name} is a bit-field, which has no address`);
  checkRange(block, address, type.size);
  return new Place(member.type, block, address + member.offset, isConst || member.isConst);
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
  return pointerInto(object, field);
}

export function pointerInto(object: unknown, field?: PropertyKey): object {
  let place = placeOrBuffer(object, VOID);
  if (place && field !== undefined) place = memberPlace(place, String(field));
  else if (!place || (place.isPointer && !isBytes(object))) {
    throw mismatch('an instance, cell, array or buffer', object, 'only memory has an address, so put it in a cell()');
  }
  const { type, block } = place;
  block.check();
  return pointerHandle(place.as(type.kind === 'array' ? type.element : type));
}

/** `(char *) &x + offset`, as a `void *`. */
export function byref(object: Memory, offset?: number | bigint): Pointer<void>;
export function byref(object: unknown, offset: unknown = 0): object {
  return newPointer(placeOfMemory(object).as(VOID)).add(offset);
}

/** A pointer with the given bits, such as `MAP_FAILED`. It is never null, and never read as a string. */
export function pointerAt<V>(
  address: number | bigint,
  type: TypeOf<V>,
): V extends string ? Pointer<Narrow<'char'>> : NonNullable<V>;
export function pointerAt(address: number | bigint, declared: AnyType): unknown {
  const type = typeOf(declared);
  if (type.kind !== 'pointer') throw mismatch('a pointer type', declared);
  return pointerHandle(targetAt(address, type));
}

/** A pointer of this type into the same memory. */
export function castPlace({ block }: Place, type: PointerType, word: Word): unknown {
  const place = new Place(type.target, block, word, type.toConst);
  block.check();
  noteView(place, type.target);
  return pointerLifter(type)(place);
}

type Caster = (value: object, bytes: number) => unknown;

/** Each type gets a text of its own, in which the engine knows the class to make and sees few kinds of pointer. */
function newCaster(type: PointerType): Caster {
  const { target, toConst, readsString } = type;
  // A program may cast to an array of a new length in each call, and compiling would cost far more than it saves.
  if (readsString || target.kind === 'array' || host.pointerSize !== 8) return () => undefined;
  const mayHold = !['integer', 'float', 'void'].includes(target.kind);
  const source = `return (value, bytes) => {
    const at = isView(value) ? undefined : value[PLACE];
    if (at === undefined) return;
    const { block, word } = at;
    if (typeof word !== 'number' || !(word > 0 && word + bytes > 0 && word + bytes < ${2 ** 53}) || block.ended !== undefined) return;
    if (block.region === undefined || (block.source === undefined && ${mayHold ? '(block.type !== undefined || !holdsPointers(target))' : true}))
      return wrap(new Place(target, block, bytes === 0 ? word : word + bytes, ${toConst}));
  };`;
  const scope = { PLACE, Place, target, holdsPointers, isView: ArrayBuffer.isView, wrap: wrapperOf(target) };
  return compile<Caster>(scope, source) ?? (() => undefined);
}

/** `(type) ((char *) value + bytes)`, for a handle that needs no care. Nothing for any other value. */
export const quickCast = (value: unknown, type: PointerType, bytes: number): unknown =>
  typeof value === 'object' && value !== null ? ((type.caster ??= newCaster(type)) as Caster)(value, bytes) : undefined;

const recasters = new WeakMap<CType, (place: Place) => object>();

/** A function under another type. Code may cast it anew for each call, so it is the same object each time, which is linked once. */
function recast({ block, word }: Place, target: CType): object {
  block.check();
  return (recasters.get(target) ?? cached(recasters, target, () => loadedWrapper(target)))(
    new Place(target, block, word, false),
  );
}

function castToPointer(value: unknown, type: PointerType): unknown {
  const code = typeof value === 'function' && type.target.kind === 'function' ? placeOf(value) : undefined;
  if (code?.type.kind === 'function' && code.word !== 0) return recast(code, type.target);
  const known = typeof value === 'object' ? placeOf(value) : undefined;
  if (known !== undefined) return castPlace(known, type, known.word);
  if (typeof value === 'number' || typeof value === 'bigint') return pointerLifter(type)(targetAt(value, type));
  const place =
    isScript(value) || (typeof value === 'string' && type.readsString)
      ? acceptTarget(type, value)
      : placeOfMemory(value);
  if (isBytes(value) && type.target.kind === 'record' && type.target.isComplete) {
    checkRange(place.block, place.address, type.target.size);
  }
  return castPlace(place, type, place.word);
}

/** Gives the target of any value that is cast to `type`, and is about to be followed. */
export const followedAs =
  (type: PointerType) =>
  (value: unknown): Place => {
    const isInteger = typeof value === 'number' || typeof value === 'bigint';
    const place = isInteger ? targetAt(value, type) : placeOf(castToPointer(value, type));
    return place && place.word !== 0 ? place : followsNull();
  };

/** An address as an integer, from which a pointer can be made again. */
function addressIn(value: unknown): bigint {
  if (typeof value === 'string') throw mismatch('an object or pointer', value, 'a string is a copy, with no address');
  if (value === null) return 0n;
  const { block, word } = placeOf(value) ?? placeOfMemory(value);
  block.check();
  reveal(block);
  expectWrites(block);
  return host.pointerSize === 8 ? BigInt.asUintN(64, toBigInt(word)) : BigInt.asUintN(32, toBigInt(word));
}

function integerIn(value: unknown): bigint {
  if (typeof value === 'number' && !Number.isFinite(value)) throw new RangeError(`${value} has no value as an integer`);
  if (typeof value === 'number') return BigInt(Math.trunc(value));
  return typeof value === 'bigint' || typeof value === 'boolean' ? BigInt(value) : addressIn(value);
}

/** C's cast, between pointers and integers. The result shares the memory of `value`, and keeps it alive. */
export function cast<V>(value: Memory, type: TypeOf<V>): NonNullable<Plain<V>>;
export function cast<V>(value: Memory | number | bigint | boolean | null, type: TypeOf<V>): Plain<V>;
export function cast(value: unknown, declared: AnyType): unknown {
  const type = typeOf(declared);
  if (type.kind === 'pointer') return quickCast(value, type, 0) ?? castToPointer(value, type);
  if (type.kind !== 'integer') throw mismatch('a pointer or integer type to cast to', declared);
  return type.traits.reads === 'boolean' && typeof value === 'number'
    ? value !== 0
    : wrapInteger(type, integerIn(value));
}

/** Where an object lies; for a pointer, the address that it holds. */
export function addressof(value: Exclude<Memory, string> | null): bigint {
  return addressIn(value);
}
