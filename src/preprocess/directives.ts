// The preprocessing directives (C17 6.10), with GNU's additions. Each reads its operands from the current line.
import { problems } from '../model/catalogue/preprocess.js';
import { evaluateCondition } from './condition.js';
import { decodeBytes } from './encoding.js';
import { readHeaderName } from './header-name.js';
import { LIMITS } from './limits.js';
import { readDefinition } from './macro.js';
import { isConditional } from './open-file.js';
import { destringize, type PPToken, spell, spelling } from './pp-token.js';
import type { Pragmas } from './pragmas.js';
import { errorAt, excerpt } from './source.js';
import type { Unit } from './unit.js';

/** Directives that say nothing about declarations. */
const IGNORED = new Set(['ident', 'sccs', 'assert', 'unassert']);

export class Directives {
  constructor(
    private readonly unit: Unit,
    private readonly pragmas: Pragmas,
  ) {}

  /** Runs the directive whose `#` is at `start`, and leaves its file at the end of a line. */
  run(start: number): void {
    const { file } = this.unit;
    const name = file.lexer.next();
    if (name) {
      this.unit.directives.add(1, name);
      if (name.text === 'define') this.define(name, start);
      else if (isConditional(name.text)) file.conditional(name, this.test);
      else this.runOther(name);
    }
    file.lexer.skipLine();
  }

  private runOther(directive: PPToken): void {
    const { unit } = this;
    switch (directive.text) {
      case 'include':
      case 'include_next':
      case 'import':
        return this.include(directive);
      case 'undef':
        return void unit.macros.delete(this.macroName(directive).text);
      case 'pragma':
        return this.pragmas.run(this.operands(directive));
      case 'line':
        return this.line(directive, this.operands(directive));
      case 'error':
        throw errorAt(directive, problems.errorDirective(excerpt(spell(this.operands(directive)))));
      case 'warning':
        return unit.warn(directive, problems.warningDirective(excerpt(spell(this.operands(directive)))));
    }
    // `# 12 "file.h" 3` is how a preprocessor's own output says #line.
    if (directive.kind === 'number') this.line(directive, [directive, ...this.operands(directive)]);
    else if (!IGNORED.has(directive.text))
      throw errorAt(directive, problems.unknownDirective(excerpt(spelling(directive))));
  }

  private define(directive: PPToken, start: number): void {
    const { unit } = this;
    const { lexer, found } = unit.file;
    const name = this.macroName(directive);
    if (name.text === 'defined')
      throw errorAt(name, problems.malformedDirective('define', "a name other than 'defined'"));
    const macro = readDefinition(lexer, name, start, found === null, unit.output.length);
    this.checkLength(directive, macro.end);
    unit.definitions.add(1, name);
    unit.bodyBytes.add(macro.end - macro.bodyOffset, name);
    unit.macros.delete(macro.name);
    unit.macros.set(macro.name, macro);
  }

  private readonly test = (directive: PPToken): boolean => {
    const { unit } = this;
    if (directive.text.endsWith('def')) {
      return unit.macros.has(this.macroName(directive).text) !== directive.text.endsWith('ndef');
    }
    return unit.expanding(directive, this.operands(directive), (expander) => evaluateCondition(expander, unit.target));
  };

  private include(directive: PPToken): void {
    const { unit } = this;
    const { lexer, source, found: from } = unit.file;
    const written = lexer.headerName();
    const operands = written ? [written] : this.operands(directive);
    const header = unit.expanding(directive, operands, readHeaderName);
    if (!header) throw errorAt(directive, problems.malformedDirective(directive.text, '"FILE" or <FILE>'));

    const at = operands[0];
    unit.includes.add(1, at);
    const found = unit.search.find(header, from, directive.text === 'include_next');
    if (!found) throw errorAt(at, unit.search.missing(header, from));
    const included = unit.search.read(found, at);
    source.includes.add(included);
    if (directive.text === 'import') included.isOnceOnly = true;
    unit.enter(included, found, at);
  }

  private line(directive: PPToken, operands: readonly PPToken[]): void {
    const { file } = this.unit;
    const [number, name] = this.unit.expanding(directive, operands, (expander) => expander.rest());
    if (!number || !/^\d{1,10}$/.test(number.text) || (name && !name.text.startsWith('"'))) {
      throw errorAt(directive, problems.malformedDirective('line', 'a line number, and then perhaps "FILE"'));
    }
    file.lineShift = Number(number.text) - file.source.lineAt(file.lexer.offset) - 1;
    if (name) file.presumedName = decodeBytes(destringize(name.text));
  }

  private macroName(directive: PPToken): PPToken {
    const name = this.unit.file.lexer.next();
    if (name?.kind === 'identifier') return name;
    throw errorAt(name ?? directive, problems.malformedDirective(directive.text, 'a macro name'));
  }

  /** The rest of the line. After `__has_include(`, `<a/b.h>` is one token, in which no macro is replaced. */
  private operands(directive: PPToken): PPToken[] {
    const { lexer } = this.unit.file;
    const tokens: PPToken[] = [];
    for (let token = lexer.next(); token;) {
      this.checkLength(directive, lexer.offset);
      const opensHeaderName = token.text === '(' && tokens.at(-1)?.text.startsWith('__has_include');
      tokens.push(token);
      token = (opensHeaderName ? lexer.headerName() : null) ?? lexer.next();
    }
    return tokens;
  }

  private checkLength(directive: PPToken, end: number): void {
    if (end - directive.offset <= LIMITS.lineBytes) return;
    throw errorAt(directive, problems.sizeLimit('bytes in a directive', LIMITS.lineBytes));
  }
}
