// The arguments that a call ends, or that C takes over.
import { UNTRACKED } from '../memory/allocation.js';
import { Block, foreignBlock } from '../memory/block.js';
import { disarm, giveUp } from '../memory/owners.js';
import { Place, placeOf } from '../memory/place.js';
import { allocationAt } from '../memory/recent.js';
import { WeakList } from '../memory/weak-list.js';
import { PLACE } from '../shared.js';
import type { CType } from '../types/c-type.js';
import { newPointer } from '../values/pointer.js';
import { isHandle } from './handles.js';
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

/** Unless the object has another owner, it is borrowed from `taker` from now on. */
export function handOver(value: unknown, taker: Place | undefined): void {
  const place = placeOf(value);
  if (place === undefined) return;
  const { block } = place;
  const own = block.owner && block.allocation;
  giveUp(block);
  const home = taker && ownedIn(taker);
  if (!taker || !home?.foreign?.unfreed || own?.foreign?.unfreed || block.ended !== undefined) return;
  const borrowed = new Place(place.type, foreignBlock(), place.word, place.isConst);
  borrowFrom(taker, borrowed);
  if (place.isPointer) repoint(value, borrowed);
  if (!own?.foreign) return;
  own.foreign.taker = home;
  (home.foreign.taken ??= new WeakList()).add(own);
}
