// The index from an address to the allocation that it lies in. It is asked about every pointer that comes from C, and
// mostly has no answer, so it is a hash table behind two filters that most misses stop at. An entry is listed under each
// granule that it overlaps, and larger entries use coarser granules.
//
// An entry is strong when it is made, and `retain` lets go of it. A WeakRef is slow, so a slab has one entry for all its
// objects. A WeakRef also keeps its target from dying young, so that a loop which makes buffers would fill hundreds of
// megabytes. A WeakSet does not. So a buffer first joins a cohort, whose survivors get WeakRefs when one is looked for, or
// it grows old. So does a slab that a loop has filled, which mostly dies with all its objects before any needs a WeakRef.
import { canListSurvivors, releaseWeakTargets, survivors } from '../host/collector.js';
import { shared } from '../shared.js';
import type { Allocation } from './allocation.js';
import type { Reference } from './members.js';

export interface Entry {
  readonly start: number;
  readonly end: number;
  readonly level: number;
  reference: Cohort;
  /** How many more cohorts a slab may join. Meanwhile it keeps its objects alive, so that has to end. */
  reprieves: number;
  isInBuckets: boolean;
}

interface Cohort extends Reference {
  /** Only until it is promoted. The entries that still refer to it after that are dead. */
  young?: WeakSet<Allocation>;
}

interface Cohorts {
  /** The latest first. */
  readonly list: Cohort[];
  /** How many more objects the latest takes. */
  room: number;
}

const NOTHING: Reference = { deref: () => undefined };

/** Granules to the byte, for each level. An entry spans at most 16 of them, except at the last. */
const SCALES = [2 ** -9, 2 ** -15, 2 ** -21, 2 ** -27];
const LEAST_SWEPT = 1024;
/**
 * Before the buckets there is a filter: a flag for each page, modulo this many, that is set if an entry overlaps it.
 * native/tray.h reads it too.
 */
const PAGES = 2 ** 16;
/** `malloc` puts C's objects and ours side by side, so behind that there is a second filter with a flag for each 32 bytes. */
const [LINES, LINE] = [2 ** 20, 32];
/** These cohorts together are more than the engine makes between two collections of its young generation. */
const [COHORTS, COHORT_SIZE] = [20, 1024];

export const filter = shared('address filter', () => new Uint8Array(PAGES));
const fineFilter = shared('fine address filter', () => new Uint8Array(LINES));
const index = shared('address index', () => ({
  buckets: new Array<Entry[] | undefined>(),
  entries: new Array<Entry>(),
  /** How many of those have been put in the buckets. */
  inBuckets: 0,
  /** The number of entries at which the dead ones are next swept out. */
  sweepAt: LEAST_SWEPT,
  /** The searches since then that got past the filter in vain. One that met a dead entry counts many times. */
  misses: 0,
  buffers: { list: [], room: 0 } as Cohorts,
  slabs: { list: [], room: 0 } as Cohorts,
}));

export const mayBeListed = (address: number): boolean =>
  filter[(address / 4096) & (PAGES - 1)] !== 0 && fineFilter[(address / LINE) & (LINES - 1)] !== 0;

const bucketOf = (granule: number, level: number): number =>
  ((granule | 0) + level * 1021) & (index.buckets.length - 1);

/** Sets the flags for the units from `first` to `end`, which wrap around. */
function setFlags(flags: Uint8Array, first: number, end: number): void {
  const [from, count] = [first & (flags.length - 1), Math.min(Math.ceil(end) - Math.floor(first), flags.length)];
  // For a few, a loop beats a call into the engine.
  if (count <= 32) for (let i = 0; i < count; i++) flags[(from + i) & (flags.length - 1)] = 1;
  else flags.fill(1, from, from + count).fill(1, 0, Math.max(0, from + count - flags.length));
}

function flag({ start, end }: Entry): void {
  setFlags(filter, start / 4096, end / 4096);
  setFlags(fineFilter, start / LINE, end / LINE);
}

function list(entry: Entry, isAdded: boolean): void {
  const { start, end, level } = entry;
  entry.isInBuckets = isAdded;
  for (let granule = Math.floor(start * SCALES[level]); granule < end * SCALES[level]; granule++) {
    const at = bucketOf(granule, level);
    const bucket = index.buckets[at];
    if (isAdded && bucket) bucket.push(entry);
    else if (isAdded) index.buckets[at] = [entry];
    else index.buckets[at] = bucket && bucket.length > 1 ? bucket.filter((each) => each !== entry) : undefined;
  }
}

/** Entries wait for this until a search gets past the filter, which in many loops none does. */
function fillBuckets(): void {
  const { entries, sweepAt } = index;
  if (index.inBuckets === 0)
    index.buckets = new Array<undefined>(2 ** Math.ceil(Math.log2(4 * sweepAt))).fill(undefined);
  for (; index.inBuckets < entries.length; index.inBuckets++)
    if (entries[index.inBuckets].reference !== NOTHING) list(entries[index.inBuckets], true);
}

function weaken(allocation: Allocation): Reference {
  allocation.block?.region?.members?.prune();
  return new WeakRef(allocation);
}

function promote(cohort: Cohort): void {
  if (cohort.young === undefined) return;
  for (const member of survivors(cohort.young))
    if (member.entry?.reference === cohort) member.entry.reference = weaken(member);
  cohort.young = undefined;
}

function join(cohorts: Cohorts, allocation: Allocation): Reference {
  const { list } = cohorts;
  if (list[0]?.young === undefined || cohorts.room <= 0) {
    list.unshift({ ...NOTHING, young: new WeakSet() });
    list.splice(COHORTS).forEach(promote);
    cohorts.room = COHORT_SIZE;
  }
  cohorts.room -= allocation.block?.region?.members?.count || 1;
  list[0].young?.add(allocation);
  return list[0];
}

/** From here on, an object in a slab is garbage as soon as nothing refers to it. */
export const promoteSlabs = (): void => index.slabs.list.splice(0).forEach(promote);

function sweep(): void {
  index.entries = index.entries.filter(({ reference }) => reference.young ?? reference.deref());
  index.sweepAt = Math.max(LEAST_SWEPT, 2 * index.entries.length);
  index.buckets = [];
  index.misses = index.inBuckets = 0;
  filter.fill(0);
  fineFilter.fill(0);
  for (const entry of index.entries) {
    entry.isInBuckets = false;
    flag(entry);
  }
  releaseWeakTargets();
}

export function remove(allocation: Allocation): void {
  const { entry } = allocation;
  if (entry === undefined) return;
  if (entry.isInBuckets) list(entry, false);
  // It stays among the entries until the next sweep, and must keep nothing alive meanwhile.
  entry.reference = NOTHING;
  allocation.entry = undefined;
}

/** Lists an allocation over all that it is known to span, unless it already is. */
export function add(allocation: Allocation): void {
  const { block, entry, low, high } = allocation;
  const region = block?.region;
  if (block && region?.members && region.home !== block) return region.members.add(allocation, block.from);
  // What the runtime allocates has spare bytes, so a pointer to its end is its own.
  const end = allocation.start + high + (region && !block?.source ? 1 : 0);
  const start = allocation.start + low;
  if (entry?.start === start && entry.end === end) {
    if (entry.reference.young) entry.reference = allocation;
    return;
  }
  remove(allocation);
  if (index.entries.length >= index.sweepAt) sweep();
  const fitting = SCALES.findIndex((scale) => (end - start) * scale <= 16);
  const level = fitting < 0 ? SCALES.length - 1 : fitting;
  allocation.entry = { start, end, level, reference: allocation, reprieves: 2, isInBuckets: false };
  index.entries.push(allocation.entry);
  flag(allocation.entry);
}

function weak(allocation: Allocation, entry: Entry, isBusy: boolean): Reference {
  const region = allocation.block?.region;
  if (entry.reference !== allocation) return (region?.members?.prune(), entry.reference);
  if (region === undefined || !canListSurvivors()) return weaken(allocation);
  if (!region.members && !region.isText) return join(index.buffers, allocation);
  return isBusy && entry.reprieves-- > 0 ? join(index.slabs, allocation) : weaken(allocation);
}

/** For those that are no longer recent. `isBusy`: a loop is making small objects, and has not come to its end. */
export function retain(allocations: readonly Allocation[], isBusy: boolean): void {
  const slabs = new Set<Allocation>();
  let latest;
  for (const allocation of allocations) {
    const { block, entry, foreign, kept } = allocation;
    // Nobody tells us when C frees its memory, so what JavaScript has stored there is kept for good.
    const isStrong = foreign !== undefined && foreign.isAnchored && !foreign.hasFinalizer && Boolean(kept?.size);
    const region = block?.region;
    if (!region?.members) {
      if (entry) entry.reference = isStrong ? allocation : weak(allocation, entry, isBusy);
    } else if (region !== latest) slabs.add((latest = region).home.allocation);
  }
  for (const slab of slabs) if (slab.entry) slab.entry.reference = weak(slab, slab.entry, isBusy);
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
    if (block.region && !block.isDetached)
      return block.region.members?.at(address, address - block.region.base) ?? allocation;
    if (allocation.foreign && (best === undefined || (best.foreign?.unfreed === 0 && allocation.foreign.unfreed > 0)))
      best = allocation;
  }
  return best;
}

export function find(address: number): Allocation | undefined {
  if (index.inBuckets < index.entries.length) fillBuckets();
  let best: Allocation | undefined;
  for (let level = 0; level < SCALES.length; level++) {
    const bucket = index.buckets[bucketOf(address * SCALES[level], level)];
    if (bucket !== undefined) best = search(bucket, address, best);
    if (best !== undefined && best.foreign === undefined) break;
  }
  if (best === undefined && ++index.misses > 32 * index.sweepAt) {
    index.buffers.list.forEach(promote);
    promoteSlabs();
    sweep();
  }
  return best;
}
