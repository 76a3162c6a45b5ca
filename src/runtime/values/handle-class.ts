// A class of handles: the instances of one record, or the pointers to one type. Its fields are private, so that any name is
// free for a C field. With a class of its own, a handle's accessors see one shape, and the engine can inline them. It does so
// whatever its budget only for the very shortest functions, which those here are.
import { compile } from '../compile.js';
import type { Place } from '../memory/place.js';
import { PLACE } from '../shared.js';

/** `element` is an index, where the value is that of an element. */
export interface Accessors<From> {
  readonly get: (from: From, element?: unknown) => unknown;
  readonly set: (from: From, value: unknown, element?: unknown) => void;
}

export interface HandleClass<Held = Place, Derived = never> {
  readonly prototype: object;
  readonly wrap: (held: Held) => object;
  readonly accessors: (get: (held: Held) => unknown, set?: (held: Held, value: unknown) => void) => PropertyDescriptor;
  readonly method: (run: (held: Held, a: unknown, b: unknown) => unknown) => PropertyDescriptor;
  /** The getter of what `derive` makes of a handle, which it makes only once. */
  readonly derived: PropertyDescriptor;
  /** A pointer's `at` and `set`, which work on that. */
  readonly elements: (accessors: Accessors<Derived>) => PropertyDescriptorMap;
}

const DERIVED = '(this.#derived ?? deriveFor(this))';

const SOURCE = `let members;
  class Instance {
    #held;
    #derived;
    constructor(held) { this.#held = held; }
    get [PLACE]() { return this.#held; }
    set [PLACE](held) { this.#held = held; this.#derived = undefined; }
    static {
      const deriveFor = (handle) => (handle.#derived = derive(handle.#held));
      members = {
        accessors: (get, set) => ({ get() { return get(this.#held); }, set: set && function (value) { set(this.#held, value); } }),
        method: (run) => ({ value(a, b) { return run(this.#held, a, b); } }),
        derived: { get() { return ${DERIVED}; } },
        elements: ({ get, set }) => ({
          at: { value(index) { return get(${DERIVED}, index); } },
          set: { value(index, value) { set(${DERIVED}, value, index); } },
        }),
      };
    }
  }
  return { prototype: Instance.prototype, wrap: (held) => new Instance(held), ...members };`;

const HELD = Symbol('held');

/** Where code can't be generated. All records then share what the engine learns, which makes their fields slower. */
function plainClass(derive: (held: unknown) => unknown = (held) => held): HandleClass<unknown, unknown> {
  class Instance {
    declare [HELD]: unknown;

    get [PLACE](): unknown {
      return this[HELD];
    }

    set [PLACE](held: unknown) {
      this[HELD] = held;
    }
  }
  const accessors: HandleClass<unknown>['accessors'] = (get, set) => ({
    get(this: Instance) {
      return get(this[HELD]);
    },
    set(this: Instance, value: unknown) {
      set?.(this[HELD], value);
    },
  });
  const method: HandleClass<unknown>['method'] = (run) => ({
    value(this: Instance, a: unknown, b: unknown) {
      return run(this[HELD], a, b);
    },
  });
  return {
    prototype: Instance.prototype,
    wrap: (held) => Object.defineProperty(new Instance(), HELD, { value: held, writable: true }),
    accessors,
    method,
    derived: { get: accessors(derive).get },
    elements: ({ get, set }) => ({
      at: method((held, index) => get(derive(held), index)),
      set: method((held, index, value) => set(derive(held), value, index)),
    }),
  };
}

export function newHandleClass<Held = Place, Derived = never>(
  derive?: (held: Held) => Derived,
): HandleClass<Held, Derived>;
export function newHandleClass(derive?: (held: unknown) => unknown): HandleClass<unknown, unknown> {
  return compile({ PLACE, derive }, SOURCE) ?? plainClass(derive);
}

/** Gives a prototype each property when it is first used, from a proxy at the end of its chain. */
export function onDemand(
  prototype: object,
  describe: (key: string) => PropertyDescriptor | undefined,
  refuse: (key: string) => unknown = () => false,
): void {
  const define = (key: string | symbol): boolean => {
    const descriptor = typeof key === 'string' && describe(key);
    return descriptor ? Reflect.defineProperty(prototype, key, descriptor) : false;
  };
  const traps: ProxyHandler<object> = {
    get: (_, key, receiver) => (define(key) ? receiver[key] : undefined),
    set: (_, key, value, receiver) => Boolean(define(key) || refuse(String(key))) && Reflect.set(receiver, key, value),
  };
  Object.setPrototypeOf(prototype, new Proxy({}, traps));
  // A C member may have this name.
  Reflect.deleteProperty(prototype, 'constructor');
}
