// The index from an address to the allocation that it lies in. It is asked about every pointer that comes from C, and
// mostly has no answer, so it is a hash table behind a filter that most misses stop at. An entry is listed under each
// granule that it overlaps, and larger entries use coarser granules.
//
// An entry is strong when it is made, and `retain` lets go of it. A WeakRef is slow, so a slab has one entry, and lists
// its own objects: those that are recent, and those that keep something alive. For any other, the slab stands in.
//
// A WeakRef also keeps its target from dying young, so that a loop which makes buffers would fill hundreds of megabytes. A
// WeakSet does not. So a buffer first joins a cohort, whose survivors get WeakRefs when one is looked for, or it grows old.
import { canListSurvivors, releaseWeakTargets, survivors } from '../host/collector.js';
import { shared } from '../shared.js';
import type { Allocation } from './allocation.js';
import type { Region } from './block.js';

export interface Entry {
  readonly start: number;
  readonly end: number;
  readonly level: number;
  reference: Reference;
}

export interface Members {
  /** In order. */
  readonly offsets: number[];
  readonly allocations: Reference[];
  /** The addresses that the slab has stood in for. */
  strays?: Set<number>;
  /** The text that its objects point to. That leads nowhere, so the slab can keep it for them. */
  texts?: Set<Region>;
}

/** A WeakRef, a cohort, or the allocation itself. */
interface Reference {
  deref(): Allocation | undefined;
  /** For a cohort, until it is promoted. The entries that still refer to it after that are dead. */
  young?: WeakSet<Allocation>;
}

const NOTHING: Reference = { deref: () => undefined };

/** Granules to the byte, for each level. An entry spans at most 16 of them, except at the last. */
const SCALES = [2 ** -9, 2 ** -15, 2 ** -21, 2 ** -27];
const LEAST_BUCKETS = 4096;
/**
 * Before the buckets there is a filter: a flag for each page, modulo this many, that is set if an entry overlaps it.
 * native/tray.h reads it too.
 */
const PAGES = 2 ** 16;
/** These cohorts together are more than the engine makes between two collections of its young generation. */
const [COHORTS, COHORT_SIZE] = [16, 1024];

export const filter = shared('address filter', () => new Uint8Array(PAGES));
const index = shared('address index', () => ({
  buckets: new Array<Entry[] | undefined>(LEAST_BUCKETS).fill(undefined),
  entries: new Array<Entry>(),
  /** The number of entries at which the dead ones are next swept out. */
  sweepAt: LEAST_BUCKETS / 4,
  /** The searches since then that got past the filter in vain. One that met a dead entry counts many times. */
  misses: 0,
  /** The latest first, and how many have joined that. */
  cohorts: new Array<Reference>(),
  joined: 0,
}));

export const mayBeListed = (address: number): boolean => filter[(address / 4096) & (PAGES - 1)] !== 0;

const bucketOf = (granule: number, level: number): number =>
  ((granule | 0) + level * 1021) & (index.buckets.length - 1);

function list(entry: Entry, isAdded: boolean): void {
  const { start, end, level } = entry;
  for (let granule = Math.floor(start * SCALES[level]); granule < end * SCALES[level]; granule++) {
    const at = bucketOf(granule, level);
    const bucket = index.buckets[at];
    if (isAdded && bucket) bucket.push(entry);
    else if (isAdded) index.buckets[at] = [entry];
    else index.buckets[at] = bucket && bucket.length > 1 ? bucket.filter((each) => each !== entry) : undefined;
  }
  const first = Math.floor(start / 4096);
  if (isAdded)
    for (let page = first; page < Math.min(end / 4096, first + PAGES); page++) filter[page & (PAGES - 1)] = 1;
}

function promote(cohort: Reference): void {
  if (cohort.young === undefined) return;
  for (const member of survivors(cohort.young))
    if (member.entry?.reference === cohort) member.entry.reference = new WeakRef(member);
  cohort.young = undefined;
}

function join(allocation: Allocation): Reference {
  if (index.cohorts[0]?.young === undefined || index.joined === COHORT_SIZE) {
    index.cohorts.unshift({ ...NOTHING, young: new WeakSet() });
    index.cohorts.splice(COHORTS).forEach(promote);
    index.joined = 0;
  }
  index.joined++;
  index.cohorts[0].young?.add(allocation);
  return index.cohorts[0];
}

function sweep(): void {
  index.entries = index.entries.filter(({ reference }) => reference.young ?? reference.deref());
  index.sweepAt = Math.max(LEAST_BUCKETS / 4, 2 * index.entries.length);
  index.buckets = new Array<undefined>(2 ** Math.ceil(Math.log2(4 * index.sweepAt))).fill(undefined);
  index.misses = 0;
  filter.fill(0);
  for (const entry of index.entries) list(entry, true);
  releaseWeakTargets();
}

export function remove(allocation: Allocation): void {
  const { entry } = allocation;
  if (entry === undefined) return;
  list(entry, false);
  // It stays among the entries until the next sweep, and must keep nothing alive meanwhile.
  entry.reference = NOTHING;
  allocation.entry = undefined;
}

/** The number of members that start at or before `offset`. */
function rank({ offsets }: Members, offset: number): number {
  let [low, high] = [0, offsets.length];
  if (high === 0 || offsets[high - 1] <= offset) return high;
  while (low < high) {
    const middle = (low + high) >> 1;
    if (offsets[middle] <= offset) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** The slab's list, if the allocation is one of the objects in a slab. */
function membersAround({ block }: Allocation): Members | undefined {
  return block?.region?.home === block ? undefined : block?.region?.members;
}

/** Lists an allocation over all that it is known to span, unless it already is. */
export function add(allocation: Allocation): void {
  const { block, entry, low, high } = allocation;
  const members = membersAround(allocation);
  if (block && members) {
    const at = rank(members, block.from);
    if (at > 0 && members.offsets[at - 1] === block.from) return;
    if (at === members.offsets.length)
      return void (members.offsets.push(block.from), members.allocations.push(allocation));
    members.offsets.splice(at, 0, block.from);
    members.allocations.splice(at, 0, allocation);
    return;
  }
  // What the runtime allocates has spare bytes, so a pointer to its end is its own.
  const end = allocation.start + high + (block?.region && !block.source ? 1 : 0);
  const start = allocation.start + low;
  if (entry?.start === start && entry.end === end) return;
  remove(allocation);
  if (index.entries.length >= index.sweepAt) sweep();
  const fitting = SCALES.findIndex((scale) => (end - start) * scale <= 16);
  allocation.entry = { start, end, level: fitting < 0 ? SCALES.length - 1 : fitting, reference: allocation };
  index.entries.push(allocation.entry);
  list(allocation.entry, true);
}

function weak(allocation: Allocation, old: Reference): Reference {
  if (old !== allocation) return old;
  const region = allocation.block?.region;
  const hasOwnBuffer = region !== undefined && !region.members && !region.isText;
  return hasOwnBuffer && canListSurvivors() ? join(allocation) : new WeakRef(allocation);
}

/** Whether the slab can't stand in for an object. */
function needsListing({ block, kept, original }: Allocation, members: Members): boolean {
  if (original || block?.owner) return true;
  for (const target of kept?.values() ?? []) {
    const {
      region,
      allocation: { foreign, script },
    } = target.block;
    if (region?.isText) (members.texts ??= new Set()).add(region);
    else if (region || script || foreign?.hasFinalizer) return true;
  }
  return false;
}

/** For what is no longer recent. `isStrong`: being listed is to keep it alive. */
export function retain(allocation: Allocation, isStrong: boolean): void {
  const { block, entry } = allocation;
  if (entry) entry.reference = isStrong ? allocation : weak(allocation, entry.reference);
  const members = membersAround(allocation);
  const at = block && members ? rank(members, block.from) - 1 : -1;
  if (!block || members?.offsets[at] !== block.from) return;
  const { offsets, allocations, strays = [] } = members;
  if (needsListing(allocation, members)) {
    // A pointer that has only the slab must be able to follow this object's pointers too.
    if (![...strays].some((address) => block.contains(address))) allocations[at] = weak(allocation, allocations[at]);
  } else if (at === offsets.length - 1) {
    for (const each of [offsets, allocations]) each.pop();
  } else {
    for (const each of [offsets, allocations]) each.splice(at, 1);
  }
}

function memberAt({ members, base }: Region, address: number): Allocation | undefined {
  const at = members ? rank(members, address - base) : 0;
  const allocation = at > 0 ? members?.allocations[at - 1].deref() : undefined;
  if (allocation?.block?.contains(address)) return allocation;
  if (members) (members.strays ??= new Set()).add(address);
  return undefined;
}

/** An entry for C's memory may have outlived it, so JavaScript's memory comes first, and then what has an owner. */
function search(bucket: readonly Entry[], address: number, best: Allocation | undefined): Allocation | undefined {
  for (let i = bucket.length - 1; i >= 0; i--) {
    const entry = bucket[i];
    if (address < entry.start || address >= entry.end) continue;
    promote(entry.reference);
    const allocation = entry.reference.deref();
    if (allocation === undefined) index.misses += 256;
    if (allocation?.block === undefined) continue;
    const { block } = allocation;
    // A buffer can be resized, or detached, which leaves it no length.
    if (block.source) block.to = block.source.byteLength || block.to;
    if (block.region && !block.isDetached) return memberAt(block.region, address) ?? allocation;
    if (allocation.foreign && (best === undefined || (best.foreign?.owners === 0 && allocation.foreign.owners > 0)))
      best = allocation;
  }
  return best;
}

export function find(address: number): Allocation | undefined {
  let best: Allocation | undefined;
  for (let level = 0; level < SCALES.length; level++) {
    const bucket = index.buckets[bucketOf(address * SCALES[level], level)];
    if (bucket !== undefined) best = search(bucket, address, best);
    if (best !== undefined && best.foreign === undefined) break;
  }
  if (best === undefined && ++index.misses > 32 * index.sweepAt) {
    index.cohorts.forEach(promote);
    sweep();
  }
  return best;
}
