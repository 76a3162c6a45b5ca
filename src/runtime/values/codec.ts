// How the values of each type move in and out of memory. A codec is a few closures over the type's constants, so that
// the engine can inline them wherever it knows which codec it has.
import type { Block } from '../memory/block.js';
import { objectPlace, type Place, windowFor } from '../memory/place.js';
import type { CType, PointerType } from '../types/c-type.js';
import { arrayCodec } from './array.js';
import { type Access, accessTo, type Bytewise, complexBytes, floatBytes, integerBytes } from './numbers.js';
import { pointerAccess } from './pointer.js';
import { recordCodec } from './record.js';

export interface Codec extends Access {
  /** Zero where the type has none. */
  readonly size: number;
  /** The value of a whole object. */
  readonly read: (place: Place) => unknown;
  /** The value of the object at an address. */
  readonly follow: (block: Block, address: number, isConst: boolean) => unknown;
}

function pointerCodec(type: PointerType): Codec {
  const [{ load, store }, { size }] = [pointerAccess(type), type];
  return {
    size,
    load,
    store,
    read: (place) => load(place, 0),
    follow: (block, address) => load(objectPlace(type, block, address, size, false), 0),
  };
}

function numberCodec({ size }: CType, bytes: Bytewise): Codec {
  const [{ get }, { load, store }] = [bytes, accessTo(bytes)];
  return {
    size,
    load,
    store,
    read: (place) => get(place.open(), place.offset),
    follow(block, address) {
      const { view, base } = windowFor(block, address, size);
      return get(view, address - base);
    },
  };
}

function newCodec(type: CType): Codec {
  if (type.kind === 'integer') return numberCodec(type, integerBytes(type));
  if (type.kind === 'float') return numberCodec(type, floatBytes(type));
  if (type.kind === 'complex') return numberCodec(type, complexBytes(type));
  if (type.kind === 'pointer') return pointerCodec(type);
  if (type.kind === 'array') return arrayCodec(type);
  if (type.kind === 'record' && type.isComplete) return recordCodec(type);
  // Asking for the size throws, with the reason.
  const refuse = (): number => type.size;
  return { size: 0, load: refuse, store: refuse, read: refuse, follow: refuse };
}

export const codecOf = (type: CType): Codec => (type.codec ??= newCodec(type)) as Codec;

export const read = (place: Place): unknown => codecOf(place.type).read(place);
