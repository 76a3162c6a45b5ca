// The parts of each node of the model, listed once for everything that traverses it.
import type { Declaration, Translation, Typedef } from './declaration.js';
import type { Expression } from './expression.js';
import type { Statement } from './statement.js';
import type { CType } from './type.js';

type OperandTest<T> = (operand: Expression, given: T, parent: Expression) => boolean | void;

/** Tests the operands from left to right, until one passes. `given` is handed on, so that a walk needs no closure at each node. */
function someOperand<T>(node: Expression, test: OperandTest<T>, given: T): boolean | void {
  switch (node.kind) {
    case 'literal':
    case 'string':
    case 'reference':
    case 'local':
    case 'previous':
      return false;
    case 'convert':
    case 'unary':
    case 'dereference':
    case 'address':
    case 'member':
      return test(node.operand, given, node);
    case 'arithmetic':
    case 'comparison':
    case 'logical':
    case 'comma':
    case 'difference':
      return test(node.left, given, node) || test(node.right, given, node);
    case 'call':
      return test(node.callee, given, node) || someOf(node.args, test, given, node);
    case 'builtin':
      return someOf(node.args, test, given, node);
    case 'complex':
      return test(node.re, given, node) || test(node.im, given, node);
    case 'conditional':
      return someOf([node.condition, node.whenTrue, node.whenFalse], test, given, node);
    case 'offset':
      return test(node.pointer, given, node) || test(node.count, given, node);
    case 'assign':
      return test(node.target, given, node) || test(node.source, given, node);
    case 'aggregate':
      return someOf(node.entries.map(valueOf), test, given, node);
    case 'braces':
      return someOf(node.items.map(valueOf), test, given, node);
    case 'generic':
      return someOf([node.subject, ...node.associations.map(({ result }) => result)], test, given, node);
    case 'block':
      return someOf(expressionsIn(node.body).concat(node.result ?? []), test, given, node);
  }
}

const valueOf = ({ value }: { value: Expression }): Expression => value;

function someOf<T>(operands: readonly Expression[], test: OperandTest<T>, given: T, parent: Expression): boolean {
  for (let index = 0; index < operands.length; index++) if (test(operands[index], given, parent)) return true;
  return false;
}

export function operandsOf(node: Expression): readonly Expression[] {
  const operands: Expression[] = [];
  someOperand(node, (operand, found) => void found.push(operand), operands);
  return operands;
}

export function someNode(node: Expression, test: (node: Expression) => boolean): boolean {
  return test(node) || someOperand(node, someNode, test) === true;
}

export function isDeeperThan(node: Expression, depth: number): boolean {
  return depth === 0 || someOperand(node, isDeeperThan, depth - 1) === true;
}

/** Visits each node with the one that it is an operand of, parents first. */
export function visitNodes(
  node: Expression,
  visit: (node: Expression, parent: Expression | undefined) => void,
  parent?: Expression,
): void {
  visit(node, parent);
  someOperand(node, visitNodes, visit);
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
  statements.forEach((statement) => {
    ownExpressions(statement).forEach((expression) => expression && found.push(expression));
    expressionsIn(substatementsOf(statement), found);
  });
  return found;
}

function addStatementsWithin(node: Expression | undefined, found: Statement[]): void {
  if (node?.kind === 'block') {
    statementsIn(node.body, found);
    addStatementsWithin(node.result, found);
  } else if (node) someOperand(node, addStatementsWithin, found);
}

/** These statements and all inside them, those of statement expressions too. */
export function statementsIn(statements: readonly Statement[], found: Statement[] = []): Statement[] {
  statements.forEach((statement) => {
    found.push(statement);
    ownExpressions(statement).forEach((expression) => addStatementsWithin(expression, found));
    statementsIn(substatementsOf(statement), found);
  });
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
  if (expression.kind === 'reference') return void visit(expression.declaration);
  visitNamesIn(expression.type, visit);
  if (expression.kind === 'generic')
    for (const { type } of expression.associations) if (type) visitNamesIn(type, visit);
  someOperand(expression, visitExpression, visit);
}

export function visitTranslation({ params, returns, likelyReturns, body, overloads }: Translation, visit: Visit): void {
  for (const { type, accepts } of params) {
    if (accepts) accepts.forEach((each) => visitNamesIn(each, visit));
    else visitNamesIn(type, visit);
  }
  visitNamesIn(returns, visit);
  likelyReturns?.forEach((type) => visitNamesIn(type, visit));
  for (const expression of expressionsIn(body)) visitExpression(expression, visit);
  overloads?.forEach((each) => visitTranslation(each, visit));
}

export const withOverloads = (first: Translation): Translation[] => [first, ...(first.overloads ?? [])];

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
