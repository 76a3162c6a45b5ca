// What an owned C object waits for, and what waits for it. Disposing of a parent ends it for JavaScript at once, and frees
// it after its last child. What C keeps for an object is let go after that.
import type { Block, Owner } from '../memory/block.js';
import { release } from '../memory/owners.js';
import type { Place } from '../memory/place.js';
import { cached, shared } from '../shared.js';

/** Lets go of something that was being kept. */
export type Hold = () => void;

class Life {
  /** Its owner, and its children. */
  private users = 1;
  private readonly free: () => void;
  /** An object is adopted when it is made, so it has one at most. */
  parent: Hold | undefined;
  kept: Map<unknown, Hold> | undefined;

  constructor(owner: Owner) {
    this.free = owner.free;
    owner.free = this.drop;
  }

  get hasChildren(): boolean {
    return this.users > 1;
  }

  hold(): Hold {
    this.users++;
    return this.drop;
  }

  private readonly drop = (): void => {
    if (--this.users > 0) return;
    try {
      this.free();
    } finally {
      this.end();
    }
  };

  end(): void {
    this.kept?.forEach((hold) => hold());
    this.kept = undefined;
    this.leaveParent();
  }

  leaveParent(): void {
    const { parent } = this;
    this.parent = undefined;
    parent?.();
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

/** Keeps a value alive, and puts off its freeing if it is owned. */
export function holdOf(place: Place | undefined, value: unknown): Hold {
  const drop = lifeOf(place)?.hold();
  // What JavaScript has stored in the object is forgotten when that is disposed of, and C may still follow it.
  const stored = place?.block.allocation.kept;
  const reached = { value, stored: stored?.size ? [...stored.values()] : undefined };
  return () => {
    reached.value = reached.stored = undefined;
    drop?.();
  };
}

export function adopt(child: Place, parent: Place, value: unknown): void {
  const life = lifeOf(child);
  if (life) life.parent = holdOf(parent, value);
}

/** One that is kept under the same `slot` is let go. */
export function keepFor(holder: Place | undefined, slot: unknown, hold: Hold): void {
  const life = lifeOf(holder);
  const kept = life ? (life.kept ??= new Map()) : cached(lasting, holder?.word ?? 0, () => new Map());
  kept.get(slot)?.();
  kept.set(slot, hold);
}

export function hasChildren({ block }: Place): boolean {
  return lifeIn(ownerOf(block))?.hasChildren ?? false;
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
  if (owner) owner.free = () => lifeIn(owner)?.end();
}
