// Atomic and volatile objects, in translated code. Each function takes the object's address, which a path of members may
// have made a unit of already.
import { type Place, placeOf } from '../memory/place.js';
import { VOID_POINTER } from '../types/basic.js';
import type { CType } from '../types/c-type.js';
import type { Pointer } from '../typings.js';
import { pointerHandle } from '../values/pointer.js';
import { type Datum, type Unit, unitAt } from '../values/shared-memory.js';
import { placeOfMemory } from '../values/targets.js';
import { factsOf } from './facts.js';
import type { Operand } from './operand.js';
import { operand, type Term } from './operands.js';
import { nonnull } from './pointers.js';
import { Traced } from './traced.js';
import type { Inside } from './typings.js';

export { fence } from '../values/shared-memory.js';

function valueOf(datum: Datum, type: CType): unknown {
  if (typeof datum === 'object') return datum.word === 0 ? null : pointerHandle(datum);
  return type.kind === 'integer' && type.traits.reads === 'boolean' ? datum !== 0 : datum;
}

const datumOf = (value: unknown, type: CType): Datum =>
  type.kind === 'pointer' ? placeOfMemory(value) : typeof value === 'bigint' ? value : Number(value);

const targetOf = (address: unknown): Place => placeOf(address) ?? placeOfMemory(nonnull(address));

function unitOf(address: unknown, isWritten: boolean): Unit | undefined {
  const at = targetOf(address);
  if (isWritten) at.checkWritable();
  return unitAt(at);
}

export function load<T>(address: Pointer<T> | null): Inside<T>;
export function load(address: unknown): unknown {
  const unit = Array.isArray(address) ? address : unitOf(address, false);
  return unit ? Atomics.load(unit[0], unit[1]) : loadOther(targetOf(address));
}

const loadOther = ({ type, block, address }: Place): unknown =>
  valueOf(factsOf(type).shared.load(block, address), type);

function updateOther(at: Place, change: (previous: unknown) => unknown, yieldsPrevious: boolean): unknown {
  const { type, block, address } = at;
  let next: unknown;
  const changeDatum = (datum: Datum): Datum => datumOf((next = change(valueOf(datum, type))), type);
  const previous = factsOf(type).shared.update(block, address, changeDatum, true);
  return yieldsPrevious ? valueOf(previous, type) : next;
}

/** Any assignment. `change` may be called more than once. */
export function update<T>(
  address: Pointer<T> | null,
  change: (previous: Inside<T>) => unknown,
  options?: { yieldsPrevious?: boolean },
): Inside<T>;
export function update(
  address: unknown,
  change: (previous: unknown) => unknown,
  options?: { yieldsPrevious?: boolean },
): unknown {
  const yieldsPrevious = options?.yieldsPrevious === true;
  const unit = Array.isArray(address) ? address : unitOf(address, true);
  if (!unit) return updateOther(targetOf(address), change, yieldsPrevious);
  // A stale first value only costs one more turn.
  for (let seen = unit[0][unit[1]]; ;) {
    const next = change(seen);
    const found = Atomics.compareExchange(unit[0], unit[1], seen, next as bigint);
    if (found === seen) return yieldsPrevious ? seen : next;
    seen = found;
  }
}

const isSame = (a: Operand, b: Operand): boolean => (a.type.kind === 'float' ? Object.is(a.real, b.real) : a.eq(b));

/** Stores `desired` if the object holds `expected`, and gives what it held. */
export function compareAndSwap(address: Term, expected: Term, desired: Term): Operand {
  const object = operand(address).at();
  const wanted = operand(expected).convertedTo(object.facts);
  if (object instanceof Traced) return object.atomic.exchange(wanted, operand(desired).convertedTo(object.facts));
  return object.update((previous) => (isSame(previous, wanted) ? desired : undefined), { yieldsPrevious: true });
}

/** The same, and says whether it did. */
export function swapped(address: Term, expected: Term, desired: Term): boolean {
  const wanted = operand(expected).convertedTo(operand(address).at().facts);
  return isSame(compareAndSwap(address, wanted, desired), wanted);
}

/** The same with `expected` by its address, where a failure leaves what the object held. */
export function compareExchange(address: Term, expected: Term, desired: Term): boolean {
  const holder = operand(expected).convertedTo(operand(address).at().address().facts).at();
  const wanted = holder.snapshot();
  const seen = compareAndSwap(address, wanted, desired);
  if (!isSame(seen, wanted)) holder.set(seen);
  return isSame(seen, wanted);
}

/** GCC's built-ins move a pointer by bytes. */
export const inBytes = (value: Operand): Operand =>
  value.type.kind === 'pointer' ? value.convertedTo(factsOf(VOID_POINTER)) : value;
