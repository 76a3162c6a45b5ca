// The values that koffi is trusted with, and how each is read from and written to memory.
import koffi, { type TypeObject } from 'koffi';
import type { Place, Word } from '../memory/place.js';
import { getBits, getInt64, setBits, setInt64 } from '../memory/words.js';

export interface Carrier {
  readonly koffi: string | TypeObject;
  get(at: Place, offset: number): unknown;
  put(at: Place, offset: number, raw: unknown): void;
}

type Access<T> = [get: (view: DataView, index: number) => T, put: (view: DataView, index: number, raw: T) => void];

function simple<T>(name: string, ...[get, put]: Access<T>): Carrier {
  return {
    koffi: name,
    get: (at, offset) => get(at.open(), at.offset + offset),
    put: (at, offset, raw) => put(at.open(), at.offset + offset, raw as T),
  };
}

export const FLOAT = simple(
  'float',
  (view, i) => view.getFloat32(i, true),
  (view, i, raw) => view.setFloat32(i, raw, true),
);
export const DOUBLE = simple(
  'double',
  (view, i) => view.getFloat64(i, true),
  (view, i, raw) => view.setFloat64(i, raw, true),
);

const putByte: Access<number>[1] = (view, i, raw) => view.setInt8(i, raw);
const putShort: Access<number>[1] = (view, i, raw) => view.setInt16(i, raw, true);
const putInt: Access<number>[1] = (view, i, raw) => view.setInt32(i, raw, true);

const INTEGERS: Readonly<Record<number, readonly [unsigned: Carrier, signed: Carrier]>> = {
  1: [simple('uint8', (view, i) => view.getUint8(i), putByte), simple('int8', (view, i) => view.getInt8(i), putByte)],
  2: [
    simple('uint16', (view, i) => view.getUint16(i, true), putShort),
    simple('int16', (view, i) => view.getInt16(i, true), putShort),
  ],
  4: [
    simple('uint32', (view, i) => view.getUint32(i, true), putInt),
    simple('int32', (view, i) => view.getInt32(i, true), putInt),
  ],
  8: [simple('uint64', (view, i): Word => view.getBigUint64(i, true), setInt64), simple('int64', getInt64, setInt64)],
};

export function integerCarrier(size: number, signed: boolean): Carrier {
  return INTEGERS[size][Number(signed)];
}

/** Signed in 64 bits, so that sentinels such as -1 are small numbers. */
export function pointerCarrier(size: number): Carrier {
  return integerCarrier(size, size === 8);
}

/** From 1 to 8 bytes in an integer register. It touches no byte beyond them. */
export function integerPiece(size: number): Carrier {
  if (size in INTEGERS) return integerCarrier(size, size === 8);
  return simple<Word>(
    'int64',
    (view, i) => getBits(view, i, size, true),
    (view, i, raw) => setBits(view, i, size, true, BigInt(raw)),
  );
}

/**
 * `size` bytes, bit for bit, in a struct of `length` elements, which goes wherever the platform puts such a struct.
 * Unlike a number, it keeps the payload of a NaN.
 */
export function opaqueBytes(size: number, element: 'uint8' | 'float', length: number): Carrier {
  const Class = element === 'float' ? Float32Array : Uint8Array;
  const bytesOf = (typed: ArrayBufferView): Uint8Array => new Uint8Array(typed.buffer, typed.byteOffset, size);
  // koffi copies what it is given before it calls, so one buffer serves every call.
  const outgoing = { elements: new Class(length) };
  const bytes = bytesOf(outgoing.elements);
  return {
    koffi: koffi.struct({ elements: koffi.array(element, length, 'Typed') }),
    get({ view, offset: start }, offset) {
      for (let i = 0; i < size; i++) bytes[i] = view.getUint8(start + offset + i);
      return outgoing;
    },
    put({ view, offset: start }, offset, raw) {
      const incoming = bytesOf((raw as typeof outgoing).elements);
      for (let i = 0; i < size; i++) view.setUint8(start + offset + i, incoming[i]);
    },
  };
}

/** `count` values of `size` bytes each, bit for bit, in the low ends of as many floating-point registers. */
export function lanes(size: number, count: number): Carrier {
  const spread = (i: number): number => Math.floor(i / size) * 8 + (i % size);
  return {
    koffi: koffi.struct({ elements: koffi.array('double', count, 'Typed') }),
    get({ view, offset: start }, offset) {
      const bytes = new Uint8Array(8 * count);
      for (let i = 0; i < size * count; i++) bytes[spread(i)] = view.getUint8(start + offset + i);
      return { elements: new Float64Array(bytes.buffer) };
    },
    put({ view, offset: start }, offset, raw) {
      const { buffer, byteOffset } = (raw as { elements: Float64Array }).elements;
      const incoming = new Uint8Array(buffer, byteOffset);
      for (let i = 0; i < size * count; i++) view.setUint8(start + offset + i, incoming[spread(i)]);
    },
  };
}

/** Two carriers as one struct, with the second at `gap` bytes from the first. */
export function pairOf(low: Carrier, high: Carrier, gap: number): Carrier {
  return {
    koffi: koffi.struct({ low: low.koffi, high: [gap, high.koffi] }),
    get: (at, offset) => ({ low: low.get(at, offset), high: high.get(at, offset + gap) }),
    put(at, offset, raw) {
      low.put(at, offset, (raw as { low: unknown }).low);
      high.put(at, offset + gap, (raw as { high: unknown }).high);
    },
  };
}

/** The same carrier, for bytes that lie further into the object. */
export function shifted(carrier: Carrier, by: number): Carrier {
  return {
    koffi: carrier.koffi,
    get: (at, offset) => carrier.get(at, offset + by),
    put: (at, offset, raw) => carrier.put(at, offset + by, raw),
  };
}
