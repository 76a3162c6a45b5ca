// Pointers as C code uses them: followed, moved and compared, whether or not they are NULL.
import { plainPointerTo } from '../declare/derived.js';
import { c_char } from '../declare/scalars.js';
import { wholeNumber } from '../errors.js';
import { isAddress } from '../host/address-space.js';
import { errno, errnoAddresses, setErrno } from '../host/errno.js';
import { host } from '../host/platform.js';
import { toNumber, type Word } from '../host/words.js';
import { loadPointer } from '../memory/keep.js';
import { NULL, NULL_RECORD, objectPlace, Place, placeOf } from '../memory/place.js';
import { placeAt } from '../memory/recent.js';
import { cached, PLACE } from '../shared.js';
import { CHAR } from '../types/basic.js';
import { type CType, type PointerType, qualifiedOf, typeOf } from '../types/c-type.js';
import type { Addressed, AnyType, In, Plain, Pointer, PointerTo, TypeOf } from '../typings.js';
import { cast, castPlace, quickCast } from '../values/addresses.js';
import { write } from '../values/array.js';
import { codecOf } from '../values/codec.js';
import { array } from '../values/create.js';
import { newPointer, type PointerHandle, pointerHandle, strideOf, wordAfter } from '../values/pointer.js';
import { placeOfMemory } from '../values/targets.js';
import { followsNull } from '../faults.js';

const errnoPointers = new Map<number, object>();

/** For a pointer that C has given. Node.js changes the real errno all the time, so that leads to the runtime's copy. */
export function withErrno<P>(to: P): P;
export function withErrno(to: unknown): unknown {
  const place = placeOf(to);
  if (place?.type.kind !== 'integer' || !errnoAddresses().includes(place.address)) return to;
  return cached(errnoPointers, place.address, () =>
    Object.defineProperties(newPointer(place), {
      contents: { get: errno, set: setErrno },
      at: { value: errno },
      set: { value: (_: unknown, value: number) => setErrno(value) },
    }),
  );
}

/** A pointer that is about to be followed or called. It is this short so that the engine always inlines it. */
export const nonnull = <P>(target: P): NonNullable<P> => target ?? followsNull();

const NULL_FIELDS = new Proxy({}, { get: followsNull, set: followsNull });

/** The fields of a NULL pointer. It throws only when one is used. */
export const nullFields = (): never => NULL_FIELDS as never;

/** Generated code has checked that it is a pointer. */
const followed = (to: unknown): PointerHandle => nonnull(to) as PointerHandle;

export function distanceOf(count: number | bigint, stride: number): number | bigint {
  const distance = (typeof count === 'bigint' ? toNumber(count) : count) * stride;
  return Number.isSafeInteger(distance) ? distance : BigInt(count) * BigInt(stride);
}

/** Where arithmetic leads. Adding to NULL is C's old way to turn an integer into a pointer, so that is looked up as a cast is. */
export function placeAfter(from: Place, word: Word, type: CType): Place {
  if (from.word !== 0 || word === 0) return new Place(type, from.block, word, from.isConst);
  return isAddress(Number(word)) ? placeAt(type, word, from.isConst) : new Place(type, NULL.block, word, from.isConst);
}

/** `p + count`. Only a pointer that may be NULL needs to be told its `element`. */
export function add<V>(start: Pointer<V> | null, count: number | bigint, element?: TypeOf<V>): Pointer<V> | null;
export function add<P extends Addressed | null>(start: P, count: number | bigint): P;
export function add(start: unknown, count: number | bigint, element?: AnyType): unknown {
  if (count === 0 || count === 0n) return start;
  const place = start === null && element ? NULL.as(typeOf(element)) : followed(start)[PLACE];
  const result = placeAfter(place, wordAfter(place.word, distanceOf(count, strideOf(place.type))), place.type);
  return result.word === 0 ? null : pointerHandle(result);
}

/** `(type) ((char *) start + bytes)`. */
export function offsetBy<V>(start: Addressed | null, bytes: number | bigint, type: TypeOf<V>): Plain<V>;
export function offsetBy(start: unknown, bytes: number | bigint, declared: AnyType): unknown {
  const [type, distance] = [typeOf(declared) as PointerType, distanceOf(bytes, 1)];
  const quick = typeof distance === 'number' && quickCast(start, type, distance);
  if (quick) return quick;
  const place = placeOf(start) ?? NULL;
  const word = wordAfter(place.word, distance);
  return castPlace(place.word === 0 ? placeAfter(place, word, CHAR) : place, type, word);
}

/** `*(type *) ((char *) start + bytes)`, for a number. */
export function load<V>(type: TypeOf<V>, start: Addressed | null, bytes?: number | bigint): Plain<V>;
export function load(type: AnyType, start: unknown, bytes: number | bigint = 0): unknown {
  const { block, address } = followed(start)[PLACE];
  return codecOf(typeOf(type)).follow(block, address + wholeNumber(bytes, 'the offset'), false);
}

/** Assigns to the same. */
export function store<V>(type: TypeOf<V>, start: Addressed | null, bytes: number | bigint, value: NoInfer<In<V>>): void;
export function store(declared: AnyType, start: unknown, bytes: number | bigint, value: unknown): void {
  const [type, { block, address }] = [typeOf(declared), followed(start)[PLACE]];
  const codec = codecOf(type);
  codec.store(objectPlace(type, block, address + wholeNumber(bytes, 'the offset'), codec.size, false), 0, value);
}

/** Less than zero where `a` comes before `b`: by how many bytes, as exactly as a number can say. */
export function compare(a: Addressed | null, b: Addressed | null): number {
  const to = (placeOf(a) ?? NULL).word;
  const from = (placeOf(b) ?? NULL).word;
  if (typeof to === 'number' && typeof from === 'number' && to >= 0 && from >= 0) return to - from;
  return Number(BigInt.asUintN(64, BigInt(to)) - BigInt.asUintN(64, BigInt(from)));
}

/** The index at which `start` reaches `end`. It is a fraction where `end` lies within an element. */
export const distance = (start: Addressed | null, end: Addressed | null): number =>
  compare(end, start) / strideOf((placeOf(start) ?? NULL).type);

/** `a - b`, in elements. */
export function diff(a: Addressed | null, b: Addressed | null): number {
  return same(a, b) ? 0 : a === null ? -followed(b).diff(newPointer(NULL)) : followed(a).diff(b ?? newPointer(NULL));
}

export const same = (a: Addressed | null, b: Addressed | null): boolean =>
  (placeOf(a) ?? NULL).word === (placeOf(b) ?? NULL).word;

/** `&record.name` or `&pointer->name`, as a pointer to `type`. Nothing is followed, so with `offset` the pointer may be NULL. */
export function field<V>(record: Addressed | null, name: string, type: TypeOf<V>, offset?: number): PointerTo<V>;
export function field(record: unknown, name: string, declared: AnyType, offset = 0): unknown {
  const place = placeOf(record) ?? NULL;
  const { type, isConst } = qualifiedOf(declared);
  const distance = place.type.kind === 'record' ? place.type.member(name).offset : offset;
  const target = new Place(
    type,
    place.word === 0 ? NULL_RECORD : place.block,
    wordAfter(place.word, distance),
    isConst,
  );
  return target.word === 0 ? null : pointerHandle(target);
}

/** The `const char *` that is stored at an address, as a pointer. */
export function textAt(address: Addressed | null): Pointer<c_char> | null;
export function textAt(address: unknown): unknown {
  const { type, block, address: at } = placeOfMemory(nonnull(address));
  const text = loadPointer(objectPlace(type, block, at, host.pointerSize, true), 0, CHAR, false);
  return text.word === 0 ? null : pointerHandle(text);
}

const texts = new Map<unknown, Map<string, unknown>>();
const narrowTexts = new Map<string, unknown>();
/** What each of those reads as. C may not change a literal. */
export const literals = new Map<unknown, string>();

function newLiteral(content: string | readonly number[], element: TypeOf<c_char>): unknown {
  const isText = typeof content === 'string';
  const literal = cast(array(element, isText ? content : [...content, 0]), plainPointerTo(element));
  if (isText && element === c_char) literals.set(literal, literal.string());
  return literal;
}

/** A string literal. As in C it lives for good, so the function that receives it may keep it. */
export function text<V = c_char>(content: string | readonly number[], element?: TypeOf<V>): Pointer<V>;
export function text(content: string | readonly number[], element: TypeOf<c_char> = c_char): unknown {
  if (typeof content === 'string' && element === c_char)
    return narrowTexts.get(content) ?? cached(narrowTexts, content, () => newLiteral(content, element));
  return cached(
    cached(texts, element, () => new Map()),
    JSON.stringify(content),
    () => newLiteral(content, element),
  );
}

/** `=` on a whole record or array that is a variable. */
export function assign<V extends Addressed>(object: V, value: NoInfer<In<V>>): V {
  write(placeOfMemory(object), value);
  return object;
}

/** The first of several values, which are evaluated in order: `p++` is `first(p, (p = p + 1))`. */
export const first: <T>(value: T, ...others: unknown[]) => T = (value) => value;
