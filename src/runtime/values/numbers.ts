// Reading and writing arithmetic types. An n-bit integer takes any whole number from -2^(n-1) to 2^n-1, and wraps as C
// does. Floating types read as numbers, whatever their precision.
import { describe, mismatch } from '../errors.js';
import { getBits, setBits, setInt64, toBigInt, type Word } from '../host/words.js';
import type { Place } from '../memory/place.js';
import type { ComplexType, FloatType, IntegerType } from '../types/c-type.js';
import { bytesIn, decodeFloat, encodeFloat } from '../types/float-formats.js';
import type { Bits } from '../types/layout.js';
import { asParameter, type Complex } from '../typings.js';
import { isStandIn } from './stand-in.js';

export interface Access<T = unknown> {
  /** Reads the object at `offset` in `at`. A record or array is a view, not a copy. */
  readonly load: (at: Place, offset: number) => T;
  /** Checks and writes a value. Whether the object may be written is for the caller to say. */
  readonly store: (at: Place, offset: number, value: unknown) => void;
}

export type Integer = boolean | number | bigint;

/** The value, checked but not yet wrapped. It is a number for all but wide types. */
export function acceptInteger(type: IntegerType, value: unknown, width: number = type.size * 8): Word {
  const { size, spelling } = type;
  if (isStandIn(value)) return acceptInteger(type, value[asParameter], width);
  if (typeof value === 'boolean' && size <= 4) return Number(value);
  const expected = width === size * 8 ? spelling : `${spelling} : ${width}`;
  if (typeof value !== 'number' && typeof value !== 'bigint') throw mismatch(expected, value);
  const refuse = (why: string): Error => new RangeError(`expected ${expected}, got ${describe(value)}, ${why}`);
  if (typeof value === 'number' && !Number.isInteger(value)) throw refuse('which is not a whole number');
  const [least, limit] = type.traits.reads === 'boolean' ? [0, 2] : [-(2 ** (width - 1)), 2 ** width];
  if (value < least || value >= limit) throw refuse('which is out of range');
  if (size <= 4) return Number(value);
  if (typeof value === 'bigint') return BigInt.asIntN(size * 8, value);
  if (!Number.isSafeInteger(value)) throw refuse('which is not a safe integer; pass a bigint');
  return value;
}

/** `acceptInteger`, with the commonest cases first. They use only constants, and shrink to a test or two once inlined. */
export function integerAcceptor(type: IntegerType): (value: unknown) => Word {
  const { size } = type;
  const isBoolean = type.traits.reads === 'boolean';
  const least = isBoolean ? 0 : Math.max(-(2 ** (size * 8 - 1)), Number.MIN_SAFE_INTEGER);
  const most = isBoolean ? 1 : Math.min(2 ** (size * 8) - 1, Number.MAX_SAFE_INTEGER);
  const other = (value: unknown): Word => {
    if (typeof value === 'number' && value >= least && value <= most && Math.floor(value) === value) return value;
    if (
      typeof value === 'bigint' &&
      size === 8 &&
      (BigInt.asIntN(64, value) === value || BigInt.asUintN(64, value) === value)
    )
      return value;
    return typeof value === 'boolean' && size <= 4 ? Number(value) : acceptInteger(type, value);
  };
  return (value) =>
    typeof value === 'number' && (value | 0) === value && value >= least && value <= most ? value : other(value);
}

/** The JavaScript value for an integer that is within the type's range. */
export function liftInteger({ traits: { reads }, size, spelling }: IntegerType, raw: Word): Integer {
  if (reads === 'bigint') return toBigInt(raw);
  if (reads === 'boolean') return Boolean(raw);
  if (size <= 4 || Number.isSafeInteger(Number(raw))) return Number(raw);
  throw new RangeError(`the ${spelling} ${raw} is too large to be read as a number`);
}

/** What C's conversion to this type makes of any integer. */
export function wrapInteger(type: IntegerType, value: bigint, width: number = type.size * 8): Integer {
  if (type.traits.reads === 'boolean') return value !== 0n;
  return liftInteger(type, type.signed ? BigInt.asIntN(width, value) : BigInt.asUintN(width, value));
}

function integerLoader(type: IntegerType): Access<Integer>['load'] {
  const { size, signed, littleEndian: le, reads } = type.traits;
  if (size === 4)
    return signed
      ? (at, i) => at.open().getInt32(at.offset + i, le)
      : (at, i) => at.open().getUint32(at.offset + i, le);
  if (size === 2)
    return signed
      ? (at, i) => at.open().getInt16(at.offset + i, le)
      : (at, i) => at.open().getUint16(at.offset + i, le);
  if (reads === 'boolean') return (at, i) => at.open().getUint8(at.offset + i) !== 0;
  if (size === 1)
    return signed ? (at, i) => at.open().getInt8(at.offset + i) : (at, i) => at.open().getUint8(at.offset + i);
  if (size !== 8) return (at, i) => wrapInteger(type, getBits(at.open(), at.offset + i, size, le));
  const wide: Access<bigint>['load'] = signed
    ? (at, i) => at.open().getBigInt64(at.offset + i, le)
    : (at, i) => at.open().getBigUint64(at.offset + i, le);
  return reads === 'bigint' ? wide : (at, i) => liftInteger(type, wide(at, i));
}

function integerStorer(type: IntegerType): Access['store'] {
  const { size, littleEndian: le } = type.traits;
  const accept = integerAcceptor(type);
  const put: (view: DataView, index: number, raw: Word) => void =
    size === 4
      ? (view, i, raw) => view.setInt32(i, Number(raw), le)
      : size === 2
        ? (view, i, raw) => view.setInt16(i, Number(raw), le)
        : size === 1
          ? (view, i, raw) => view.setInt8(i, Number(raw))
          : size === 8 && le
            ? setInt64
            : (view, i, raw) => setBits(view, i, size, le, BigInt(raw));
  return (at, offset, value) => {
    const raw = accept(value);
    put(at.open(), at.offset + offset, raw);
  };
}

export const integerAccess = (type: IntegerType): Access<Integer> => ({
  load: integerLoader(type),
  store: integerStorer(type),
});

/**
 * Bits count from the low end of the first byte, or from the high end in big-endian order. Only the bytes that a
 * bit-field overlaps are touched, since a packed record may end with them.
 */
export function bitFieldAccess(type: IntegerType, { bit, width }: Bits): Access<Integer> {
  const { littleEndian, signed } = type.traits;
  const span = Math.ceil((bit + width) / 8);
  const shift = littleEndian ? bit : span * 8 - bit - width;
  const unitAt = (at: Place, offset: number): bigint => getBits(at.open(), at.offset + offset, span, littleEndian);
  const loadSmall = (at: Place, offset: number): Integer => {
    let unit = 0;
    for (let i = 0; i < span; i++) unit |= at.open().getUint8(at.offset + offset + i) << (8 * i);
    const top = unit << (32 - shift - width);
    return liftInteger(type, signed ? top >> (32 - width) : top >>> (32 - width));
  };
  return {
    load:
      span <= 4 && width < 32 && littleEndian
        ? loadSmall
        : (at, offset) => wrapInteger(type, BigInt.asUintN(width, unitAt(at, offset) >> BigInt(shift)), width),
    store(at, offset, value) {
      const bits = BigInt.asUintN(width, BigInt(acceptInteger(type, value, width))) << BigInt(shift);
      const mask = BigInt.asUintN(width, -1n) << BigInt(shift);
      setBits(at.open(), at.offset + offset, span, littleEndian, (unitAt(at, offset) & ~mask) | bits);
    },
  };
}

export function acceptFloat(type: FloatType, value: unknown): number {
  if (typeof value === 'number') return value;
  if (isStandIn(value)) return acceptFloat(type, value[asParameter]);
  throw mismatch(type.spelling, value);
}

export function floatAccess(type: FloatType): Access<number> {
  const { format, littleEndian: le } = type;
  return {
    load(at, offset) {
      if (format === 'binary64') return at.open().getFloat64(at.offset + offset, le);
      if (format === 'binary32') return at.open().getFloat32(at.offset + offset, le);
      return decodeFloat(getBits(at.open(), at.offset + offset, bytesIn(format), le), format);
    },
    store(at, offset, value) {
      const number = acceptFloat(type, value);
      if (format === 'binary64') at.open().setFloat64(at.offset + offset, number, le);
      else if (format === 'binary32') at.open().setFloat32(at.offset + offset, number, le);
      else setBits(at.open(), at.offset + offset, bytesIn(format), le, encodeFloat(number, format));
    },
  };
}

export function complexAccess({ part, spelling }: ComplexType): Access<Complex> {
  const { load, store } = floatAccess(part);
  return {
    load: (at, offset) => ({ re: load(at, offset), im: load(at, offset + part.size) }),
    store(at, offset, value) {
      const { re, im } = Object(value);
      if (typeof re !== 'number' || typeof im !== 'number') throw mismatch(`${spelling} as { re, im }`, value);
      store(at, offset, re);
      store(at, offset + part.size, im);
    },
  };
}
