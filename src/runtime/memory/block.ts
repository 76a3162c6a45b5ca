// A region is an ArrayBuffer whose address is known. A block is a stretch of memory as its handles see it: its bounds, and
// whether it may still be used. It lies in a region, or is foreign: C gave it to us, and its bounds are unknown.
//
// Fields are only declared, and then set in the constructor: initialising them twice is a good part of a call's cost.
import type { Window } from '../host/address-space.js';
import type { CType } from '../types/c-type.js';
import type { Bytes } from '../typings.js';
import { type Allocation, UNTRACKED } from './allocation.js';
import type { Life } from './lives.js';
import type { Members } from './members.js';
import type { Place } from './place.js';

export const FREED = 'this memory has been freed by dispose()';
export const DETACHED = 'the buffer behind this memory has been detached or shrunk';

export class Region implements Window {
  /** What a view of the buffer is a part of. */
  home: Block;
  /** For a slab, the objects in it that C has seen. */
  members: Members | undefined;
  /** Whether it holds only small copies of strings. */
  isText = false;
  /** Whether its buffer can shrink. */
  isResizable = false;
  /** Whether an address has led here, so that a pointer may lie in it. */
  isFound = false;
  units: Window['units'];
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

  /** A Buffer, which the public types can't name. It is empty once the buffer has been detached or shrunk. */
  get bytes(): Uint8Array {
    return (this.buffered ??= this.buffer.byteLength > 0 ? Buffer.from(this.buffer) : Buffer.alloc(0));
  }
}

/** The duty to free a block, which `own` takes on. */
export interface Owner {
  free: () => void;
  /** Set where a signature chose it, and `own` may replace it. */
  readonly isDefault?: boolean;
  readonly hasFinalizer?: boolean;
  /** The function that `free` calls. */
  readonly deallocator?: unknown;
  /** That of the object. */
  readonly type?: CType;
  /** Only in JavaScript's memory, where one buffer may have many objects. One of C's has it in its allocation. */
  life?: Life;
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
  /** For a foreign block, what glancing at it has cost so far. */
  declare pointersRead: number;

  /** As it stands, a foreign block. One comes with every pointer from C, so it leaves its bounds to the prototype. */
  constructor(allocation: Allocation) {
    this.allocation = allocation;
    this.ended = this.origin = undefined;
    this.pointersRead = 0;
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
    const { source, from, to } = this;
    // The engine inlines `length`, and not `byteLength`.
    return source !== undefined && !((source as Uint8Array).length >= to - from) && source.byteLength < to - from;
  }

  check(): void {
    if (this.ended !== undefined) throw new Error(this.ended);
    if (this.isDetached) throw new TypeError(DETACHED);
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

export const foreignBlock = (): Block => new Block(UNTRACKED);
