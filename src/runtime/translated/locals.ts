// A routine's local objects. New memory costs more than most routines do, above all when C first sees it. So as on C's stack, the
// memory is used again once the routine has returned. A pointer that outlives the routine is still safe to follow.
import { forgetPointers } from '../memory/keep.js';
import type { Place } from '../memory/place.js';
import { settleSoon, touched } from '../memory/settle.js';
import { type CType, qualifiedOf } from '../types/c-type.js';
import type { AnyType, Cell, In, TypeOf } from '../typings.js';
import { handleFor } from '../values/cell.js';
import { create, initialize } from '../values/create.js';
import { loans } from './loans.js';

/** A variable in a loop takes one in each turn, and gives none back before the routine returns. */
const MOST_OF_A_TYPE = 8;
const LARGEST = 256;

class Spare {
  isTaken = false;
  readonly handle: object;

  constructor(readonly place: Place) {
    this.handle = handleFor(place);
  }

  take(initial: unknown): object {
    const { place } = this;
    const { view, offset, size, block } = place;
    this.isTaken = true;
    loans.push(this);
    if (block.allocation.kept?.size) forgetPointers(place, size);
    // Each object is followed by enough spare zeros.
    for (let at = 0; at < size; at += 4) view.setInt32(offset + at, 0, true);
    if (initial !== undefined) initialize(place, initial);
    return this.handle;
  }

  end(): void {
    this.isTaken = false;
  }
}

/** It is emptied whenever the runtime settles, since each keeps alive what it last pointed to. */
const spares = new Map<CType, Spare[]>();
const cache = { forget: () => spares.clear() };

function newSpare(type: CType): Spare | undefined {
  const known = spares.get(type) ?? [];
  if (known.length === MOST_OF_A_TYPE || type.size > LARGEST) return undefined;
  if (spares.size === 0) touched.caches.push(cache);
  settleSoon();
  spares.set(type, known);
  return (known[known.length] = new Spare(create({ type, isConst: false }, undefined)));
}

const isFree = ({ isTaken, place }: Spare): boolean =>
  !isTaken && place.block.ended === undefined && !place.block.owner;

/** A record or an array that is a local variable. */
export function local<V>(type: TypeOf<V>, initial?: NoInfer<In<V>>): V;
export function local(declared: AnyType, initial?: unknown): object {
  const { type, align } = qualifiedOf(declared);
  const spare = align === undefined ? (spares.get(type)?.find(isFree) ?? newSpare(type)) : undefined;
  return spare ? spare.take(initial) : handleFor(create({ type, align, isConst: false }, initial));
}

/** Any other local variable, where it needs an address. */
export const localCell: <V>(type: TypeOf<V>, initial?: NoInfer<In<V>>) => Cell<V> = local as never;
