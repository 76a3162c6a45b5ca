// The values that koffi is trusted with, and how each is read from and written to bytes.
import type { NativeType } from '../host/native.js';
import { getBits, getInt64, setBits, setInt64, type Word } from '../host/words.js';
import type { CType } from '../types/c-type.js';

export interface Carrier<Raw = unknown> {
  readonly type: NativeType;
  get(view: DataView, index: number): Raw;
  put(view: DataView, index: number, raw: Raw): void;
}

function carrier<Raw>(type: NativeType, get: Carrier<Raw>['get'], put: Carrier<Raw>['put']): Carrier {
  return { type, get, put };
}

export const FLOAT = carrier(
  'float',
  (view, i) => view.getFloat32(i, true),
  (view, i, raw) => view.setFloat32(i, raw, true),
);
export const DOUBLE = carrier(
  'double',
  (view, i) => view.getFloat64(i, true),
  (view, i, raw) => view.setFloat64(i, raw, true),
);

const putByte: Carrier<number>['put'] = (view, i, raw) => view.setInt8(i, raw);
const putShort: Carrier<number>['put'] = (view, i, raw) => view.setInt16(i, raw, true);
const putInt: Carrier<number>['put'] = (view, i, raw) => view.setInt32(i, raw, true);

const INTEGERS: Readonly<Record<number, readonly [unsigned: Carrier, signed: Carrier]>> = {
  1: [carrier('uint8', (view, i) => view.getUint8(i), putByte), carrier('int8', (view, i) => view.getInt8(i), putByte)],
  2: [
    carrier('uint16', (view, i) => view.getUint16(i, true), putShort),
    carrier('int16', (view, i) => view.getInt16(i, true), putShort),
  ],
  4: [
    carrier('uint32', (view, i) => view.getUint32(i, true), putInt),
    carrier('int32', (view, i) => view.getInt32(i, true), putInt),
  ],
  8: [carrier('uint64', (view, i): Word => view.getBigUint64(i, true), setInt64), carrier('int64', getInt64, setInt64)],
};

/** Signed in 64 bits, so that sentinels such as -1 are small numbers. */
export function pointerCarrier(size: number): Carrier {
  return INTEGERS[size][Number(size === 8)];
}

/** For the scalars that travel to and from C as one value. All other types travel as bytes. */
export function carrierOf(type: CType): Carrier | undefined {
  if (type.kind === 'pointer') return pointerCarrier(type.size);
  if (type.kind === 'integer' && type.traits.littleEndian) return INTEGERS[type.size]?.[Number(type.signed)];
  if (type.kind !== 'float' || !type.littleEndian) return undefined;
  return type.format === 'binary64' ? DOUBLE : type.format === 'binary32' ? FLOAT : undefined;
}

/** From 1 to 8 bytes in an integer register. It touches no byte beyond them. */
export function integerPiece(size: number): Carrier {
  if (size in INTEGERS) return pointerCarrier(size);
  return carrier<Word>(
    'int64',
    (view, i) => getBits(view, i, size, true),
    (view, i, raw) => setBits(view, i, size, true, BigInt(raw)),
  );
}

/** `size` bytes, each at the place in a struct of one array that `spread` gives. Unlike a number, it keeps a NaN's payload. */
function elements(
  size: number,
  element: 'uint8' | 'float' | 'double',
  length: number,
  spread: (i: number) => number,
): Carrier {
  const Class = { uint8: Uint8Array, float: Float32Array, double: Float64Array }[element];
  const bytesOf = ({ buffer, byteOffset }: ArrayBufferView): Uint8Array => new Uint8Array(buffer, byteOffset);
  // koffi copies what it is given before it calls, so one buffer serves every call.
  const outgoing = { elements: new Class(length) };
  const bytes = bytesOf(outgoing.elements);
  return carrier(
    { element, length },
    (view, start) => {
      for (let i = 0; i < size; i++) bytes[spread(i)] = view.getUint8(start + i);
      return outgoing;
    },
    (view, start, raw) => {
      const incoming = bytesOf(raw.elements);
      for (let i = 0; i < size; i++) view.setUint8(start + i, incoming[spread(i)]);
    },
  );
}

/** `size` bytes in a struct of `length` elements, which goes wherever the platform puts such a struct. */
export function opaqueBytes(size: number, element: 'uint8' | 'float', length: number): Carrier {
  return elements(size, element, length, (i) => i);
}

/** `count` values of `size` bytes each, in the low ends of as many floating-point registers. */
export function lanes(size: number, count: number): Carrier {
  return elements(size * count, 'double', count, (i) => Math.floor(i / size) * 8 + (i % size));
}

/** Two carriers as one struct, with the second at `gap` bytes from the first. */
export function pairOf(low: Carrier, high: Carrier, gap: number): Carrier {
  return carrier(
    { low: low.type, high: high.type, gap },
    (view, i) => ({ low: low.get(view, i), high: high.get(view, i + gap) }),
    (view, i, raw) => {
      low.put(view, i, raw.low);
      high.put(view, i + gap, raw.high);
    },
  );
}

/** The same carrier, for bytes that lie further into the object. */
export function shifted({ type, get, put }: Carrier, by: number): Carrier {
  return carrier(
    type,
    (view, i) => get(view, i + by),
    (view, i, raw) => put(view, i + by, raw),
  );
}
