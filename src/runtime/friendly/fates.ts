// The arguments that a call ends, or that C takes over.
import { mismatch } from '../errors.js';
import { type Allocation, UNTRACKED } from '../memory/allocation.js';
import { Block, foreignBlock } from '../memory/block.js';
import { anchor, lifeIn } from '../memory/kin.js';
import { disarm, endUse, giveUp, pin } from '../memory/owners.js';
import { Place, placeOf } from '../memory/place.js';
import { allocationAt } from '../memory/recent.js';
import { WeakList } from '../memory/weak-list.js';
import { PLACE } from '../shared.js';
import type { CType } from '../types/c-type.js';
import { ArrayHandle } from '../values/array.js';
import { newPointer } from '../values/pointer.js';
import { resolved } from '../values/stand-in.js';
import { isHandle } from './handles.js';
import type { Args } from './plan.js';
import { borrowFrom, contents, ownedIn } from './relations.js';

/** Memory may hold the place that a pointer has, so that stays as it is. */
const repoint = (pointer: unknown, place: Place): unknown => Reflect.set(Object(pointer), PLACE, place);

/**
 * A borrowed pointer to an owned object gives way to that object's latest owner, which would otherwise free it again. The first member
 * of an object has its address, but not its type. The pointer that a deallocator is given is no handle, and knows of no owner.
 */
export function asOwner(value: unknown, target: CType): unknown {
  const place = placeOf(value);
  if (place === undefined || place.block.owner !== undefined || place.block.ended !== undefined) return value;
  const object = isHandle(value) ? allocationAt(place.address) : place.block.allocation;
  const block = object?.start === place.address ? object.foreign?.owners.at(-1) : undefined;
  const isSame = block && [place.type, target].some((type) => type === block.owner?.type);
  return isSame ? newPointer(new Place(place.type, block, place.word, place.isConst)) : value;
}

const DESTROYED = Object.assign(new Block(UNTRACKED), { ended: 'this object has been freed by a call that ends it' });

export function end(value: unknown): void {
  const place = placeOf(value);
  const filled = place && !place.block.isForeign ? contents.get(place.block) : undefined;
  if (place?.block.owner) disarm(place.block);
  else if (filled && filled.allocation.start === place?.address) disarm(filled);
  else if (place?.block.isForeign && isHandle(value))
    repoint(value, new Place(place.type, DESTROYED, place.word, place.isConst));
}

/** The handle is borrowed from `taker` from now on. So is the object, unless it has another owner. */
export function handOver(value: unknown, taker: Place | undefined): void {
  const place = placeOf(value);
  if (place === undefined) return;
  const { block } = place;
  const own = block.owner && block.allocation;
  const home = taker && ownedIn(taker);
  giveUp(block, home && home !== own ? lifeIn(home) : undefined);
  if (!taker || !home?.foreign?.unfreed) return;
  anchor(home);
  if (block.ended !== undefined) return;
  const borrowed = new Place(place.type, foreignBlock(), place.word, place.isConst);
  borrowFrom(taker, borrowed);
  if (place.isPointer) repoint(value, borrowed);
  if (!own?.foreign || own.foreign.unfreed > 0) return;
  own.foreign.taker = home;
  (home.foreign.taken ??= new WeakList()).add(own);
}

export function checkTakable(value: unknown, what: string): void {
  if (value !== null && !placeOf(value)?.block.isForeign)
    throw new TypeError(`C takes over ${what} and will free it, so it can't be memory that JavaScript made`);
}

/** The objects that C takes over from an array, for each call in progress. None is freed until its call has ended. */
export class TakenItems {
  private readonly calls = new WeakMap<Args, { items: unknown[]; uses: (Allocation | undefined)[] }>();

  constructor(
    private readonly what: string,
    private readonly target: CType,
  ) {}

  hold(call: Args, array: unknown): void {
    if (array === null) return;
    if (!Array.isArray(array) && !(array instanceof ArrayHandle))
      throw mismatch('an array', array, `C takes over ${this.what}`);
    const items = [...array].map((each) => asOwner(resolved(each), this.target));
    for (const each of items) checkTakable(each, this.what);
    this.calls.set(call, { items, uses: items.map((each) => pin(placeOf(each))) });
  }

  handOver(call: Args, taker: Place | undefined): void {
    for (const each of this.calls.get(call)?.items ?? []) handOver(each, taker);
  }

  letGo(call: Args): void {
    this.calls.get(call)?.uses.forEach(endUse);
    this.calls.delete(call);
  }
}
