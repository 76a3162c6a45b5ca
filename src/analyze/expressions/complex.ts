// As much complex arithmetic as it takes to write a complex number, such as `1.5 - 2 * I`. All of it goes part by part.
import type { ArithmeticOperator, Expression } from '../../model/expression.js';
import { hasEffects } from '../../model/inspect.js';
import { asArithmetic, bare, type FloatType } from '../../model/type.js';
import type { Unit } from '../unit.js';
import { convert } from './conversions.js';
import { binary, unary } from './operators.js';

export function complexOf(re: Expression, im: Expression, unit: Unit): Expression {
  const of = bare(re.type) as FloatType;
  return { kind: 'complex', re, im: convert(im, of, unit), type: { kind: 'complex', of } };
}

/** Undefined where neither operand is written as its two parts, or where the parts would mix. */
export function complexArithmetic(
  operator: ArithmeticOperator,
  a: Expression,
  b: Expression,
  unit: Unit,
): Expression | undefined {
  const isUsable = (operand: Expression): boolean =>
    operand.kind === 'complex' || (asArithmetic(operand.type) !== undefined && !hasEffects(operand));
  if ((a.kind !== 'complex' && b.kind !== 'complex') || !isUsable(a) || !isUsable(b)) return undefined;
  const [left, right] = [a, b].map((operand) =>
    operand.kind === 'complex' ? operand : { re: operand, im: undefined },
  );
  const apply = (x: Expression, y: Expression): Expression => binary(operator, x, y, unit);
  let im: Expression;
  if (operator === '+' || operator === '-') {
    im = left.im && right.im ? apply(left.im, right.im) : (left.im ?? unary(operator, right.im!, unit));
  } else if (operator === '*' ? !left.im || !right.im : operator === '/' && !right.im) {
    im = apply(left.im ?? left.re, right.im ?? right.re);
  } else return undefined;
  return complexOf(apply(left.re, right.re), im, unit);
}
