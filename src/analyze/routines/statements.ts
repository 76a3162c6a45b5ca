// From statement syntax to typed, structured statements.
import { skips } from '../../model/catalogue/skips.js';
import { builtinNode, type Expression } from '../../model/expression.js';
import { attempt, Refusal, refuse } from '../../model/refusal.js';
import type { Statement, SwitchCase } from '../../model/statement.js';
import { asInteger, bare, isDynamic, unqualified, VOID, wrap, type CType } from '../../model/type.js';
import type * as syntax from '../../parse/syntax.js';
import { asValue, condition, convert, decayed, promoted, refuseOperand } from '../expressions/conversions.js';
import { integerConstant, typed } from '../expressions/expression.js';
import { isTrue } from '../../runtime/pure/arithmetic.js';
import { literal } from '../expressions/literals.js';
import { afterComma } from '../expressions/unevaluated.js';
import type { Scope } from '../unit.js';
import { type Flow, type JumpTarget, MACRO_FLOW, refuseJump, Unstructured } from './flow.js';
import { hoistDeclarations, Labels } from './jumps.js';
import { localDeclaration } from './locals.js';
import { Machine } from './machine.js';

type Syntax<Kind> = Extract<syntax.Statement, { kind: Kind }>;

const MAX_CASE_RANGE = 256;

/** A block that declares nothing needs no braces of its own. */
function block(body: Statement[], label?: string): Statement[] {
  return label || body.some(({ kind }) => kind === 'declare') ? [{ kind: 'block', body, label }] : body;
}

const bodyOf = (node: syntax.Statement, scope: Scope, flow: Flow): Statement[] =>
  sequence(node.kind === 'compound' ? node.body : [node], scope.child(), flow);

function loop(node: Syntax<'loop'>, outer: Scope, flow: Flow): Statement[] {
  const scope = outer.child();
  const start = node.start ? statement(node.start, scope, flow) : [];
  // No jump leaves a statement expression that stands in the head of a loop.
  scope.flow = { function: flow.function, depth: flow.depth + 1 };
  const test = node.condition && condition(typed(node.condition, scope));
  const step = node.step && typed(node.step, scope);
  const target: JumpTarget = { name: `loop${flow.depth || ''}`, labels: flow.labels };
  const body = bodyOf(node.body, scope, { ...flow, break: target, continue: target, depth: flow.depth + 1 });
  const verdict = test?.value === undefined ? undefined : isTrue(test.value);
  if (verdict === false && node.testsAfterBody && !target.isUsed) return block(body);
  if (verdict === false && !node.testsAfterBody) return block(start);
  const label = target.needsLabel ? target.name : undefined;
  const result: Statement = {
    kind: 'loop',
    condition: verdict ? undefined : test,
    step,
    testsAfterBody: node.testsAfterBody,
    body,
    label,
  };
  return start.length > 0 ? [{ kind: 'block', body: [...start, result] }] : [result];
}

function caseValues({ from, to }: Syntax<'case'>, type: CType, scope: Scope, flow: Flow): Expression[] {
  if (!from) return [];
  const [low, high] = [from, to ?? from].map((each) => integerConstant(each, scope, 'a case label'));
  if (!to) return [convert(typed(from, scope), type, scope.unit)];
  if (high - low >= MAX_CASE_RANGE || high < low) refuseJump('case', flow);
  return Array.from({ length: Number(high - low) + 1 }, (_, index) =>
    literal(wrap(low + BigInt(index), asInteger(type)!), type),
  );
}

/** A label is converted to the subject's type. Where that is open, it matters for the labels that `int` and `unsigned` read differently. */
function openSubject(given: Expression, node: Syntax<'switch'>, scope: Scope): Expression {
  const wide = scope.unit.types.integer('long long');
  const changing = outerCases(node.body).flatMap(({ from, to }) => {
    const values = [from, to].flatMap((bound) => (bound ? integerConstant(bound, scope, 'a case label') : []));
    if (values.every((value) => value === BigInt.asUintN(31, value))) return [];
    if (to) refuse(skips.needsSignature("a range of its cases depends on its argument's type"));
    return literal(wrap(values[0], wide), wide);
  });
  return changing.length > 0 ? builtinNode('caseOf', [given, ...changing], wide) : convert(given, wide, scope.unit);
}

export function switchSubject(node: Syntax<'switch'>, scope: Scope): Expression {
  const given = typed(node.subject, scope);
  const subject = isDynamic(given.type) ? openSubject(given, node, scope) : promoted(given, scope.unit);
  return asInteger(subject.type) ? subject : refuseOperand(subject);
}

function switchStatement(node: Syntax<'switch'>, outer: Scope, flow: Flow): Statement[] {
  const subject = switchSubject(node, outer);
  const groups: { label?: Syntax<'case'>; nodes: syntax.Statement[] }[] = [{ nodes: [] }];
  for (const each of node.body.kind === 'compound' ? node.body.body : [node.body]) {
    if (each.kind === 'case') groups.push({ label: each, nodes: [] });
    else groups[groups.length - 1].nodes.push(each);
  }
  const scope = outer.child();
  const target: JumpTarget = { name: `cases${flow.depth || ''}`, labels: flow.labels };
  const declarations: Statement[] = [];
  const cases = groups.flatMap(({ label, nodes }): SwitchCase[] => {
    const body = hoistDeclarations(
      sequence(nodes, scope, { ...flow, break: target, depth: flow.depth + 1 }),
      declarations,
    );
    return label ? [{ values: caseValues(label, subject.type, scope, flow), body }] : [];
  });
  return block([...declarations, { kind: 'switch', subject, cases }], target.needsLabel ? target.name : undefined);
}

function returnStatement({ result }: Syntax<'return'>, scope: Scope, flow: Flow): Statement[] {
  const returns = flow.returns ?? refuseJump('return', flow);
  const value = result && typed(result, scope);
  if (bare(returns).kind === 'void')
    return value ? [{ kind: 'evaluate', expression: value }, { kind: 'return' }] : [{ kind: 'return' }];
  return [
    {
      kind: 'return',
      result: convert(value ?? refuse(skips.invalid('a return without a value')), returns, scope.unit),
    },
  ];
}

/** The cases in this statement that belong to a switch around it. */
function outerCases(node: syntax.Statement | undefined): Syntax<'case'>[] {
  if (node?.kind === 'compound') return node.body.flatMap(outerCases);
  if (node?.kind === 'if') return [...outerCases(node.whenTrue), ...outerCases(node.whenFalse)];
  return node?.kind === 'loop' ? outerCases(node.body) : node?.kind === 'case' ? [node] : [];
}

export function statement(node: syntax.Statement, scope: Scope, flow: Flow): Statement[] {
  scope.flow = flow;
  switch (node.kind) {
    case 'declaration':
      return localDeclaration(node, scope);
    case 'expression':
      return [{ kind: 'evaluate', expression: typed(node.expression, scope) }];
    case 'compound':
      return block(bodyOf(node, scope, flow));
    case 'if': {
      const own = scope.child();
      const test = condition(typed(node.condition, own));
      const branch = (body: syntax.Statement | undefined): Statement[] => (body ? bodyOf(body, own, flow) : []);
      // The dead branch of a constant test often holds what only another platform could run.
      if (test.value !== undefined && outerCases(node).length === 0)
        return block(branch(isTrue(test.value) ? node.whenTrue : node.whenFalse));
      return [{ kind: 'if', condition: test, whenTrue: branch(node.whenTrue), whenFalse: branch(node.whenFalse) }];
    }
    case 'loop':
      return loop(node, scope, flow);
    case 'switch':
      return switchStatement(node, scope.child(), flow);
    case 'break':
    case 'continue': {
      const target = flow[node.kind] ?? refuseJump(node.kind, flow);
      if (target.jump) return target.jump();
      target.isUsed = true;
      // A backward goto becomes a loop, which would catch a plain `break` that was meant for something around it.
      if (flow.labels === target.labels) return [{ kind: node.kind }];
      target.needsLabel = true;
      return [{ kind: node.kind, label: target.name }];
    }
    case 'goto':
      return flow.labels?.jump(node.label) ?? refuseJump('goto', flow);
    case 'computed-goto':
      return flow.labels?.jumpTo(typed(node.address, scope)) ?? refuseJump('goto', flow);
    case 'label':
      return [];
    case 'case':
      return refuseJump('case', flow);
    case 'return':
      return returnStatement(node, scope, flow);
  }
}

function sequence(nodes: readonly syntax.Statement[], scope: Scope, flow: Flow): Statement[] {
  if (!nodes.some(({ kind }) => kind === 'label')) return nodes.flatMap((node) => statement(node, scope, flow));
  const labels = new Labels(nodes, flow);
  const items = nodes.map((node, index) => {
    labels.current = index;
    return statement(node, scope, { ...flow, labels });
  });
  return labels.structure(items);
}

/** The statements, structured if their jumps allow it, and the scope that has their declarations. */
function withAnyJumps(nodes: readonly syntax.Statement[], outer: Scope, flow: Flow): [Statement[], Scope] {
  let scope = outer.child();
  const structured = attempt(() => sequence(nodes, scope, flow));
  if (!(structured instanceof Refusal)) return [structured, scope];
  if (!(structured instanceof Unstructured)) throw structured;
  scope = outer.child();
  return [new Machine(nodes, scope, flow).run(), scope];
}

export function typedBody(nodes: readonly syntax.Statement[], scope: Scope, flow = MACRO_FLOW): Statement[] {
  const [body] = withAnyJumps(nodes, scope, flow);
  return body.length === 1 && body[0].kind === 'block' && !body[0].label ? [...body[0].body] : body;
}

/** GNU's `({ … })`, whose value is that of its last statement. In a function, a jump may leave it. */
export function statementExpression(nodes: readonly syntax.Statement[], outer: Scope): Expression {
  const flow = outer.flow?.function ? outer.flow : MACRO_FLOW;
  const last = nodes.at(-1);
  const [body, scope] = withAnyJumps(last?.kind === 'expression' ? nodes.slice(0, -1) : nodes, outer, flow);
  scope.flow = flow;
  const result = last?.kind === 'expression' ? decayed(typed(last.expression, scope)) : undefined;
  if (body.length === 0 && result) {
    const mayBeArray = bare(result.type).kind === 'argument' && /^(local|member|dereference)$/.test(result.kind);
    return mayBeArray ? afterComma(result) : asValue(result);
  }
  return { kind: 'block', body, result, type: result ? unqualified(result.type) : VOID };
}
