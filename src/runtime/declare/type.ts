// A type as users hold it: a constructor around a qualified C type.
import { count, mismatch } from '../errors.js';
import { borrow, newPlace } from '../memory/allocate.js';
import { copyMemory, keepTargets, noteView } from '../memory/keep.js';
import { type Place, placeOf, placeWithRoom } from '../memory/place.js';
import { placeAt } from '../memory/recent.js';
import { cached, DECLARED, INSPECT } from '../shared.js';
import { type CType, PointerType, type Qualified, qualifiedOf } from '../types/c-type.js';
import { isCompatible } from '../types/compatible.js';
import { isBytes } from '../types/typed-arrays.js';
import type { AnyType, Type } from '../typings.js';
import { followedAs } from '../values/addresses.js';
import { handleFor } from '../values/cell.js';
import { create } from '../values/create.js';
import { castFields } from '../values/fields.js';

interface Declared {
  readonly [DECLARED]: Qualified;
}

function placeInBuffer(qualified: Qualified, bytes: unknown, offset: unknown): Place {
  if (!isBytes(bytes)) throw mismatch('a Buffer, TypedArray or ArrayBuffer', bytes);
  const { type } = qualified;
  const { block, address } = borrow(bytes, type);
  const start = count(offset, 'the offset');
  const room = bytes.byteLength - start;
  if (room >= type.size) return placeWithRoom(type, block, address + start, qualified.isConst, room);
  throw new RangeError(
    `the buffer is too small for ${type.spelling}: it has ${bytes.byteLength} bytes, and needs ${start + type.size}`,
  );
}

/** What every type inherits. */
export const typeMethods: object = Object.setPrototypeOf(
  {
    fromBuffer(this: Declared, bytes: unknown, offset: unknown = 0): object {
      const place = placeInBuffer(this[DECLARED], bytes, offset);
      noteView(place, place.type);
      return handleFor(place);
    },

    fromBufferCopy(this: Declared, bytes: unknown, offset: unknown = 0): object {
      const { type, align } = this[DECLARED];
      const source = placeInBuffer(this[DECLARED], bytes, offset);
      const isFlexible = type.kind === 'record' && type.layout.trailing?.type.size === 0;
      const copy = newPlace(type, (isFlexible && source.extent) || source.size, align);
      copyMemory(copy, source, copy.size);
      keepTargets(copy, type.pointers);
      return handleFor(copy);
    },

    fromAddress(this: Declared, address: unknown): object {
      const { type, isConst } = this[DECLARED];
      const at = placeAt(type, count(address, 'the address'), isConst);
      return handleFor(placeWithRoom(type, at.block, at.address, isConst, Infinity));
    },

    /** Each type gets a function of its own, at the first use. */
    get fieldsAt(): (memory: unknown) => object {
      const { type, isConst } = qualifiedOf(this);
      if (type.kind !== 'record')
        return () => {
          throw new TypeError(`${type.spelling} has no fields`);
        };
      const value = castFields(type, isConst, followedAs(new PointerType(type, isConst)));
      Reflect.defineProperty(this, 'fieldsAt', { value });
      return value;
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
    return Object.setPrototypeOf(handle, Object(new.target).prototype);
  }
  return Object.setPrototypeOf(Object.assign(Type, { [DECLARED]: qualified }), methods);
}

export const unqualified = <V>(type: CType): Type<V> => publish({ type, isConst: false });

const derivations = new WeakMap<AnyType, Map<string, AnyType>>();

/** What `make` gives, made once for each type and `way`. A program may name a type in a loop, and each new one has code compiled for it. */
export const derived = (from: AnyType, way: string, make: () => AnyType): AnyType =>
  cached(
    cached(derivations, from, () => new Map()),
    way,
    make,
  );
