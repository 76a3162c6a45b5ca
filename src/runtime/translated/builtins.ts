// GCC's built-in functions, for translated code. A number is a 32-bit integer here, and a bigint a 64-bit one.
import { nextInList, startList } from '../calls/va-list.js';
import { aligned, arrayOf, plainPointerTo } from '../declare/derived.js';
import { c_char } from '../declare/scalars.js';
import { FORMATS } from '../pure/floats.js';
import { integer } from '../types/basic.js';
import { typeOf } from '../types/c-type.js';
import type { Addressed, AnyType, Pointer, TypeOf, VaList } from '../typings.js';
import { byref, cast, pointer } from '../values/addresses.js';
import * as bytes from '../values/bytes.js';
import { stringBuffer } from '../values/create.js';
import { pointerHandle } from '../values/pointer.js';
import { placeOfMemory } from '../values/targets.js';
import { fault } from '../faults.js';
import { factsOf } from './facts.js';
import { keptForCall } from './loans.js';
import { object } from './objects.js';
import { exactly, Operand } from './operand.js';
import { operand } from './operands.js';
import { nonnull } from './pointers.js';
import { Trace } from './trace.js';

type Integer = number | bigint;

export * from '../pure/bits.js';
export { whole } from './numbers.js';

export function abs<T extends Integer>(value: T): T {
  return (
    typeof value === 'number' ? Math.abs(value) | 0 : BigInt.asIntN(64, BigInt(value < 0n ? -value : value))
  ) as T;
}

type Term = Integer | boolean | Operand;

/** A product of 128-bit integers may wrap even here, but then stays far from what any object holds. */
const EXACT = factsOf(integer('a 256-bit integer', 32, true));

const exactOperand = (term: Term): Operand =>
  typeof term === 'bigint' ? new Operand(EXACT, exactly(term)) : operand(term).convertedTo(EXACT);

/** Computes exactly, stores the wrapped result, and says whether wrapping changed it. */
const checked =
  (operate: (a: Operand, b: Operand) => Operand) =>
  (a: Term, b: Term, result: Addressed | Operand | null): boolean => {
    const exact = operate(exactOperand(a), exactOperand(b));
    return operand(result).at().set(exact).ne(exact);
  };

export const addOverflow = checked((a, b) => a.plus(b));
export const subOverflow = checked((a, b) => a.minus(b));
export const mulOverflow = checked((a, b) => a.times(b));

/** The subject of a switch: whichever of these labels equals it once converted to its type, or else itself. */
export function caseOf(subject: Operand, ...labels: bigint[]): bigint {
  const promoted = subject.times(1);
  return labels.find((label) => operand(label).as(promoted).eq(promoted)) ?? BigInt.asIntN(64, promoted.integer);
}

/** The same for a subject that has its promoted type: the label that equals it, or else a number that is no label. */
export const among = <T extends Integer>(subject: Operand, ...labels: T[]): T =>
  labels.find((label) => subject.eq(label)) ?? ((2 ** 200) as T);

type Real = number | Operand;

const real = (value: Real): number => (typeof value === 'number' ? value : value.real);
const doubles = new Float64Array(1);
const floats = new Float32Array(doubles.buffer);
const narrowBits = new Uint32Array(doubles.buffer);
const wideBits = new BigUint64Array(doubles.buffer);

export const bitsOfFloat = (value: number): number => ((floats[0] = value), narrowBits[0]);
export const bitsToFloat = (bits: number): number => ((narrowBits[0] = bits), floats[0]);
export const bitsOfDouble = (value: number): bigint => ((doubles[0] = value), wideBits[0]);
export const bitsToDouble = (bits: bigint): number => ((wideBits[0] = bits), doubles[0]);

const isNegative = (value: number): boolean => ((doubles[0] = value), narrowBits[1] >= 2 ** 31);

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
  const format = typeof value !== 'number' && value.type.kind === 'float' ? value.type.format : 'binary64';
  return (
    isfinite(value) && Number(real(value) !== 0 && Math.abs(real(value)) >= 2 ** (1 - FORMATS[format].maxExponent))
  );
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
  const characters = cast(nonnull(text), plainPointerTo(c_char));
  let length = 0;
  while (characters.at(length) !== 0) length++;
  return length;
}

/** Adjacent string literals, some of which were a macro's arguments. */
export function join(...parts: Memory[]): Pointer<c_char> {
  return pointer(stringBuffer(Buffer.concat(parts.map((part) => bytes.bytesAt(part, strlen(part))))));
}

export function trap(reason = 'it reached a point that its C source declares unreachable'): never {
  Trace.current?.end(`${Trace.current.nameOf(() => trap(reason))}();`);
  throw fault(Error, reason);
}

/** The memory lasts until the routine returns, and then for as long as it can be reached. */
export const alloca = (size: Integer): Pointer<void> => byref(keptForCall(object(aligned(arrayOf(c_char, size), 16))));

export const va_start = (list: Memory, rest: VaList): void => startList(placeOfMemory(list), rest);

/** The address of the next argument, which has this type. */
export function va_next<V>(list: Memory, type: TypeOf<V>): Pointer<V>;
export function va_next(list: Memory, type: AnyType): object {
  return pointerHandle(nextInList(placeOfMemory(nonnull(list)), typeOf(type)));
}

/** Keeps local objects alive up to here, since C may have their addresses. */
export function keepAlive(...objects: unknown[]): void {
  latest[0] = objects;
  latest.length = 0;
}

const latest: unknown[] = [];
