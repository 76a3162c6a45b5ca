// Expansion after the translation unit has ended: `Preprocessed.expand`. It is asked about every macro, used or not,
// so a header full of exponential ones must stay cheap. Calls get a small budget, large ones share an allowance, and
// a macro that has once used up a budget, which never grows again, fails at sight.
import { problems } from '../model/catalogue/preprocess.js';
import { checkBracketDepth } from './brackets.js';
import { Expander, type MacroTable } from './expander.js';
import { LIMITS } from './limits.js';
import type { Definition } from './macro.js';
import { makeToken, type PPToken, withHold } from './pp-token.js';
import type { Macro } from './preprocessed.js';
import { errorAt } from './source.js';
import { KeptOperand } from './substitute.js';
import type { Token } from './token.js';

type Keep = (macro: Macro) => boolean;

const { free, most, shared } = LIMITS.lateSteps;
/** A call through `keep` has the caller's frames on the stack too, so it counts as this many levels of recursion. */
const KEEP_DEPTH = 4;

class LateExpander extends Expander {
  keep: Keep | undefined;
  oversized!: Set<Definition>;

  protected override replaceObjectLike(name: PPToken, macro: Definition): PPToken | null {
    if (this.keep?.(macro)) return withHold(name, 'kept');
    if (!this.oversized.has(macro)) return super.replaceObjectLike(name, macro);
    this.rememberOversized(Infinity);
    throw this.error(problems.expansionLimit(this.origin.text, this.budget));
  }

  protected override exhausted(): Error {
    this.rememberOversized(this.budget / 100);
    return super.exhausted();
  }

  /** Ends the activity of the macros that an error left on the stack. */
  unwind(): void {
    while (this.contexts.length > 0) this.pop();
  }

  /** Blames the active macros that were entered within the first `steps`. */
  private rememberOversized(steps: number): void {
    for (const { macro, stepsBefore } of this.contexts) if (macro && stepsBefore <= steps) this.oversized.add(macro);
  }
}

export class LateExpansion {
  private allowance: number = shared;
  private current: Expander | null = null;
  private readonly oversized = new Set<Definition>();
  private readonly oversizedWhenKeeping = new Set<Definition>();

  constructor(private readonly macros: MacroTable) {}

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

    let index = 0;
    const expander = new LateExpander(this.macros, tokens[0], Math.max(free, Math.min(most, this.allowance)), {
      nextToken: () => tokens[index++] ?? null,
      isAtParenthesis: () => tokens[index]?.text === '(',
    });
    expander.keep = keep;
    expander.oversized = keep ? this.oversizedWhenKeeping : this.oversized;
    expander.depth = depth;
    this.current = expander;
    try {
      const output: PPToken[] = [];
      while (index < tokens.length) expander.expandInvocation(tokens[index++], output);
      checkBracketDepth(output);
      return output;
    } finally {
      expander.unwind();
      this.current = outer;
      this.allowance -= Math.max(0, expander.steps - free);
    }
  }
}
