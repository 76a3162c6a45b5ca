// How a traced macro reads and changes a number or a pointer in memory: through a text for its type and its distance from a place.
import { followsNull } from '../faults.js';
import type { Place } from '../memory/place.js';
import { cached } from '../shared.js';
import type { Step } from '../values/number-source.js';
import { pointee, quickOnce, quickShared, type SharedAccessors } from '../values/quick-fields.js';
import type { Datum } from '../values/shared-memory.js';
import type { Facts } from './facts.js';
import { after } from './operand.js';

/** An object of the type `facts`, at `offset` from a place. With an `element` type, the place is first moved by some of those. */
interface Scalar {
  readonly facts: Facts;
  readonly offset: number;
  readonly element: Facts | undefined;
}

const isSame = (a: Datum, b: Datum): boolean =>
  typeof a === 'object' ? a.word === (b as Place).word : Object.is(a, b);

function generalAccessors({ facts, offset, element }: Scalar): SharedAccessors {
  const { load, store, update } = facts.shared;
  function moved(at: Place, count: unknown): Place {
    const place = element ? after(at, count as number, element) : at;
    return element && place.word === 0 ? followsNull() : place;
  }
  return {
    get(at, count) {
      const { block, address } = moved(at, count);
      return load(block, address + offset);
    },
    set(at, value, count) {
      const { block, address } = moved(at, count);
      store(block, address + offset, value as Datum);
    },
    swap(at, old, next, count) {
      const { block, address } = moved(at, count);
      return isSame(
        update(block, address + offset, (seen) => (isSame(seen, old) ? next : undefined), true),
        old,
      );
    },
  };
}

function stepsTo({ facts, offset, element }: Scalar): Step[] {
  const type = facts.type.kind === 'integer' ? facts.type.exact : facts.type;
  if (element === facts) return [pointee(type)];
  return [...(element ? [pointee(element.type)] : []), { type, offset, isConst: false, isTrailing: false }];
}

const known = new WeakMap<Facts, Map<Facts | undefined, Map<string, SharedAccessors>>>();

/** `isOrdinary` says that the object is neither `_Atomic` nor `volatile`. */
export function accessorsOf(scalar: Scalar, isOrdinary: boolean): SharedAccessors {
  const { facts, offset, element } = scalar;
  const alike = cached(
    cached(known, element ?? facts, () => new Map()),
    element && facts,
    () => new Map(),
  );
  return cached(alike, `${offset} ${isOrdinary}`, () => {
    const [steps, general, { type }] = [stepsTo(scalar), generalAccessors(scalar), facts];
    if (!isOrdinary) return quickShared(steps, general);
    if (type.kind === 'integer' && type.traits.reads === 'boolean') return general;
    return { ...general, ...quickOnce(steps, general, { usesPlaces: true, isConst: false }) };
  });
}
