import { problems } from '../model/catalogue/preprocess.js';
import type { Diagnostic, Problem } from '../model/diagnostic.js';
import type { Target } from '../target/target.js';
import { Expander, type MacroScope, type MacroTable } from './expander.js';
import { LIMITS } from './limits.js';
import { Meter } from './meter.js';
import { OpenFile } from './open-file.js';
import type { PPToken } from './pp-token.js';
import type { PreprocessOptions } from './preprocessed.js';
import { type Found, HeaderSearch } from './search.js';
import { diagnosticAt, errorAt, type Position, type Source } from './source.js';

/** The state of a translation unit that directives, pragmas and built-in macros share. */
export class Unit implements MacroScope {
  readonly target: Target;
  readonly isMicrosoft: boolean;
  readonly search: HeaderSearch;
  readonly macros: MacroTable = new Map();
  readonly output: PPToken[] = [];
  readonly warnings: Diagnostic[] = [];
  /** The files being read, outermost first. It is empty once the unit has ended. */
  readonly stack: OpenFile[] = [];

  readonly bytes = new Meter('bytes of headers', LIMITS.totalBytes);
  readonly includes = new Meter('#include lines', LIMITS.includes);
  readonly directives = new Meter('directives', LIMITS.directives);
  readonly definitions = new Meter('macro definitions', LIMITS.definitions);
  readonly bodyBytes = new Meter('bytes of macro bodies', LIMITS.bodyBytes);
  readonly invocations = new Meter('macro invocations', LIMITS.invocations);
  readonly steps = new Meter('tokens in macro expansions and conditions', LIMITS.totalSteps);

  constructor(options: PreprocessOptions) {
    this.target = options.target;
    this.isMicrosoft = options.target.environment === 'msvc';
    this.search = new HeaderSearch(options);
  }

  get file(): OpenFile {
    return this.stack[this.stack.length - 1];
  }

  get hasEnded(): boolean {
    return this.stack.length === 0;
  }

  /** Makes `source` the file being read, unless `#pragma once` or its guard would leave nothing of it. */
  enter(source: Source, found: Found | null, at: Position | null): void {
    if (source.isOnceOnly && source.wasEntered) return;
    if (source.guard !== null && this.macros.has(source.guard)) return;
    if (this.stack.length >= LIMITS.includeDepth) {
      throw errorAt(at, problems.includeTooDeep(source.name, LIMITS.includeDepth));
    }
    this.bytes.add(source.text.length, at);
    source.wasEntered = true;
    this.stack.push(new OpenFile(source, found));
  }

  /** Lets `read` take the tokens of a directive through macro replacement. */
  expanding<T>(at: PPToken, tokens: readonly PPToken[], read: (expander: Expander) => T): T {
    const expander = new Expander(this, at, LIMITS.invocationSteps).over(tokens);
    const result = read(expander);
    this.steps.add(tokens.length + expander.steps, at);
    return result;
  }

  warn(at: Position, problem: Problem): void {
    if (this.warnings.length < LIMITS.warnings) this.warnings.push(diagnosticAt(at, problem));
  }
}
