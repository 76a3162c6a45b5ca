// C's arithmetic for values whose types are known only at run time. The rules are in pure/arithmetic.ts; this file
// goes between its types and the runtime's. An integer is a number wherever that is exact, and then mostly needs no rule.
import { integerOf } from '../declare/derived.js';
import { c_byte, c_int, c_int64, c_int128, c_long, c_longlong, c_short } from '../declare/scalars.js';
import { c_ubyte, c_uint, c_uint64, c_uint128, c_ulong, c_ulonglong, c_ushort } from '../declare/scalars.js';
import { derived, unqualified } from '../declare/type.js';
import { host } from '../host/platform.js';
import {
  type ArithmeticOperator,
  bytesToHold,
  commonType,
  foldArithmetic,
  foldConversion,
  promotedType,
  rangeOf,
} from '../pure/arithmetic.js';
import { toNumber } from '../pure/floats.js';
import type * as pure from '../pure/scalars.js';
import { INT, integer } from '../types/basic.js';
import { cached } from '../shared.js';
import { narrowed } from '../host/words.js';
import { type CType, type FloatType, IntegerType, typeOf } from '../types/c-type.js';
import type { AnyType, Type, TypeOf } from '../typings.js';
import { fault } from '../faults.js';

export type Arithmetic = IntegerType | FloatType;

/** The types of a JavaScript integer beyond `int`. They are neither `long` nor `long long`, and pass for both. */
export const LONG: IntegerType = integer('int64_t', 8, true);
export const ULONG: IntegerType = integer('uint64_t', 8, false);

/** A type that C would know under another name has the lowest rank of its size. */
function rankOf({ size, spelling, signed, traits }: IntegerType): pure.IntegerName {
  if (traits.reads === 'boolean') return '_Bool';
  const name =
    size > 8
      ? '__int128'
      : spelling.endsWith('long long')
        ? 'long long'
        : size > 4 || spelling.endsWith('long')
          ? 'long'
          : 'int';
  return signed ? name : `unsigned ${name}`;
}

/** A type for the rules. `least` and `most` are the integers that it holds as numbers, and there are none for a floating type. */
export type Described = pure.ArithmeticType & {
  readonly original: Arithmetic;
  readonly least: number;
  readonly most: number;
};

const descriptions = new WeakMap<Arithmetic, Described>();

function newDescription(original: Arithmetic): Described {
  if (original.kind === 'float')
    return { kind: 'float', name: 'double', format: original.format, original, least: 1, most: 0 };
  const { width: bits = 8 * original.size } = original.traits;
  const type = { kind: 'integer', name: rankOf(original), bits, isSigned: original.signed } as const;
  const [least, most] = type.name === '_Bool' ? [0, 1] : rangeOf(type).map(Number);
  return {
    ...type,
    original,
    least: Math.max(least, Number.MIN_SAFE_INTEGER),
    most: Math.min(most, Number.MAX_SAFE_INTEGER),
  };
}

export const described = (type: Arithmetic): Described => cached(descriptions, type, () => newDescription(type));

const AS_INT = described(INT);
const STANDARD = [INT, ...[c_uint, c_long, c_ulong, c_longlong, c_ulonglong, c_uint128].map(typeOf)];
const named = (name: string): pure.IntegerType =>
  described(STANDARD.find((type): type is IntegerType => type.spelling === name) ?? ULONG) as pure.IntegerType;
const originalOf = (type: pure.ArithmeticType): Arithmetic => (type as Described).original;

export const promoted = (type: Described, width?: number): Arithmetic =>
  originalOf(type.kind === 'float' ? type : promotedType(type, width ?? type.bits, named));

/** An integer type with fewer bits, which is what GCC gives the value of a bit-field. */
export function withWidth<V>(type: TypeOf<V>, width: number): Type<V>;
export function withWidth(type: AnyType, width: number): AnyType {
  const { traits, spelling, size } = integerOf(type);
  if (width === 8 * size) return type;
  return derived(type, `width ${width}`, () =>
    unqualified(new IntegerType({ ...traits, width, spelling: `${spelling} : ${width}` })),
  );
}

const HOLDERS = [
  [c_ubyte, c_ushort, c_uint, c_uint64, c_uint128],
  [c_byte, c_short, c_int, c_int64, c_int128],
];

/** The type of a bit-field's value. For Clang, only its promotion shows. */
export function bitFieldType(type: Described, width: number): CType {
  if (!host.followsGcc || type.kind === 'float') return promoted(type, width);
  if (width === type.bits || type.name === '_Bool') return type.original;
  const holder: AnyType = HOLDERS[Number(type.isSigned)][Math.log2(bytesToHold(width))];
  return typeOf(withWidth(holder as TypeOf<unknown>, width));
}

export const common = (a: Described, b: Described): Arithmetic => originalOf(commonType(a, b, named));

const plain = (value: pure.Value): bigint | number =>
  typeof value === 'object' ? toNumber(value) : typeof value === 'bigint' ? narrowed(value) : value;

/** C's conversion. Adding zero turns `-0` into the integer. */
export const converted = (value: bigint | number, to: Described): bigint | number =>
  typeof value === 'number' && value >= to.least && value <= to.most && Math.floor(value) === value
    ? value + 0
    : changed(value, to);

function changed(value: bigint | number, to: Described): bigint | number {
  if (to.kind === 'float' || to.name === '_Bool' || typeof value === 'bigint') return plain(foldConversion(value, to));
  if (!Number.isFinite(value)) throw fault(RangeError, `${value} has no value as ${to.original.spelling}`);
  const spare = 32 - to.bits;
  if (spare >= 0) return to.isSigned ? (value << spare) >> spare : (value << spare) >>> spare;
  return plain(foldConversion(BigInt(Math.trunc(value)), to));
}

export function checkOperator(operator: ArithmeticOperator, type: Described): void {
  if (type.kind === 'integer') return;
  const { spelling } = type.original;
  if (!'+-*/'.includes(operator)) throw fault(TypeError, `${operator} needs whole numbers, got ${spelling}`);
  if (type.format !== 'binary32' && type.format !== 'binary64')
    throw fault(TypeError, `can't compute exactly in ${spelling}`);
}

/** The result for two integers, before it is wrapped. It is exact if it is a safe integer. */
function unwrapped(operator: ArithmeticOperator, a: number, b: number, isNarrow: boolean): number {
  if (operator === '+') return a + b;
  if (operator === '-') return a - b;
  if (operator === '*') return a * b;
  if (operator === '/') return (a - (a % b)) / b;
  if (operator === '%') return a % b;
  if (operator === '<<') return isNarrow ? a << b : b < 31 ? a * (1 << b) : NaN;
  if (operator === '>>') return b < 31 ? Math.floor(a / (1 << b)) : NaN;
  if (!isNarrow && ((a | 0) !== a || (b | 0) !== b)) return NaN;
  return operator === '&' ? a & b : operator === '|' ? a | b : a ^ b;
}

/** Undefined for a division by zero. */
export function apply(
  operator: ArithmeticOperator,
  left: bigint | number,
  right: bigint | number,
  type: Described,
): bigint | number | undefined {
  const a = converted(left, type);
  if (type.kind === 'float') return plain(foldArithmetic(operator, a, converted(right, type), type) ?? NaN);
  // C leaves a count beyond the width undefined; processors take it modulo the width.
  const b =
    operator.length > 1 ? Number(converted(right, AS_INT)) & (8 * type.original.size - 1) : converted(right, type);
  const exact = typeof a === 'number' && typeof b === 'number' ? unwrapped(operator, a, b, type.bits <= 32) : NaN;
  if (Number.isSafeInteger(exact)) return converted(exact, type);
  const result = foldArithmetic(operator, BigInt(a), BigInt(b), type);
  return result === undefined ? undefined : plain(result);
}
