// An owned object's life, found from its allocation, and the objects that will be freed with it.
import type { Allocation } from './allocation.js';
import { keepIn, Life } from './lives.js';
import { allocationAt } from './recent.js';

/** Nothing unless it is an object of C's that an owner has yet to free. */
export const lifeIn = ({ foreign }: Allocation): Life | undefined =>
  foreign?.unfreed ? (foreign.life ??= new Life()) : undefined;

/** To be called when an object has come to keep something. A finalizer holds its object's life already. */
export function anchor(allocation: Allocation): void {
  const { foreign } = allocation;
  if (foreign?.unfreed && !foreign.hasFinalizer) foreign.life?.anchor(allocation);
}

/** An object that was borrowed from one which is being freed may have an owner of its own by now, and needs what it keeps. */
export function bequeath(life: Life): void {
  life.kept?.forEach((holds, word, kept) => {
    const object = allocationAt(Number(word));
    const heir = object && lifeIn(object);
    if (!object || !heir) return;
    kept.delete(word);
    for (const hold of holds.values()) {
      keepIn(heir, word, hold, hold);
      if (hold.life === heir) hold.stopUsing();
    }
    anchor(object);
  });
}

/** What an object has taken over, at any remove, unless that has an owner or a taker of its own again. */
export function takenBy(allocation: Allocation): Allocation[] {
  const all = new Set([allocation]);
  for (const taker of all)
    for (const each of taker.foreign?.taken?.living() ?? [])
      if (each.foreign?.taker === taker && !each.foreign.isFreed) all.add(each);
  return [...all].slice(1);
}

/** A pointer from before an object was taken over refers to that object, and not to its taker. */
export const holdsFor = (allocation: Allocation, test: (each: Allocation) => boolean): boolean =>
  test(allocation) || (allocation.foreign?.taken !== undefined && takenBy(allocation).some(test));
