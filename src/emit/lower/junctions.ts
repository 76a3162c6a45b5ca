// The runtime traces a macro by running it once for each way through its conditions. A junction tells it that all ways go on alike from
// there. Without them, a loop would have no end of ways, and conditions in a row would multiply theirs.
import { after, builtinNode, type Expression, type Local } from '../../model/expression.js';
import { isFork } from '../../model/inspect.js';
import { mapParts } from '../../model/rebuild.js';
import { evaluate, type Statement } from '../../model/statement.js';
import { INT, VOID } from '../../model/type.js';
import { expressionsIn, someNode, statementsIn, visitNodes } from '../../model/walk.js';

/** With up to this many forks and no loop, a macro reads better without. */
const FEW_FORKS = 6;

function forksIn(body: readonly Statement[]): number {
  let count = 0;
  for (const node of statementsIn(body)) {
    if (node.kind === 'loop') return Infinity;
    count += node.kind === 'switch' ? node.cases.length : Number(node.kind === 'if');
  }
  for (const expression of expressionsIn(body)) visitNodes(expression, (node) => (count += Number(isFork(node))));
  return count;
}

/** Those that a statement gives a value to or uses. */
function temporariesIn(node: Statement): Local[] {
  const found: Local[] = [];
  if (node.kind === 'declare' && !node.initializer) return found;
  for (const expression of expressionsIn([node]))
    visitNodes(expression, (each) => each.kind === 'local' && each.local.isTemporary && found.push(each.local));
  return found;
}

/**
 * Only variables keep their values beyond a junction, so none stands where a temporary is in use, nor in a macro that has statements
 * within an expression. If such a macro has a loop, it can't be traced.
 * The runtime names variables by their order. So where ways may have declared different ones, they meet before the next is declared.
 */
export function withJunctions(body: readonly Statement[]): readonly Statement[] | undefined {
  const forks = forksIn(body);
  if (forks <= FEW_FORKS) return body;
  if (expressionsIn(body).some((each) => someNode(each, ({ kind }) => kind === 'block')))
    return forks < Infinity ? body : undefined;
  let count = 0n;
  const junction = (): Expression => builtinNode('junction', [{ kind: 'literal', value: ++count, type: INT }], VOID);
  const met = (list: readonly Statement[]): Statement[] => [evaluate(junction()), ...marked(list)];
  const inside = (node: Statement): Statement => {
    if (node.kind === 'switch')
      return mapParts(
        node,
        (same) => same,
        (list) => (list.length > 0 ? met(list) : list),
      );
    if (node.kind !== 'loop') return mapParts(node, (same) => same, marked);
    return node.condition && !node.testsAfterBody
      ? { ...node, condition: after([junction()], node.condition), body: marked(node.body) }
      : { ...node, body: met(node.body) };
  };
  const marked = (list: readonly Statement[]): Statement[] => {
    const forking = list.map((node) => forksIn([node]) > 0);
    const lastUses = new Map(
      list.flatMap((node, index) => temporariesIn(node).map((local) => [local, index] as const)),
    );
    let busyUntil = 0;
    let hasForked = false;
    return list.flatMap((node, index) => {
      hasForked ||= forking[index];
      busyUntil = Math.max(busyUntil, ...temporariesIn(node).map((local) => lastUses.get(local) ?? 0));
      if (!hasForked || !forking.includes(true, index + 1) || busyUntil > index) return inside(node);
      hasForked = false;
      return [inside(node), evaluate(junction())];
    });
  };
  return marked(body);
}
