// Expansion after the translation unit has ended: `Preprocessed.expand`. It is asked about every macro, used or not,
// so a header full of exponential ones must stay cheap. Calls get a small budget, large ones share an allowance, and
// a macro that has once used up a budget, which never grows again, fails at sight.
import { problems } from '../model/catalogue/preprocess.js';
import { checkBracketDepth } from './brackets.js';
import { Expander, type Input, type MacroScope } from './expander.js';
import { LIMITS } from './limits.js';
import type { Definition } from './macro.js';
import { makeToken, type PPToken } from './pp-token.js';
import type { Macro } from './preprocessed.js';
import { errorAt } from './source.js';
import { KeptOperand } from './substitute.js';
import { isCounted, type Token } from './token.js';

type Keep = (macro: Macro) => boolean;

const { free, most, shared } = LIMITS.lateSteps;
/** A call through `keep` has the caller's frames on the stack too, so it counts as this many levels of recursion. */
const KEEP_DEPTH = 4;

/** One call of `expand`. */
class Request implements Input {
  readonly expander: Expander;
  private index = 0;

  constructor(
    scope: MacroScope,
    private readonly tokens: readonly PPToken[],
    private readonly budget: number,
    private readonly keep: Keep | undefined,
    private readonly oversized: Set<Definition>,
  ) {
    this.expander = new Expander(scope, tokens[0], budget, this);
  }

  run(): PPToken[] {
    const { expander } = this;
    const output: PPToken[] = [];
    try {
      for (let token = this.nextToken(); token; token = this.nextToken()) expander.expandInvocation(token, output);
    } catch (error) {
      // The blame goes to the macros that were entered almost at the start.
      if (expander.steps > this.budget) this.rememberOversized(this.budget / 100);
      expander.unwind();
      throw error;
    }
    checkBracketDepth(output);
    if (output.some((token) => isCounted(token) && (token.kind !== 'identifier' || expander.macros.has(token.text))))
      throw expander.error(problems.noValueOfItsOwn('__COUNTER__'));
    return output;
  }

  nextToken(): PPToken | null {
    return this.index < this.tokens.length ? this.tokens[this.index++] : null;
  }

  isAtParenthesis(): boolean {
    return this.index < this.tokens.length && this.tokens[this.index].text === '(';
  }

  keeps(macro: Definition): boolean {
    if (this.keep?.(macro)) return true;
    if (!this.oversized.has(macro)) return false;
    this.rememberOversized(Infinity);
    throw this.expander.exhausted();
  }

  private rememberOversized(steps: number): void {
    for (const macro of this.expander.macrosEnteredWithin(steps)) this.oversized.add(macro);
  }
}

export class LateExpansion {
  private allowance: number = shared;
  private current: Expander | null = null;
  private readonly oversized = new Set<Definition>();
  private readonly oversizedWhenKeeping = new Set<Definition>();

  constructor(private readonly scope: MacroScope) {}

  expand(tokens: readonly Token[], keep?: Keep): Token[] {
    if (tokens.length === 0) return [];
    const own = (tokens as readonly PPToken[]).map(({ kind, text, spaceBefore, file, offset, hold }) =>
      makeToken(kind, text, spaceBefore, file, offset, hold === 'painted' ? hold : null),
    );
    try {
      return this.attempt(own, keep);
    } catch (error) {
      if (error instanceof KeptOperand) return this.attempt(own, undefined);
      throw error;
    }
  }

  private attempt(tokens: readonly PPToken[], keep: Keep | undefined): PPToken[] {
    const outer = this.current;
    const depth = outer ? outer.depth + KEEP_DEPTH : 0;
    if (depth > LIMITS.recursionDepth) {
      throw errorAt(tokens[0], problems.nestingLimit('macro definitions', LIMITS.recursionDepth / KEEP_DEPTH));
    }
    const budget = Math.max(free, Math.min(most, this.allowance));
    const request = new Request(this.scope, tokens, budget, keep, keep ? this.oversizedWhenKeeping : this.oversized);
    this.current = request.expander;
    this.current.depth = depth;
    try {
      return request.run();
    } finally {
      this.current = outer;
      this.allowance -= Math.max(0, Math.min(budget, request.expander.steps) - free);
    }
  }
}
