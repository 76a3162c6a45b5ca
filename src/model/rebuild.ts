// Copies of nodes with other parts. The model is read-only, so this is how a pass changes a tree.
import { type Expression, type Local, use } from './expression.js';
import type { CType } from './type.js';
import type { Statement } from './statement.js';
import { expressionsIn, someNode } from './walk.js';

type MapExpression = (expression: Expression) => Expression;
type MapBody = (body: readonly Statement[]) => readonly Statement[];

/** Operands are mapped from left to right. A statement expression's are its full expressions. */
export function mapOperands(node: Expression, map: MapExpression): Expression {
  switch (node.kind) {
    case 'literal':
    case 'string':
    case 'reference':
    case 'local':
    case 'previous':
      return node;
    case 'complex':
      return { ...node, re: map(node.re), im: map(node.im) };
    case 'convert':
    case 'unary':
    case 'dereference':
    case 'address':
    case 'member':
      return { ...node, operand: map(node.operand) };
    case 'arithmetic':
    case 'comparison':
    case 'logical':
    case 'comma':
    case 'difference':
      return { ...node, left: map(node.left), right: map(node.right) };
    case 'conditional':
      return { ...node, condition: map(node.condition), whenTrue: map(node.whenTrue), whenFalse: map(node.whenFalse) };
    case 'offset':
      return { ...node, pointer: map(node.pointer), count: map(node.count) };
    case 'assign':
      return { ...node, target: map(node.target), source: map(node.source) };
    case 'call':
      return { ...node, callee: map(node.callee), args: node.args.map((arg) => map(arg)) };
    case 'builtin':
      return { ...node, args: node.args.map((arg) => map(arg)) };
    case 'aggregate':
      return { ...node, entries: node.entries.map((entry) => ({ ...entry, value: map(entry.value) })) };
    case 'braces':
      return { ...node, items: node.items.map((item) => ({ ...item, value: map(item.value) })) };
    case 'generic': {
      const subject = map(node.subject);
      return {
        ...node,
        subject,
        associations: node.associations.map((each) => ({ ...each, result: map(each.result) })),
      };
    }
    case 'block':
      return { ...node, body: mapExpressions(node.body, map), result: node.result && map(node.result) };
  }
}

/** Maps a statement's own expressions, and the lists of statements directly inside it. */
export function mapParts(node: Statement, map: MapExpression, mapBody: MapBody): Statement {
  switch (node.kind) {
    case 'evaluate':
      return { ...node, expression: map(node.expression) };
    case 'declare':
      return {
        ...node,
        initializer: node.initializer && map(node.initializer),
        cleanup: node.cleanup && map(node.cleanup),
      };
    case 'block':
      return { ...node, body: mapBody(node.body) };
    case 'if':
      return {
        ...node,
        condition: map(node.condition),
        whenTrue: mapBody(node.whenTrue),
        whenFalse: mapBody(node.whenFalse),
      };
    case 'loop':
      return {
        ...node,
        condition: node.condition && map(node.condition),
        step: node.step && map(node.step),
        body: mapBody(node.body),
      };
    case 'switch':
      return {
        ...node,
        subject: map(node.subject),
        cases: node.cases.map((each) => ({ ...each, body: mapBody(each.body) })),
      };
    case 'return':
      return { ...node, result: node.result && map(node.result) };
    case 'break':
    case 'continue':
      return node;
  }
}

/** Maps each full expression, at any depth. */
export function mapExpressions(body: readonly Statement[], map: MapExpression): Statement[] {
  return body.map((node) => mapParts(node, map, (inner) => mapExpressions(inner, map)));
}

/** Replaces the outermost nodes for which `replace` gives something. */
export function replaced(node: Expression, replace: (node: Expression) => Expression | undefined): Expression {
  return replace(node) ?? mapOperands(node, (operand) => replaced(operand, replace));
}

/** An assignment's source, with something else for its target's old value. An assignment inside it keeps its own. */
export function replacedPrevious(source: Expression, replace: (previous: Expression) => Expression): Expression {
  return replaced(source, (node) =>
    node.kind === 'previous' ? replace(node) : node.kind === 'assign' ? node : undefined,
  );
}

/** Applies `rule` wherever it gives a node, the innermost first. A node that stands in several places stays one node. */
export function rewritten(
  body: readonly Statement[],
  rule: (node: Expression) => Expression | undefined,
  applies = (node: Expression): boolean => rule(node) !== undefined,
): readonly Statement[] {
  if (!expressionsIn(body).some((each) => someNode(each, applies))) return body;
  const done = new Map<Expression, Expression>();
  const map = (node: Expression): Expression => {
    const known = done.get(node);
    if (known) return known;
    const inner = mapOperands(node, map);
    const result = rule(inner) ?? inner;
    done.set(node, result);
    return result;
  };
  return mapExpressions(body, map);
}

/** Makes a variable that is declared at the start of the routine. */
export type NewVariable = (name: string, type: CType) => Expression;

/** Replaces each node that `applies` to, innermost first, by what may use new variables. */
export function withVariables<Node extends Expression>(
  body: readonly Statement[],
  applies: (node: Expression) => node is Node,
  replace: (node: Node, variable: NewVariable) => Expression,
): readonly Statement[] {
  const declarations: Statement[] = [];
  const variable: NewVariable = (name, type) => {
    const local: Local = { kind: 'local', name, type };
    declarations.push({ kind: 'declare', local });
    return use(local);
  };
  const statements = rewritten(body, (node) => (applies(node) ? replace(node, variable) : undefined), applies);
  return declarations.length > 0 ? [...declarations, ...statements] : statements;
}
