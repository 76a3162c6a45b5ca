// The macros and operators whose replacement is computed: __LINE__, __has_include, _Pragma and their kin.
import { problems } from '../model/catalogue/preprocess.js';
import { featureTests } from '../target/features.js';
import { encodeBytes } from './encoding.js';
import type { Builtin, Expander } from './expander.js';
import { readHeaderName } from './header-name.js';
import { Lexer } from './lexer.js';
import { destringize, escapeQuotes, type PPToken, tokenAt, withHold } from './pp-token.js';
import type { Pragmas } from './pragmas.js';
import { Source } from './source.js';
import type { Unit } from './unit.js';

/** The start of 1970, so that output does not depend on when it was made. */
const CLOCK = { __DATE__: 'Jan  1 1970', __TIME__: '00:00:00', __TIMESTAMP__: 'Thu Jan  1 00:00:00 1970' };

function literal(name: PPToken, value: number | string): PPToken {
  if (typeof value === 'number') return tokenAt(name, 'number', String(value), name.spaceBefore);
  return tokenAt(name, 'string', `"${escapeQuotes(encodeBytes(value))}"`, name.spaceBefore);
}

export function defineBuiltins(unit: Unit, pragmas: Pragmas): void {
  const define = (name: string, builtin: Builtin): void => void unit.macros.set(name, builtin);
  const defineValue = (name: string, value: (site: PPToken) => number | string): void =>
    define(name, (token, expander) =>
      withHold(literal(token, value(unit.hasEnded ? expander.origin : expander.site)), 'positional'),
    );
  const defineTransient = (name: string, value: () => number | string): void =>
    define(name, (token, expander) => {
      if (unit.hasEnded) throw expander.error(problems.noValueOfItsOwn(name));
      return literal(token, value());
    });

  const fileName = (site: PPToken): string => (unit.hasEnded ? site.file.name : unit.file.presumedName);
  defineValue('__FILE__', fileName);
  defineValue('__FILE_NAME__', (site) => fileName(site).split(/[/\\]/).pop()!);
  defineValue('__LINE__', (site) => site.file.lineAt(site.offset) + (unit.hasEnded ? 0 : unit.file.lineShift));

  let counter = 0;
  define('__COUNTER__', (token, expander) =>
    unit.hasEnded ? withHold(literal(token, expander.counter++), 'counted') : literal(token, counter++),
  );
  defineTransient('__BASE_FILE__', () => unit.stack[0].source.name);
  // The headers count as included by a source file.
  defineTransient('__INCLUDE_LEVEL__', () => unit.stack.length);
  for (const [name, value] of Object.entries(CLOCK)) defineTransient(name, () => value);

  define('__has_include', hasInclude(unit, false));
  define('__has_include_next', hasInclude(unit, true));
  for (const [name, test] of Object.entries(featureTests(unit.target))) {
    const expands = unit.target.compiler === 'gcc' || name.endsWith('attribute');
    define(name, (token, expander) => {
      const operand = readOperand(token, expander, expands);
      return literal(token, test(operand.map(({ text }) => text).join('')));
    });
  }

  define('_Pragma', pragmaOperator(unit, pragmas, destringizedOperand));
  if (unit.isMicrosoft)
    define(
      '__pragma',
      pragmaOperator(unit, pragmas, (operand) => operand),
    );
}

function hasInclude(unit: Unit, isNext: boolean): Builtin {
  return (name, expander) => {
    expander.descend();
    const header = expander.next()?.text === '(' ? readHeaderName(expander) : null;
    if (!header || expander.next()?.text !== ')') {
      throw expander.error(problems.malformedOperator(name.text, '("FILE") or (<FILE>)'));
    }
    expander.depth--;
    unit.includes.add(1, expander.origin);
    return literal(name, Number(unit.search.find(header, unit.hasEnded ? null : unit.file.found, isNext) !== null));
  };
}

/** The tokens between the parentheses that follow an operator. */
function readOperand(name: PPToken, expander: Expander, expands: boolean): PPToken[] {
  const next = (): PPToken | null => (expands ? expander.next() : expander.nextUnexpanded());
  const tokens: PPToken[] = [];
  expander.descend();
  if (next()?.text === '(') {
    for (let token = next(), nesting = 0; token; token = next()) {
      if (token.text === '(') nesting++;
      else if (token.text === ')' && nesting-- === 0) {
        expander.depth--;
        return tokens;
      }
      expander.spend(1);
      tokens.push(token);
    }
  }
  throw expander.error(problems.malformedOperator(name.text, 'an operand in parentheses'));
}

type PragmaReader = (operand: PPToken[], expander: Expander) => PPToken[];

/** A pragma in an argument waits for the rescan, where it has its place in the output (C17 6.10.9). */
function pragmaOperator(unit: Unit, pragmas: Pragmas, read: PragmaReader): Builtin {
  return (name, expander) => {
    if (expander.isIsolated) return name;
    const tokens = read(readOperand(name, expander, true), expander);
    if (unit.hasEnded) pragmas.passOver(tokens);
    else pragmas.run(tokens.map(({ kind, text, spaceBefore }) => tokenAt(expander.origin, kind, text, spaceBefore)));
    return null;
  };
}

function destringizedOperand(operand: PPToken[], expander: Expander): PPToken[] {
  if (operand.length !== 1 || operand[0].kind !== 'string') {
    throw expander.error(problems.malformedOperator('_Pragma', 'one string literal'));
  }
  const source = Source.virtual('<_Pragma>', destringize(operand[0].text));
  source.includedAt = expander.origin;
  expander.spend(source.text.length);
  return new Lexer(source).restOfLine();
}
