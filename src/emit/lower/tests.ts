// glibc's `assert` is a statement expression that holds one `if`. JavaScript would need a function for that, and none for the `?:`
// that means the same.
import type { Expression } from '../../model/expression.js';
import { rewritten } from '../../model/rebuild.js';
import type { Statement } from '../../model/statement.js';
import { INT, VOID } from '../../model/type.js';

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

export const withoutTestBlocks = (body: readonly Statement[]): readonly Statement[] =>
  rewritten(body, (node) =>
    node.kind === 'block' && !node.result && node.body[0]?.kind === 'if' ? asExpression(node.body) : undefined,
  );
