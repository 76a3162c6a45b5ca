// JavaScript values that travel through C as a `void *`. Each gets a byte of its own, for a unique address.
import { mismatch } from '../errors.js';
import { newPlace } from '../memory/allocate.js';
import { takeOwnership } from '../memory/owners.js';
import { type Place, placeOf } from '../memory/place.js';
import { shared } from '../shared.js';
import { VOID } from '../types/basic.js';
import type { Addressed, Owned } from '../typings.js';
import { newPointer } from './pointer.js';

const table = shared('handle table', () => new Map<number, { value: unknown; place: Place }>());

/** A pointer that stands for `value`, and keeps it alive until it is disposed. */
export function handle(value: unknown): Owned<void>;
export function handle(value: unknown): object {
  const place = newPlace(VOID, 1, 1).as(VOID);
  const { block, address } = place;
  table.set(address, { value, place });
  takeOwnership(block, address, { free: () => table.delete(address) });
  return newPointer(place);
}

/** The value that a pointer from `handle` stands for. */
export function fromHandle<T = unknown>(pointer: Addressed | null): T;
export function fromHandle(pointer: unknown): unknown {
  const entry = table.get(placeOf(pointer)?.address ?? 0);
  if (!entry) throw mismatch('a pointer from handle() that has not been disposed', pointer);
  return entry.value;
}
