// Translation phase 4: reads files line by line, runs their directives, and sends all other tokens to the output
// through macro replacement.
import { problems } from '../model/catalogue/preprocess.js';
import type { Directives } from './directives.js';
import { Expander, type Input } from './expander.js';
import { LIMITS } from './limits.js';
import type { PPToken } from './pp-token.js';
import type { Found } from './search.js';
import { errorAt, type Source } from './source.js';
import type { Unit } from './unit.js';

export class Reader implements Input {
  private expander: Expander | undefined;

  constructor(
    private readonly unit: Unit,
    private readonly directives: Directives,
  ) {}

  /** Reads a file and all that it includes. */
  read(source: Source, found: Found | null): void {
    const { unit } = this;
    const { stack, macros, output } = unit;
    unit.enter(source, found, null);
    while (stack.length > 0) {
      const token = this.nextToken();
      if (!token) stack.pop()!.close();
      else {
        if (token.kind === 'identifier' && macros.has(token.text)) this.expand(token);
        else output.push(token);
        if (output.length > LIMITS.outputTokens)
          throw errorAt(token, problems.sizeLimit('tokens', LIMITS.outputTokens));
      }
    }
  }

  /** The next token that is in no directive, or null at the end of the current file. */
  nextToken(): PPToken | null {
    for (;;) {
      const { file } = this.unit;
      const { lexer } = file;
      if (file.isAtLineStart) {
        if (lexer.atEnd) return null;
        file.isAtLineStart = false;
        const start = lexer.directiveStart();
        if (start >= 0) {
          this.directives.run(start);
          continue;
        }
      }
      const token = lexer.next();
      if (token) return token;
      lexer.startNextLine();
      file.isAtLineStart = true;
    }
  }

  /** As in GCC, a directive or the end of the file between a name and a parenthesis keeps them apart. */
  isAtParenthesis(): boolean {
    return this.unit.file.lexer.peekAcrossLines() === '(';
  }

  private expand(name: PPToken): void {
    const { unit } = this;
    const { lexer, source } = unit.file;
    const expander = (this.expander ??= new Expander(unit, name, LIMITS.invocationSteps, this));
    const lengthBefore = unit.output.length;
    expander.steps = 0;
    expander.expandInvocation(name, unit.output);
    if (unit.isMicrosoft) this.dropPastedComment(lengthBefore);
    unit.invocations.add(1, name);
    unit.steps.add(expander.steps, name);
    source.invocationEnds.set(name.offset, lexer.offset);
    if (unit.output.length === lengthBefore) source.vanishedStarts.set(lexer.offset, name.offset);
  }

  /** To MSVC, `/##/` starts a comment, which takes the rest of the invocation and of its line. */
  private dropPastedComment(start: number): void {
    const { output, file } = this.unit;
    const comment = output.slice(start).findIndex((token) => token.text === '//');
    if (comment < 0) return;
    output.length = start + comment;
    file.lexer.skipLine();
  }
}
