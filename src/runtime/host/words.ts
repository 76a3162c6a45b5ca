// Wide integers in memory. A bigint is slow to make, so values that fit stay numbers.
import { host } from './platform.js';

/** A pointer's bits as a signed integer: a number up to 2^53, as koffi gives it. */
export type Word = number | bigint;

// The engine inlines a typed array's conversions from a bigint, and neither a DataView's nor `Number`.
const halves = new Int32Array(2);
const whole = new BigInt64Array(halves.buffer);

// These become two instructions. Through the array, the processor would stall on reading as one what it has just written as two.
const signedOf = (high: number, low: number): bigint =>
  BigInt.asIntN(64, (BigInt(high | 0) << 32n) | BigInt(low >>> 0));
const unsignedOf = (high: number, low: number): bigint =>
  BigInt.asUintN(64, (BigInt(high | 0) << 32n) | BigInt(low >>> 0));

export function toWord(bits: bigint): Word {
  whole[0] = bits;
  const number = halves[1] * 2 ** 32 + (halves[0] >>> 0);
  return Math.abs(number) < 2 ** 53 || (Math.abs(number) === 2 ** 53 && halves[0] === 0) ? number : whole[0];
}

export function getInt64(view: DataView, offset: number): Word {
  const high = view.getInt32(offset + 4, true);
  if (high >= 2 ** 21 || high <= -(2 ** 21)) return toWord(view.getBigInt64(offset, true));
  return high * 2 ** 32 + view.getUint32(offset, true);
}

export const getBigInt64 = (view: DataView, offset: number): bigint =>
  signedOf(view.getInt32(offset + 4, true), view.getInt32(offset, true));

export const getBigUint64 = (view: DataView, offset: number): bigint =>
  unsignedOf(view.getInt32(offset + 4, true), view.getInt32(offset, true));

function setBigInt64(view: DataView, offset: number, value: bigint): void {
  whole[0] = value;
  view.setInt32(offset + 4, halves[1], true);
  view.setInt32(offset, halves[0], true);
}

export function setInt64(view: DataView, offset: number, value: Word): void {
  if (typeof value === 'bigint') return setBigInt64(view, offset, value);
  view.setInt32(offset + 4, Math.floor(value / 2 ** 32), true);
  view.setInt32(offset, value, true);
}

/** The low 32 bits, as a signed number. */
export function lowHalf(value: bigint): number {
  whole[0] = value;
  return halves[0];
}

/** The low 64 bits of `value << count`. The count is taken modulo 64, as processors take it. */
export function shiftLeft(value: bigint, count: number): bigint {
  const low = lowHalf(value);
  return unsignedOf(
    count & 32 ? low << count : (halves[1] << count) | ((low >>> 1) >>> ~count),
    count & 32 ? 0 : low << count,
  );
}

/** The same for `value >> count`, where the value has 64 bits, signed or not. */
export function shiftRight(value: bigint, count: number): bigint {
  whole[0] = value;
  const sign = halves[1] < 0 && value < 0n ? -1 : 0;
  const low = halves[0] ^ sign;
  const high = halves[1] ^ sign;
  const bottom = count & 32 ? high >>> count : (low >>> count) | ((high << 1) << ~count);
  const top = count & 32 ? 0 : high >>> count;
  return sign === 0 ? unsignedOf(top, bottom) : signedOf(~top, ~bottom);
}

/** `Number(value)`, without its call into the engine where the value is small. */
export function toNumber(value: bigint): number {
  whole[0] = value;
  const low = halves[0];
  return halves[1] === low >> 31 && whole[0] === value ? low : Number(value);
}

/** The same integer, as a number if that is a safe one. */
export function narrowed(value: bigint): number | bigint {
  const number = toNumber(value);
  return Number.isSafeInteger(number) ? number : value;
}

/** An unsigned integer of any size. */
export function getBits(view: DataView, offset: number, size: number, littleEndian: boolean): bigint {
  let bits = 0n;
  for (let i = 0; i < size; i++)
    bits = (bits << 8n) | BigInt(view.getUint8(offset + (littleEndian ? size - 1 - i : i)));
  return bits;
}

export function setBits(view: DataView, offset: number, size: number, littleEndian: boolean, bits: bigint): void {
  for (let i = 0; i < size; i++, bits >>= 8n) {
    view.setUint8(offset + (littleEndian ? i : size - 1 - i), Number(bits & 0xffn));
  }
}

/** `BigInt(value)`, without its call into the engine. */
export function toBigInt(value: Word): bigint {
  if (typeof value === 'bigint') return value;
  return signedOf((value | 0) === value ? value >> 31 : Math.floor(value / 2 ** 32), value);
}

export const getWord: (view: DataView, offset: number) => Word =
  host.pointerSize === 8 ? getInt64 : (view, offset) => view.getUint32(offset, true);

export const setWord: (view: DataView, offset: number, word: Word) => void =
  host.pointerSize === 8 ? setInt64 : (view, offset, word) => view.setUint32(offset, Number(word), true);

/** `getWord(view, offset) === word`, without a box for the number. It may say no to a bigint that is there. */
export const hasWord: (view: DataView, offset: number, word: Word) => boolean =
  host.pointerSize === 8
    ? (view, offset, word) => view.getInt32(offset + 4, true) * 2 ** 32 + view.getUint32(offset, true) === word
    : (view, offset, word) => view.getUint32(offset, true) === word;
