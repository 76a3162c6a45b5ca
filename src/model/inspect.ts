// Questions about expressions that both analysis and output ask.
import type { Expression, ExpressionOf } from './expression.js';
import { bare } from './type.js';
import { operandsOf, someNode } from './walk.js';

/** How a value computed from this expression is best written: bit patterns read better in hexadecimal. */
export function radixOf(expression: Expression): 8 | 16 | undefined {
  if (expression.kind === 'literal') return expression.radix;
  if (expression.kind === 'reference') {
    return expression.declaration.kind === 'constant' ? radixOf(expression.declaration.expression) : undefined;
  }
  if (expression.kind === 'comparison' || expression.kind === 'logical') return undefined;
  const radixes = operandsOf(expression).map(radixOf);
  const isBitwise = 'operator' in expression && ['<<', '|', '&', '^', '~'].includes(expression.operator);
  return radixes.includes(16) ? 16 : radixes.includes(8) ? 8 : isBitwise ? 16 : undefined;
}

const ACTIVE_BUILTIN = /^(memmove|memset|trap|asm|\w+Overflow)$/;

export const hasEffects = (expression: Expression): boolean =>
  someNode(
    expression,
    (node) =>
      ['assign', 'call', 'block'].includes(node.kind) || (node.kind === 'builtin' && ACTIVE_BUILTIN.test(node.name)),
  );

/** Whether it is plain data, which can be built when the module loads. */
export function isData(expression: Expression): boolean {
  if (expression.value !== undefined) return true;
  switch (expression.kind) {
    case 'string':
      return true;
    case 'complex':
      return isData(expression.re) && isData(expression.im);
    case 'aggregate':
      return expression.entries.every((entry) => isData(entry.value));
    case 'braces':
      return expression.items.every((item) => isData(item.value));
    default:
      return pointedString(expression) !== undefined;
  }
}

/** The literal behind a pointer such as `(const char *) "text"`. */
export function pointedString(expression: Expression): ExpressionOf<'string'> | undefined {
  if (bare(expression.type).kind !== 'pointer') return undefined;
  if (expression.kind === 'convert') return pointedString(expression.operand);
  return expression.kind === 'address' && expression.operand.kind === 'string' ? expression.operand : undefined;
}

/** Whether `__LINE__` or `__FILE__` has a part in it, so that C code gets another value at each use. */
export const dependsOnPosition = (expression: Expression): boolean =>
  someNode(expression, (node) =>
    node.kind === 'reference' && node.declaration.kind === 'constant'
      ? dependsOnPosition(node.declaration.expression)
      : node.isPositional === true,
  );
