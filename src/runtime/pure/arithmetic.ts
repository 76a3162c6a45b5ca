// C's conversions and operators (C11 6.3.1 and 6.5), for the constants that the generator folds and for the operands whose
// types the runtime learns at a call. Operands arrive already converted, so each function knows one type. Where C leaves
// the result undefined but GCC folds it all the same, these give GCC's answer.
import { asRatio, precisionOf, round, roundRatio } from './floats.js';
import {
  type ArithmeticType,
  FLOAT_NAMES,
  type FloatType,
  INTEGER_NAMES,
  type IntegerType,
  type Ratio,
  type Value,
} from './scalars.js';

export type ArithmeticOperator = '+' | '-' | '*' | '/' | '%' | '&' | '|' | '^' | '<<' | '>>';
export type ComparisonOperator = '==' | '!=' | '<' | '>' | '<=' | '>=';

/** The least and the greatest value of an integer type. */
export function rangeOf({ bits, isSigned }: IntegerType): readonly [bigint, bigint] {
  const span = 1n << BigInt(isSigned ? bits - 1 : bits);
  return [isSigned ? -span : 0n, span - 1n];
}

/** C11 6.3.1.2 and 6.3.1.3, with the wraparound that every supported compiler chooses. */
export function wrap(value: bigint, { bits, isSigned, name }: IntegerType): bigint {
  if (name === '_Bool') return value === 0n ? 0n : 1n;
  // The engine is several times as fast with a width that it can see.
  if (bits === 32) return isSigned ? BigInt.asIntN(32, value) : BigInt.asUintN(32, value);
  if (bits === 64) return isSigned ? BigInt.asIntN(64, value) : BigInt.asUintN(64, value);
  return isSigned ? BigInt.asIntN(bits, value) : BigInt.asUintN(bits, value);
}

/** The size of the narrowest integer type that has this many bits. */
export const bytesToHold = (bits: number): number => 2 ** Math.max(0, Math.ceil(Math.log2(bits)) - 3);

/** Gives a platform's one object for a type. */
export type TypeNamed = (name: string) => IntegerType;

/** C11 6.3.1.1p2. `bits` is less than the type's for a bit-field. One that is wider than `int` is left as it is. */
export function promotedType(type: IntegerType, bits: number, named: TypeNamed): IntegerType {
  if (bits > 32 || (bits === 32 && type.bits === 32)) return type;
  return named(bits < 32 || type.isSigned ? 'int' : 'unsigned int');
}

function outranks(a: ArithmeticType, b: ArithmeticType): boolean {
  if (a.kind === 'integer')
    return (
      b.kind === 'integer' && (a.bits - b.bits || INTEGER_NAMES.indexOf(a.name) - INTEGER_NAMES.indexOf(b.name)) > 0
    );
  if (b.kind === 'integer') return true;
  return (
    (precisionOf(a.format) - precisionOf(b.format) || FLOAT_NAMES.indexOf(a.name) - FLOAT_NAMES.indexOf(b.name)) > 0
  );
}

/** The usual arithmetic conversions (C11 6.3.1.8), on promoted types. */
export function commonType(a: ArithmeticType, b: ArithmeticType, named: TypeNamed): ArithmeticType {
  if (a === b) return a;
  const [higher, lower] = outranks(a, b) ? [a, b] : [b, a];
  if (
    higher.kind === 'float' ||
    lower.kind === 'float' ||
    !higher.isSigned ||
    lower.isSigned ||
    higher.bits > lower.bits
  )
    return higher;
  const unsigned = named(`unsigned ${higher.name}`);
  return unsigned.bits === higher.bits ? unsigned : lower;
}

export const isTrue = (value: Value): boolean => value !== 0n && value !== 0;

/** The same for what a routine returns, where an empty string is a pointer like any other. */
export const holds = (result: unknown): boolean => result !== false && result !== null && isTrue(result as Value);

export function foldConversion(value: Value, to: ArithmeticType): Value {
  if (to.kind === 'float') return round(value, to.format);
  if (typeof value === 'bigint') return wrap(value, to);
  if (to.name === '_Bool') return isTrue(value) ? 1n : 0n;
  const [min, max] = rangeOf(to);
  const ratio = asRatio(value);
  if (!ratio) return value === Infinity ? max : value === -Infinity ? min : 0n;
  const whole = ratio.numerator / ratio.denominator;
  return whole > max ? max : whole < min ? min : whole;
}

function foldInteger(operator: ArithmeticOperator, a: bigint, b: bigint, bits: number): bigint | undefined {
  switch (operator) {
    case '+':
      return a + b;
    case '-':
      return a - b;
    case '*':
      return a * b;
    case '/':
      return b === 0n ? undefined : a / b;
    case '%':
      return b === 0n ? undefined : a % b;
    case '&':
      return a & b;
    case '|':
      return a | b;
    case '^':
      return a ^ b;
    case '<<':
      return b < 0n ? undefined : b >= bits ? 0n : a << b;
    case '>>':
      return b < 0n ? undefined : a >> (b >= bits ? BigInt(bits) : b);
  }
}

function foldRatio(operator: ArithmeticOperator, a: Ratio, b: Ratio): Ratio {
  const denominator = a.denominator * b.denominator;
  if (operator === '*') return { numerator: a.numerator * b.numerator, denominator };
  const [left, right] = [a.numerator * b.denominator, b.numerator * a.denominator];
  if (operator === '/') return { numerator: left, denominator: right };
  return { numerator: operator === '+' ? left + right : left - right, denominator };
}

/** Beside a zero, an infinity or NaN, only the sign of an ordinary value matters. */
const signOrSpecial = (value: Value): number => {
  const ratio = asRatio(value);
  return ratio ? (ratio.numerator < 0n ? -1 : 1) : (value as number);
};

export function negated(value: Value): Value {
  return typeof value === 'object' ? { ...value, numerator: -value.numerator } : -value;
}

function foldFloat(operator: ArithmeticOperator, a: Value, b: Value, type: FloatType): Value {
  // A `double` has more than twice the precision of the narrower formats, so rounding its result again does no harm.
  if (typeof a === 'number' && typeof b === 'number' && precisionOf(type.format) <= precisionOf('binary64'))
    return round(operator === '*' ? a * b : operator === '/' ? a / b : operator === '+' ? a + b : a - b, type.format);
  const [left, right] = [asRatio(a), asRatio(b)];
  if (left && right) return roundRatio(foldRatio(operator, left, right), type.format);
  const [x, y] = [signOrSpecial(a), signOrSpecial(b)];
  if (operator === '*') return x * y;
  if (operator === '/') return x / y;
  if (left && y === 0) return a;
  if (right && x === 0) return operator === '+' ? b : negated(b);
  return operator === '+' ? x + y : x - y;
}

/** Undefined for a division by zero and a negative shift. */
export function foldArithmetic(
  operator: ArithmeticOperator,
  a: Value,
  b: Value,
  type: ArithmeticType,
): Value | undefined {
  if (type.kind === 'float') return foldFloat(operator, a, b, type);
  const result = foldInteger(operator, a as bigint, b as bigint, type.bits);
  return result === undefined ? undefined : wrap(result, type);
}

export function foldComparison(operator: ComparisonOperator, a: Value, b: Value): bigint {
  const [left, right] = [asRatio(a), asRatio(b)];
  const [x, y] =
    left && right
      ? [left.numerator * right.denominator, right.numerator * left.denominator]
      : [signOrSpecial(a), signOrSpecial(b)];
  const answers = { '==': x === y, '!=': x !== y, '<': x < y, '>': x > y, '<=': x <= y, '>=': x >= y };
  return answers[operator] ? 1n : 0n;
}
