// Ownership of memory that C allocated. It is recorded on the pointer's block, which every cast, member
// and element made from the pointer shares, so that all of them stop working when it is freed.
import { mismatch } from '../errors.js';
import { Block, foreignBlock, type Owner } from '../memory/block.js';
import { withdraw } from '../memory/expose.js';
import { keep } from '../memory/keep.js';
import { type Place, placeOf, targetPlace } from '../memory/place.js';
import type { Owned, Pointer } from '../typings.js';
import { PointerHandle } from './pointer.js';

export interface OwnOptions {
  /** Also free it when it is garbage collected. That may happen late, or never. */
  readonly finalize?: boolean;
}

const finalizers = new FinalizationRegistry<Owner>(runFree);

function runFree(owner: Owner): void {
  try {
    owner.free();
  } finally {
    const holder = foreignBlock();
    for (const slot of owner.slots) keep(holder, slot, undefined);
  }
}

/** Calls `free` with a second pointer, which still works. It must not refer to a foreign block, or no finalizer would run. */
function freeing({ type, block, word, isConst }: Place, free: (pointer: never) => unknown): () => void {
  const twin = block.isForeign ? foreignBlock() : new Block(block.start, block.end, block.region, block.source);
  twin.kept = block.isForeign ? undefined : (block.kept ??= new Map());
  return () => void free(new PointerHandle(targetPlace(type, twin, word, isConst)) as never);
}

export function takeOwnership(block: Block, free: () => void): Owner {
  block.check();
  if (block.owner) throw new TypeError('this memory already has an owner');
  return (block.owner = { free, slots: new Set(), calls: 0 });
}

/** Gives the pointer itself a `dispose()` that calls `free` once. NULL stays null. */
export function own<T>(pointer: Pointer<T>, free: (pointer: Pointer<T>) => unknown, options?: OwnOptions): Owned<T>;
export function own<T>(
  pointer: Pointer<T> | null,
  free: (pointer: Pointer<T>) => unknown,
  options?: OwnOptions,
): Owned<T> | null;
export function own(pointer: unknown, free: (pointer: never) => unknown, options: OwnOptions = {}): unknown {
  if (pointer === null) return null;
  const place = placeOf(pointer);
  if (!place?.isPointer || typeof pointer !== 'object') throw mismatch('a pointer to own', pointer);
  if (typeof free !== 'function') throw mismatch('a function that frees the pointer', free);
  if (place.block.owner?.isDefault) release(place.block);
  const owner = takeOwnership(place.block, freeing(place, free));
  if (options.finalize) finalizers.register(place.block, owner, owner);
  return pointer;
}

/** For a result whose signature says what frees it. The caller may still `own` it in another way. */
export function ownByDefault(pointer: Pointer<unknown>, free: (pointer: Pointer<unknown>) => unknown): Owned<unknown> {
  const owned = own(pointer, free);
  placeOf(pointer)!.block.owner!.isDefault = true;
  return owned;
}

export function dispose(block: Block, message = 'this memory has been freed by dispose()'): void {
  if (block.ended !== undefined) return;
  const { owner } = block;
  if (!owner) throw new TypeError('only what own(), handle() or callback() returned can be disposed');
  block.ended = message;
  finalizers.unregister(owner);
  withdraw(block);
  if (owner.calls === 0) runFree(owner);
}

export function release(block: Block): void {
  block.check();
  if (block.owner) finalizers.unregister(block.owner);
  block.owner = undefined;
}

/** Puts off freeing a block until the returned function is called. */
export function pin(block: Block): () => void {
  const { owner } = block;
  if (owner) owner.calls++;
  return () => {
    if (owner && --owner.calls === 0 && block.ended !== undefined && block.owner === owner) runFree(owner);
  };
}
