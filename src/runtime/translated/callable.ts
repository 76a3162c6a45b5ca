// A variable that points to a function can be called by its name, as in C. Loaders such as OpenGL's have one for each
// function. It is still a cell, too.
import { getWord } from '../host/words.js';
import { isTracked } from '../memory/keep.js';
import { placeOf } from '../memory/place.js';
import { INSPECT, PLACE } from '../shared.js';
import { asParameter, type Callable } from '../typings.js';

interface Target {
  (...args: unknown[]): unknown;
  readonly async: (...args: unknown[]) => Promise<unknown>;
}

/** Makes a cell of a function pointer, or a macro that computes one, into a function that calls what it points to now. */
export function callable<H extends { readonly value: unknown }>(name: string, holder: H): H & Callable<H['value']>;
export function callable(name: string, holder: { readonly value: unknown }): object {
  let latest: { target: Target; word: unknown } | undefined;

  function current(): Target {
    const cell = placeOf(holder);
    const word = cell?.word ? getWord(cell.open(), cell.offset) : undefined;
    if (word !== undefined && word === latest?.word) return latest.target;
    const target = holder.value as Target | null;
    const place = placeOf(target);
    if (!target || !place) throw new TypeError(`${name} is NULL, so it cannot be called`);
    latest = isTracked(place.block) ? undefined : { target, word };
    return target;
  }

  const call = (...args: unknown[]): unknown => current()(...args);
  const forward = (key: PropertyKey): PropertyDescriptor => ({
    get: () => Reflect.get(holder, key),
    set: (value: unknown) => Object.assign(holder, { [key]: value }),
  });
  return Object.defineProperties(call, {
    value: forward('value'),
    [PLACE in holder ? PLACE : asParameter]: forward(PLACE in holder ? PLACE : asParameter),
    [INSPECT]: { value: (...args: unknown[]) => Reflect.get(holder, INSPECT).apply(holder, args) },
    async: { value: async (...args: unknown[]) => current().async(...args) },
    available: { get: () => isAvailable(current) },
  });
}

function isAvailable(current: () => Target): boolean {
  try {
    return Boolean(current());
  } catch {
    return false;
  }
}
