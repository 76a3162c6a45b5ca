// Three things describe memory:
//
//   a region       is an ArrayBuffer whose address is known
//   a block        is a stretch of memory as its handles see it: its bounds, and whether it may still be used. It lies
//                  in a region, or is foreign: C gave it to us, and its bounds are unknown
//   an allocation  is what lives and dies as one. Views of one buffer are blocks that share an allocation, and so are
//                  the owners of one C object. A block has a placeholder until there is something to record
//
// Fields are only declared, and then set in the constructor: initialising them twice is a good part of a call's cost.
import type { Window } from '../host/address-space.js';
import { shared } from '../shared.js';
import type { CType } from '../types/c-type.js';
import type { AnyFunction, Bytes } from '../typings.js';
import type { Entry, Members } from './address-index.js';
import type { Place } from './place.js';

export class Region implements Window {
  /** What a view of the buffer is a part of. */
  home: Block;
  /** For a slab, the objects in it that C has seen. */
  members: Members | undefined;
  /** Whether it holds only small copies of strings. */
  isText = false;
  /** Whether an address has led here, so that a pointer may lie in it. */
  isFound = false;
  private window: DataView | undefined;
  private buffered: Uint8Array | undefined;

  constructor(
    readonly buffer: ArrayBufferLike,
    readonly base: number,
    home: (region: Region) => Block,
  ) {
    this.home = home(this);
  }

  get view(): DataView {
    return (this.window ??= new DataView(this.buffer));
  }

  /** A Buffer, which the public types can't name. */
  get bytes(): Uint8Array {
    return (this.buffered ??= Buffer.from(this.buffer));
  }
}

/** The duty to free a block, which `own` takes on. */
export interface Owner {
  readonly free: () => void;
  /** Set where a signature chose it, and `own` may replace it. */
  readonly isDefault?: boolean;
  readonly hasFinalizer?: boolean;
}

/** The JavaScript function behind a block of code, and the number of pointers in memory that hold it. */
export interface Script {
  run: AnyFunction | undefined;
  holders: number;
}

export class Block {
  declare region: Region | undefined;
  /** Its bounds, as offsets in the region. */
  declare from: number;
  declare to: number;
  /** The user's buffer that it borrows from. */
  declare source: Bytes | undefined;
  /** The type that it was allocated for, if that has pointers. */
  declare type: CType | undefined;
  declare allocation: Allocation;
  /** Why the block can no longer be used. */
  declare ended: string | undefined;
  declare owner: Owner | undefined;
  /** For a foreign block, the pointer in JavaScript's memory that it was read from. */
  declare origin: Place | undefined;

  /** As it stands, a foreign block. One comes with every pointer from C, so it leaves its bounds to the prototype. */
  constructor(allocation: Allocation) {
    this.allocation = allocation;
    this.ended = this.origin = undefined;
  }

  get isForeign(): boolean {
    return this.region === undefined;
  }

  /** The bytes from `address` to the end. It is negative outside the block, and Infinity in a foreign one. */
  roomAt(address: number): number {
    const { region } = this;
    if (region === undefined) return Infinity;
    const offset = address - region.base;
    return offset < this.from ? -1 : this.to - offset;
  }

  /** The address just past the end counts too. */
  contains(address: number): boolean {
    return this.region !== undefined && this.roomAt(address) >= 0;
  }

  get isDetached(): boolean {
    return this.source !== undefined && this.source.byteLength < this.to - this.from;
  }

  check(): void {
    if (this.ended !== undefined) throw new Error(this.ended);
    if (this.isDetached) throw new TypeError('the buffer behind this memory has been detached or shrunk');
  }
}

Object.assign(Block.prototype, {
  region: undefined,
  from: 0,
  to: 0,
  source: undefined,
  type: undefined,
  owner: undefined,
});

/** A block that has bounds, or can have an owner. */
export class FullBlock extends Block {
  constructor(allocation: Allocation, region?: Region, from = 0, to = 0, source?: Bytes, type?: CType) {
    super(allocation);
    this.region = region;
    this.from = from;
    this.to = to;
    this.source = source;
    this.type = type;
    this.owner = undefined;
  }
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
  owners: number;
  /** Finds out the address of its end, when that first matters. */
  measure: (() => number) | undefined;
  /** Whether JavaScript has stored a pointer in it. Nobody tells us when C frees it, so that is then kept for good. */
  isAnchored: boolean;
  hasFinalizer: boolean;
  /** Whether its deallocator may only drop a reference, so that C's own pointers to it may outlive its owners. */
  mayBeCounted: boolean;
  isFreed: boolean;
  /** The allocations that have a pointer to it, by that pointer's address. */
  holders: Map<number, WeakRef<Allocation>> | undefined;
  mostHolders: number;
}

export class Allocation {
  /** The block of a pointer that is found to lie in it. A placeholder has none. */
  declare block: Block | undefined;
  declare readonly start: number;
  /** What it is known to span, relative to `start`. */
  declare low: number;
  declare high: number;
  declare foreign: Foreign | undefined;
  declare script: Script | undefined;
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
  /** Whether, since it was touched, it has been in a call with memory in which C could store a pointer to it. */
  declare isEntangled: boolean;
  /** Whether it has only been an argument, of a parameter that gets a new one all the time. */
  declare isPassing: boolean;
  /** Whether a call in progress reached it when the runtime last settled. */
  declare isReached: boolean;
  /** Whether one of its pointers leads to a buffer, which can be detached, or to what has been disposed of. */
  declare isFragile: boolean;
  /** What its pointers point to, by their offset from `start`. */
  declare kept: Map<number, Place> | undefined;
  /** What else they may have pointed to since it was touched, which a call in progress may still be using. */
  declare suspects: Set<Allocation> | undefined;
  declare shapes: Map<number, Shape> | undefined;
  /** The latest place that `shapes` is known to cover. */
  declare watched: Place | undefined;
  /** The buffers over it that users hold, by their range. */
  declare buffers: Map<string, ArrayBuffer> | undefined;
  /** For a terminated copy of some text, where that text is. */
  declare original: Place | undefined;

  constructor(block: Block | undefined, start: number, size: number) {
    this.block = block;
    this.start = start;
    this.low = this.uses = 0;
    this.high = size;
    this.needsCare = true;
    this.wasRecent =
      this.isRecent =
      this.isTouched =
      this.isEntangled =
      this.isPassing =
      this.isReached =
      this.isFragile =
        false;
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

export const foreignBlock = (): Block => new Block(UNTRACKED);

/** Replaces a placeholder. `address` is any in a foreign block. */
export function allocationOf(block: Block, address = 0): Allocation {
  const { allocation, region, from, to } = block;
  if (allocation.block !== undefined) return allocation;
  if (region !== undefined) return (block.allocation = new Allocation(block, region.base + from, to - from));
  block.allocation = new Allocation(block, address, 1);
  block.allocation.foreign = {
    aliases: [],
    owners: 0,
    measure: undefined,
    isAnchored: false,
    hasFinalizer: false,
    mayBeCounted: false,
    isFreed: false,
    holders: undefined,
    mostHolders: 1024,
  };
  return block.allocation;
}
