import { problems } from '../model/catalogue/preprocess.js';
import { Lexer } from './lexer.js';
import type { PPToken } from './pp-token.js';
import type { Macro } from './preprocessed.js';
import type { Operand } from './replacement-list.js';
import { errorAt } from './source.js';

/** A `#define`. Its body is lexed when first asked for, since most macros are never used. */
export class Definition implements Macro {
  readonly name: string;
  /** The expander that is rescanning its replacement, if any. */
  activeIn: object | null = null;
  /** Its body as `replacementList` has parsed it. */
  operands: readonly Operand[] | undefined;
  private tokens: readonly PPToken[] | undefined;

  constructor(
    readonly nameToken: PPToken,
    readonly params: readonly string[] | null,
    readonly isVariadic: boolean,
    readonly bodyOffset: number,
    /** The offsets of the directive's `#` and of its newline. */
    readonly start: number,
    readonly end: number,
    readonly isPredefined: boolean,
    readonly position: number,
  ) {
    this.name = nameToken.text;
  }

  get body(): readonly PPToken[] {
    return (this.tokens ??= new Lexer(this.nameToken.file, this.bodyOffset).restOfLine());
  }
}

/** Reads what follows the name in a `#define` line. */
export function readDefinition(
  lexer: Lexer,
  name: PPToken,
  start: number,
  isPredefined: boolean,
  position: number,
): Definition {
  const isFunctionLike = lexer.file.text[lexer.offset] === '(';
  const params = isFunctionLike ? new Set<string>() : null;
  const isVariadic = params !== null && readParameters(lexer, name, params);
  lexer.skipSpace();
  const bodyOffset = lexer.offset;
  lexer.skipLine();
  const names = params && [...params];
  return new Definition(name, names, isVariadic, bodyOffset, start, lexer.offset, isPredefined, position);
}

/** Fills `params` from `(a, b)`, `(a, ...)` or GNU's `(a, rest...)`, and says whether the macro is variadic. */
function readParameters(lexer: Lexer, name: PPToken, params: Set<string>): boolean {
  const malformed = (at: PPToken | null, reason: string): Error =>
    errorAt(at ?? name, problems.malformedMacro(name.text, reason));

  lexer.next();
  for (let token = lexer.next(); params.size > 0 || token?.text !== ')'; token = lexer.next()) {
    if (token?.kind === 'identifier') {
      if (params.has(token.text)) throw malformed(token, `the parameter '${token.text}' appears twice`);
      params.add(token.text);
      token = lexer.next();
    } else if (token?.text === '...') params.add('__VA_ARGS__');
    else throw malformed(token, 'expected a parameter name');

    if (token?.text === ',') continue;
    const isVariadic = token?.text === '...';
    if (isVariadic) token = lexer.next();
    if (token?.text !== ')') throw malformed(token, "expected ')' after the parameters");
    return isVariadic;
  }
  return false;
}
