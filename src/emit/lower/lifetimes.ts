// In C an object lives to the end of its block. In JavaScript it may be collected after its last mention, although a library
// has kept its address and will use it in the next call. Such an object gets one more mention, as a cleanup.
import { builtinNode, type Expression, type Local, store, use } from '../../model/expression.js';
import { mentions, uncast } from '../../model/inspect.js';
import { mapOperands, mapParts } from '../../model/rebuild.js';
import type { Statement } from '../../model/statement.js';
import { isDynamic, VOID } from '../../model/type.js';
import { expressionsIn, someNode, visitNodes } from '../../model/walk.js';

/** The variable or the compound literal that an object is, or is a part of. */
function wholeOf(object: Expression): Expression {
  if (object.kind === 'member' || object.kind === 'address' || object.kind === 'convert')
    return wholeOf(object.operand);
  if (object.kind === 'offset') return uncast(object.pointer).kind === 'local' ? object : wholeOf(object.pointer);
  const isElement =
    object.kind === 'dereference' && (object.operand.kind === 'address' || object.operand.kind === 'offset');
  return isElement ? wholeOf(object.operand) : object;
}

/** What has its address used for more than an index. */
function escapingIn(body: readonly Statement[]): Set<Local> {
  const [escaping, indexed] = [new Set<Local>(), new Set<Expression>()];
  const note = (node: Expression, parent: Expression | undefined): void => {
    if (parent?.kind === 'dereference' || (parent?.kind === 'offset' && indexed.has(parent))) indexed.add(node);
    const whole = node.kind === 'address' && !indexed.has(node) ? wholeOf(node) : undefined;
    if (whole?.kind === 'local') escaping.add(whole.local);
  };
  for (const expression of expressionsIn(body)) visitNodes(expression, note);
  return escaping;
}

/** A call in a loop counts twice. */
function callsIn(body: readonly Statement[]): number {
  let count = 0;
  for (const expression of expressionsIn(body))
    visitNodes(expression, (node) => (count += Number(node.kind === 'call')));
  return body.some(({ kind }) => kind === 'loop') ? 2 * count : count;
}

const keepAlive = (local: Local): Expression => builtinNode('keepAlive', [use(local)], VOID);

/** The call that is given an object holds it while it runs. */
function isNeededLater(local: Local, rest: readonly Statement[]): boolean {
  const last = rest.findLastIndex((node) => expressionsIn([node]).some((each) => mentions(each, local)));
  const follows = (expression: Expression): boolean =>
    someNode(expression, ({ kind }) => kind === 'call' || kind === 'dereference');
  return (
    callsIn(rest) > 0 && (callsIn(rest.slice(last, last + 1)) > 1 || expressionsIn(rest.slice(last + 1)).some(follows))
  );
}

export function withLifetimes(body: readonly Statement[]): readonly Statement[] {
  const takesAddress = (each: Expression): boolean => someNode(each, ({ kind }) => kind === 'address');
  if (!expressionsIn(body).some(takesAddress) || callsIn(body) === 0) return body;
  const escaping = escapingIn(body);
  const holders: Statement[] = [];
  const keepsLiterals = callsIn(body) > 1;

  const expression = (given: Expression): Expression => {
    if (given.kind === 'block')
      return { ...given, body: statements(given.body), result: given.result && expression(given.result) };
    const node = mapOperands(given, expression);
    if (!keepsLiterals || node.kind !== 'address' || node.operand.kind !== 'aggregate') return node;
    const local: Local = { kind: 'local', name: 'literal', type: node.type };
    holders.push({ kind: 'declare', local, cleanup: keepAlive(local) });
    return store(use(local), node);
  };
  const statements = (list: readonly Statement[]): Statement[] =>
    list.map((given, index) => {
      const node = mapParts(given, expression, statements);
      if (node.kind !== 'declare' || node.cleanup || !escaping.has(node.local) || isDynamic(node.local.type))
        return node;
      return isNeededLater(node.local, list.slice(index)) ? { ...node, cleanup: keepAlive(node.local) } : node;
    });
  const kept = statements(body);
  return [...holders, ...kept];
}
