// The conversions and divisions of C that JavaScript has no operator for.
import { lowHalf } from '../host/words.js';
import { round } from '../pure/floats.js';
import { fault } from '../faults.js';

type Numeric = number | bigint;

/** Without its fraction. C leaves open what becomes of a value that is not finite. */
export function whole(value: Numeric): bigint {
  if (typeof value === 'bigint') return value;
  return (value | 0) === value ? BigInt(value | 0) : BigInt(Number.isFinite(value) ? Math.trunc(value) : 0);
}

export const int32 = (value: Numeric): number => (typeof value === 'number' ? value | 0 : lowHalf(value));
export const uint32 = (value: Numeric): number => int32(value) >>> 0;
export const int16 = (value: Numeric): number => (int32(value) << 16) >> 16;
export const uint16 = (value: Numeric): number => int32(value) & 0xffff;
export const int8 = (value: Numeric): number => (int32(value) << 24) >> 24;
export const uint8 = (value: Numeric): number => int32(value) & 0xff;
export const int64 = (value: Numeric): bigint => BigInt.asIntN(64, whole(value));
export const uint64 = (value: Numeric): bigint => BigInt.asUintN(64, whole(value));

export { shiftLeft, shiftRight } from '../host/words.js';

/** Rounds once, where going through `double` would round twice. */
export const float = (value: Numeric): number => Number(round(value, 'binary32'));

export function divisor<T extends Numeric>(value: T): T {
  if (!value) throw fault(RangeError, 'division by zero');
  return value;
}

/** For integers of up to 32 bits. Adding zero turns -0 into 0. */
export const divide = (a: number, b: number): number => Math.trunc(a / divisor(b)) + 0;
export const remainder = (a: number, b: number): number => (a % divisor(b)) + 0;
