// `own`: giving a pointer the duty to free what it points to. memory/owners.ts keeps the accounts.
import { count, mismatch } from '../errors.js';
import { strnlen } from '../host/address-space.js';
import { allocatedSize, isReadable, PAGE, sizerFor } from '../host/heap.js';
import { UNSEEN } from '../memory/allocation.js';
import { FullBlock, foreignBlock } from '../memory/block.js';
import { ownPointer } from '../memory/owners.js';
import { Place, placeOf } from '../memory/place.js';
import { type CType, leastSize } from '../types/c-type.js';
import type { Owned, Pointer } from '../typings.js';
import { newPointer } from './pointer.js';

/** The options of `own`. */
export interface OwnOptions {
  /** Also free it when it is garbage collected. That may happen late, or never. */
  readonly finalize?: boolean;
  /** Its size in bytes, by which other pointers into it are recognised. It is only needed where `malloc` did not give it. */
  readonly size?: number | bigint;
}

/** The bytes of the string at `address`, with its NUL. */
function textSize(address: number): number {
  for (let at = address; isReadable(at);) {
    const room = PAGE - (at % PAGE);
    const length = strnlen(at, room);
    if (length < room) return at + length + 1 - address;
    at += room;
  }
  return 0;
}

function measuring(
  type: CType,
  address: number,
  deallocator: number | undefined,
  size: number | undefined,
): () => number {
  const isText = type.kind === 'integer' && type.traits.character === 'narrow';
  return () =>
    address + (size ?? (allocatedSize(address, deallocator) || (isText ? textSize(address) : leastSize(type))));
}

/** Calls `free` with a second pointer, which still works. It must not refer to the block, or no finalizer would run. */
function freeing(
  { type, block: { region, from, to, source }, word, isConst }: Place,
  free: (pointer: object) => unknown,
): () => void {
  return () =>
    void free(
      newPointer(
        new Place(type, region ? new FullBlock(UNSEEN, region, from, to, source) : foreignBlock(), word, isConst),
      ),
    );
}

/** The address of a C function, if it can be found. */
function addressOf(fn: unknown): number | undefined {
  return Object(fn).available === true ? placeOf(fn)?.address : undefined;
}

/**
 * What gives a pointer to `type` its owner. `isDefault`: a signature says what frees it, and the caller may still `own` it
 * in another way.
 */
export function pointerTaker(
  type: CType,
  free: unknown,
  { finalize = false, size }: OwnOptions,
  isDefault: boolean,
): (place: Place) => void {
  if (typeof free !== 'function') throw mismatch('a function that frees the pointer', free);
  const deallocator = addressOf(free);
  const bytes = size === undefined ? undefined : count(size, 'the size');
  const mayBeCounted = (type.kind === 'record' || type.kind === 'void') && !sizerFor(deallocator);
  return (place) => {
    const run = freeing(place, free as (pointer: object) => unknown);
    ownPointer(place, {
      owner: { free: run, isDefault, hasFinalizer: finalize, deallocator: free, type },
      measure: measuring(type, place.address, deallocator, bytes),
      mayBeCounted,
    });
  };
}

/** Gives the pointer itself a `dispose()` that calls `free` once. NULL stays null. */
export function own<T>(pointer: Pointer<T>, free: (pointer: Pointer<T>) => unknown, options?: OwnOptions): Owned<T>;
export function own<T>(
  pointer: Pointer<T> | null,
  free: (pointer: Pointer<T>) => unknown,
  options?: OwnOptions,
): Owned<T> | null;
export function own(pointer: unknown, free: unknown, options: OwnOptions = {}): unknown {
  if (pointer === null) return null;
  const place = placeOf(pointer);
  if (!place?.isPointer || typeof pointer !== 'object') throw mismatch('a pointer to own', pointer);
  pointerTaker(place.type, free, options, false)(place);
  return pointer;
}
