// A class of handles: the instances of one record, or the pointers to one type. Its one field is private, so that any name is
// free for a C field. With a class of its own, a handle's accessors see one shape, and the engine can inline them.
import { compile } from '../compile.js';
import type { Place } from '../memory/place.js';
import { PLACE } from '../shared.js';

export interface HandleClass {
  readonly prototype: object;
  readonly wrap: (place: Place) => object;
  readonly accessors: (get: (at: Place) => unknown, set: (at: Place, value: unknown) => void) => PropertyDescriptor;
  readonly method: (run: (at: Place, a: unknown, b: unknown) => unknown) => PropertyDescriptor;
}

const SOURCE = `class Instance {
    #place;
    constructor(place) { this.#place = place; }
    get [PLACE]() { return this.#place; }
    set [PLACE](place) { this.#place = place; }
    static accessors = (get, set) => ({ get() { return get(this.#place); }, set(value) { set(this.#place, value); } });
    static method = (run) => ({ value(a, b) { return run(this.#place, a, b); } });
  }
  return { prototype: Instance.prototype, wrap: (place) => new Instance(place), accessors: Instance.accessors, method: Instance.method };`;

/** Where code can't be generated. All records then share what the engine learns, which makes their fields slower. */
function plainClass(): HandleClass {
  class Instance {
    declare [PLACE]: Place;
  }
  return {
    prototype: Instance.prototype,
    wrap: (place) => Object.defineProperty(new Instance(), PLACE, { value: place, writable: true }),
    accessors: (get, set) => ({
      get(this: Instance) {
        return get(this[PLACE]);
      },
      set(this: Instance, value: unknown) {
        set(this[PLACE], value);
      },
    }),
    method: (run) => ({
      value(this: Instance, a: unknown, b: unknown) {
        return run(this[PLACE], a, b);
      },
    }),
  };
}

export const newHandleClass = (): HandleClass => compile({ PLACE }, SOURCE) ?? plainClass();
