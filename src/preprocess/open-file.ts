// A file that is being read, with its conditional inclusion (C17 6.10.1), which can't cross files.
import { problems } from '../model/catalogue/preprocess.js';
import { Lexer } from './lexer.js';
import { LIMITS } from './limits.js';
import type { PPToken } from './pp-token.js';
import type { Found } from './search.js';
import { errorAt, type Source } from './source.js';

interface Conditional {
  /** The name of its `#if`, `#ifdef` or `#ifndef`. */
  readonly directive: PPToken;
  /** Whether one of its groups has been chosen, or none can be. */
  isSettled: boolean;
  sawElse: boolean;
}

/** Evaluates the rest of the line of an `#if`, an `#elif` or one of their relatives. */
export type Test = (directive: PPToken) => boolean;

const OPENING = new Set(['if', 'ifdef', 'ifndef']);
const CONTINUING = new Set(['elif', 'elifdef', 'elifndef', 'else', 'endif']);
const GUARD_TEST = /^# (?:ifndef (\w+)|if ! defined (?:(\w+)|\( (\w+) \)))$/;

export const isConditional = (name: string): boolean => OPENING.has(name) || CONTINUING.has(name);

export class OpenFile {
  readonly lexer: Lexer;
  isAtLineStart = true;
  /** What `#line` has set. */
  lineShift = 0;
  presumedName: string;
  private readonly conditionals: Conditional[] = [];
  /** False once the file's first conditional has ended or has had a second group. */
  private mayBeGuarded = true;

  /** `found` is null for text that comes from no file. */
  constructor(
    readonly source: Source,
    readonly found: Found | null,
  ) {
    this.lexer = new Lexer(source);
    this.presumedName = source.name;
  }

  /** Runs a conditional directive, and passes over inactive groups up to the directive that ends them. */
  conditional(directive: PPToken, test: Test): void {
    const depth = this.conditionals.length + Number(OPENING.has(directive.text));
    let isActive = this.step(directive, test, false);
    while (!isActive) {
      const next = this.nextConditional();
      if (!next) return this.close();
      const isNested = this.conditionals.length + Number(OPENING.has(next.text)) > depth;
      isActive = this.step(next, test, isNested) && !isNested;
    }
  }

  close(): void {
    const open = this.conditionals.at(-1)?.directive;
    if (open) throw errorAt(open, problems.unclosedConditional(open.text));
  }

  /** Says whether the lines after the directive are active. */
  private step(directive: PPToken, test: Test, isInactive: boolean): boolean {
    const name = directive.text;
    if (OPENING.has(name)) {
      if (this.conditionals.push({ directive, isSettled: isInactive, sawElse: false }) > LIMITS.conditionalDepth) {
        throw errorAt(directive, problems.nestingLimit('#if groups', LIMITS.conditionalDepth));
      }
    }
    const conditional = this.conditionals.at(-1);
    if (!conditional) throw errorAt(directive, problems.strayConditional(name));
    if (this.mayBeGuarded && this.conditionals.length === 1 && CONTINUING.has(name)) {
      this.mayBeGuarded = false;
      if (name === 'endif') this.noteGuard();
    }
    if (name === 'endif') {
      this.conditionals.pop();
      return true;
    }
    if (conditional.sawElse) throw errorAt(directive, problems.groupAfterElse(name));
    conditional.sawElse = name === 'else';
    if (conditional.isSettled) return false;
    return (conditional.isSettled = conditional.sawElse || test(directive));
  }

  private nextConditional(): PPToken | null {
    const { lexer } = this;
    for (;;) {
      lexer.skipLine();
      lexer.startNextLine();
      if (lexer.atEnd) return null;
      const name = lexer.directiveStart() >= 0 ? lexer.next() : null;
      if (name && isConditional(name.text)) return name;
    }
  }

  /** A file that is one `#ifndef` group from end to end need not be read again while that macro is defined. */
  private noteGuard(): void {
    this.lexer.skipLine();
    if (this.lexer.peekAcrossLines() !== '') return;
    const lexer = new Lexer(this.source);
    let firstLine = lexer.restOfLine();
    for (; firstLine.length === 0; firstLine = lexer.restOfLine()) lexer.startNextLine();
    const match = GUARD_TEST.exec(firstLine.map((token) => token.text).join(' '));
    if (match) this.source.guard = match[1] ?? match[2] ?? match[3];
  }
}
