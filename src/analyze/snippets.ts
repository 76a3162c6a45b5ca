// C expressions that come from the options and not from a header. Each is translated as the body of a macro that follows
// the headers, and so can use all that they declare.
import picomatch from 'picomatch';
import { snippetKey, type Api, type Requirement, type RuleExpression, type Snippet } from '../model/api.js';
import { inputs } from '../model/catalogue/inputs.js';
import { skips } from '../model/catalogue/skips.js';
import type { CFunction, Declaration, Routine } from '../model/declaration.js';
import { HbindError, type Problem } from '../model/diagnostic.js';
import { use, type Expression, type Local } from '../model/expression.js';
import { replaced } from '../model/rebuild.js';
import { attempt, contained, Refusal, refuse } from '../model/refusal.js';
import { parameterKeys, plainName, prototypeOf } from '../model/signature.js';
import { spell } from '../model/spell.js';
import {
  asArithmetic,
  asInteger,
  bare,
  isText,
  pointee,
  unqualified,
  VOID,
  type CType,
  type FunctionType,
} from '../model/type.js';
import { someNode, visitNodes } from '../model/walk.js';
import { RESULT } from '../runtime/pure/plan.js';
import { tokenize } from '../preprocess/tokenize.js';
import { decayed } from './expressions/conversions.js';
import { typed } from './expressions/expression.js';
import type { Macros } from './macros.js';
import { MACRO_FLOW } from './routines/flow.js';
import { returning } from './routines/macro-body.js';
import type { Viability } from './select/viability.js';
import type { Unit } from './unit.js';

type Entry = [name: string, value: [key: string, type: CType]];

const COMPARISON = /^(?:&&|\|\||[=!<>]=|[<>])$/;

/** The operands of an expression's outermost comparisons, as they were typed. */
function comparedIn(text: string): string[] {
  const parts = [''];
  let depth = 0;
  for (const token of tokenize(text)) {
    depth += Number(/^[([{]$/.test(token.text)) - Number(/^[)\]}]$/.test(token.text));
    if (depth === 0 && /^[?,]$/.test(token.text)) return [];
    if (depth === 0 && COMPARISON.test(token.text)) parts.push('');
    else parts[parts.length - 1] += (token.spaceBefore ? ' ' : '') + token.text;
  }
  return parts.length > 1 ? [...new Set(parts.map((part) => part.trim()))] : [];
}

/** The first function of the library that an expression calls with no arguments. `errno` has its own way between threads. */
function stateIn(expression: Expression): CFunction | undefined {
  let found: CFunction | undefined;
  visitNodes(expression, (node) => {
    const callee =
      node.kind === 'call' && node.args.length === 0 && !asInteger(pointee(node.type) ?? VOID)?.name.includes('int')
        ? calledBy(node)
        : undefined;
    found ??= callee;
  });
  return found;
}

function calledBy(node: Expression): CFunction | undefined {
  const callee = node.kind === 'call' ? node.callee : undefined;
  const named = callee?.kind === 'address' ? callee.operand : callee;
  return named?.kind === 'reference' && named.declaration.kind === 'function' ? named.declaration : undefined;
}

export class Snippets {
  /** By its text and the types that it takes, since a glob gives many functions the same. */
  private readonly known = new Map<string, Snippet | Problem>();

  constructor(
    private readonly unit: Unit,
    private readonly macros: Macros,
    private readonly viability: Viability,
  ) {}

  /** It refuses what is no expression, or can't be bound. `values` are those that it may name, with their keys. */
  private compile(text: string, values = new Map<Local, string>(), isMessage = false): Snippet {
    const { unit } = this;
    const tokens = tokenize(text);
    if (tokens.length === 0) refuse(skips.empty());
    const scope = this.macros.scope.child();
    scope.flow = MACRO_FLOW;
    for (const param of values.keys()) scope.define(param.name, param);
    const result = unit.within('expression', unit.source.tokens.length, () =>
      decayed(typed(unit.parser.expression(scope.fragment(this.macros.expand(tokens))), scope)),
    );
    const named = unit.locate(tokens[0], { name: text });
    const state = isMessage ? stateIn(result) : undefined;
    const given: Local[] = state ? [{ kind: 'local', name: 'state', type: state.type.returns }] : [];
    const body = state ? replaced(result, (node) => (calledBy(node) === state ? use(given[0]) : undefined)) : result;
    // A name may also be a tag's or a member's, or stand in `sizeof`, and the value need not exist yet.
    const used = [...values].filter(([param]) =>
      someNode(body, (node) => node.kind === 'local' && node.local === param),
    );
    const params = [...used.map(([param]) => param), ...given];
    const routine: Routine = { kind: 'macro', ...named, translation: returning(params, body) };
    const problem = this.viability.problemOf(routine) ?? (state && this.viability.problemOf(state));
    return problem ? refuse(problem) : { text, expression: result, routine, state, uses: used.map(([, key]) => key) };
  }

  /** It can name `result`, and each other parameter by its name, with or without leading underscores, or as `arg1`. */
  private forRule({ text, isMessage }: RuleExpression, type: FunctionType): Snippet | Problem {
    const words = new Set(tokenize(text).map((token) => token.text));
    const keys = parameterKeys(type);
    const byName = new Map<Entry[0], Entry[1]>([
      ...keys.map((key, index): Entry => [`arg${index + 1}`, [key, type.params[index].type]]),
      ...keys.flatMap((key, index) =>
        [plainName(key), key].map((name): Entry => [name, [key, type.params[index].type]]),
      ),
      ['result', [RESULT, type.returns]],
    ]);
    const named = [...byName]
      .map(([name, [key, own]]) => ({ key, name, type: unqualified(own) }))
      .filter(({ name, type: own }) => words.has(name) && bare(own).kind !== 'void');
    const identity = [text, isMessage, ...named.map(({ key, name, type: own }) => `${key} ${spell(own, name)}`)].join(
      '\n',
    );
    if (!this.known.has(identity)) {
      const values = new Map(
        named.map(({ key, name, type: own }): [Local, string] => [{ kind: 'local', name, type: own }, key]),
      );
      const outcome = contained(() => this.compile(text, values, isMessage));
      this.known.set(identity, outcome instanceof Refusal ? outcome.problem : outcome);
    }
    return this.known.get(identity)!;
  }

  /** `current` gives a declaration as selection has revised it. */
  forRules(
    expressions: readonly RuleExpression[],
    bound: readonly Declaration[],
    current: (each: Declaration) => Declaration,
  ): Api['snippets'] {
    const found = new Map<string, Snippet | Problem>();
    const byName = new Map(
      expressions.length > 0 ? bound.filter((each) => !('tag' in each)).map((each) => [each.name, each]) : [],
    );
    for (const expression of expressions) {
      const { pattern, text } = expression;
      const matches = byName.has(pattern) ? undefined : picomatch(pattern);
      for (const name of matches ? [...byName.keys()].filter((each) => matches(each)) : [pattern]) {
        const named = byName.get(name)!;
        const callable = current(named.kind === 'alias' ? named.target : named);
        if (callable.kind === 'function' || callable.kind === 'inline' || callable.kind === 'macro')
          found.set(snippetKey(callable.name, text), this.forRule(expression, prototypeOf(callable)));
      }
    }
    return found;
  }

  requirement(text: string, index: number): Requirement {
    const fail = (why: string): never => {
      throw new HbindError({ ...inputs.badRequirement(text, why), setting: ['requires', index] });
    };
    const outcome = attempt(() => this.compile(text));
    if (outcome instanceof Refusal) return fail(outcome.problem.message);
    const { type, value } = outcome.expression;
    if (!asArithmetic(type) && !pointee(type)) fail('it is neither true nor false');
    if (value !== undefined && !value) fail('it is false whatever the library');
    const parts = comparedIn(text).flatMap((part) => {
      const each = attempt(() => this.compile(part));
      const isTelling = !(each instanceof Refusal) && each.expression.value === undefined;
      return isTelling && (asArithmetic(each.expression.type) || isText(each.expression.type)) ? [each] : [];
    });
    return { ...outcome, parts };
  }
}
