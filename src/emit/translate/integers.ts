// C's integer arithmetic in JavaScript's: numbers up to 32 bits, bigints beyond.
//
// Wrapping commutes with + - * & | ^ ~ <<, so a chain of those is wrapped once, at its end. Until then the code is
// "loose": congruent to the C value modulo 2^bits, and known to lie in a range. Where the range already fits the
// type, no wrap is written at all, except around 64-bit arithmetic: the engine computes that in a register
// only under a wrap, and takes three times as long otherwise.
import type { ArithmeticOperator, Expression, ExpressionOf } from '../../model/expression.js';
import { isTest, radixOf, widenedFrom } from '../../model/inspect.js';
import { bitLength } from '../../runtime/pure/floats.js';
import { asInteger, rangeOf, wrap, type IntegerType } from '../../model/type.js';
import { operandsOf } from '../../model/walk.js';
import { integerText } from '../values.js';
import { infix, invoke, number, prefix, primary, ternary, type Code } from './code.js';
import type { Context } from './context.js';
import { openOffset } from './dynamic.js';
import { condition, value, valueOfOther } from './expressions.js';

interface Loose {
  readonly code: Code;
  readonly min: bigint;
  readonly max: bigint;
  /** JavaScript gives -0 for `-0`, `0 * -1`, `-1 % 1` and their like. */
  readonly mayBeNegativeZero?: boolean;
}

const INT32 = { min: -(2n ** 31n), max: 2n ** 31n - 1n };
const SAFE = 2n ** 53n;

const isBig = (type: IntegerType): boolean => type.bits > 32;
const constant = (n: bigint, type: IntegerType, radix?: 8 | 16): Code => number(integerText(n, isBig(type), radix));
const liesIn = (a: Loose, min: bigint, max: bigint): boolean => a.min >= min && a.max <= max;

function spanning(code: Code, ...bounds: bigint[]): Loose {
  return { code, min: bounds.reduce((a, b) => (b < a ? b : a)), max: bounds.reduce((a, b) => (b > a ? b : a)) };
}

/** Code that wraps a number or a bigint into `type`, and gives the kind of value that `type` has. */
export function wrapped(code: Code, isFromBig: boolean, type: IntegerType): Code {
  const { bits, isSigned } = type;
  const helper = `$.${isSigned ? '' : 'u'}int${bits}`;
  if (!isFromBig && !isBig(type)) {
    if (bits === 32) return infix(code, isSigned ? '|' : '>>>', number('0'));
    if (!isSigned) return infix(code, '&', constant(rangeOf(type)[1], type, 16));
    const spare = number(String(32 - bits));
    if (bits !== 8 && bits !== 16) return infix(infix(code, '<<', spare), '>>', spare);
  }
  if ([8, 16, 32].includes(bits) || (bits === 64 && !isFromBig)) return invoke(helper, code);
  const big = invoke(
    `BigInt.as${isSigned ? 'Int' : 'Uint'}N`,
    number(String(bits)),
    isFromBig ? code : invoke('BigInt', code),
  );
  return isBig(type) ? big : invoke('Number', big);
}

function normalized(a: Loose, type: IntegerType): Loose {
  const [min, max] = rangeOf(type);
  if (liesIn(a, min, max) && !a.mayBeNegativeZero) return a;
  return {
    code: wrapped(a.code, isBig(type), type),
    ...(liesIn(a, min, max) ? { min: a.min, max: a.max } : { min, max }),
  };
}

const isWideArithmetic = (expression: Expression): expression is ExpressionOf<'arithmetic'> =>
  expression.kind === 'arithmetic' && expression.value === undefined && asInteger(expression.type)?.bits === 64;

const needsWrap = (expression: Expression): boolean =>
  isWideArithmetic(expression) && expression.operator !== '/' && expression.operator !== '%';

function tight(expression: Expression, cx: Context, mustWrap = needsWrap(expression)): Loose {
  const type = asInteger(expression.type)!;
  const given = loose(expression, cx);
  const result = normalized(given, type);
  return mustWrap && result === given ? { ...given, code: wrapped(given.code, true, type) } : result;
}

function converted({ operand, type }: ExpressionOf<'convert'>, from: IntegerType, cx: Context): Loose {
  const to = asInteger(type)!;
  if (from.name === '_Bool') return spanning(invoke(isBig(to) ? 'BigInt' : 'Number', value(operand, cx)), 0n, 1n);
  const a = to.bits <= from.bits ? loose(operand, cx) : tight(operand, cx);
  if (isBig(from) === isBig(to)) return a;
  if (isBig(to)) return { ...a, code: invoke('BigInt', a.code) };
  const [min, max] = rangeOf(to);
  // This is faster than `Number`, even where there is nothing to wrap.
  return { ...(liesIn(a, min, max) ? a : { min, max }), code: wrapped(a.code, true, to) };
}

function bitwise(a: Loose, operator: ArithmeticOperator, b: Loose, type: IntegerType): Loose {
  const code = infix(a.code, operator, b.code);
  // JavaScript's operators on numbers give a signed result.
  const [isSmallA, isSmallB] = [a, b].map((each) => each.min >= 0n && (isBig(type) || each.max <= INT32.max));
  if (operator === '&' && (isSmallA || isSmallB))
    return spanning(code, 0n, isSmallA && (!isSmallB || a.max < b.max) ? a.max : b.max);
  if (isSmallA && isSmallB) return spanning(code, 0n, (1n << BigInt(bitLength(a.max | b.max))) - 1n);
  if (!isBig(type)) return { code, ...INT32 };
  const above = (...bounds: bigint[]): bigint =>
    1n << BigInt(Math.max(...bounds.map((n) => bitLength(n < 0n ? ~n : n))));
  const size = above(a.min, a.max, b.min, b.max);
  return operator === '^'
    ? spanning(code, -size, size - 1n)
    : spanning(code, -above(a.min, b.min), above(a.max, b.max) - 1n);
}

/** C leaves a count beyond the width undefined. JavaScript takes it modulo 32, as processors do, except for bigints. */
function shiftCount(count: Expression, type: IntegerType, cx: Context): Loose {
  const width = BigInt(type.bits > 64 ? 128 : isBig(type) ? 64 : 32);
  if (count.value !== undefined && !hasName(count)) {
    const n = (count.value as bigint) & (width - 1n);
    return spanning(constant(n, type), n);
  }
  const given = tight(count, cx);
  const isBigCount = isBig(asInteger(count.type)!);
  const isInRange = liesIn(given, 0n, width - 1n);
  const masked =
    isInRange || !(isBig(type) || isBigCount)
      ? given.code
      : infix(given.code, '&', number(integerText(width - 1n, isBigCount)));
  const code = isBig(type) === isBigCount ? masked : invoke(isBig(type) ? 'BigInt' : 'Number', masked);
  return isInRange ? { ...given, code } : spanning(code, 0n, width - 1n);
}

/** A count as a number, of which only the low bits are right. */
function acceptedCount(count: Expression, cx: Context): Code {
  const { code } = loose(count, cx);
  return isBig(asInteger(count.type)!) ? invoke('$.int32', code) : code;
}

function shifted({ operator, left, right }: ExpressionOf<'arithmetic'>, type: IntegerType, cx: Context): Loose {
  const isByHelper = type.bits === 64 && right.value === undefined;
  // Node.js 20 ends the process when it optimises `x >> 1n` for an `x` that has 64 bits and comes from a loop or a branch. A wrap hides that.
  const a = operator === '>>' && isBig(type) ? tight(left, cx, !isByHelper || needsWrap(left)) : loose(left, cx);
  if (isByHelper) {
    // The engine computes a bigint's shift in a register only if the count is a constant.
    const bits = acceptedCount(right, cx);
    if (operator === '<<') return spanning(invoke('$.shiftLeft', a.code, bits), 0n, 2n ** 64n - 1n);
    return spanning(invoke('$.shiftRight', a.code, bits), a.min, a.max, 0n);
  }
  const count = shiftCount(right, type, cx);
  if (operator === '<<') {
    const result = spanning(
      infix(a.code, '<<', count.code),
      ...[a.min, a.max].flatMap((n) => [n << count.min, n << count.max]),
    );
    return isBig(type) || liesIn(result, INT32.min, INT32.max) ? result : { code: result.code, ...INT32 };
  }
  const { min, max } = normalized(a, type);
  const code = infix(a.code, type.isSigned || isBig(type) ? '>>' : '>>>', count.code);
  return spanning(code, ...[min, max].flatMap((n) => [n >> count.min, n >> count.max]));
}

function divided({ operator, left, right }: ExpressionOf<'arithmetic'>, type: IntegerType, cx: Context): Loose {
  const [a, b] = [tight(left, cx), tight(right, cx)];
  const isNeverZero = b.min > 0n || b.max < 0n;
  let code = infix(a.code, operator, b.code);
  if (!isBig(type) && !isNeverZero) code = invoke(operator === '/' ? '$.divide' : '$.remainder', a.code, b.code);
  else if (!isNeverZero) code = infix(a.code, operator, invoke('$.divisor', b.code));
  else if (!isBig(type) && operator === '/') code = invoke('Math.trunc', code);
  const mayBeNegativeZero = !isBig(type) && isNeverZero && (a.min < 0n || b.min < 0n);
  if (operator === '/')
    return { ...spanning(code, 0n, a.min, a.max, ...(b.min < 0n ? [-a.min, -a.max] : [])), mayBeNegativeZero };
  const most = (b.max > -b.min ? b.max : -b.min) - 1n;
  return { ...spanning(code, 0n, a.min < 0n ? -most : 0n, most), mayBeNegativeZero };
}

function arithmetic(expression: ExpressionOf<'arithmetic'>, type: IntegerType, cx: Context): Loose {
  const { operator } = expression;
  if (operator === '<<' || operator === '>>') return shifted(expression, type, cx);
  if (operator === '/' || operator === '%') return divided(expression, type, cx);
  const room = isBig(type) ? 1n << BigInt(4 * type.bits) : SAFE / 2n;
  const [a, b] = [expression.left, expression.right]
    .map((each) => loose(each, cx))
    .map((each) => (liesIn(each, -room, room) ? each : normalized(each, type)));
  const code = infix(a.code, operator, b.code);
  if (operator === '+')
    return {
      code,
      min: a.min + b.min,
      max: a.max + b.max,
      mayBeNegativeZero: a.mayBeNegativeZero && b.mayBeNegativeZero,
    };
  if (operator === '-') return { code, min: a.min - b.max, max: a.max - b.min, mayBeNegativeZero: a.mayBeNegativeZero };
  if (operator !== '*') return bitwise(a, operator, b, type);

  const product = spanning(code, a.min * b.min, a.min * b.max, a.max * b.min, a.max * b.max);
  if (isBig(type)) return product;
  if (!liesIn(product, -SAFE, SAFE)) return { code: invoke('Math.imul', a.code, b.code), ...INT32 };
  return { ...product, mayBeNegativeZero: a.min < 0n || b.min < 0n || a.mayBeNegativeZero || b.mayBeNegativeZero };
}

/** Whether a constant is simple enough, and named enough, to be worth writing as it was and not as its value. */
function hasName(expression: Expression): boolean {
  const isPlain = (node: Expression): boolean => {
    const isSimple =
      'operator' in node ? /^[-+|&~]$/.test(node.operator) : ['convert', 'literal', 'reference'].includes(node.kind);
    return isSimple && (asInteger(node.type)?.bits ?? 1) > 1 && operandsOf(node).every(isPlain);
  };
  const isNamed = (node: Expression): boolean => node.kind === 'reference' || operandsOf(node).some(isNamed);
  return isNamed(expression) && isPlain(expression);
}

function loose(expression: Expression, cx: Context): Loose {
  const type = asInteger(expression.type)!;
  const known = expression.value as bigint | undefined;
  if (known !== undefined && !hasName(expression)) return spanning(constant(known, type, radixOf(expression)), known);
  if (expression.kind === 'reference' && known !== undefined)
    return spanning(primary(cx.types.names.of(expression.declaration)), known);
  if (isTest(expression)) return spanning(ternary(condition(expression, cx), number('1'), number('0')), 0n, 1n);
  if (expression.kind === 'arithmetic') return arithmetic(expression, type, cx);
  if (expression.kind === 'unary') {
    const a = loose(expression.operand, cx);
    const code = prefix(expression.operator, a.code);
    if (expression.operator === '-')
      return { code, min: -a.max, max: -a.min, mayBeNegativeZero: !isBig(type) && a.min <= 0n && a.max >= 0n };
    return isBig(type) || liesIn(a, INT32.min, INT32.max) ? spanning(code, ~a.min, ~a.max) : { code, ...INT32 };
  }
  const from = expression.kind === 'convert' && asInteger(expression.operand.type);
  if (from) return converted(expression, from, cx);
  const bits = (expression.kind === 'member' && expression.field.bits?.width) || type.bits;
  return spanning(valueOfOther(expression, cx), ...rangeOf(bits === type.bits ? type : { ...type, bits }));
}

/** The C value itself. */
export const exactInteger = (expression: Expression, cx: Context): Code => tight(expression, cx).code;

/**
 * For a parameter or a field, which does its own wrapping of anything from -2^(n-1) to 2^n-1.
 * A number will also do for a bigint.
 */
export function acceptedInteger(expression: Expression, cx: Context): Code {
  const type = asInteger(expression.type)!;
  if (expression.kind === 'convert') {
    const from = asInteger(expression.operand.type);
    if (from && from.name !== '_Bool' && !isBig(from) && isBig(type)) return exactInteger(expression.operand, cx);
  }
  if (needsWrap(expression)) return exactInteger(expression, cx);
  const a = loose(expression, cx);
  const half = 1n << BigInt(type.bits - 1);
  return liesIn(a, -half, 2n * half - 1n) ? a.code : normalized(a, type).code;
}

/** For a test against zero, to which neither the sign nor -0 makes a difference. */
export function testedInteger(expression: Expression, cx: Context): Code {
  const type = asInteger(expression.type)!;
  if (isWideArithmetic(expression)) return tight(expression, cx, true).code;
  const a = loose(expression, cx);
  const span = (1n << BigInt(type.bits)) - 1n;
  return liesIn(a, -span, span) ? a.code : normalized(a, type).code;
}

/** For an index or a count, which may be a number or a bigint. */
export function count(expression: Expression, cx: Context): Code {
  const type = asInteger(expression.type);
  if (!type) return value(expression, cx);
  const narrower = widenedFrom(expression);
  if (narrower) return count(narrower, cx);
  const offset = openOffset(expression, cx);
  if (offset) return offset;
  // An unsigned count as wide as a pointer wraps around, and so can step backward.
  const asSigned = type.bits === cx.types.target.pointer.size * 8 ? { ...type, isSigned: true } : type;
  const given = loose(expression, cx);
  if (given.min === given.max && expression.value !== undefined && !hasName(expression))
    return number(String(wrap(given.min, asSigned)));
  return normalized(given, asSigned).code;
}
