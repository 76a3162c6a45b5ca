// GCC's built-in functions, for translated code. A number is a 32-bit integer here, and a bigint a 64-bit one.
import type { c_char } from '../declare/scalars.js';
import type { Addressed, Pointer } from '../typings.js';
import { byref, pointer } from '../values/addresses.js';
import * as bytes from '../values/bytes.js';
import { stringBuffer } from '../values/create.js';
import { fault } from './frame.js';
import type { Operand } from './operand.js';
import { operand } from './operands.js';
import { nonnull } from './pointers.js';

type Integer = number | bigint;

const widthOf = (value: Integer): number => (typeof value === 'number' ? 32 : 64);
const digits = (value: Integer): string =>
  BigInt.asUintN(widthOf(value), BigInt(value)).toString(2).padStart(widthOf(value), '0');

export const clz = (value: Integer): number => `${digits(value)}1`.indexOf('1');
export const ctz = (value: Integer): number => widthOf(value) - 1 - digits(value).lastIndexOf('1');
export const ffs = (value: Integer): number => (value ? ctz(value) + 1 : 0);
export const popcount = (value: Integer): number => digits(value).replaceAll('0', '').length;
export const parity = (value: Integer): number => popcount(value) & 1;
export const clrsb = (value: Integer): number => digits(value).search(/(?<=0)1|(?<=1)0|$/) - 1;

export const bswap16 = (value: number): number => ((value & 0xff) << 8) | ((value >> 8) & 0xff);
export const bswap32 = (value: number): number => ((bswap16(value) << 16) | bswap16(value >>> 16)) >>> 0;
export const bswap64 = (value: bigint): bigint =>
  (BigInt(bswap32(Number(value & 0xffffffffn))) << 32n) | BigInt(bswap32(Number(value >> 32n)));

export function abs<T extends Integer>(value: T): T {
  return (
    typeof value === 'number' ? Math.abs(value) | 0 : BigInt.asIntN(64, BigInt(value < 0n ? -value : value))
  ) as T;
}

type Term = Integer | boolean | Operand;

/** Computes exactly, stores the wrapped result, and says whether wrapping changed it. */
const checked =
  (operate: (a: bigint, b: bigint) => bigint) =>
  (a: Term, b: Term, result: Addressed | Operand | null): boolean => {
    const exact = operate(operand(a).integer, operand(b).integer);
    return operand(result).at().storeInteger(exact).integer !== exact;
  };

export const addOverflow = checked((a, b) => a + b);
export const subOverflow = checked((a, b) => a - b);
export const mulOverflow = checked((a, b) => a * b);

type Real = number | Operand;

const real = (value: Real): number => (typeof value === 'number' ? value : value.real);
const isNegative = (value: number): boolean => new DataView(Float64Array.of(value).buffer).getInt8(7) < 0;

export const isnan = (value: Real): number => Number(Number.isNaN(real(value)));
export const isfinite = (value: Real): number => Number(Number.isFinite(real(value)));
export const isinf_sign = (value: Real): number => (Math.abs(real(value)) === Infinity ? Math.sign(real(value)) : 0);
export const isinf = isinf_sign;
export const signbit = (value: Real): number => Number(isNegative(real(value)));
export const isunordered = (a: number, b: number): number => isnan(a) | isnan(b);
export const islessgreater = (a: number, b: number): number => Number(a < b || a > b);
export const copysign = (size: number, sign: number): number => (isNegative(sign) ? -Math.abs(size) : Math.abs(size));
export const { abs: fabs, sqrt, floor, ceil, trunc } = Math;

export function isnormal(value: Real): number {
  const isFloat = typeof value !== 'number' && value.type.kind === 'float' && value.type.format === 'binary32';
  return isfinite(value) && Number(Math.abs(real(value)) >= (isFloat ? 2 ** -126 : 2 ** -1022));
}

type Memory = Addressed | null;

const start = (memory: Memory): Pointer<void> | null => memory && byref(memory);

export function memmove(to: Memory, from: Memory, size: Integer): Pointer<void> | null {
  if (size) bytes.memmove(nonnull(to), nonnull(from), size);
  return start(to);
}

export function memset(to: Memory, byte: number, size: Integer): Pointer<void> | null {
  if (size) bytes.memset(nonnull(to), byte & 0xff, size);
  return start(to);
}

export function memcmp(a: Memory, b: Memory, size: Integer): number {
  return size ? Buffer.compare(bytes.bytesAt(a, size), bytes.bytesAt(b, size)) : 0;
}

export function strlen(text: Memory): number {
  const characters = operand(text);
  let length = 0;
  while (characters.at(length).isTrue) length++;
  return length;
}

/** Adjacent string literals, some of which were a macro's arguments. */
export function join(...parts: Memory[]): Pointer<c_char> {
  return pointer(stringBuffer(Buffer.concat(parts.map((part) => bytes.bytesAt(part, strlen(part))))));
}

export function trap(): never {
  throw fault(Error, 'it reached a point that its C source declares unreachable');
}
