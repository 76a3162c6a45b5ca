// From statement syntax to typed, structured statements.
import { skips } from '../../model/catalogue/skips.js';
import type { Expression } from '../../model/expression.js';
import { refuse } from '../../model/refusal.js';
import type { Statement, SwitchCase } from '../../model/statement.js';
import { asInteger, bare, isDynamic, unqualified, VOID, wrap, type CType } from '../../model/type.js';
import type * as syntax from '../../parse/syntax.js';
import { condition, convert, decayed, promoted, refuseOperand } from '../expressions/conversions.js';
import { integerConstant, typed } from '../expressions/expression.js';
import { isTrue } from '../../runtime/pure/arithmetic.js';
import { literal } from '../expressions/literals.js';
import type { Scope } from '../unit.js';
import { hoistDeclarations, Labels, type JumpTarget } from './jumps.js';
import { localDeclaration } from './locals.js';

/** Where each kind of jump goes from here. */
interface Flow {
  /** Null in a macro, which has no function to return from. */
  readonly returns: CType | null;
  readonly break?: JumpTarget;
  readonly continue?: JumpTarget;
  readonly labels?: Labels;
  readonly depth: number;
}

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

function caseValues({ from, to }: Syntax<'case'>, type: CType, scope: Scope): Expression[] {
  if (!from) return [];
  const [low, high] = [from, to ?? from].map((each) => integerConstant(each, scope, 'a case label'));
  if (!to) return [convert(typed(from, scope), type, scope.unit)];
  if (high - low >= MAX_CASE_RANGE || high < low) refuse(skips.untranslatable('a wide case range'));
  return Array.from({ length: Number(high - low) + 1 }, (_, index) =>
    literal(wrap(low + BigInt(index), asInteger(type)!), type),
  );
}

function switchStatement(node: Syntax<'switch'>, outer: Scope, flow: Flow): Statement[] {
  const { unit } = outer;
  const given = typed(node.subject, outer);
  const subject = isDynamic(given.type) ? convert(given, unit.types.integer('long long'), unit) : promoted(given, unit);
  if (!asInteger(subject.type)) refuseOperand(subject);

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
    return label ? [{ values: caseValues(label, subject.type, scope), body }] : [];
  });
  return block([...declarations, { kind: 'switch', subject, cases }], target.needsLabel ? target.name : undefined);
}

function returnStatement({ result }: Syntax<'return'>, scope: Scope, { returns }: Flow): Statement[] {
  if (!returns) return refuse(skips.jumpsOut('return'));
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

function statement(node: syntax.Statement, scope: Scope, flow: Flow): Statement[] {
  switch (node.kind) {
    case 'declaration':
      return localDeclaration(node, scope);
    case 'expression':
      return [{ kind: 'evaluate', expression: typed(node.expression, scope) }];
    case 'compound':
      return block(bodyOf(node, scope, flow));
    case 'if': {
      const test = condition(typed(node.condition, scope));
      const branch = (body: syntax.Statement | undefined): Statement[] => (body ? bodyOf(body, scope, flow) : []);
      // The dead branch of a constant test often holds what only another platform could run.
      if (test.value !== undefined) return block(branch(isTrue(test.value) ? node.whenTrue : node.whenFalse));
      return [{ kind: 'if', condition: test, whenTrue: branch(node.whenTrue), whenFalse: branch(node.whenFalse) }];
    }
    case 'loop':
      return loop(node, scope, flow);
    case 'switch':
      return switchStatement(node, scope, flow);
    case 'break':
    case 'continue': {
      const target = flow[node.kind] ?? refuse(skips.jumpsOut(node.kind));
      target.isUsed = true;
      // A backward goto becomes a loop, which would catch a plain `break` that was meant for something around it.
      if (flow.labels === target.labels) return [{ kind: node.kind }];
      target.needsLabel = true;
      return [{ kind: node.kind, label: target.name }];
    }
    case 'goto':
      return [
        flow.labels?.jump(node.label) ??
          refuse(flow.returns ? skips.unstructuredJump(node.label) : skips.jumpsOut('goto')),
      ];
    case 'label':
      return [];
    case 'case':
      return refuse(flow.break ? skips.unstructuredJump('case') : skips.jumpsOut('case'));
    case 'return':
      return returnStatement(node, scope, flow);
  }
}

function sequence(nodes: readonly syntax.Statement[], scope: Scope, flow: Flow): Statement[] {
  if (!nodes.some(({ kind }) => kind === 'label')) return nodes.flatMap((node) => statement(node, scope, flow));
  const labels = new Labels(nodes, flow.labels);
  const items = nodes.map((node, index) => {
    labels.current = index;
    return statement(node, scope, { ...flow, labels });
  });
  return labels.structure(items);
}

/** `returns` is null for a macro. */
export function typedBody(nodes: readonly syntax.Statement[], returns: CType | null, scope: Scope): Statement[] {
  const body = sequence(nodes, scope.child(), { returns, depth: 0 });
  return body.length === 1 && body[0].kind === 'block' && !body[0].label ? [...body[0].body] : body;
}

/** GNU's `({ … })`, whose value is that of its last statement. */
export function statementExpression(nodes: readonly syntax.Statement[], outer: Scope): Expression {
  const scope = outer.child();
  const last = nodes.at(-1);
  const body = sequence(last?.kind === 'expression' ? nodes.slice(0, -1) : nodes, scope, { returns: null, depth: 0 });
  const result = last?.kind === 'expression' ? decayed(typed(last.expression, scope)) : undefined;
  if (body.length === 0 && result) return result;
  return { kind: 'block', body, result, type: result ? unqualified(result.type) : VOID };
}
