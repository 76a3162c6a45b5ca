// Reading and writing arithmetic types. An n-bit integer takes any whole number from -2^(n-1) to 2^n-1, and wraps as C
// does. Floating types read as numbers, whatever their precision.
import { describe, mismatch } from '../errors.js';
import { getBigInt64, getBigUint64, getBits, setBits, setInt64, toBigInt, type Word } from '../host/words.js';
import type { Place } from '../memory/place.js';
import type { ComplexType, FloatType, IntegerType } from '../types/c-type.js';
import { bytesIn, decodeFloat, encodeFloat } from '../pure/float-bits.js';
import type { Bits } from '../types/layout.js';
import { asParameter, type Complex } from '../typings.js';
import { isStandIn, resolved } from './stand-in.js';

export interface Access {
  /** Reads the object at `offset` in `at`. A record or array is a view, not a copy. */
  readonly load: (at: Place, offset: number) => unknown;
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

/** Reading and writing a scalar in a view. What is written has not been checked yet. */
export interface Bytewise<T = unknown> {
  readonly get: (view: DataView, index: number) => T;
  readonly put: (view: DataView, index: number, value: unknown) => void;
}

function integerGetter(type: IntegerType): Bytewise['get'] {
  const { size, signed, littleEndian: le, reads } = type.traits;
  if (size === 4) return signed ? (view, i) => view.getInt32(i, le) : (view, i) => view.getUint32(i, le);
  if (size === 2) return signed ? (view, i) => view.getInt16(i, le) : (view, i) => view.getUint16(i, le);
  if (reads === 'boolean') return (view, i) => view.getUint8(i) !== 0;
  if (size === 1) return signed ? (view, i) => view.getInt8(i) : (view, i) => view.getUint8(i);
  if (size === 8 && le && reads === 'bigint') return signed ? getBigInt64 : getBigUint64;
  return (view, i) => wrapInteger(type, size === 8 ? view.getBigInt64(i, le) : getBits(view, i, size, le));
}

function integerPutter(type: IntegerType): Bytewise['put'] {
  const { size, littleEndian: le } = type.traits;
  const accept = integerAcceptor(type);
  if (size === 4) return (view, i, value) => view.setInt32(i, Number(accept(value)), le);
  if (size === 2) return (view, i, value) => view.setInt16(i, Number(accept(value)), le);
  if (size === 1) return (view, i, value) => view.setInt8(i, Number(accept(value)));
  if (size === 8 && le) return (view, i, value) => setInt64(view, i, accept(value));
  return (view, i, value) => setBits(view, i, size, le, BigInt(accept(value)));
}

export const integerBytes = (type: IntegerType): Bytewise => ({ get: integerGetter(type), put: integerPutter(type) });

/**
 * Bits count from the low end of the first byte, or from the high end in big-endian order. Only the bytes that a
 * bit-field overlaps are touched, since a packed record may end with them.
 */
export function bitFieldBytes(type: IntegerType, { bit, width }: Bits): Bytewise {
  const { littleEndian: le, signed } = type.traits;
  const span = Math.ceil((bit + width) / 8);
  const shift = le ? bit : span * 8 - bit - width;
  const mask = BigInt.asUintN(width, -1n) << BigInt(shift);
  if (span > 4 || width >= 32 || !le)
    return {
      get: (view, index) => wrapInteger(type, (getBits(view, index, span, le) & mask) >> BigInt(shift), width),
      put(view, index, value) {
        const bits = (BigInt(acceptInteger(type, value, width)) << BigInt(shift)) & mask;
        setBits(view, index, span, le, (getBits(view, index, span, le) & ~mask) | bits);
      },
    };
  const [ones, most] = [Number(mask) | 0, type.traits.reads === 'boolean' ? 1 : 2 ** width - 1];
  const isNumber = type.traits.reads === 'number';
  const unitAt = (view: DataView, index: number): number => {
    let unit = view.getUint8(index);
    for (let i = 1; i < span; i++) unit |= view.getUint8(index + i) << (8 * i);
    return unit;
  };
  return {
    get(view, index) {
      const top = unitAt(view, index) << (32 - shift - width);
      const value = signed ? top >> (32 - width) : top >>> (32 - width);
      return isNumber ? value : liftInteger(type, value);
    },
    put(view, index, value) {
      const isPlain = typeof value === 'number' && (value & most) === value;
      const bits = isPlain ? value : Number(acceptInteger(type, value, width));
      const unit = (unitAt(view, index) & ~ones) | ((bits << shift) & ones);
      for (let i = 0; i < span; i++) view.setUint8(index + i, unit >> (8 * i));
    },
  };
}

export function acceptFloat(type: FloatType, value: unknown): number {
  if (typeof value === 'number') return value;
  if (isStandIn(value)) return acceptFloat(type, value[asParameter]);
  throw mismatch(type.spelling, value);
}

export function floatBytes(type: FloatType): Bytewise<number> {
  const { format, littleEndian: le } = type;
  if (format === 'binary64')
    return {
      get: (view, i) => view.getFloat64(i, le),
      put: (view, i, value) => view.setFloat64(i, acceptFloat(type, value), le),
    };
  if (format === 'binary32')
    return {
      get: (view, i) => view.getFloat32(i, le),
      put: (view, i, value) => view.setFloat32(i, acceptFloat(type, value), le),
    };
  return {
    get: (view, i) => decodeFloat(getBits(view, i, bytesIn(format), le), format),
    put: (view, i, value) => setBits(view, i, bytesIn(format), le, encodeFloat(acceptFloat(type, value), format)),
  };
}

export function complexBytes({ part, spelling }: ComplexType): Bytewise<Complex> {
  const { get, put } = floatBytes(part);
  return {
    get: (view, i) => ({ re: get(view, i), im: get(view, i + part.size) }),
    put(view, i, value) {
      const { re, im } = Object(value);
      if (typeof re !== 'number' || typeof im !== 'number') throw mismatch(`${spelling} as { re, im }`, value);
      put(view, i, re);
      put(view, i + part.size, im);
    },
  };
}

export const accessTo = ({ get, put }: Bytewise): Access => ({
  load: (at, offset) => get(at.open(), at.offset + offset),
  store(at, offset, given) {
    // First, since a stand-in's getter may dispose of the memory.
    const value = typeof given === 'object' ? resolved(given) : given;
    put(at.open(), at.offset + offset, value);
  },
});
