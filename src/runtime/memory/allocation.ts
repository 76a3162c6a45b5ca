// An allocation is what lives and dies as one, and has all that the runtime knows about that memory. Views of one buffer
// are blocks that share an allocation, and so are the owners of one C object. A block has a placeholder until there is
// something to record.
import { Listable } from '../host/collector.js';
import { shared } from '../shared.js';
import type { CType } from '../types/c-type.js';
import type { AnyFunction } from '../typings.js';
import type { Entry } from './address-index.js';
import type { Block } from './block.js';
import type { Kept } from './kept.js';
import type { Life } from './lives.js';
import type { Place } from './place.js';
import type { WeakList } from './weak-list.js';

/** The JavaScript function behind a block of code, and the number of pointers in memory that hold it. */
export interface Script {
  readonly run: AnyFunction;
  holders: number;
}

/** A type with pointers in it, as which some memory was shown to C: `size` bytes of such objects. */
export interface Shape {
  readonly type: CType;
  readonly size: number;
}

/** What only memory that C allocated has. */
export interface Foreign {
  /** The blocks that end with its last owner. */
  readonly aliases: Block[];
  /** The blocks of the owners that have not been disposed of, oldest first. */
  owners: Block[];
  /** Their number, with those whose disposal is waiting. */
  unfreed: number;
  life: Life | undefined;
  /** Finds out the address of its end, when that first matters. */
  measure: (() => number) | undefined;
  /** Whether JavaScript has stored a pointer in it. Nobody tells us when C frees it, so that is then kept for good. */
  isAnchored: boolean;
  hasFinalizer: boolean;
  /** Whether its deallocator may only drop a reference, so that C's own pointers to it may outlive its owners. */
  mayBeCounted: boolean;
  isFreed: boolean;
  /** Whether pointers to other memory end with it, and so share its block. */
  lends: boolean;
  /** The allocations that have a pointer to it, by that pointer's address. */
  holders: Map<number, WeakRef<Allocation>> | undefined;
  mostHolders: number;
  /** The object that has taken it over, and those that it has taken over itself. */
  taker: Allocation | undefined;
  taken: WeakList<Allocation> | undefined;
}

export class Allocation extends Listable {
  /** The block of a pointer that is found to lie in it. A placeholder has none. */
  declare block: Block | undefined;
  declare readonly start: number;
  /** What it is known to span, relative to `start`. */
  declare low: number;
  declare high: number;
  declare foreign: Foreign | undefined;
  declare script: Script | undefined;
  /** Its entry in the index. */
  declare entry: Entry | undefined;
  /** Whether it has been recent before. */
  declare wasRecent: boolean;
  /** The calls in progress that have it as an argument. */
  declare uses: number;
  /** Whether passing it to C takes more than counting that use. */
  declare needsCare: boolean;
  /** Whether it is on the list of recent allocations. */
  declare isRecent: boolean;
  /** Whether C may have written to it since its pointers were last read. */
  declare isTouched: boolean;
  /** Whether it is among the touched allocations that can hold pointers. */
  declare isToBeRead: boolean;
  /** Whether, since it was touched, it has been in a call with memory in which C could store a pointer to it. */
  declare isEntangled: boolean;
  /** Whether a call in progress reached it when the runtime last settled. */
  declare isReached: boolean;
  /** Whether one of its pointers leads to a buffer, which can be detached, or to what has been disposed of. */
  declare isFragile: boolean;
  /** What its pointers point to, by their offset from `start`. */
  declare kept: Kept | undefined;
  /** What else they may have pointed to since it was touched, which a call in progress may still be using. */
  declare suspects: Allocation[] | Set<Allocation> | undefined;
  /** The types as which C has seen it since it was touched, by offset. */
  declare shapes: Map<number, Shape> | undefined;
  /** The latest place that `shapes` is known to cover. */
  declare watched: Place | undefined;
  /** The buffers over it that users hold, by their range. */
  declare buffers: Map<string, ArrayBuffer> | undefined;
  /** For a terminated copy of some text, where that text is. */
  declare original: Place | undefined;

  constructor(block: Block | undefined, start: number, size: number) {
    super();
    this.block = block;
    this.start = start;
    this.low = this.uses = 0;
    this.high = size;
    this.needsCare = true;
    this.wasRecent = this.isRecent = this.isTouched = this.isEntangled = false;
    this.isReached = this.isFragile = this.isToBeRead = false;
    this.foreign = this.script = this.entry = this.kept = this.suspects = undefined;
    this.shapes = this.watched = this.buffers = this.original = undefined;
  }

  /** So that it can stand where a WeakRef to it could. */
  deref(): Allocation {
    return this;
  }
}

/** Stand for the allocations of JavaScript's memory and of C's, while nothing is known about them. */
export const { UNSEEN, UNTRACKED } = shared('placeholders', () => ({
  UNSEEN: new Allocation(undefined, 0, 0),
  UNTRACKED: Object.assign(new Allocation(undefined, 0, 0), { needsCare: false }),
}));

/** Replaces a placeholder. `address` is any in a foreign block. */
export function allocationOf(block: Block, address = 0): Allocation {
  const { allocation, region, from, to } = block;
  if (allocation.block !== undefined) return allocation;
  if (region !== undefined) return (block.allocation = new Allocation(block, region.base + from, to - from));
  block.allocation = new Allocation(block, address, 1);
  block.allocation.foreign = {
    aliases: [],
    owners: [],
    unfreed: 0,
    life: undefined,
    measure: undefined,
    isAnchored: false,
    hasFinalizer: false,
    mayBeCounted: false,
    isFreed: false,
    lends: false,
    holders: undefined,
    mostHolders: 1024,
    taker: undefined,
    taken: undefined,
  };
  return block.allocation;
}
