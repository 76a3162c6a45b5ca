// C expressions that come from the options and not from a header. Each is translated as the body of a macro that follows
// the headers, and so can use all that they declare.
import type { Requirement, Snippet } from '../model/api.js';
import { inputs } from '../model/catalogue/inputs.js';
import { skips } from '../model/catalogue/skips.js';
import type { Routine } from '../model/declaration.js';
import { HbindError } from '../model/diagnostic.js';
import type { Expression, Local } from '../model/expression.js';
import { attempt, Refusal, refuse } from '../model/refusal.js';
import { asArithmetic, isText, pointee } from '../model/type.js';
import { tokenize } from '../preprocess/tokenize.js';
import { decayed } from './expressions/conversions.js';
import { typed } from './expressions/expression.js';
import type { Macros } from './macros.js';
import { MACRO_FLOW } from './routines/flow.js';
import { returning } from './routines/macro-body.js';
import type { Viability } from './select/viability.js';
import type { Unit } from './unit.js';

const COMPARISON = /^(?:&&|\|\||[=!<>]=|[<>])$/;

/** The operands of an expression's outermost comparisons, as they were typed. */
function comparedIn(text: string): string[] {
  const parts = [''];
  let depth = 0;
  for (const token of tokenize(text)) {
    depth += Number(/^[([{]$/.test(token.text)) - Number(/^[)\]}]$/.test(token.text));
    if (depth === 0 && COMPARISON.test(token.text)) parts.push('');
    else parts[parts.length - 1] += (token.spaceBefore ? ' ' : '') + token.text;
  }
  return parts.length > 1 ? [...new Set(parts.map((part) => part.trim()))] : [];
}

export class Snippets {
  constructor(
    private readonly unit: Unit,
    private readonly macros: Macros,
    private readonly viability: Viability,
  ) {}

  /** It refuses what is no expression, or can't be bound. */
  private compile(text: string, params: readonly Local[] = []): [Snippet, Expression] {
    const { unit } = this;
    const tokens = tokenize(text);
    if (tokens.length === 0) refuse(skips.empty());
    const scope = this.macros.scope.child();
    scope.flow = MACRO_FLOW;
    for (const param of params) scope.define(param.name, param);
    const result = unit.within('expression', unit.source.tokens.length, () =>
      decayed(typed(unit.parser.expression(scope.fragment(this.macros.expand(tokens))), scope)),
    );
    const named = unit.locate(tokens[0], { name: text });
    const routine: Routine = { kind: 'macro', ...named, translation: returning(params, result) };
    const problem = this.viability.problemOf(routine);
    return problem ? refuse(problem) : [{ text, routine }, result];
  }

  requirement(text: string, index: number): Requirement {
    const fail = (why: string): never => {
      throw new HbindError({ ...inputs.badRequirement(text, why), setting: ['requires', index] });
    };
    const outcome = attempt(() => this.compile(text));
    if (outcome instanceof Refusal) return fail(outcome.problem.message);
    const [snippet, { type, value }] = outcome;
    if (!asArithmetic(type) && !pointee(type)) fail('it is neither true nor false');
    if (value !== undefined && !value) fail('it is false whatever the library');
    const parts = comparedIn(text).flatMap((part) => {
      const each = attempt(() => this.compile(part));
      const isTelling = !(each instanceof Refusal) && each[1].value === undefined;
      return isTelling && (asArithmetic(each[1].type) || isText(each[1].type)) ? [each[0]] : [];
    });
    return { ...snippet, parts };
  }
}
