// What an owned C object waits for, and what waits for it. Disposing of a parent ends it for JavaScript at once, and frees
// it after its last child. What C keeps for an object is let go after that.
import type { Block, Owner } from '../memory/block.js';
import { release } from '../memory/owners.js';
import type { Place } from '../memory/place.js';
import { cached, shared } from '../shared.js';

/** Keeps a value alive, and puts off its freeing if it is owned. */
export class Hold {
  declare private readonly value: unknown;
  /** What JavaScript has stored in the object is forgotten when that is disposed of, and C may still follow it. */
  declare protected readonly stored: unknown[] | undefined;
  declare private readonly life: Life | undefined;
  declare private readonly after: ((value: unknown) => void) | undefined;

  constructor(place: Place | undefined, value: unknown, after?: (value: unknown) => void) {
    this.value = value;
    this.after = after;
    const stored = place?.block.allocation.kept;
    this.stored = stored?.size ? stored.slots().map((slot) => stored.get(slot)) : undefined;
    this.life = lifeOf(place);
    if (this.life) this.life.users++;
  }

  letGo(): void {
    this.life?.free();
    this.after?.(this.value);
  }
}

class Life {
  /** Its owner, and its children. */
  declare users: number;
  /** An object is adopted when it is made, so it has one at most. */
  declare parent: Hold | undefined;
  declare kept: Map<unknown, Hold> | undefined;
  declare private readonly owner: Owner;

  constructor(owner: Owner) {
    this.owner = owner;
    this.users = 1;
    this.parent = this.kept = undefined;
  }

  /** Ends one use, and frees the object with the last. */
  free(): void {
    if (--this.users > 0) return;
    try {
      this.owner.free();
    } finally {
      this.kept?.forEach((hold) => hold.letGo());
      this.kept = undefined;
      this.leaveParent();
    }
  }

  leaveParent(): void {
    const { parent } = this;
    this.parent = undefined;
    parent?.letGo();
  }
}

const lifeIn = (owner: Owner | undefined): Life | undefined => owner?.life as Life | undefined;

/** For what C keeps with no owned object to say for how long: by that object's address, or by zero. */
const lasting = shared('lasting arguments', () => new Map<unknown, Map<unknown, Hold>>());

const ownerOf = (block: Block | undefined): Owner | undefined =>
  block?.ended === undefined ? block?.owner : undefined;

function lifeOf(place: Place | undefined): Life | undefined {
  const owner = ownerOf(place?.block);
  return owner && (lifeIn(owner) ?? (owner.life = new Life(owner)));
}

export function adopt(child: Place, parent: Place, value: unknown): void {
  const life = lifeOf(child);
  if (life) life.parent = new Hold(parent, value);
}

/** One that is kept under the same `slot` is let go. */
export function keepFor(holder: Place | undefined, slot: unknown, hold: Hold): void {
  const life = lifeOf(holder);
  const kept = life ? (life.kept ??= new Map()) : cached(lasting, holder?.word ?? 0, () => new Map());
  kept.get(slot)?.letGo();
  kept.set(slot, hold);
}

export function hasChildren({ block }: Place): boolean {
  return (lifeIn(ownerOf(block))?.users ?? 0) > 1;
}

/** C has taken the object over, and with it the duty to mind its parent. Nobody will say when it goes. */
export function giveUp(place: Place): void {
  const life = lifeIn(place.block.owner);
  release(place.block);
  life?.leaveParent();
  life?.kept?.forEach((hold) => keepFor(undefined, hold, hold));
}

/** C has destroyed the object, so disposing of it must do all else. */
export function disarm({ block: { owner } }: Place): void {
  if (owner) owner.free = () => {};
}
