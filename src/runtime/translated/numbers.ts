// The conversions and divisions of C that JavaScript has no operator for.
import { fault } from './frame.js';

type Numeric = number | bigint;

const whole = (value: Numeric): bigint =>
  typeof value === 'bigint' ? value : BigInt(Number.isFinite(value) ? Math.trunc(value) : 0);

export const int32 = (value: Numeric): number =>
  typeof value === 'number' ? value | 0 : Number(BigInt.asIntN(32, value));
export const uint32 = (value: Numeric): number => int32(value) >>> 0;
export const int16 = (value: Numeric): number => (int32(value) << 16) >> 16;
export const uint16 = (value: Numeric): number => int32(value) & 0xffff;
export const int8 = (value: Numeric): number => (int32(value) << 24) >> 24;
export const uint8 = (value: Numeric): number => int32(value) & 0xff;
export const int64 = (value: Numeric): bigint => BigInt.asIntN(64, whole(value));
export const uint64 = (value: Numeric): bigint => BigInt.asUintN(64, whole(value));

/** Rounds once. Bits that a double would drop are folded into its last one, so that they still break a tie. */
export function float(value: Numeric): number {
  if (typeof value === 'number') return Math.fround(value);
  const size = value < 0n ? -value : value;
  const extra = BigInt(Math.max(0, size.toString(2).length - 53));
  const sticky = size & ((1n << extra) - 1n) ? 1n : 0n;
  return Math.fround((value < 0n ? -1 : 1) * Number(((size >> extra) | sticky) << extra));
}

function divisor(value: number): number {
  if (value === 0) throw fault(RangeError, 'division by zero');
  return value;
}

/** For integers of up to 32 bits. Adding zero turns -0 into 0. */
export const divide = (a: number, b: number): number => Math.trunc(a / divisor(b)) + 0;
export const remainder = (a: number, b: number): number => (a % divisor(b)) + 0;
