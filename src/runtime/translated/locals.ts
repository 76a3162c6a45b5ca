// A routine's local objects. New memory costs more than most routines do, above all when C first sees it. So as on C's stack, the
// memory is used again once the routine has returned. A pointer that outlives the routine is still safe to follow.
import { forgetPointers } from '../memory/keep.js';
import type { Place } from '../memory/place.js';
import { settleSoon, touched } from '../memory/settle.js';
import { qualifiedOf } from '../types/c-type.js';
import type { AnyType, Cell, In, TypeOf } from '../typings.js';
import { handleFor } from '../values/cell.js';
import { type Codec, codecOf } from '../values/codec.js';
import { create, initialize } from '../values/create.js';
import { loans } from './loans.js';

/** A variable in a loop takes one in each turn, and gives none back before the routine returns. */
const MOST_OF_A_TYPE = 8;
const LARGEST = 256;
/** A variable-length array can have a new type in each call. */
const MOST_TYPES = 256;

class Spare {
  isTaken = false;
  readonly handle: object;
  readonly codec: Codec;

  constructor(
    readonly place: Place,
    readonly next: Spare | undefined,
  ) {
    this.handle = handleFor(place);
    this.codec = codecOf(place.type);
  }

  take(initial: unknown): object {
    const { place } = this;
    const { view, offset, size, block } = place;
    this.isTaken = true;
    loans.push(this);
    if (block.allocation.kept?.size) forgetPointers(place, size);
    // Each object is followed by enough spare zeros.
    for (let at = 0; at < size; at += 4) view.setInt32(offset + at, 0, true);
    if (typeof initial === 'number' || typeof initial === 'bigint') this.codec.store(place, 0, initial);
    else if (initial !== undefined) initialize(place, initial);
    return this.handle;
  }

  end(): void {
    this.isTaken = false;
  }
}

/** The latest of each type. It is emptied whenever the runtime settles, since each keeps alive what it last pointed to. */
const spares = new Map<AnyType, Spare>();
const cache = { forget: () => spares.clear() };

function newLocal(declared: AnyType, initial: unknown, count: number): object {
  const { type, align } = qualifiedOf(declared);
  if (count === MOST_OF_A_TYPE || type.size > LARGEST)
    return handleFor(create({ type, align, isConst: false }, initial));
  const spare = new Spare(create({ type, align, isConst: false }, undefined), spares.get(declared));
  if (spares.size === 0) touched.caches.push(cache);
  if (spares.size === MOST_TYPES) spares.clear();
  settleSoon();
  spares.set(declared, spare);
  return spare.take(initial);
}

/** A record or an array that is a local variable. */
export function local<V>(type: TypeOf<V>, initial?: NoInfer<In<V>>): V;
export function local(declared: AnyType, initial?: unknown): object {
  let count = 0;
  for (let spare = spares.get(declared); spare !== undefined; spare = spare.next, count++) {
    const { ended, owner } = spare.place.block;
    if (!spare.isTaken && ended === undefined && owner === undefined) return spare.take(initial);
  }
  return newLocal(declared, initial, count);
}

/** Any other local variable, where it needs an address. */
export const localCell: <V>(type: TypeOf<V>, initial?: NoInfer<In<V>>) => Cell<V> = local as never;
