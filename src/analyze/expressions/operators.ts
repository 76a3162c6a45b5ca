// The operators on values (C11 6.5.3 to 6.5.17). Each node is folded as it is built, where its operands are constant.
import { skips } from '../../model/catalogue/skips.js';
import type { ArithmeticOperator, ComparisonOperator, Expression } from '../../model/expression.js';
import { isMeasure } from '../../model/inspect.js';
import { refuse } from '../../model/refusal.js';
import {
  ARGUMENT,
  asArithmetic,
  asInteger,
  bare,
  isDynamic,
  isVariablyModified,
  pointee,
  pointerTo,
  qualified,
} from '../../model/type.js';
import { qualifiersOf, unqualified, VOID, wrap, type CType } from '../../model/type.js';
import { operandsOf, someNode } from '../../model/walk.js';
import { completeExtent } from '../types/declarators.js';
import type { Unit } from '../unit.js';
import { complexArithmetic, complexOf } from './complex.js';
import { asValue, balanced, condition, convert, decayed, isPointer, promoted, refuseOperand } from './conversions.js';
import { literal } from './literals.js';
import { checkNoStatements } from './unevaluated.js';
import { foldArithmetic, foldComparison, isTrue, negated } from '../../runtime/pure/arithmetic.js';

const COMPARISONS = ['==', '!=', '<', '>', '<=', '>='];
const FLOAT_OPERATORS = ['+', '-', '*', '/'];

function integral(operand: Expression): Expression {
  return asInteger(operand.type) || isDynamic(operand.type) ? operand : refuseOperand(operand);
}

export function unary(operator: string, expression: Expression, unit: Unit): Expression {
  if (operator === '!') {
    const operand = condition(expression);
    const value = operand.value === undefined ? undefined : isTrue(operand.value) ? 0n : 1n;
    return { kind: 'unary', operator, operand, type: unit.types.int, value };
  }
  if (expression.kind === 'complex' && operator !== '~') {
    return complexOf(unary(operator, expression.re, unit), unary(operator, expression.im, unit), unit);
  }
  const operand = promoted(expression, unit);
  if (operator === '~') integral(operand);
  const type = isDynamic(operand.type) ? ARGUMENT : (asArithmetic(operand.type) ?? refuseOperand(operand));
  // Multiplying by one promotes, and does nothing else.
  if (operator !== '-' && operator !== '~')
    return type === ARGUMENT
      ? arithmetic('*', operand, literal(1n, unit.types.int), unit)
      : convert(operand, type, unit, true);
  let { value } = operand;
  if (value !== undefined) value = operator === '-' ? negated(value) : ~(value as bigint);
  if (typeof value === 'bigint') value = wrap(value, asInteger(type)!);
  return { kind: 'unary', operator, operand, type, value };
}

/** GCC steps over `void` and functions by one byte. */
function stride(pointer: Expression, unit: Unit): bigint {
  const to = pointee(pointer.type)!;
  const { kind } = bare(to);
  // The step over an array of variable length is never needed here, since no such pointer is a constant.
  return kind === 'void' || kind === 'function' || (kind === 'array' && isVariablyModified(to))
    ? 1n
    : BigInt(completeExtent(to, unit.fileScope).size);
}

function offset(operator: '+' | '-', pointer: Expression, index: Expression, unit: Unit): Expression {
  const count = isDynamic(index.type) ? convert(index, unit.types.ptrdiff, unit) : promoted(integral(index), unit);
  const step = stride(pointer, unit) * (operator === '+' ? 1n : -1n);
  const isConstant = pointer.value !== undefined && count.value !== undefined;
  const value = isConstant
    ? wrap((pointer.value as bigint) + (count.value as bigint) * step, unit.types.size)
    : undefined;
  return { kind: 'offset', operator, pointer, count, type: unqualified(pointer.type), value };
}

function difference(left: Expression, right: Expression, unit: Unit): Expression {
  const { ptrdiff } = unit.types;
  const step = stride(left, unit);
  const isConstant = left.value !== undefined && right.value !== undefined && step > 0n;
  const value = isConstant ? wrap((left.value as bigint) - (right.value as bigint), ptrdiff) / step : undefined;
  return { kind: 'difference', left, right: convert(right, left.type, unit), type: ptrdiff, value };
}

const isKnownPointer = (operand: Expression): boolean => isPointer(operand) && !isDynamic(operand.type);

/** C11 6.3.2.3p3: a zero that is made of constants alone, as a plain `void *`. */
function isNull(operand: Expression): boolean {
  const target = pointee(operand.type)!;
  if (operand.value !== 0n || bare(target).kind !== 'void' || qualifiersOf(target).length > 0) return false;
  return !someNode(operand, ({ kind, value }) => kind === 'comma' || value === undefined);
}

/** A shift has the type of its left operand alone. */
function shiftOperands(a: Expression, b: Expression, unit: Unit): [Expression, Expression, CType] {
  const left = promoted(a, unit);
  const right = isDynamic(b.type) ? convert(b, unit.types.int, unit) : promoted(b, unit);
  return [left, right, isDynamic(left.type) ? ARGUMENT : bare(left.type)];
}

function arithmetic(operator: ArithmeticOperator, a: Expression, b: Expression, unit: Unit): Expression {
  if (operator === '+' && isKnownPointer(b)) return offset(operator, b, a, unit);
  if (operator === '-' && isKnownPointer(b) && isDynamic(a.type)) return difference(convert(a, b.type, unit), b, unit);
  if ((operator === '+' || operator === '-') && isKnownPointer(a)) {
    return operator === '-' && isPointer(b) ? difference(a, b, unit) : offset(operator, a, b, unit);
  }
  if (!FLOAT_OPERATORS.includes(operator)) [a, b].forEach(integral);

  const [left, right, type] = operator === '<<' || operator === '>>' ? shiftOperands(a, b, unit) : balanced(a, b, unit);
  const isConstant = left.value !== undefined && right.value !== undefined;
  const value = isConstant ? foldArithmetic(operator, left.value!, right.value!, asArithmetic(type)!) : undefined;
  return { kind: 'arithmetic', operator, left, right, type, value };
}

function comparison(operator: ComparisonOperator, a: Expression, b: Expression, unit: Unit): Expression {
  const pointer = [a, b].find(isKnownPointer);
  const asPointer = (operand: Expression): Expression =>
    isKnownPointer(operand) ? operand : convert(operand, pointer!.type, unit);
  const [left, right] = pointer ? [asPointer(a), asPointer(b)] : balanced(a, b, unit);
  const isConstant = left.value !== undefined && right.value !== undefined;
  const value = isConstant ? foldComparison(operator, left.value!, right.value!) : undefined;
  return { kind: 'comparison', operator, left, right, type: unit.types.int, value };
}

function logical(operator: '&&' | '||', a: Expression, b: Expression, unit: Unit): Expression {
  const [left, right] = [condition(a), condition(b)];
  const deciding = left.value === undefined || isTrue(left.value) === (operator === '||') ? left : right;
  const value = deciding.value === undefined ? undefined : isTrue(deciding.value) ? 1n : 0n;
  return { kind: 'logical', operator, left, right, type: unit.types.int, value };
}

/**
 * `c ? p : NULL` is taken for a `void *` while the type of `p` is open, which does for passing it on. To be moved or followed, or to
 * give its type to something, it needs the type that `p` has. Where that `isExact`, any other pointer may stand for NULL here.
 */
export function withOwnType(node: Expression, isExact = false): Expression {
  if (!isKnownPointer(node)) return node;
  if (node.kind === 'comma' || (node.kind === 'block' && node.result)) {
    const own = withOwnType(node.kind === 'comma' ? node.right : node.result!, isExact);
    if (!isDynamic(own.type)) return node;
    return node.kind === 'comma' ? { ...node, right: own, type: ARGUMENT } : { ...node, result: own, type: ARGUMENT };
  }
  if (node.kind !== 'conditional') return node;
  const branches = [node.whenTrue, node.whenFalse].map((each) => {
    const own = withOwnType(each.kind === 'convert' && !each.isExplicit ? each.operand : each, isExact);
    return isDynamic(own.type) ? own : each;
  });
  const [whenTrue, whenFalse] = branches;
  const isOpen = ({ type }: Expression): boolean => isDynamic(type);
  if (!branches.some(isOpen) || !branches.every((each) => isExact || isOpen(each) || isNull(each))) return node;
  [whenTrue, whenFalse].forEach(checkNoStatements);
  return { ...node, whenTrue, whenFalse, type: ARGUMENT };
}

export function binary(operator: string, first: Expression, second: Expression, unit: Unit): Expression {
  const [left, right] = [first, second].map((each) =>
    decayed(operator === '+' || operator === '-' ? withOwnType(each) : each),
  );
  if (operator === ',') {
    return {
      kind: 'comma',
      left,
      right,
      type: unqualified(right.type),
      value: left.value === undefined ? undefined : right.value,
    };
  }
  if (operator === '&&' || operator === '||') return logical(operator, left, right, unit);
  if (COMPARISONS.includes(operator)) return comparison(operator as ComparisonOperator, left, right, unit);
  return (
    complexArithmetic(operator as ArithmeticOperator, left, right, unit) ??
    arithmetic(operator as ArithmeticOperator, left, right, unit)
  );
}

/** A `void *` that is made of constants and of the sizes of arguments, so that it is a null pointer constant if it is 0. */
function mayBeNull(operand: Expression): boolean {
  const isConstant = (node: Expression): boolean =>
    node.value !== undefined ||
    isMeasure(node) ||
    (['convert', 'arithmetic', 'comparison', 'unary'].includes(node.kind) && operandsOf(node).every(isConstant));
  return operand.value === undefined && bare(pointee(operand.type)!).kind === 'void' && isConstant(operand);
}

/** C11 6.5.15p6. */
function commonPointer(a: Expression, b: Expression): CType {
  if (!isKnownPointer(b) || isNull(b)) return isKnownPointer(a) ? a.type : b.type;
  if (!isKnownPointer(a) || isNull(a)) return b.type;
  const [x, y] = [pointee(a.type)!, pointee(b.type)!];
  const isVoid = bare(x).kind === 'void' || bare(y).kind === 'void';
  const missing = qualifiersOf(y).filter((each) => !qualifiersOf(x).includes(each));
  if (bare(x).kind !== bare(y).kind && [a, b].some(mayBeNull))
    refuse(skips.needsSignature('its type depends on whether its arguments make a null pointer constant'));
  if (isVoid) return pointerTo(qualified(VOID, [...qualifiersOf(x), ...missing]));
  return missing.length > 0 ? pointerTo(qualified(x, missing)) : a.type;
}

export function conditional(test: Expression, first: Expression, second: Expression, unit: Unit): Expression {
  const [a, b] = [decayed(first), decayed(second)];
  let [whenTrue, whenFalse] = [a, b];
  let type: CType;
  const kinds = [bare(a.type).kind, bare(b.type).kind];
  if (kinds.includes('void')) type = VOID;
  else if (isKnownPointer(a) || isKnownPointer(b)) type = commonPointer(a, b);
  else if (kinds.includes('struct') || kinds.includes('union')) type = isDynamic(a.type) ? b.type : a.type;
  else [whenTrue, whenFalse, type] = balanced(a, b, unit);
  if (type === ARGUMENT) [whenTrue, whenFalse].forEach(checkNoStatements);
  else [whenTrue, whenFalse] = [convert(whenTrue, type, unit), convert(whenFalse, type, unit)];

  const checked = condition(test);
  const chosen = checked.value === undefined ? undefined : isTrue(checked.value) ? whenTrue : whenFalse;
  const mayGetOwnType = pointee(type) && [a, b].some((each) => isDynamic(each.type));
  if (chosen && type !== ARGUMENT && chosen.value === undefined && !mayGetOwnType) return asValue(chosen);
  const value = type === ARGUMENT ? undefined : chosen?.value;
  return { kind: 'conditional', condition: checked, whenTrue, whenFalse, type: unqualified(type), value };
}
