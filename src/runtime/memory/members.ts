// The objects in a slab that C has seen. The index has one entry for a whole slab, and the slab lists those objects that
// are recent, and those that keep something alive. For any other, the slab stands in.
import type { Allocation } from './allocation.js';
import type { Region } from './block.js';

/** A WeakRef, a cohort, or the allocation itself. */
export interface Reference {
  deref(): Allocation | undefined;
}

export class Members {
  /** In order. */
  private readonly offsets: number[] = [];
  private readonly references: Reference[] = [];
  /** The references before this index need no pruning. */
  private pruned = 0;
  /** The addresses that the slab has stood in for. */
  private strays: Set<number> | undefined;
  /** The text that its objects point to. That leads nowhere, so the slab can keep it for them. */
  private texts: Set<Region> | undefined;

  get count(): number {
    return this.offsets.length;
  }

  /** The number of members that start at or before `offset`. */
  private rank(offset: number): number {
    const { offsets } = this;
    let [low, high] = [0, offsets.length];
    if (high === 0 || offsets[high - 1] <= offset) return high;
    while (low < high) {
      const middle = (low + high) >> 1;
      if (offsets[middle] <= offset) low = middle + 1;
      else high = middle;
    }
    return low;
  }

  /** The list keeps it alive until it is pruned. */
  add(allocation: Allocation, offset: number): void {
    const { offsets, references } = this;
    const at = this.rank(offset);
    if (at > 0 && offsets[at - 1] === offset) return;
    this.pruned = Math.min(this.pruned, at);
    if (at === offsets.length) return void (offsets.push(offset), references.push(allocation));
    offsets.splice(at, 0, offset);
    references.splice(at, 0, allocation);
  }

  at(address: number, offset: number): Allocation | undefined {
    const at = this.rank(offset);
    const allocation = at > 0 ? this.references[at - 1].deref() : undefined;
    if (allocation?.block?.contains(address)) return allocation;
    (this.strays ??= new Set()).add(address);
    return undefined;
  }

  /** Whether the slab can't stand in for an object. */
  private needsListing({ block, kept, original }: Allocation): boolean {
    let isNeeded = original !== undefined || block?.owner !== undefined;
    kept?.forEach(({ block: { region, allocation } }) => {
      if (region?.isText) (this.texts ??= new Set()).add(region);
      else if (region || allocation.script || allocation.foreign?.hasFinalizer) isNeeded = true;
    });
    return isNeeded;
  }

  private lastingReference(allocation: Allocation): Reference | undefined {
    if (!this.needsListing(allocation)) return undefined;
    // A pointer that has only the slab must be able to follow this object's pointers too.
    const hasStray = this.strays && [...this.strays].some((address) => allocation.block?.contains(address));
    return hasStray ? { deref: () => allocation } : new WeakRef(allocation);
  }

  /** Stops keeping alive the objects that are no longer recent. */
  prune(): void {
    const { offsets, references } = this;
    let [count, firstRecent] = [this.pruned, Infinity];
    for (let i = count; i < offsets.length; i++) {
      let reference: Reference | undefined = references[i];
      if (isAllocation(reference) && reference.isRecent) firstRecent = Math.min(firstRecent, count);
      else if (isAllocation(reference)) reference = this.lastingReference(reference);
      if (reference === undefined) continue;
      offsets[count] = offsets[i];
      references[count++] = reference;
    }
    if (count < offsets.length) offsets.length = references.length = count;
    this.pruned = Math.min(firstRecent, count);
  }
}

const isAllocation = (reference: Reference): reference is Allocation => 'isRecent' in reference;
