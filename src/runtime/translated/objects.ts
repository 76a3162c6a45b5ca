// What a header defines and no library holds: constant records, static variables, and macros such as `errno`.
import { within } from '../errors.js';
import type { Place } from '../memory/place.js';
import { cached, INSPECT } from '../shared.js';
import { qualifiedOf, typeOf } from '../types/c-type.js';
import { type AnyType, asParameter, type Cell, type In, type TypeOf } from '../typings.js';
import { cast } from '../values/addresses.js';
import { write } from '../values/array.js';
import { CellHandle, handleFor } from '../values/cell.js';
import { create } from '../values/create.js';
import { isScript } from '../values/stand-in.js';
import { named } from '../faults.js';
import { converterOf } from './parameters.js';
import { publisher } from './results.js';
import type { Assignable, Computed, Inside } from './typings.js';

/** A record or an array, as a compound literal or a local variable makes one. */
export function object<V>(type: TypeOf<V>, initial?: NoInfer<In<V>>): V {
  const qualified = qualifiedOf(type);
  return handleFor(create(qualified.isConst ? { ...qualified, isConst: false } : qualified, initial)) as V;
}

/** A record or an array that can't be changed. */
export function constant<V>(type: TypeOf<V>, initial: NoInfer<In<V>>): V {
  return handleFor(create({ ...qualifiedOf(type), isConst: true }, initial)) as V;
}

/** A `static` variable. As each C file that includes the header has its own, so does each module. */
export function variable<V>(type: () => TypeOf<V>, initial?: () => NoInfer<In<V>>): Cell<V>;
export function variable(type: () => AnyType, initial?: () => unknown): object {
  let place: Place | undefined;
  return new CellHandle(() => {
    // The object exists before it is initialised, since its initialiser may hold its own address.
    if (place) return place;
    const qualified = qualifiedOf(type());
    const writable = create({ ...qualified, isConst: false }, undefined);
    place = writable.member(qualified.type, 0, writable.size, qualified.isConst);
    if (initial) write(writable, initial());
    return place;
  });
}

const stored = new WeakMap<object, Map<string, unknown>>();

/** The object behind a `static const` that a module exports as a plain value, for code that takes its address. */
export function storage<V>(module: object, name: string, type: TypeOf<V>, initial: () => NoInfer<In<V>>): Cell<V> {
  return cached(
    cached(stored, module, () => new Map()),
    name,
    () => variable(() => type, initial),
  ) as Cell<V>;
}

class ComputedValue {
  readonly #name: string;
  readonly #type: () => AnyType;
  readonly #get: () => unknown;
  readonly #set: ((value: never) => unknown) | undefined;

  constructor(name: string, type: () => AnyType, get: () => unknown, set?: (value: never) => unknown) {
    [this.#name, this.#type, this.#get, this.#set] = [name, type, get, set];
  }

  get value(): unknown {
    return publisher(typeOf(this.#type()), false)(this.#run(this.#get));
  }

  set value(value: unknown) {
    const set = this.#set;
    if (!set) throw new TypeError(`${this.#name} is computed at each use, and can't be assigned to`);
    let converted: unknown;
    // A plain function is stored, and so has to outlast the assignment.
    if (isScript(value)) value = cast(value as never, this.#type());
    try {
      converted = converterOf(this.#type(), { routine: this.#name, name: 'value', isNonnull: false, copies: false })(
        value,
      );
    } catch (error) {
      throw within(this.#name, error);
    }
    this.#run(() => set(converted as never));
  }

  #run(action: () => unknown): unknown {
    try {
      return action();
    } catch (error) {
      throw named(this.#name, error);
    }
  }

  get [asParameter](): unknown {
    return this.value;
  }

  /** Reading it may call into C, which printing should not. */
  [INSPECT](): string {
    return `[C macro: ${this.#name}; read its .value]`;
  }
}

export function computed<V>(name: string, type: () => TypeOf<V>, get: () => unknown): Computed<V>;
export function computed<V>(
  name: string,
  type: () => TypeOf<V>,
  get: () => unknown,
  set: (value: Inside<V>) => unknown,
): Assignable<V>;
export function computed(
  name: string,
  type: () => AnyType,
  get: () => unknown,
  set?: (value: never) => unknown,
): object {
  return new ComputedValue(name, type, get, set);
}
