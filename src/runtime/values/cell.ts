// One C object of any type, as users hold it.
import type { Place } from '../memory/place.js';
import { INSPECT, PLACE, POINTER } from '../shared.js';
import type { CType } from '../types/c-type.js';
import { write } from './array.js';
import { type Codec, codecOf, read } from './codec.js';
import { newHandleClass } from './handle-class.js';
import { inspectObject, type InspectOptions } from './inspect.js';
import { pointerToObject } from './pointer.js';

type Wrap = (place: Place) => object;

const showCell = (place: Place, depth: number, options: InspectOptions): string =>
  `Cell<${place.type.spelling}> { value: ${inspectObject(place, depth, options)} }`;

/** It serves any type, and so is slower than a class for one. */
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
      return showCell(this.#present(), depth, options);
    } catch (error) {
      if (typeof this.#place !== 'function' && this.#place.word !== 0) throw error;
      return '[C variable: not available]';
    }
  }
}

/** Numbers and pointers have a class for each type. Pointers to arrays do not, since a program may use a new length in each call. */
function cellClass(type: CType): Wrap {
  const { kind } = type.kind === 'pointer' && type.target.kind === 'array' ? type.target : type;
  if (kind !== 'integer' && kind !== 'float' && kind !== 'pointer') return (place) => new CellHandle(place);
  const [{ prototype, wrap, accessors, derived }, { read, store }] = [newHandleClass(pointerToObject), codecOf(type)];
  Object.defineProperty(prototype.constructor, 'name', { value: CellHandle.name });
  Object.defineProperties(prototype, {
    value: accessors(read, (at, value) => (at.isConst ? at.checkWritable() : store(at, 0, value))),
    [POINTER]: derived,
    [INSPECT]: {
      value(this: { [PLACE]: Place }, depth: number, options: InspectOptions) {
        return showCell(this[PLACE], depth, options);
      },
    },
  });
  return wrap;
}

export const newCell = (place: Place): object => ((place.type.cellClass ??= cellClass(place.type)) as Wrap)(place);

/** The instance, array or cell for an object. */
export function handleFor(place: Place): object {
  const { kind } = place.type;
  return kind === 'record' || kind === 'array' ? (read(place) as object) : newCell(place);
}
