// What can still be told from the tokens of a declaration that does not parse.
import type { Dialect } from '../../grammars/dialect.js';
import type { Token } from '../preprocess/token.js';
import { findClose, nesting, split } from './brackets.js';
import { startsType } from './lift.js';
import type { Fragment } from './skeleton.js';
import { isTypeName } from './type-names.js';

export interface Guess {
  readonly token: Token;
  readonly what: 'typedef' | 'function' | 'variable' | 'constant' | 'struct' | 'union' | 'enum';
}

/** A token outside all brackets, with what is in the bracket that follows it. */
interface Piece {
  readonly token: Token;
  readonly opens?: string;
  readonly inside: readonly Token[];
}

/** `hasArguments` tells a parenthesis that belongs to the token before it from one around a declarator, as in `int (*f)(void)`. */
function piecesOf(tokens: readonly Token[], hasArguments: (token: Token) => boolean): Piece[] {
  const pieces: Piece[] = [];
  for (let index = 0; index < tokens.length; index++) {
    const [token, next] = [tokens[index], tokens[index + 1]];
    const isGroup =
      next?.text === '(' ? hasArguments(token) && tokens[index + 2]?.text !== '*' : next && nesting(next) > 0;
    const close = isGroup ? findClose(tokens, index + 1) : index;
    pieces.push({ token, opens: isGroup ? next.text : undefined, inside: tokens.slice(index + 2, close) });
    if (close < 0) break;
    index = close;
  }
  return pieces;
}

const isName = (token: Token | undefined, dialect: Dialect): boolean =>
  token?.kind === 'identifier' && !dialect.has(token.text);

const tagOf = (token?: Token): 'struct' | 'union' | 'enum' | undefined =>
  (['struct', 'union', 'enum'] as const).find((keyword) => keyword === token?.text);

/** The names that look like macros and stand where one could, as `API` does in `API int f(void)`. */
export function guessMacros({ tokens, scope }: Fragment, dialect: Dialect): Token[] {
  const isUnknown = (token?: Token): boolean => isName(token, dialect) && !isTypeName(scope, token!.text);
  return tokens.filter((token, index) => {
    if (!isUnknown(token)) return false;
    const [previous, next] = [tokens[index - 1], tokens[index + 1]];
    const [isTag, followsTag] = [tagOf(previous), tagOf(tokens[index - 2])];
    if (!isTag && startsType(next, dialect, scope) && dialect.get(next.text)?.role !== 'attribute') return true;
    const isBesideName = (isName(next, dialect) && !isTag) || (isUnknown(previous) && !followsTag);
    return /^__|^[^a-z]{2,}$/.test(token.text) && (isBesideName || !previous || previous.text === ')');
  });
}

/** The names to report it under, of which there is at least one. Nothing is ever bound from these. */
export function guessDeclared(source: Fragment, dialect: Dialect): Guess[] {
  const { tokens, scope } = source;
  const macros = new Set(guessMacros(source, dialect));
  const isTypedef = tokens.some(({ text }) => text === 'typedef');
  const hasArguments = ({ text }: Token): boolean =>
    text !== '*' && !isTypeName(scope, text) && !['type', 'word'].includes(dialect.get(text)?.role ?? '');
  const pieces = piecesOf(tokens, hasArguments).filter(({ token }) => !macros.has(token));
  const declared: Guess[] = [];
  let isInitializer = false;
  for (const [index, { token, opens, inside }] of pieces.entries()) {
    const [previous, next] = [pieces[index - 1], pieces[index + 1]?.token];
    const tag = tagOf(token) ?? (previous?.opens ? undefined : tagOf(previous?.token));
    if (token.text === '=' || token.text === ',') isInitializer = token.text === '=';
    if (tag && opens === '{') {
      if (isName(token, dialect)) declared.push({ token, what: tag });
      for (const [name] of tag === 'enum' ? split(inside) : [])
        if (isName(name, dialect)) declared.push({ token: name, what: 'constant' });
    }
    const isType = isTypeName(scope, token.text) || (!opens && (isName(next, dialect) || next?.text === '*'));
    if (isName(token, dialect) && !tag && !isType && !isInitializer && token !== tokens[0])
      declared.push({ token, what: isTypedef ? 'typedef' : opens === '(' ? 'function' : 'variable' });
  }
  return declared.length > 0 ? declared : [{ token: tokens[0], what: 'variable' }];
}

const OPENS_CPLUSPLUS = ['class', 'namespace', 'using', 'typename', 'virtual', 'constexpr', 'explicit', 'friend'];

/** In a prototype that holds no expression, `&` is a reference and `=` a default argument. */
function signInPrototype(tokens: readonly Token[]): Token | undefined {
  if (tokens.some(({ text }) => /^(?:[{[]|_*(?:attribute|typeof|declspec|Alignas).*)$/.test(text))) return undefined;
  const open = tokens.findIndex(({ text }) => text === '(');
  if (open < 0 || tokens.slice(0, open).some(({ text }) => text === '=')) return undefined;
  const inside = tokens.slice(0, findClose(tokens, open));
  const isAfterType = (index: number): boolean => tokens[index - 1]?.kind === 'identifier';
  // `MACRO(a & b)`, where the macro is unknown, has nothing before its name.
  return open > 1 ? inside.find(({ text }, index) => /^(?:&&?|=)$/.test(text) && isAfterType(index)) : undefined;
}

/** A token that only C++ would have there. */
export function cplusplusSign(tokens: readonly Token[], dialect: Dialect): Token | undefined {
  const sign = tokens.find(({ text }, index) => {
    const [previous, next] = [tokens[index - 1], tokens[index + 1]];
    if (text === 'extern') return next?.kind === 'string';
    if (text === 'template') return next?.text === '<';
    if (text === 'public' || text === 'private' || text === 'protected')
      return next?.text === ':' && /^[;{}]$/.test(previous?.text);
    const isScoped = next?.text === '::' || (next?.text === ':' && tokens[index + 2]?.text === ':');
    if (isScoped) return previous?.text !== '[' && !tokens.some((token) => /^(__)?asm(__)?$/.test(token.text));
    return (
      OPENS_CPLUSPLUS.includes(text) &&
      !dialect.has(text) &&
      (next?.kind === 'identifier' || next?.text === '{') &&
      !next.text.startsWith('__')
    );
  });
  return sign ?? signInPrototype(tokens);
}
