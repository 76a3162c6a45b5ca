// The parts of each node of the model, listed once for everything that traverses it.
import type { Declaration, Translation, Typedef } from './declaration.js';
import type { Expression } from './expression.js';
import type { Statement } from './statement.js';
import type { CType } from './type.js';

const NONE: readonly never[] = [];

export function operandsOf(expression: Expression): readonly Expression[] {
  switch (expression.kind) {
    case 'literal':
    case 'string':
    case 'reference':
    case 'local':
    case 'previous':
      return NONE;
    case 'complex':
      return [expression.re, expression.im];
    case 'convert':
    case 'unary':
    case 'dereference':
    case 'address':
    case 'member':
      return [expression.operand];
    case 'arithmetic':
    case 'comparison':
    case 'logical':
    case 'comma':
    case 'difference':
      return [expression.left, expression.right];
    case 'conditional':
      return [expression.condition, expression.whenTrue, expression.whenFalse];
    case 'offset':
      return [expression.pointer, expression.count];
    case 'assign':
      return [expression.target, expression.source];
    case 'call':
      return [expression.callee, ...expression.args];
    case 'builtin':
      return expression.args;
    case 'aggregate':
      return expression.entries.map((entry) => entry.value);
    case 'braces':
      return expression.items.map((item) => item.value);
    case 'generic':
      return [expression.subject, ...expression.associations.map(({ result }) => result)];
    case 'block':
      return [...expressionsIn(expression.body), ...(expression.result ? [expression.result] : [])];
  }
}

export function someNode(expression: Expression, test: (node: Expression) => boolean): boolean {
  if (test(expression)) return true;
  for (const operand of operandsOf(expression)) if (someNode(operand, test)) return true;
  return false;
}

/** Visits each node with the one that it is an operand of, parents first. */
export function visitNodes(
  node: Expression,
  visit: (node: Expression, parent: Expression | undefined) => void,
  parent?: Expression,
): void {
  visit(node, parent);
  for (const operand of operandsOf(node)) visitNodes(operand, visit, node);
}

function substatementsOf(statement: Statement): readonly Statement[] {
  switch (statement.kind) {
    case 'block':
    case 'loop':
      return statement.body;
    case 'if':
      return [...statement.whenTrue, ...statement.whenFalse];
    case 'switch':
      return statement.cases.flatMap((each) => each.body);
    default:
      return [];
  }
}

function ownExpressions(statement: Statement): readonly (Expression | undefined)[] {
  switch (statement.kind) {
    case 'evaluate':
      return [statement.expression];
    case 'declare':
      return [
        { kind: 'local', local: statement.local, type: statement.local.type },
        statement.initializer,
        statement.cleanup,
      ];
    case 'if':
      return [statement.condition];
    case 'loop':
      return [statement.condition, statement.step];
    case 'switch':
      return [statement.subject, ...statement.cases.flatMap((each) => each.values)];
    case 'return':
      return [statement.result];
    default:
      return [];
  }
}

/** The full expressions of these statements, at any depth. A declared local counts as one. */
export function expressionsIn(statements: readonly Statement[], found: Expression[] = []): Expression[] {
  for (const statement of statements) {
    for (const expression of ownExpressions(statement)) if (expression) found.push(expression);
    expressionsIn(substatementsOf(statement), found);
  }
  return found;
}

/** These statements and all inside them, those of statement expressions too. */
export function statementsIn(statements: readonly Statement[], found: Statement[] = []): Statement[] {
  const search = (node: Expression | undefined): void => {
    if (node?.kind === 'block') {
      statementsIn(node.body, found);
      search(node.result);
    } else if (node) operandsOf(node).forEach(search);
  };
  for (const statement of statements) {
    found.push(statement);
    ownExpressions(statement).forEach(search);
    statementsIn(substatementsOf(statement), found);
  }
  return found;
}

type Visit = (declaration: Declaration) => void;

/** Visits the declarations that a type names, without looking inside them. */
export function visitNamesIn(type: CType, visit: Visit): void {
  switch (type.kind) {
    case 'typedef':
    case 'struct':
    case 'union':
    case 'enum':
      return visit(type);
    case 'qualified':
    case 'aligned':
      return visitNamesIn(type.type, visit);
    case 'pointer':
      return visitNamesIn(type.to, visit);
    case 'array':
      if (type.count) visitExpression(type.count, visit);
      return visitNamesIn(type.of, visit);
    case 'vector':
      return visitNamesIn(type.of, visit);
    case 'function':
      visitNamesIn(type.returns, visit);
      for (const param of type.params) visitNamesIn(param.type, visit);
  }
}

function visitExpression(expression: Expression, visit: Visit): void {
  if (expression.kind === 'reference') return visit(expression.declaration);
  visitNamesIn(expression.type, visit);
  if (expression.kind === 'generic')
    for (const { type } of expression.associations) if (type) visitNamesIn(type, visit);
  for (const operand of operandsOf(expression)) visitExpression(operand, visit);
}

export function visitTranslation({ params, returns, likelyReturns, body }: Translation, visit: Visit): void {
  for (const { type, accepts } of params) {
    if (accepts) accepts.forEach((each) => visitNamesIn(each, visit));
    else visitNamesIn(type, visit);
  }
  visitNamesIn(returns, visit);
  likelyReturns?.forEach((type) => visitNamesIn(type, visit));
  for (const expression of expressionsIn(body)) visitExpression(expression, visit);
}

/** Visits the declarations that one refers to directly. */
export function visitReferences(declaration: Declaration, visit: Visit): void {
  switch (declaration.kind) {
    case 'typedef':
    case 'function':
      return visitNamesIn(declaration.type, visit);
    case 'struct':
    case 'union':
      return declaration.layout?.fields.forEach((field) => visitNamesIn(field.type, visit));
    case 'enum':
      return;
    case 'constant':
      // A folded number stands alone, whatever it was computed from.
      if (declaration.expression.value === undefined) visitExpression(declaration.expression, visit);
      return visitNamesIn(declaration.type, visit);
    case 'variable':
      if (declaration.initializer) visitExpression(declaration.initializer, visit);
      return visitNamesIn(declaration.type, visit);
    case 'alias':
      return visit(declaration.target);
    case 'computed':
      visitNamesIn(declaration.type, visit);
      return visitExpression(declaration.expression, visit);
    case 'macro':
    case 'inline':
      return visitTranslation(declaration.translation, visit);
  }
}

/** `typedef struct point point;` and `typedef struct { … } point;`: one type under one name. */
export function repeatsItsTag({ name, type }: Typedef): boolean {
  return (type.kind === 'struct' || type.kind === 'union' || type.kind === 'enum') && type.name === name;
}
