// `(assert(p), (T *) p)->m` becomes `(assert(p), ((T *) p)->m)`. The cast can then be a part of the path to the member, and what comes
// first can be a statement.
import type { Expression } from '../../model/expression.js';
import { mapOperands, rewritten } from '../../model/rebuild.js';
import type { Statement } from '../../model/statement.js';
import { isDynamic, pointee } from '../../model/type.js';

/** The pointer or the object that a node starts from, which is evaluated before all else in it. */
function startOf(node: Expression): Expression | undefined {
  if (node.kind === 'offset') return node.pointer;
  if (node.kind === 'assign') return node.target;
  if (node.kind === 'convert') return pointee(node.operand.type) && node.operand;
  return node.kind === 'dereference' || node.kind === 'member' || node.kind === 'address' ? node.operand : undefined;
}

function lifted(node: Expression): Expression | undefined {
  const start = startOf(node);
  if (start?.kind !== 'comma' || isDynamic(start.type) || node.value !== undefined) return undefined;
  const right = mapOperands(node, (operand) => (operand === start ? start.right : operand));
  return { kind: 'comma', left: start.left, right: lifted(right) ?? right, type: node.type };
}

export const withCommasFirst = (body: readonly Statement[]): readonly Statement[] => rewritten(body, lifted);
