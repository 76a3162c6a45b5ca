// What an owned C object waits for, and what waits for it. Disposing of a parent ends it for JavaScript at once, and frees it after
// its last child. What C keeps for an object is let go after that. All of this goes by the object, whichever pointer to it is used.
import type { Word } from '../host/words.js';
import { cached, shared } from '../shared.js';

/** Keeps a value alive, and puts off the freeing of the object that has `life`. */
export class Hold {
  declare life: Life | undefined;
  declare readonly value: unknown;
  declare private readonly after: ((value: unknown) => void) | undefined;

  constructor(life: Life | undefined, value: unknown, after?: (value: unknown) => void) {
    this.life = life;
    this.value = value;
    this.after = after;
    if (life) life.users++;
  }

  letGo(): void {
    this.after?.(this.value);
    this.stopUsing();
  }

  stopUsing(): void {
    const { life } = this;
    this.life = undefined;
    life?.loseUser();
  }
}

/** The objects that keep something of JavaScript's, by their lives. C may go on using one whose handles have all been dropped. */
const anchored = shared('anchored objects', () => new Map<Life, unknown>());

export class Life {
  /** Its children, and the objects that keep it. */
  declare users: number;
  /** The disposal that waits for those. */
  declare waiting: (() => void) | undefined;
  /** The argument that is its parent, the life of that if it has an owner, and whether JavaScript made its memory. */
  declare parentValue: unknown;
  declare parent: Life | undefined;
  declare private isParentOurs: boolean;
  /** The parents of the objects that it has taken over. One that JavaScript made goes by its value, and any other by its life. */
  declare private inherited: Map<unknown, Hold> | undefined;
  /** Whether C has taken over a reference to it, so that it may outlive its owners. */
  declare isTaken: boolean;
  /** That of the object which has taken it over, for as long as it has users. */
  declare private taker: Life | undefined;
  declare private isAnchored: boolean;
  /** What C keeps, by the address of the object that keeps it: this one, or one that is borrowed from it. */
  declare kept: Map<Word, Map<unknown, Hold>> | undefined;

  constructor() {
    this.users = 0;
    this.isTaken = this.isParentOurs = this.isAnchored = false;
    this.waiting = this.parentValue = this.parent = this.inherited = this.taker = this.kept = undefined;
  }

  /** If it keeps anything, it and `object` are not collected until the object has been freed or taken over. */
  anchor(object: unknown): void {
    if (this.isAnchored || !(this.kept ?? this.inherited ?? this.isParentOurs)) return;
    this.isAnchored = true;
    anchored.set(this, object);
  }

  unanchor(): void {
    if (this.isAnchored) anchored.delete(this);
    this.isAnchored = false;
  }

  loseUser(): void {
    if (--this.users > 0) return;
    const { waiting, taker } = this;
    this.waiting = this.taker = undefined;
    try {
      waiting?.();
    } finally {
      taker?.loseUser();
    }
  }

  /** `taker` will free the object, so it waits for the users that the object has now. It does not wait for itself. */
  passUsers(taker: Life): void {
    if (this.users === 0) return;
    const earlier = this.taker;
    this.taker = taker;
    taker.users++;
    earlier?.loseUser();
    if (taker.parent === this) taker.leaveParent();
    taker.kept?.forEach((holds) => holds.forEach((hold) => hold.life === this && hold.stopUsing()));
    taker.inherited?.forEach((hold) => hold.life?.delays(taker) && hold.stopUsing());
  }

  /** Whether `other` can't be freed before this object is. */
  private delays(other: Life): boolean {
    for (let at = this.parent; at !== undefined; at = at.parent) if (at === other || at.taker === other) return true;
    return this === other || this.taker === other;
  }

  /** Its parents wait for `taker` too. Without one, nobody will say when the object goes, so C has to mind its own and ours last for good. */
  passParents(taker: Life | undefined): void {
    const { parent, parentValue, isParentOurs } = this;
    const pass = (key: unknown, life: Life | undefined, value: unknown): void => {
      const heir = taker ?? (key instanceof Life ? undefined : lasting);
      if (heir === undefined || heir.inherited?.has(key)) return;
      (heir.inherited ??= new Map()).set(key, new Hold(taker && !life?.delays(taker) ? life : undefined, value));
    };
    this.inherited?.forEach(({ life, value }, key) => pass(key, life, value));
    if (parent ?? isParentOurs) pass(isParentOurs ? parentValue : parent, parent, parentValue);
  }

  /** Once the object has been freed, or its last owner has passed it on. */
  close(): void {
    const { kept, inherited } = this;
    this.unanchor();
    if (kept === undefined && inherited === undefined) return this.leaveParent();
    this.kept = this.inherited = undefined;
    try {
      kept?.forEach((holds) => holds.forEach((hold) => hold.letGo()));
      inherited?.forEach((hold) => hold.letGo());
    } finally {
      this.leaveParent();
    }
  }

  joinParent(parent: Life | undefined, value: unknown, isOurs: boolean): void {
    this.parentValue = value;
    this.isParentOurs = isOurs;
    this.parent = parent;
    if (parent !== undefined) parent.users++;
  }

  private leaveParent(): void {
    const { parent } = this;
    this.isParentOurs = false;
    this.parentValue = this.parent = undefined;
    parent?.loseUser();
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

/** Another hold under the same `slot` is let go. One that is for an object with no owner, or whose owners it may outlive, is for good. */
export function keepIn(own: Life | undefined, word: Word, slot: unknown, hold: Hold): void {
  const life = own && !own.isTaken ? own : lasting;
  const holds = cached((life.kept ??= new Map()), word, () => new Map<unknown, Hold>());
  const replaced = holds.get(slot);
  holds.set(slot, hold);
  replaced?.letGo();
}
