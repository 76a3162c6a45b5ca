// C's arithmetic for values whose types are known only at run time (C11 6.3.1 and 6.5.5 to 6.5.12).
// Integers are bigints here, whatever their size.
import { INT, integer, LONG_LONG as LONG } from '../types/basic.js';
import type { CType, FloatType, IntegerType } from '../types/c-type.js';
import { fault } from './frame.js';
import { float } from './numbers.js';

export type Arithmetic = IntegerType | FloatType;
export type Operator = '+' | '-' | '*' | '/' | '%' | '&' | '|' | '^' | '<<' | '>>';

export { INT, LONG };
export const ULONG: IntegerType = integer('unsigned long long', 8, false);

export function arithmetic(type: CType): Arithmetic {
  if (type.kind === 'integer' || type.kind === 'float') return type;
  throw fault(TypeError, `expected a number, got ${type.spelling}`);
}

export function promoted(type: Arithmetic, width = type.size * 8): Arithmetic {
  return type.kind === 'integer' && width < 32 ? INT : type;
}

/** The usual arithmetic conversions, on promoted types. */
export function common(a: Arithmetic, b: Arithmetic): Arithmetic {
  if (a.kind !== b.kind) return a.kind === 'float' ? a : b;
  if (a.size !== b.size) return a.size > b.size ? a : b;
  return a.kind === 'integer' && a.signed ? b : a;
}

export function converted(value: bigint | number, to: Arithmetic): bigint | number {
  if (to.kind === 'float') return to.format === 'binary32' ? float(value) : Number(value);
  if (to.traits.reads === 'boolean') return value === 0 || value === 0n ? 0n : 1n;
  if (typeof value === 'number' && !Number.isFinite(value))
    throw fault(RangeError, `${value} has no value as ${to.spelling}`);
  const whole = typeof value === 'number' ? BigInt(Math.trunc(value)) : value;
  return to.signed ? BigInt.asIntN(to.size * 8, whole) : BigInt.asUintN(to.size * 8, whole);
}

const ON_FLOATS: Partial<Record<Operator, (a: number, b: number) => number>> = {
  '+': (a, b) => a + b,
  '-': (a, b) => a - b,
  '*': (a, b) => a * b,
  '/': (a, b) => a / b,
};

const ON_INTEGERS: Record<Operator, (a: bigint, b: bigint, bits: bigint) => bigint | undefined> = {
  '+': (a, b) => a + b,
  '-': (a, b) => a - b,
  '*': (a, b) => a * b,
  '/': (a, b) => (b === 0n ? undefined : a / b),
  '%': (a, b) => (b === 0n ? undefined : a % b),
  '&': (a, b) => a & b,
  '|': (a, b) => a | b,
  '^': (a, b) => a ^ b,
  // C leaves a count beyond the width undefined; processors take it modulo the width.
  '<<': (a, b, bits) => a << (b & (bits - 1n)),
  '>>': (a, b, bits) => a >> (b & (bits - 1n)),
};

export function checkOperator(operator: Operator, type: Arithmetic): void {
  if (type.kind === 'integer') return;
  if (!ON_FLOATS[operator]) throw fault(TypeError, `${operator} needs whole numbers, got ${type.spelling}`);
  if (type.format !== 'binary32' && type.format !== 'binary64')
    throw fault(TypeError, `can't compute exactly in ${type.spelling}`);
}

/** Undefined for a division by zero. */
export function apply(
  operator: Operator,
  a: bigint | number,
  b: bigint | number,
  type: Arithmetic,
): bigint | number | undefined {
  const [left, right] = [converted(a, type), converted(b, type)];
  const result =
    typeof left === 'bigint' && typeof right === 'bigint'
      ? ON_INTEGERS[operator](left, right, BigInt(type.size * 8))
      : ON_FLOATS[operator]?.(Number(left), Number(right));
  return result === undefined ? undefined : converted(result, type);
}
