// What can still be told from the tokens of a declaration that does not parse.
import type { Dialect } from '../../grammars/dialect.js';
import type { Token } from '../preprocess/token.js';
import { findClose } from './brackets.js';
import type { Fragment } from './skeleton.js';
import { isTypeName } from './type-names.js';

export interface Guess {
  readonly token: Token;
  readonly what: 'typedef' | 'function' | 'variable' | 'struct' | 'union' | 'enum';
}

/** The name to report it under. Nothing is ever bound from this. */
export function guessDeclared({ tokens, scope }: Fragment, dialect: Dialect): Guess {
  const isTypedef = tokens.some((token) => token.text === 'typedef');
  let fallback: Guess = { token: tokens[0], what: 'variable' };
  for (let index = 0; index < tokens.length; index++) {
    const token = tokens[index];
    const [role, next] = [dialect.get(token.text)?.role, tokens[index + 1]];
    if (role === 'tag' && next?.kind === 'identifier' && !dialect.has(next.text)) {
      fallback = { token: next, what: token.text as Guess['what'] };
      index++;
    } else if (token.text === '{') index = Math.max(index, findClose(tokens, index));
    else if (role && role !== 'type' && role !== 'word' && next?.text === '(')
      index = Math.max(index, findClose(tokens, index + 1));
    else if (token.kind === 'identifier' && !role && !isTypeName(scope, token.text) && index > 0) {
      if (next?.kind === 'identifier' ? !dialect.has(next.text) : next?.text === '*') continue;
      return { token, what: isTypedef ? 'typedef' : next?.text === '(' ? 'function' : 'variable' };
    }
  }
  return fallback;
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
export function cplusplusSign(tokens: readonly Token[]): Token | undefined {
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
      (next?.kind === 'identifier' || next?.text === '{') &&
      !next.text.startsWith('__')
    );
  });
  return sign ?? signInPrototype(tokens);
}
