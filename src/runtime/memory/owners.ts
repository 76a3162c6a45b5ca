// Memory that is freed by a call: what `own`, `handle` and `callback` give. Each owner has a block of its own, which
// ends when that owner is disposed of. A C object that counts references can have several owners, and the pointers that
// were only found to lie in it end with the last.
import { keepingErrors } from '../host/errno.js';
import { wordAt } from '../host/heap.js';
import { shared } from '../shared.js';
import { remove } from './address-index.js';
import { type Allocation, allocationOf, type Foreign } from './allocation.js';
import { Block, FREED, FullBlock, foreignBlock, type Owner } from './block.js';
import { withdraw } from './expose.js';
import { setKept } from './keep.js';
import { Kept } from './kept.js';
import { bequeath, holdsFor, lifeIn, takenBy } from './kin.js';
import { Life } from './lives.js';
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
    new FinalizationRegistry<{ owner: Owner; kept?: Kept; life?: Life }>(({ owner, life = owner.life }) => {
      // The object's other owners come first.
      queueMicrotask(() => keepingErrors(() => life?.close()));
      keepingErrors(() => owner.free());
    }),
);

export function takeOwnership(block: Block, address: number, owner: Owner): void {
  const allocation = allocationOf(block, address);
  block.owner = owner;
  const { foreign } = allocation;
  if (!foreign) return remember(allocation);
  // Pushing to an empty array would make room for many.
  if (foreign.owners.length === 0) foreign.owners = [block];
  else foreign.owners.push(block);
  foreign.unfreed++;
  foreign.taker = undefined;
  refile(allocation);
}

/** Says whether it was the last. */
function dropOwner({ owners }: Foreign, block: Block): boolean {
  if (owners[owners.length - 1] === block) owners.pop();
  else owners.splice(owners.indexOf(block), 1);
  return owners.length === 0;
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
  const isSame = first === undefined || start === address || (first === given && known?.unfreed === 0);
  const block = isSame && known?.isFreed !== true ? given : foreignBlock();
  const allocation = allocationOf(block, address);
  const { foreign } = allocation;
  if (foreign?.owners.length === 0) {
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
  const { foreign } = allocation;
  if (!foreign) return finalizers.register(place.block, { owner }, owner);
  foreign.hasFinalizer = true;
  foreign.life?.unanchor();
  finalizers.register(
    allocation,
    { owner, kept: (allocation.kept ??= new Kept()), life: (foreign.life ??= new Life()) },
    owner,
  );
}

function release(block: Block): void {
  block.check();
  const { owner, allocation } = block;
  if (!owner) return;
  finalizers.unregister(owner);
  block.owner = undefined;
  const { foreign } = allocation;
  if (foreign) foreign.unfreed--;
  if (!foreign || !dropOwner(foreign, block)) return;
  foreign.hasFinalizer = false;
  foreign.aliases.push(block);
  if (foreign.isAnchored || foreign.unfreed > 0) refile(allocation);
  else remove(allocation);
}

/** A call has done what the owner would. It may have been disposed of during that very call. */
export function disarm(block: Block): void {
  const { owner } = block;
  if (!owner) return;
  owner.free = () => {};
  dispose(block);
  // Whichever of an object's owners comes last waits for its children, and that must be one which still has a reference.
  const at = disposals.findIndex((each) => each.owner === owner);
  if (at > 0) disposals.unshift(...disposals.splice(at, 1));
}

/** C has taken the object over, for `taker` to free if that is known. It may have been disposed of during that very call. */
export function giveUp(block: Block, taker?: Life): void {
  const { owner, allocation } = block;
  if (!owner) return;
  const { foreign } = allocation;
  const isLast = (foreign?.unfreed ?? 1) === 1;
  const life = isLast ? (foreign?.life ?? owner.life) : lifeIn(allocation);
  // An object with other references may outlive its taker, and needs what is kept through the taker until then.
  if (life?.isTaken || !isLast) taker?.outlastOwners();
  if (taker) life?.passUsers(taker);
  if (block.ended === undefined) release(block);
  else disarm(block);
  life?.outlastOwners();
  life?.passParents(taker);
  if (isLast) life?.close();
}

function endAliases(allocation: Allocation, { aliases }: Foreign, message: string): void {
  for (const alias of aliases) alias.ended ??= message;
  withdraw(allocation);
}

/** Before the deallocator of the object, or of its taker, is called. */
function markFreed(allocation: Allocation): void {
  if (allocation.foreign) allocation.foreign.isFreed = true;
  forget(allocation);
}

/** After it. */
function cutOff(allocation: Allocation): void {
  allocation.kept?.forEach((_, slot) => setKept(allocation, slot, undefined));
  buryPointersTo(allocation);
}

function endTaken(allocation: Allocation): void {
  if (allocation.foreign) endAliases(allocation, allocation.foreign, FREED);
  markFreed(allocation);
}

/** That of the object, if this is the owner that will free it. */
const endingLife = ({ foreign }: Allocation, owner: Owner): Life | undefined =>
  foreign?.unfreed === 1 ? foreign.life : owner.life;

function free({ allocation, owner }: Disposal): void {
  const { foreign } = allocation;
  const life = endingLife(allocation, owner);
  const isLast = foreign !== undefined && --foreign.unfreed === 0;
  const taken = isLast && foreign.taken ? takenBy(allocation) : undefined;
  if (isLast) {
    markFreed(allocation);
    taken?.forEach(endTaken);
    if (life?.kept) bequeath(life);
  }
  try {
    owner.free();
  } finally {
    if (isLast) cutOff(allocation);
    taken?.forEach(cutOff);
    life?.close();
  }
}

const isArgument = ({ uses }: Allocation): boolean => uses > 0;
const isHeld = ({ uses, isReached }: Allocation): boolean => uses > 0 || (isReached && hasHolders());
const isInUse = (allocation: Allocation): boolean => holdsFor(allocation, isHeld);

/** Whether the block has an owner, which could not free it now. */
export const mustWait = ({ owner, ended, allocation }: Block): boolean =>
  owner !== undefined &&
  ended === undefined &&
  (holdsFor(allocation, isArgument) || Boolean(endingLife(allocation, owner)?.users));

/** Frees the object, unless that has to wait. Meanwhile C may still hand out pointers to it, which then work until it is freed. */
function proceed(disposal: Disposal): void {
  const { allocation, owner } = disposal;
  const { foreign } = allocation;
  const isBusy = isInUse(allocation);
  const life = endingLife(allocation, owner);
  if (!isBusy && !life?.users) {
    if (foreign?.unfreed === 1 && allocation.block?.ended === undefined) endAliases(allocation, foreign, FREED);
    return free(disposal);
  }
  if (foreign?.owners.length === 0 && !allocation.script && allocation.block?.ended !== undefined)
    foreign.aliases.push((allocation.block = new Block(allocation)));
  if (isBusy) disposals.push(disposal);
  else if (life) life.waiting = () => (settleFor(allocation), proceed(disposal));
}

/** Runs `free` once no call is using the memory. */
export const afterUse = ({ allocation }: Block, free: () => void): void => proceed({ allocation, owner: { free } });

export function dispose(block: Block, message: string = FREED): void {
  if (block.ended !== undefined) return;
  const { owner, allocation } = block;
  if (!owner) throw new TypeError('only what own(), handle() or callback() returned can be disposed');
  settleFor(allocation);
  block.ended = message;
  if (owner.hasFinalizer) finalizers.unregister(owner);
  const { foreign } = allocation;
  if (foreign && dropOwner(foreign, block)) endAliases(allocation, foreign, message);
  proceed({ allocation, owner });
}

/** To be called when a call has ended and `disposals` is not empty. */
export function finishDisposals(): void {
  const isUnchanged = touched.arguments.every(isArgument);
  if (disposals.every(({ allocation }) => allocation.uses > 0 || (isUnchanged && isInUse(allocation)))) return;
  if (hasHolders()) settle();
  const next = (): number => disposals.findIndex(({ allocation }) => !isInUse(allocation));
  for (let at; (at = next()) >= 0;) keepingErrors(() => proceed(disposals.splice(at, 1)[0]));
}

/** Puts off the freeing of an owned object until `endUse`. Unlike `hold`, it does not expect C to see the object. */
export function pin(place: Place | undefined): Allocation | undefined {
  const allocation = place?.block.allocation;
  if (allocation?.foreign === undefined) return undefined;
  allocation.uses++;
  return allocation;
}

export function endUse(use: Allocation | undefined): void {
  if (use === undefined) return;
  use.uses--;
  if (disposals.length > 0) finishDisposals();
}
