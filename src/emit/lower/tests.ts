// glibc's `assert` is a statement expression that holds one `if`. JavaScript would need a function for that, and none for the `?:`
// that means the same.
import type { Expression } from '../../model/expression.js';
import { mapExpressions, mapOperands } from '../../model/rebuild.js';
import type { Statement } from '../../model/statement.js';
import { INT, VOID } from '../../model/type.js';
import { expressionsIn, someNode } from '../../model/walk.js';

const discarded = (operand: Expression): Expression => ({ kind: 'convert', operand, isExplicit: true, type: VOID });

/** Undefined unless the statements are at most one expression, or one `if` with such branches. */
function asExpression(body: readonly Statement[]): Expression | undefined {
  const [only] = body;
  if (body.length !== 1) return only ? undefined : discarded({ kind: 'literal', value: 0n, type: INT });
  if (only.kind === 'evaluate') return discarded(only.expression);
  if (only.kind !== 'if') return undefined;
  const [whenTrue, whenFalse] = [only.whenTrue, only.whenFalse].map(asExpression);
  return whenTrue && whenFalse && { kind: 'conditional', condition: only.condition, whenTrue, whenFalse, type: VOID };
}

const isTest = (node: Expression): boolean => node.kind === 'block' && !node.result && node.body[0]?.kind === 'if';

function simplified(given: Expression): Expression {
  if (!someNode(given, isTest)) return given;
  const node = mapOperands(given, simplified);
  return (node.kind === 'block' && isTest(node) && asExpression(node.body)) || node;
}

export const withoutTestBlocks = (body: readonly Statement[]): readonly Statement[] =>
  expressionsIn(body).some((each) => someNode(each, isTest)) ? mapExpressions(body, simplified) : body;
