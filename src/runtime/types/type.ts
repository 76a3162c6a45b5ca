// A type as users hold it: a constructor around a qualified C type.
import { count, isPlainObject, mismatch } from '../errors.js';
import { foreignBlock, isBytes } from '../memory/block.js';
import { placeOfBytes } from '../memory/expose.js';
import { copyMemory } from '../memory/keep.js';
import { newPlace, objectPlace, type Place, placeOf } from '../memory/place.js';
import { DECLARED, INSPECT } from '../shared.js';
import type { AnyType, Type } from '../typings.js';
import { CellHandle } from '../values/cell.js';
import type { Qualified } from './c-type.js';
import { isCompatible } from './compatible.js';
import type { RecordType } from './record.js';

interface Declared {
  readonly [DECLARED]: Qualified;
}

export function isType(value: unknown): value is AnyType {
  return typeof value === 'function' && DECLARED in value;
}

export function qualifiedOf(type: AnyType): Qualified {
  const qualified = (type as Partial<Declared> | undefined)?.[DECLARED];
  if (qualified === undefined) throw mismatch('a C type', type);
  return qualified;
}

/** The instance, array or cell for an object. */
export function handleFor(place: Place): object {
  const { type } = place;
  return type.kind === 'record' || type.kind === 'array' ? type.view(place) : new CellHandle(place);
}

/** A record's size, with room for what the initialiser gives its trailing array. */
function sizeFor(record: RecordType, values: Record<string, unknown>): number {
  const { trailing, size } = record;
  if (trailing?.type.kind !== 'array' || trailing.type.length || values[trailing.name] === undefined) return size;
  return Math.max(size, trailing.offset + trailing.type.lengthFor(values[trailing.name]) * trailing.type.element.size);
}

/** A new object that holds `initial`, or zeros. */
export function create({ type, isConst, align = type.align }: Qualified, initial: unknown): Place {
  let place: Place;
  if (initial === undefined) {
    place = newPlace(type, type.size, align);
  } else if (type.kind === 'record' && isPlainObject(initial)) {
    type.initialize((place = newPlace(type, sizeFor(type, initial), align)), initial);
  } else if (type.kind === 'array') {
    place = newPlace(type, (type.length ?? type.lengthFor(initial)) * type.element.size, align);
    type.initialize(place, initial);
  } else {
    type.store((place = newPlace(type, type.size, align)), 0, initial);
  }
  return isConst ? place.member(type, 0, place.size, true) : place;
}

/** An object with `extent` bytes of room, all of which belong to it if it is an array of unknown length. */
export function placeWithRoom(
  { type, isConst }: Qualified,
  at: Pick<Place, 'block' | 'address'>,
  extent: number,
): Place {
  const place = objectPlace(type, at.block, at.address, type.size, isConst);
  if (type.kind === 'record') place.extent = extent;
  if (type.kind === 'array' && type.length === null) {
    place.extent = extent;
    if (extent < Infinity) place.size = extent - (extent % type.element.size);
  }
  return place;
}

function placeInBuffer(qualified: Qualified, bytes: unknown, offset: unknown): Place {
  if (!isBytes(bytes)) throw mismatch('a Buffer, TypedArray or ArrayBuffer', bytes);
  const { type } = qualified;
  const { block, address } = placeOfBytes(bytes, type);
  const start = count(offset, 'the offset');
  const room = bytes.byteLength - start;
  if (room >= type.size) return placeWithRoom(qualified, { block, address: address + start }, room);
  throw new RangeError(
    `the buffer is too small for ${type.spelling}: it has ${bytes.byteLength} bytes, and needs ${start + type.size}`,
  );
}

/** What every type inherits. */
export const typeMethods: object = Object.setPrototypeOf(
  {
    fromBuffer(this: Declared, bytes: unknown, offset: unknown = 0): object {
      return handleFor(placeInBuffer(this[DECLARED], bytes, offset));
    },

    fromBufferCopy(this: Declared, bytes: unknown, offset: unknown = 0): object {
      const { type, align } = this[DECLARED];
      const source = placeInBuffer(this[DECLARED], bytes, offset);
      const isFlexible = type.kind === 'record' && type.trailing?.type.size === 0;
      const copy = newPlace(type, isFlexible ? source.extent : source.size, align);
      copyMemory(copy, source, copy.size);
      return handleFor(copy);
    },

    fromAddress(this: Declared, address: unknown): object {
      const at = { block: foreignBlock(), address: count(address, 'the address') };
      return handleFor(placeWithRoom(this[DECLARED], at, Infinity));
    },

    toString(this: Declared): string {
      return this[DECLARED].type.spelling;
    },

    [INSPECT](this: Declared): string {
      return `[C type: ${this}]`;
    },

    [Symbol.hasInstance](this: Declared, value: unknown): boolean {
      if (!Object.hasOwn(this, DECLARED)) return Function.prototype[Symbol.hasInstance].call(this, value);
      const place = typeof value === 'object' ? placeOf(value) : undefined;
      return place !== undefined && !place.isPointer && isCompatible(this[DECLARED].type, place.type);
    },
  },
  Function.prototype,
);

export function publish<V>(qualified: Qualified, methods: object = typeMethods): Type<V> {
  function Type(initial?: unknown): object {
    const handle = handleFor(create(qualified, initial));
    if (new.target === undefined || new.target === Type) return handle;
    // A user's subclass.
    Object.setPrototypeOf(Type.prototype, Object.getPrototypeOf(handle));
    return Object.setPrototypeOf(handle, (new.target as typeof Type).prototype);
  }
  Object.setPrototypeOf(Type, methods)[DECLARED] = qualified;
  return Type as unknown as Type<V>;
}
