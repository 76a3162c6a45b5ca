// Macro replacement and rescanning (C17 6.10.3.4).
//
// A replacement is not rescanned by recursion. It is pushed on a stack of contexts, and tokens are read from the top
// one, then from those below, then from the file; so an invocation can start in a replacement and take its arguments
// from what follows. A macro is active while its context is on the stack. Its name, if read in that time, is painted,
// and a painted token is never replaced. That is the whole of the rule against recursion: no token needs a hide-set.
//
// An argument is expanded on its own, "as if it formed the rest of the file": its context is a floor that reading
// does not go below.
import { problems } from '../model/catalogue/preprocess.js';
import type { Problem } from '../model/diagnostic.js';
import { LIMITS } from './limits.js';
import type { Definition } from './macro.js';
import { makeToken, type PPToken, withHold, withSpace } from './pp-token.js';
import { errorAt } from './source.js';
import { type Replacement, type Substituter, Substitution } from './substitute.js';

/** A macro whose replacement, of one token or none, is computed. It may read operands from the expander. */
export type Builtin = (name: PPToken, expander: Expander) => PPToken | null;
export type MacroTable = Map<string, Definition | Builtin>;

export interface MacroScope {
  readonly macros: MacroTable;
  /** Whether the habits of MSVC's preprocessor apply, on which Microsoft's headers rely. */
  readonly isMicrosoft: boolean;
}

/** The text below the stack. */
export interface Input {
  /** Null where the file ends. */
  nextToken(): PPToken | null;
  isAtParenthesis(): boolean;
  /** Whether an object-like macro is to stay as its name. */
  keeps?(macro: Definition): boolean;
}

interface Context {
  readonly tokens: readonly PPToken[];
  index: number;
  readonly macro: Definition | null;
  /** The macro's `activeIn` before, since `Preprocessed.expand` can be called from within itself. */
  readonly wasActiveIn: object | null;
  /** `Expander.steps` when it was pushed. */
  readonly stepsBefore: number;
  readonly endsWithSpace: boolean;
}

const isPaste = (token: PPToken): boolean => token.text === '##';

export class Expander implements Substituter {
  readonly macros: MacroTable;
  readonly isMicrosoft: boolean;
  /** The work done so far. */
  steps = 0;
  /** How many arguments are being expanded, one within another. */
  depth = 0;
  /** For `__COUNTER__` after the end of the translation unit, where one expansion must not depend on another. */
  counter = 0;
  /** The outermost invocation under way. */
  origin: PPToken;
  /** The innermost one that is written in the same text, whose line `__LINE__` gives. */
  site: PPToken;

  private readonly contexts: Context[] = [];
  /** How many contexts lie at or below the floor. With none, reading goes on into the input. */
  private floor = 0;
  /** Whether the next token takes over white space, from a replaced name or from something that expanded to nothing. */
  private owesSpace = false;

  constructor(
    scope: MacroScope,
    origin: PPToken,
    private readonly budget: number,
    private readonly input: Input | null = null,
  ) {
    this.macros = scope.macros;
    this.isMicrosoft = scope.isMicrosoft;
    this.origin = this.site = origin;
  }

  /** Whether it is reading an argument or a directive, and not the text of the file. */
  get isIsolated(): boolean {
    return this.floor > 0;
  }

  /** Makes `tokens` all that there is to read. */
  over(tokens: readonly PPToken[]): this {
    this.push(tokens, null, false);
    this.floor = this.contexts.length;
    return this;
  }

  /** Expands the invocation that `name` starts in the input, appending each token with the place of `name`. */
  expandInvocation(name: PPToken, output: PPToken[]): void {
    this.origin = this.site = name;
    this.owesSpace = false;
    const { file, offset } = name;
    for (let token: PPToken | null = name; token; token = this.nextInContexts()) {
      const result = this.replace(token);
      if (result) output.push(makeToken(result.kind, result.text, result.spaceBefore, file, offset, result.hold));
    }
  }

  /** The next token after replacement, or null at the floor. */
  next(): PPToken | null {
    for (let token = this.nextUnexpanded(); token; token = this.nextUnexpanded()) {
      const result = this.replace(token);
      if (result) return result;
    }
    return null;
  }

  rest(): PPToken[] {
    const tokens: PPToken[] = [];
    for (let token = this.next(); token; token = this.next()) tokens.push(token);
    return tokens;
  }

  nextUnexpanded(): PPToken | null {
    return this.nextInContexts() ?? (this.floor === 0 ? (this.input?.nextToken() ?? null) : null);
  }

  expandArgument(written: readonly PPToken[]): Replacement {
    // White space before an argument is no part of it, unlike any that its expansion leaves at either end.
    const tokens =
      written.length > 0 && written[0].spaceBefore ? written.with(0, withSpace(written[0], false)) : written;
    if (!tokens.some((token) => token.kind === 'identifier' && this.macros.has(token.text))) {
      return { tokens, endsWithSpace: false };
    }
    const { floor, site } = this;
    this.descend();
    const expanded = { tokens: this.over(tokens).rest(), endsWithSpace: this.owesSpace };
    this.pop();
    this.depth--;
    this.floor = floor;
    this.site = site;
    this.owesSpace = false;
    return expanded;
  }

  /** Counts a level of recursion, which the caller takes off `depth` again. */
  descend(): void {
    if (++this.depth <= LIMITS.recursionDepth) return;
    throw this.error(problems.nestingLimit('macro arguments', LIMITS.recursionDepth));
  }

  spend(steps: number): void {
    if ((this.steps += steps) > this.budget) throw this.exhausted();
  }

  error(problem: Problem): Error {
    return errorAt(this.origin, problem);
  }

  exhausted(): Error {
    return this.error(problems.expansionLimit(this.origin.text, this.budget));
  }

  /** The active macros that were entered within the first `steps`. */
  macrosEnteredWithin(steps: number): Definition[] {
    return this.contexts.flatMap(({ macro, stepsBefore }) => (macro && stepsBefore <= steps ? [macro] : []));
  }

  /** Ends the activity of the macros that an error left on the stack. */
  unwind(): void {
    while (this.contexts.length > 0) this.pop();
  }

  /** Returns the token that stands for `token`, or null where it has pushed a replacement to be read instead. */
  private replace(token: PPToken): PPToken | null {
    if (token.kind !== 'identifier' || token.hold !== null) return token;
    const macro = this.macros.get(token.text);
    if (macro === undefined) return token;
    if (token.file === this.origin.file && token.offset > this.site.offset) this.site = token;
    if (typeof macro === 'function') return macro(token, this);
    if (macro.activeIn === this) return withHold(token, 'painted');
    if (macro.params === null) return this.replaceObjectLike(token, macro);
    if (!this.isAtParenthesis()) return token;
    return this.substitute(token, macro, this.readArguments(macro, macro.params.length));
  }

  private replaceObjectLike(name: PPToken, macro: Definition): PPToken | null {
    if (this.input?.keeps?.(macro)) return withHold(name, 'kept');
    const { body } = macro;
    if (body.some(isPaste)) return this.substitute(name, macro, []);
    this.spend(body.length + 1);
    return this.enter(name, macro, body, false);
  }

  private substitute(name: PPToken, macro: Definition, args: readonly PPToken[][]): null {
    const { tokens, endsWithSpace } = new Substitution(this, macro, args).replacement();
    return this.enter(name, macro, tokens, endsWithSpace);
  }

  private enter(name: PPToken, macro: Definition, tokens: readonly PPToken[], endsWithSpace: boolean): null {
    this.owesSpace = name.spaceBefore;
    this.push(tokens, macro, endsWithSpace);
    macro.activeIn = this;
    return null;
  }

  private push(tokens: readonly PPToken[], macro: Definition | null, endsWithSpace: boolean): void {
    const wasActiveIn = macro && macro.activeIn;
    this.contexts.push({ tokens, index: 0, macro, wasActiveIn, stepsBefore: this.steps, endsWithSpace });
  }

  private pop(): void {
    const { macro, wasActiveIn } = this.contexts.pop()!;
    if (macro) macro.activeIn = wasActiveIn;
  }

  /** The top context that has tokens left. Those above it are popped, which ends their macros' activity. */
  private currentContext(): Context | null {
    const { contexts } = this;
    while (contexts.length > 0) {
      const context = contexts[contexts.length - 1];
      if (context.index < context.tokens.length) return context;
      if (contexts.length === this.floor) break;
      this.pop();
      if (context.endsWithSpace) this.owesSpace = true;
    }
    return null;
  }

  private nextInContexts(): PPToken | null {
    const context = this.currentContext();
    if (!context) return null;
    const token = context.tokens[context.index++];
    if (!this.owesSpace) return token;
    this.owesSpace = false;
    return withSpace(token, true);
  }

  private isAtParenthesis(): boolean {
    const context = this.currentContext();
    if (context) return context.tokens[context.index].text === '(';
    return this.floor === 0 && this.input !== null && this.input.isAtParenthesis();
  }

  private readArguments(macro: Definition, count: number): PPToken[][] {
    let argument: PPToken[] = [];
    const args = [argument];
    this.nextUnexpanded();
    for (let nesting = 0; ;) {
      const token = this.nextUnexpanded();
      if (!token) throw this.error(problems.unclosedArguments(macro.name));
      this.spend(1);
      if (token.kind === 'punctuator') {
        if (token.text === '(') nesting++;
        else if (token.text === ')' && nesting-- === 0) break;
        else if (token.text === ',' && nesting === 0 && !(macro.isVariadic && args.length === count)) {
          args.push((argument = []));
          continue;
        }
      }
      argument.push(this.paintedIfActive(token));
    }
    // `f()` passes one empty argument, unless the macro has no named parameter.
    if (args.length === 1 && argument.length === 0 && count === Number(macro.isVariadic)) return [];
    if (args.length === count || (macro.isVariadic && args.length === count - 1)) return args;
    throw this.error(problems.macroArgumentCount(macro.name, count - Number(macro.isVariadic), args.length));
  }

  /** An argument list can run past the end of a replacement, so its names are painted as they are read. */
  private paintedIfActive(token: PPToken): PPToken {
    if (token.kind !== 'identifier' || token.hold !== null || this.contexts.length === 0) return token;
    const macro = this.macros.get(token.text);
    return typeof macro === 'object' && macro.activeIn === this ? withHold(token, 'painted') : token;
  }
}
