// Pointers as C code uses them: followed, moved and compared, whether or not they are NULL.
import { errno, errnoAddresses, setErrno } from '../calls/state.js';
import { placeOf } from '../memory/place.js';
import { plainPointerTo } from '../types/derived.js';
import { c_char } from '../types/scalars.js';
import { qualifiedOf } from '../types/type.js';
import type { Addressed, AnyType, In, Instance, Pointer, PointerTo, TypeOf } from '../typings.js';
import { write } from '../values/access.js';
import { addressof, cast, pointer } from '../values/addresses.js';
import { array } from '../values/create.js';
import { fault } from './frame.js';
import { operand } from './operands.js';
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
  if (target === null) throw fault(TypeError, 'it follows a NULL pointer');
  return target!;
}

/** A pointer that is about to be written through. */
export function target<P extends { readonly contents: unknown }>(to: P | null): P {
  const place = placeOf(nonnull(to))!;
  return place.type.kind === 'integer' && errnoAddresses().includes(place.address) ? (ERRNO as unknown as P) : to!;
}

/** `*p`, or `p[index]`. */
export function deref<P extends { readonly contents: unknown }>(to: P | null, index?: number | bigint): P['contents'] {
  return index === undefined ? target(to).contents : (nonnull(to) as unknown as Pointer<unknown>).add(index).contents;
}

/** `p + count`. */
export function add<P extends Addressed | null>(start: P, count: number | bigint): P {
  return count === 0 || count === 0n
    ? start
    : ((nonnull(start) as unknown as Pointer<unknown>).add(count) as unknown as P);
}

/** `a - b`, in elements. */
export function diff(a: Addressed | null, b: Addressed | null): number {
  return same(a, b) ? 0 : (nonnull(a) as Pointer<unknown>).diff(nonnull(b));
}

export const same = (a: Addressed | null, b: Addressed | null): boolean => addressof(a) === addressof(b);

/** `&record.name`, as a pointer to `type`. */
export function field<V>(record: Instance, name: string, type: TypeOf<V>): PointerTo<V> {
  return cast(pointer(record, name as never), plainPointerTo(type)) as PointerTo<V>;
}

/** The `const char *` that is stored at an address, as a pointer. */
export function textAt(address: Addressed | null): Pointer<c_char> | null {
  const holder = operand(nonnull(address));
  return (placeOf(address)!.isPointer ? holder.at() : holder).to(plainPointerTo(c_char));
}

const texts = new Map<string, Addressed>();

/** A string literal. As in C it lives for good, so the function that receives it may keep it. */
export function text<V = c_char>(
  content: string | readonly number[],
  element: TypeOf<V> = c_char as AnyType as TypeOf<V>,
): Pointer<V> {
  const key = `${qualifiedOf(element).type.size}${typeof content} ${content}`;
  if (!texts.has(key))
    texts.set(key, array(element, (typeof content === 'string' ? content : [...content, 0]) as never));
  return cast(texts.get(key)!, plainPointerTo(element)) as unknown as Pointer<V>;
}

/** `=` on a whole record or array that is a variable. */
export function assign<V extends Addressed>(object: V, value: NoInfer<In<V>>): V {
  write(placeOf(object)!, value);
  return object;
}

/** An assignment whose target is evaluated once and whose value is used, as in `*p++ += 1` or `a = b->c = 0`. */
export function update<H extends object, K extends keyof H>(
  holder: H,
  key: K,
  change: (previous: Inside<H[K]>) => unknown,
  { yieldsPrevious = false } = {},
): Inside<H[K]> {
  const place = placeOf(holder);
  const type = place?.type.kind === 'record' && !place.isPointer ? place.type.member(key as string).type : place?.type;
  const isText = type?.kind === 'pointer' && type.readsString;
  const load = (): Inside<H[K]> =>
    (isText
      ? textAt(type === place!.type ? (holder as Addressed) : pointer(holder as Instance, key as never))
      : holder[key]) as Inside<H[K]>;
  // A function without a parameter only stores, and the old value may not be fit to read.
  const previous = change.length > 0 ? load() : (undefined as never);
  holder[key] = change(previous) as H[K];
  return yieldsPrevious ? previous : load();
}

/** The first of several values, which are evaluated in order: `p++` is `first(p, (p = p + 1))`. */
export const first = <T>(...values: [T, ...unknown[]]): T => values[0];
