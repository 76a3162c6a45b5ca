// JavaScript values that travel through C as a `void *`. Each gets a byte of its own, for a unique address.
import { mismatch } from '../errors.js';
import { allocate, type Block } from '../memory/block.js';
import { placeOf, targetPlace } from '../memory/place.js';
import { shared } from '../shared.js';
import { VOID } from '../types/c-type.js';
import type { Addressed, Owned } from '../typings.js';
import { takeOwnership } from './own.js';
import { PointerHandle } from './pointer.js';

const table = shared('handle table', () => new Map<number, { value: unknown; block: Block }>());

/** A pointer that stands for `value`, and keeps it alive until it is disposed. */
export function handle(value: unknown): Owned<void> {
  const block = allocate(1, 1);
  table.set(block.start, { value, block });
  takeOwnership(block, () => table.delete(block.start));
  return new PointerHandle(targetPlace(VOID, block, block.start, false)) as unknown as Owned<void>;
}

export function fromHandle<T = unknown>(pointer: Addressed | null): T {
  const entry = table.get(placeOf(pointer)?.address ?? 0);
  if (!entry) throw mismatch('a pointer from handle() that has not been disposed', pointer);
  return entry.value as T;
}
