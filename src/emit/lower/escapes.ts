// A statement expression is written as a function that is called at once, which no `return`, `break` or `goto` could
// leave. So one that has a jump is taken out of its expression, and runs first, as statements.
import { type Expression, type Local, store, use } from '../../model/expression.js';
import { mapOperands, mapParts } from '../../model/rebuild.js';
import { evaluate, type Statement } from '../../model/statement.js';
import { bare, VOID } from '../../model/type.js';
import { someNode, statementsIn } from '../../model/walk.js';

const isJump = ({ kind }: Statement): boolean => kind === 'return' || kind === 'break' || kind === 'continue';
const hasJump = (expression: Expression): boolean =>
  someNode(expression, (node) => node.kind === 'block' && statementsIn(node.body).some(isJump));

const NOTHING: Expression = {
  kind: 'convert',
  operand: { kind: 'braces', items: [], type: VOID },
  isExplicit: true,
  type: VOID,
};

/** `logical` as the choice between 0 and 1 that it is. */
function asChoice({ operator, left, right, type }: Extract<Expression, { kind: 'logical' }>): Expression {
  const [no, yes] = [0n, 1n].map((value): Expression => ({ kind: 'literal', value, type }));
  const second: Expression = { kind: 'conditional', condition: right, whenTrue: yes, whenFalse: no, type };
  const [whenTrue, whenFalse] = operator === '&&' ? [second, no] : [yes, second];
  return { kind: 'conditional', condition: left, whenTrue, whenFalse, type };
}

/** Adds to `before` what has to run first, and gives what is left of the expression. */
function hoisted(node: Expression, before: Statement[]): Expression {
  if (!hasJump(node)) return node;
  if (node.kind === 'logical') return hoisted(asChoice(node), before);
  if (node.kind === 'comma') {
    before.push(...withoutEscapes([evaluate(node.left)]));
    return hoisted(node.right, before);
  }
  if (node.kind !== 'block' && node.kind !== 'conditional')
    return mapOperands(node, (operand) => hoisted(operand, before));

  const local: Local | undefined =
    bare(node.type).kind === 'void' ? undefined : { kind: 'local', name: 'result', type: node.type };
  const yielding = (value: Expression | undefined): Statement[] =>
    value ? [evaluate(local ? store(use(local), value) : value)] : [];
  const statement: Statement =
    node.kind === 'block'
      ? { kind: 'block', body: [...node.body, ...yielding(node.result)] }
      : {
          kind: 'if',
          condition: node.condition,
          whenTrue: yielding(node.whenTrue),
          whenFalse: yielding(node.whenFalse),
        };
  if (local) before.push({ kind: 'declare', local });
  before.push(...withoutEscapes([statement]));
  return local ? use(local) : NOTHING;
}

export function withoutEscapes(body: readonly Statement[]): Statement[] {
  return body.flatMap((node) => {
    const before: Statement[] = [];
    // Analysis lets no jump out of the head of a loop.
    const rest = mapParts(
      node,
      (expression) => (node.kind === 'loop' ? expression : hoisted(expression, before)),
      withoutEscapes,
    );
    return [...before, rest];
  });
}
