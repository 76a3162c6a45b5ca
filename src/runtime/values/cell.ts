// One C object of any type, as users hold it.
import type { Place } from '../memory/place.js';
import { INSPECT, PLACE, POINTER } from '../shared.js';
import { write } from './array.js';
import { type Codec, codecOf, read } from './codec.js';
import { inspectObject, type InspectOptions } from './inspect.js';
import { pointerToObject } from './pointer.js';

export class CellHandle {
  #place: Place | (() => Place);
  #pointer: object | undefined;
  #codec: Codec | undefined;

  /** A variable is found on first use. */
  constructor(place: Place | (() => Place)) {
    this.#place = place;
  }

  get [PLACE](): Place {
    return typeof this.#place === 'function' ? (this.#place = this.#place()) : this.#place;
  }

  set [PLACE](place: Place) {
    this.#place = place;
    this.#pointer = undefined;
  }

  get [POINTER](): object {
    return (this.#pointer ??= pointerToObject(this[PLACE]));
  }

  get value(): unknown {
    return (this.#codec ?? this.#findCodec()).read(this.#place as Place);
  }

  set value(value: unknown) {
    const { store } = this.#codec ?? this.#findCodec();
    const place = this.#place as Place;
    if (place.isConst || typeof value !== 'number') write(place, value);
    else store(place, 0, value);
  }

  #findCodec(): Codec {
    return (this.#codec = codecOf(this.#present().type));
  }

  #present(): Place {
    const place = this[PLACE];
    if (place.word === 0) throw new TypeError('this variable is declared weak, and no library has it');
    return place;
  }

  [INSPECT](depth: number, options: InspectOptions): string {
    try {
      return `Cell<${this[PLACE].type.spelling}> { value: ${inspectObject(this.#present(), depth, options)} }`;
    } catch (error) {
      if (typeof this.#place !== 'function' && this.#place.word !== 0) throw error;
      return '[C variable: not available]';
    }
  }
}

/** The instance, array or cell for an object. */
export function handleFor(place: Place): object {
  const { kind } = place.type;
  return kind === 'record' || kind === 'array' ? (read(place) as object) : new CellHandle(place);
}
