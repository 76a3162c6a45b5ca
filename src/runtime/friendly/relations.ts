// What the rules say of two objects: that one is the other's child, is borrowed from it, or is kept by it.
import { type Allocation, allocationOf } from '../memory/allocation.js';
import type { Block } from '../memory/block.js';
import { isTracked, loadPointer, setKept } from '../memory/keep.js';
import { anchor, lifeIn } from '../memory/kin.js';
import { Hold, keepIn, Life } from '../memory/lives.js';
import type { Place } from '../memory/place.js';
import { shared } from '../shared.js';
import { VOID } from '../types/basic.js';

/** For a struct that C has filled: a block that stands for what it holds, and that has the owner. */
export const contents = shared('contents of structs', () => new WeakMap<Block, Block>());

/** That of the object whose owner decides how long this memory lasts. */
export function ownedIn({ block }: Place): Allocation {
  let { allocation } = block.isForeign ? block : (contents.get(block) ?? block);
  while (allocation.foreign?.taker !== undefined) allocation = allocation.foreign.taker;
  return allocation;
}

/** Nothing unless the pointer leads to an object that an owner has yet to free. */
function lifeOf(place: Place | undefined): Life | undefined {
  if (place === undefined) return undefined;
  const [object, { owner }] = [ownedIn(place), place.block];
  return owner && !object.foreign ? (owner.life ??= new Life()) : lifeIn(object);
}

/** The memory of JavaScript's that borrowed pointers keep alive. */
const lenders = shared('lenders', () => new WeakMap<Block, Block>());

/** Makes a pointer that has no owner end with its parent, and says whether it was being watched, which has to begin anew. */
export function borrowFrom(parent: Place, place: Place): boolean {
  const [{ foreign, block }, own] = [ownedIn(parent), place.block.allocation];
  if (!foreign && place.block.isForeign && !parent.block.isForeign) lenders.set(place.block, parent.block);
  if (!foreign?.unfreed || !block || own.foreign?.unfreed || own.script) return false;
  foreign.lends = true;
  place.block = block;
  return own.isTouched;
}

/** The same for the pointers in a copy of what is borrowed. */
export function borrowTargets(parent: Place, copy: Place): void {
  for (const offset of copy.type.pointers) {
    const target = loadPointer(copy, offset, VOID, false);
    if (target.word === 0 || isTracked(target.block)) continue;
    borrowFrom(parent, target);
    setKept(allocationOf(copy.block), offset, target);
  }
}

/** An object has one parent at most, which is none of its own descendants. */
export function adopt(child: Place, parent: Place, value: unknown): void {
  const life = lifeOf(child);
  if (life === undefined || life.parentValue !== undefined) return;
  const home = lifeOf(parent);
  if (life.users > 0 || life === home) for (let at = home; at; at = at.parent) if (at === life) return;
  life.joinParent(home, value, !parent.block.isForeign);
  if (!parent.block.isForeign) anchor(ownedIn(child));
}

/** C keeps `value`, which may point to `target`, in `holder`. Another that it was given under the same `slot` is let go. */
export function keepFor(
  holder: Place | undefined,
  slot: unknown,
  value: unknown,
  target: Place | undefined,
  after: (value: unknown) => void,
): void {
  const [life, kept] = [lifeOf(holder), lifeOf(target)];
  const hold = new Hold(kept === life ? undefined : kept, value, after);
  keepIn(life, holder?.word ?? 0, slot ?? hold, hold);
  if (holder) anchor(ownedIn(holder));
}
