// The values of constant expressions. Operands arrive already converted, so each function knows one type.
// Where C leaves the result undefined but GCC folds it all the same, these give GCC's answer.
import type { ArithmeticOperator, ComparisonOperator, Ratio, Value } from '../../model/expression.js';
import { asRatio, round, roundRatio } from '../../model/real.js';
import { rangeOf, wrap, type FloatType, type IntegerType } from '../../model/type.js';

export const isTrue = (value: Value): boolean => value !== 0n && value !== 0;

export function foldConversion(value: Value, to: IntegerType | FloatType): Value {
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
  type: IntegerType | FloatType,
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
