// Pointers as C code uses them: followed, moved and compared, whether or not they are NULL.
import { plainPointerTo } from '../declare/derived.js';
import { c_char } from '../declare/scalars.js';
import { errno, errnoAddresses, setErrno } from '../host/errno.js';
import { placeOf } from '../memory/place.js';
import { cached, PLACE } from '../shared.js';
import { qualifiedOf, typeOf } from '../types/c-type.js';
import type { Addressed, AnyType, In, Instance, Pointer, PointerTo, TypeOf } from '../typings.js';
import { cast, pointerInto } from '../values/addresses.js';
import { write } from '../values/array.js';
import { array } from '../values/create.js';
import { type PointerHandle, pointerHandle } from '../values/pointer.js';
import { placeOfMemory } from '../values/targets.js';
import { fault } from './frame.js';
import { operandOf } from './operands.js';
import type { Inside } from './typings.js';

/** Node.js changes the real errno all the time, so C code that reaches for it gets the runtime's copy. */
const ERRNO = {
  get contents(): number {
    return errno();
  },
  set contents(value: number) {
    setErrno(value);
  },
};

/** A pointer that is about to be followed or called. */
export function nonnull<P>(target: P): NonNullable<P> {
  if (target === null || target === undefined) throw fault(TypeError, 'it follows a NULL pointer');
  return target;
}

/** Generated code has checked that it is a pointer. */
const followed = (to: unknown): PointerHandle => nonnull(to) as PointerHandle;

/** A pointer that is about to be written through. */
export function target<P extends { readonly contents: unknown }>(to: P | null): P;
export function target(to: unknown): { readonly contents: unknown } {
  const place = placeOf(to);
  return place?.type.kind === 'integer' && errnoAddresses().includes(place.address) ? ERRNO : followed(to);
}

/** `*p`, or `p[index]`. */
export function deref<P extends { readonly contents: unknown }>(to: P | null, index?: number | bigint): P['contents'] {
  return index === undefined ? target(to).contents : followed(to).at(index);
}

/** `p + count`. */
export function add<P extends Addressed | null>(start: P, count: number | bigint): P;
export function add(start: unknown, count: number | bigint): unknown {
  return count === 0 || count === 0n ? start : followed(start).add(count);
}

/** `a - b`, in elements. */
export function diff(a: Addressed | null, b: Addressed | null): number {
  return same(a, b) ? 0 : followed(a).diff(nonnull(b));
}

export const same = (a: Addressed | null, b: Addressed | null): boolean =>
  placeOfMemory(a).word === placeOfMemory(b).word;

/** `&record.name`, as a pointer to `type`. */
export function field<V>(record: Instance, name: string, type: TypeOf<V>): PointerTo<V>;
export function field(record: Instance, name: string, type: AnyType): unknown {
  return pointerHandle(pointerInto(record, name)[PLACE].as(typeOf(type), qualifiedOf(type).isConst));
}

function textIn(address: unknown): Pointer<c_char> | null {
  const holder = operandOf(nonnull(address));
  return (placeOf(address)?.isPointer ? holder.at() : holder).to(plainPointerTo(c_char));
}

/** The `const char *` that is stored at an address, as a pointer. */
export const textAt: (address: Addressed | null) => Pointer<c_char> | null = textIn;

const texts = new Map<string, Addressed>();

/** A string literal. As in C it lives for good, so the function that receives it may keep it. */
export function text<V = c_char>(content: string | readonly number[], element?: TypeOf<V>): Pointer<V>;
export function text(content: string | readonly number[], element: TypeOf<c_char> = c_char): unknown {
  const key = `${typeOf(element).size}${typeof content} ${content}`;
  return cast(
    cached(texts, key, () => array(element, typeof content === 'string' ? content : [...content, 0])),
    plainPointerTo(element),
  );
}

/** `=` on a whole record or array that is a variable. */
export function assign<V extends Addressed>(object: V, value: NoInfer<In<V>>): V {
  write(placeOfMemory(object), value);
  return object;
}

/** An assignment whose target is evaluated once and whose value is used, as in `*p++ += 1` or `a = b->c = 0`. */
export function update<H extends object, K extends keyof H>(
  holder: H,
  key: K,
  change: (previous: Inside<H[K]>) => unknown,
  options?: { yieldsPrevious?: boolean },
): Inside<H[K]>;
export function update(
  holder: Record<string, unknown>,
  key: string,
  change: (previous: unknown) => unknown,
  { yieldsPrevious = false } = {},
): unknown {
  const place = placeOf(holder);
  const type = place?.type.kind === 'record' && !place.isPointer ? place.type.member(key).type : place?.type;
  const isText = type?.kind === 'pointer' && type.readsString;
  const load = (): unknown => (isText ? textIn(type === place?.type ? holder : pointerInto(holder, key)) : holder[key]);
  // A function without a parameter only stores, and the old value may not be fit to read.
  const previous = change.length > 0 ? load() : undefined;
  holder[key] = change(previous);
  return yieldsPrevious ? previous : load();
}

/** The first of several values, which are evaluated in order: `p++` is `first(p, (p = p + 1))`. */
export const first = <T>(...values: [T, ...unknown[]]): T => values[0];
