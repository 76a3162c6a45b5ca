// What only modules of format 1 call.
import { placeOf } from '../memory/place.js';
import type { Pointer } from '../typings.js';
import { pointerInto } from '../values/addresses.js';
import { nonnull, textAt, withErrno } from './pointers.js';
import type { Inside } from './typings.js';

/** A pointer that is about to be written through. */
export function target<P extends { readonly contents: unknown }>(to: P | null): P {
  return withErrno(nonnull<P | null>(to) as P);
}

/** `*p`, or `p[index]`. */
export function deref<P extends { readonly contents: unknown }>(to: P | null, index?: number | bigint): P['contents'] {
  return index === undefined ? target(to).contents : (target(to) as P & Pointer<unknown>).at(index);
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
  const isField = place?.type.kind === 'record' && !place.isPointer && place.type.layout.byName.has(key);
  const type = isField && place.type.kind === 'record' ? place.type.member(key).type : place?.type;
  const isText = type?.kind === 'pointer' && type.readsString;
  const load = (): unknown =>
    isText ? textAt((isField ? pointerInto(holder, key) : holder) as Pointer<unknown>) : holder[key];
  // A function without a parameter only stores, and the old value may not be fit to read.
  const previous = change.length > 0 ? load() : undefined;
  holder[key] = change(previous);
  return yieldsPrevious ? previous : load();
}
