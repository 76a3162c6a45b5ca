// What an owned C object waits for, and what waits for it. Disposing of a parent ends it for JavaScript at once, and frees it after
// its last child. What C keeps for an object is let go after that. All of this goes by the object, whichever pointer to it is used.
import type { Word } from '../host/words.js';
import { cached, shared } from '../shared.js';
import type { Allocation } from './allocation.js';
import type { Block } from './block.js';
import type { Place } from './place.js';

/** Keeps a value alive, and puts off the freeing of the object that has `life`. */
export class Hold {
  declare readonly life: Life | undefined;
  declare private readonly value: unknown;
  declare private readonly after: ((value: unknown) => void) | undefined;

  constructor(life: Life | undefined, value: unknown, after?: (value: unknown) => void) {
    this.life = life;
    this.value = value;
    this.after = after;
    if (life) life.users++;
  }

  letGo(): void {
    const { life } = this;
    this.after?.(this.value);
    if (life && --life.users === 0) life.resume();
  }
}

export class Life {
  /** Its children, and the objects that keep it. */
  declare users: number;
  /** The disposal that waits for those. */
  declare waiting: (() => void) | undefined;
  declare parent: Hold | undefined;
  /** Whether C has taken over a reference to it, so that it may outlive its owners. */
  declare isTaken: boolean;
  /** What C keeps, by the address of the object that keeps it: this one, or one that is borrowed from it. */
  declare kept: Map<Word, Map<unknown, Hold>> | undefined;

  constructor() {
    this.users = 0;
    this.isTaken = false;
    this.waiting = this.parent = this.kept = undefined;
  }

  resume(): void {
    const { waiting } = this;
    this.waiting = undefined;
    waiting?.();
  }

  /** Once the object has been freed. */
  close(): void {
    const { kept } = this;
    this.kept = undefined;
    try {
      kept?.forEach((holds) => holds.forEach((hold) => hold.letGo()));
    } finally {
      this.leaveParent();
    }
  }

  leaveParent(): void {
    const { parent } = this;
    this.parent = undefined;
    parent?.letGo();
  }

  /** Nobody will say when the object goes, so what it keeps is kept for good. */
  outlastOwners(): void {
    this.isTaken = true;
    this.kept?.forEach((holds, word) => holds.forEach((hold, slot) => keepIn(lasting, word, slot, hold)));
    this.kept = undefined;
  }
}

/** That of all the objects that have no owner. */
const lasting = shared('lasting arguments', () => new Life());

/** For a struct that C has filled: a block that stands for what it holds, and that has the owner. */
export const contents = shared('contents of structs', () => new WeakMap<Block, Block>());

const ownedIn = ({ block }: Place): Allocation => (block.isForeign ? block : (contents.get(block) ?? block)).allocation;

/** Nothing unless the pointer leads to an object that an owner has yet to free. */
export function lifeOf(place: Place | undefined): Life | undefined {
  const foreign = place && ownedIn(place).foreign;
  return foreign?.unfreed ? (foreign.life ??= new Life()) : undefined;
}

/** Makes a pointer that has no owner end with its parent, and says whether it was being watched, which has to begin anew. */
export function borrowFrom(parent: Place, place: Place): boolean {
  const [{ foreign, block }, own] = [ownedIn(parent), place.block.allocation];
  if (!foreign?.unfreed || !block || own.foreign?.unfreed || own.script) return false;
  foreign.lends = true;
  place.block = block;
  return own.isTouched;
}

/** An object has one parent at most, which is none of its own descendants. */
export function adopt(child: Place, parent: Place, value: unknown): void {
  const [life, home] = [lifeOf(child), lifeOf(parent)];
  if (!life || life.parent) return;
  if (life.users > 0 || life === home) for (let at = home; at; at = at.parent?.life) if (at === life) return;
  life.parent = new Hold(home, value);
}

function keepIn(life: Life, word: Word, slot: unknown, hold: Hold): void {
  const holds = cached((life.kept ??= new Map()), word, () => new Map<unknown, Hold>());
  const replaced = holds.get(slot);
  holds.set(slot, hold);
  replaced?.letGo();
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
  keepIn(life && !life.isTaken ? life : lasting, holder?.word ?? 0, slot ?? hold, hold);
}
