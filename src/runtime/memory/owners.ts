// Memory that is freed by a call: what `own`, `handle` and `callback` give. Each owner has a block of its own, which
// ends when that owner is disposed of. A C object that counts references can have several owners, and the pointers that
// were only found to lie in it end with the last.
import { keepingErrors } from '../host/errno.js';
import { wordAt } from '../host/heap.js';
import { shared } from '../shared.js';
import { remove } from './address-index.js';
import { type Allocation, allocationOf } from './allocation.js';
import { type Block, FREED, FullBlock, foreignBlock, type Owner } from './block.js';
import { withdraw } from './expose.js';
import { setKept } from './keep.js';
import { Kept } from './kept.js';
import type { Place } from './place.js';
import { forget, refile, remember } from './recent.js';
import { hasHolders, settle, settleFor, touched } from './settle.js';
import { buryPointersTo } from './tombs.js';

interface Disposal {
  readonly allocation: Allocation;
  readonly owner: Owner;
}

/** Those that wait for a call that is using the memory. */
export const disposals: Disposal[] = shared('disposals', () => []);

/** The table comes along, so that what was stored in the memory is still there for its destructor. */
const finalizers = shared(
  'finalizers',
  () =>
    new FinalizationRegistry<{ owner: Owner; kept: unknown }>(({ owner }) =>
      keepingErrors(() => (owner.life ?? owner).free()),
    ),
);

export function takeOwnership(block: Block, address: number, owner: Owner): void {
  const allocation = allocationOf(block, address);
  block.owner = owner;
  if (!allocation.foreign) return remember(allocation);
  allocation.foreign.owners++;
  refile(allocation);
}

export interface Ownership {
  readonly owner: Owner;
  /** The address of the object's end, as far as it can be told. */
  readonly measure: () => number;
  readonly mayBeCounted: boolean;
}

/** The allocation of the C object that starts at `place`. */
function objectAt(place: Place, { measure, mayBeCounted }: Ownership): Allocation {
  const { address, block: given } = place;
  const { start, block: first, foreign: known } = given.allocation;
  const isSame = first === undefined || start === address || (first === given && known?.owners === 0);
  const block = isSame && known?.isFreed !== true ? given : foreignBlock();
  const allocation = allocationOf(block, address);
  const { foreign } = allocation;
  if (foreign?.owners === 0) {
    allocation.block = block;
    foreign.mayBeCounted = mayBeCounted;
    foreign.measure = measure;
    foreign.aliases.push(block);
  }
  const { origin } = block;
  if (origin && !origin.block.ended && !origin.block.isDetached && wordAt(origin.address) === address) {
    const holder = allocationOf(origin.block);
    remember(holder);
    setKept(holder, origin.address - holder.start, place.as(place.type));
  }
  block.origin = undefined;
  return allocation;
}

/** Moves a pointer to a block of its own, which has the owner. */
export function ownPointer(place: Place, ownership: Ownership): void {
  const { block: old } = place;
  const { owner } = ownership;
  old.check();
  if (old.owner?.isDefault) release(old);
  if (old.owner) throw new TypeError('this memory already has an owner');
  const allocation = old.isForeign ? objectAt(place, ownership) : allocationOf(old);
  place.block = new FullBlock(allocation, old.region, old.from, old.to, old.source, old.type);
  takeOwnership(place.block, place.address, owner);
  if (!owner.hasFinalizer) return;
  if (allocation.foreign) allocation.foreign.hasFinalizer = true;
  finalizers.register(
    allocation.foreign ? allocation : place.block,
    { owner, kept: allocation.foreign && (allocation.kept ??= new Kept()) },
    owner,
  );
}

export function release(block: Block): void {
  block.check();
  const { owner, allocation } = block;
  if (!owner) return;
  finalizers.unregister(owner);
  block.owner = undefined;
  const { foreign } = allocation;
  if (!foreign || --foreign.owners > 0) return;
  foreign.hasFinalizer = false;
  foreign.aliases.push(block);
  if (foreign.isAnchored) refile(allocation);
  else remove(allocation);
}

function free({ allocation, owner }: Disposal): void {
  const { foreign } = allocation;
  const isLast = foreign?.owners === 0 && !disposals.some((each) => each.allocation === allocation);
  if (foreign && isLast) {
    foreign.isFreed = true;
    forget(allocation);
  }
  try {
    (owner.life ?? owner).free();
  } finally {
    if (isLast) {
      allocation.kept?.forEach((_, slot) => setKept(allocation, slot, undefined));
      buryPointersTo(allocation);
    }
  }
}

const isInUse = ({ uses, isReached }: Allocation): boolean => uses > 0 || (isReached && hasHolders());

export function dispose(block: Block, message: string = FREED): void {
  if (block.ended !== undefined) return;
  const { owner, allocation } = block;
  if (!owner) throw new TypeError('only what own(), handle() or callback() returned can be disposed');
  settleFor(allocation);
  block.ended = message;
  if (owner.hasFinalizer) finalizers.unregister(owner);
  const { foreign } = allocation;
  if (foreign && --foreign.owners === 0) {
    for (const alias of foreign.aliases) alias.ended = message;
    withdraw(allocation);
  }
  if (isInUse(allocation)) disposals.push({ allocation, owner });
  else free({ allocation, owner });
}

/** To be called when a call has ended and `disposals` is not empty. */
export function finishDisposals(): void {
  const isUnchanged = touched.arguments.every(({ uses }) => uses > 0);
  if (disposals.every(({ allocation }) => allocation.uses > 0 || (isUnchanged && isInUse(allocation)))) return;
  if (hasHolders()) settle();
  const next = (): number => disposals.findIndex(({ allocation }) => !isInUse(allocation));
  for (let at; (at = next()) >= 0;) keepingErrors(() => free(disposals.splice(at, 1)[0]));
}
