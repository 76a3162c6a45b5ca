// Any goto at all. A body with jumps into the middle of its statements becomes a state machine:
//
//     jump: for (;;) { switch (label) { case 0: … case 1: … } break; }
//
// Each label is a case, and `goto` sets `label` and continues the loop. An `if`, a loop or a switch that has a label inside
// is taken apart into such jumps; all others stay as they are.
import { skips } from '../../model/catalogue/skips.js';
import { type Expression, type Local, store, use } from '../../model/expression.js';
import { refuse } from '../../model/refusal.js';
import { evaluate, type Statement } from '../../model/statement.js';
import { pointerTo, VOID } from '../../model/type.js';
import type * as syntax from '../../parse/syntax.js';
import { condition, convert } from '../expressions/conversions.js';
import { integerConstant, typed } from '../expressions/expression.js';
import { literal } from '../expressions/literals.js';
import { binary, unary } from '../expressions/operators.js';
import type { Scope } from '../unit.js';
import type { Flow, Jumps, JumpTarget } from './flow.js';
import { hoistDeclarations } from './jumps.js';
import { statement, switchSubject } from './statements.js';

type Syntax<Kind> = Extract<syntax.Statement, { kind: Kind }>;
type Label = Syntax<'case'> | { readonly kind: 'label' | 'goto'; readonly label: string };
type Case = readonly [Syntax<'case'>, state: number, Scope];

/** The labels of a statement and of all inside it, `case` and `default` included. */
function labelsIn(node: syntax.Statement | undefined): Label[] {
  switch (node?.kind) {
    case 'label':
    case 'case':
      return [node];
    case 'compound':
      return node.body.flatMap(labelsIn);
    case 'if':
      return [...labelsIn(node.whenTrue), ...labelsIn(node.whenFalse)];
    case 'loop':
    case 'switch':
      return labelsIn(node.body);
    default:
      return [];
  }
}

export class Machine implements Jumps {
  private readonly variable: Local;
  private readonly name: string;
  private readonly states = new Map<string, number>();
  private count = 1;
  private readonly declarations: Statement[] = [];
  private readonly parts: { state: number; body: Statement[] }[] = [{ state: 0, body: [] }];

  constructor(
    private readonly nodes: readonly syntax.Statement[],
    private readonly scope: Scope,
    private readonly outer: Flow,
  ) {
    this.variable = { kind: 'local', name: 'label', type: scope.unit.types.int };
    this.name = `jump${outer.depth || ''}`;
    for (const node of nodes.flatMap(labelsIn)) {
      if (node.kind === 'case') continue;
      if (this.states.has(node.label)) refuse(skips.untranslatable(`two labels named '${node.label}'`));
      this.states.set(node.label, this.count++);
    }
  }

  jump(label: string): Statement[] | undefined {
    const state = this.states.get(label);
    return state === undefined ? this.outer.labels?.jump(label) : this.goto(state);
  }

  /** It is the number of the state. */
  addressOf(label: string): Expression | undefined {
    const state = this.states.get(label);
    if (state === undefined) return this.outer.labels?.addressOf(label);
    return convert(this.numbered(state), pointerTo(VOID), this.scope.unit, true);
  }

  jumpTo(state: Expression): Statement[] {
    const source = convert(state, this.variable.type, this.scope.unit);
    return [evaluate(store(use(this.variable), source)), { kind: 'continue', label: this.name }];
  }

  run(): Statement[] {
    const flow = { ...this.outer, labels: this, depth: this.outer.depth + 1 };
    for (const node of this.nodes) this.flatten(node, this.scope, flow, undefined);
    const cases = this.parts.map(({ state, body }) => ({ values: [this.numbered(state)], body }));
    const body: Statement[] = [{ kind: 'switch', subject: use(this.variable), cases }, { kind: 'break' }];
    return [
      ...this.declarations,
      { kind: 'declare', local: this.variable, initializer: this.numbered(0) },
      { kind: 'loop', label: this.name, testsAfterBody: false, body },
    ];
  }

  private numbered(state: number): Expression {
    return literal(BigInt(state), this.variable.type);
  }

  private goto(state: number): Statement[] {
    return this.jumpTo(this.numbered(state));
  }

  private gotoIf(test: Expression, state: number): Statement {
    return { kind: 'if', condition: test, whenTrue: this.goto(state), whenFalse: [] };
  }

  private target(state: number): JumpTarget {
    return { name: this.name, labels: this, jump: () => this.goto(state) };
  }

  private add(statements: readonly Statement[]): void {
    this.parts[this.parts.length - 1].body.push(...hoistDeclarations(statements, this.declarations));
  }

  private begin(state: number): void {
    this.parts.push({ state, body: [] });
  }

  /** `cases` gathers those of the switch around it. */
  private flatten(node: syntax.Statement, outer: Scope, flow: Flow, cases: Case[] | undefined): void {
    if (node.kind === 'label') return this.begin(this.states.get(node.label)!);
    if (node.kind === 'case' && cases) {
      cases.push([node, this.count, outer]);
      return this.begin(this.count++);
    }
    if (node.kind === 'case' || labelsIn(node).length === 0) return this.add(statement(node, outer, flow));
    const scope = outer.child();
    scope.flow = flow;
    if (node.kind === 'compound') for (const each of node.body) this.flatten(each, scope, flow, cases);
    else if (node.kind === 'if') this.flattenIf(node, scope, flow, cases);
    else if (node.kind === 'loop') this.flattenLoop(node, scope, flow, cases);
    else if (node.kind === 'switch') this.flattenSwitch(node, scope, flow);
  }

  private unless(test: syntax.Expression, state: number, scope: Scope): void {
    this.add([this.gotoIf(unary('!', condition(typed(test, scope)), scope.unit), state)]);
  }

  private flattenIf(node: Syntax<'if'>, scope: Scope, flow: Flow, cases: Case[] | undefined): void {
    const otherwise = this.count++;
    this.unless(node.condition, otherwise, scope);
    this.flatten(node.whenTrue, scope, flow, cases);
    if (!node.whenFalse) return this.begin(otherwise);
    const end = this.count++;
    this.add(this.goto(end));
    this.begin(otherwise);
    this.flatten(node.whenFalse, scope, flow, cases);
    this.begin(end);
  }

  private flattenLoop(node: Syntax<'loop'>, scope: Scope, flow: Flow, cases: Case[] | undefined): void {
    const [top, next, end] = [this.count++, this.count++, this.count++];
    if (node.start) this.add(statement(node.start, scope, flow));
    this.begin(top);
    if (node.condition && !node.testsAfterBody) this.unless(node.condition, end, scope);
    this.flatten(node.body, scope.child(), { ...flow, break: this.target(end), continue: this.target(next) }, cases);
    this.begin(next);
    if (node.step) this.add([evaluate(typed(node.step, scope))]);
    if (node.condition && node.testsAfterBody) this.unless(node.condition, end, scope);
    this.add(this.goto(top));
    this.begin(end);
  }

  private flattenSwitch(node: Syntax<'switch'>, scope: Scope, flow: Flow): void {
    const { unit } = scope;
    const initializer = switchSubject(node, scope);
    const local: Local = { kind: 'local', name: 'subject', type: initializer.type };
    this.add([{ kind: 'declare', local, initializer }]);
    const { body: dispatch } = this.parts[this.parts.length - 1];
    const [cases, end] = [[] as Case[], this.count++];
    this.begin(this.count++);
    this.flatten(node.body, scope.child(), { ...flow, break: this.target(end) }, cases);
    this.begin(end);

    const single = cases.flatMap(([{ from, to }, state, inner]) => {
      const [low, high] = [from, to].map((bound) => {
        if (bound) integerConstant(bound, inner, 'a case label');
        return bound && convert(typed(bound, inner), local.type, unit);
      });
      if (!low || !high) return low ? [{ values: [low], body: this.goto(state) }] : [];
      const isInside = binary('&&', binary('>=', use(local), low, unit), binary('<=', use(local), high, unit), unit);
      dispatch.push(this.gotoIf(isInside, state));
      return [];
    });
    const fallback = cases.find(([{ from }]) => !from)?.[1] ?? end;
    dispatch.push({
      kind: 'switch',
      subject: use(local),
      cases: [...single, { values: [], body: this.goto(fallback) }],
    });
  }
}
