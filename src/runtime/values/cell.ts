// One C object of any type, as users hold it.
import type { Place } from '../memory/place.js';
import { INSPECT, PLACE } from '../shared.js';
import { write } from './array.js';
import { read } from './codec.js';
import { inspectObject, type InspectOptions } from './inspect.js';

export class CellHandle {
  #place: Place | (() => Place);

  /** A variable is found on first use. */
  constructor(place: Place | (() => Place)) {
    this.#place = place;
  }

  get [PLACE](): Place {
    return typeof this.#place === 'function' ? (this.#place = this.#place()) : this.#place;
  }

  set [PLACE](place: Place) {
    this.#place = place;
  }

  get value(): unknown {
    return read(this[PLACE]);
  }

  set value(value: unknown) {
    write(this[PLACE], value);
  }

  [INSPECT](depth: number, options: InspectOptions): string {
    try {
      return `Cell<${this[PLACE].type.spelling}> { value: ${inspectObject(this[PLACE], depth, options)} }`;
    } catch (error) {
      if (typeof this.#place !== 'function') throw error;
      return '[C variable: not available]';
    }
  }
}

/** The instance, array or cell for an object. */
export function handleFor(place: Place): object {
  const { kind } = place.type;
  return kind === 'record' || kind === 'array' ? (read(place) as object) : new CellHandle(place);
}
