// C's arithmetic for values whose types are known only at run time. The rules are in pure/arithmetic.ts; this file
// goes between its types and the runtime's. Integers are bigints here, whatever their size.
import { c_long, c_longlong, c_uint, c_ulong, c_ulonglong, c_uint128 } from '../declare/scalars.js';
import {
  type ArithmeticOperator,
  commonType,
  foldArithmetic,
  foldConversion,
  promotedType,
} from '../pure/arithmetic.js';
import { toNumber } from '../pure/floats.js';
import type * as pure from '../pure/scalars.js';
import { INT, integer } from '../types/basic.js';
import { type CType, type FloatType, type IntegerType, typeOf } from '../types/c-type.js';
import { fault } from '../faults.js';

export type Arithmetic = IntegerType | FloatType;

/** The types of a JavaScript integer beyond `int`. They are neither `long` nor `long long`, and pass for both. */
export const LONG: IntegerType = integer('int64_t', 8, true);
export const ULONG: IntegerType = integer('uint64_t', 8, false);

export function arithmetic(type: CType): Arithmetic {
  if (type.kind === 'integer' || type.kind === 'float') return type;
  throw fault(TypeError, `expected a number, got ${type.spelling}`);
}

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

type Described = pure.ArithmeticType & { readonly original: Arithmetic };

function described(original: IntegerType): pure.IntegerType & Described;
function described(original: Arithmetic): Described;
function described(original: Arithmetic): Described {
  return (original.arithmetic ??=
    original.kind === 'float'
      ? { kind: 'float', name: 'double', format: original.format, original }
      : {
          kind: 'integer',
          name: rankOf(original),
          bits: original.size * 8,
          isSigned: original.signed,
          original,
        }) as Described;
}

const STANDARD = [INT, ...[c_uint, c_long, c_ulong, c_longlong, c_ulonglong, c_uint128].map(typeOf)];
const named = (name: string): pure.IntegerType =>
  described(STANDARD.find((type): type is IntegerType => type.spelling === name) ?? ULONG);
const originalOf = (type: pure.ArithmeticType): Arithmetic => (type as Described).original;

export function promoted(type: Arithmetic, width = type.size * 8): Arithmetic {
  if (type.kind === 'float' || type === INT) return type;
  return originalOf(promotedType(described(type), width, named));
}

export const common = (a: Arithmetic, b: Arithmetic): Arithmetic =>
  a === b ? a : originalOf(commonType(described(a), described(b), named));

const plain = (value: pure.Value): bigint | number => (typeof value === 'object' ? toNumber(value) : value);

export function converted(value: bigint | number, to: Arithmetic): bigint | number {
  if (to.kind === 'float' || to.traits.reads === 'boolean') return plain(foldConversion(value, described(to)));
  if (typeof value === 'number' && !Number.isFinite(value))
    throw fault(RangeError, `${value} has no value as ${to.spelling}`);
  return plain(foldConversion(typeof value === 'number' ? BigInt(Math.trunc(value)) : value, described(to)));
}

export function checkOperator(operator: ArithmeticOperator, type: Arithmetic): void {
  if (type.kind === 'integer') return;
  if (!'+-*/'.includes(operator)) throw fault(TypeError, `${operator} needs whole numbers, got ${type.spelling}`);
  if (type.format !== 'binary32' && type.format !== 'binary64')
    throw fault(TypeError, `can't compute exactly in ${type.spelling}`);
}

/** Undefined for a division by zero. */
export function apply(
  operator: ArithmeticOperator,
  a: bigint | number,
  b: bigint | number,
  type: Arithmetic,
): bigint | number | undefined {
  // C leaves a count beyond the width undefined; processors take it modulo the width.
  const right = operator.length > 1 ? BigInt(converted(b, LONG)) & BigInt(type.size * 8 - 1) : converted(b, type);
  const result = foldArithmetic(operator, converted(a, type), right, described(type));
  return result === undefined ? undefined : plain(result);
}
