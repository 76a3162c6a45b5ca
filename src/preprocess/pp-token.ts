import { encodeBytes } from './encoding.js';
import type { Position, Source } from './source.js';
import type { Token, TokenKind } from './token.js';

/**
 * Why an identifier is not to be replaced. `painted`: it was met inside its own macro's replacement (6.10.3.4p2).
 * `kept`: the caller of `Preprocessed.expand` asked for its name.
 * On a literal, `positional` says that it came from `__LINE__` or `__FILE__`. `counted` is on all that `__COUNTER__` has a part in.
 */
export type Hold = 'painted' | 'kept' | 'positional' | 'counted' | null;

/** The preprocessor's own view of a token. All are made by `makeToken`, so that they share one shape. */
export interface PPToken extends Token {
  readonly file: Source;
  readonly hold: Hold;
}

export function makeToken(
  kind: TokenKind,
  text: string,
  spaceBefore: boolean,
  file: Source,
  offset: number,
  hold: Hold,
): PPToken {
  return { kind, text, spaceBefore, file, offset, hold };
}

export function tokenAt(at: Position, kind: TokenKind, text: string, spaceBefore = false): PPToken {
  return makeToken(kind, text, spaceBefore, at.file, at.offset, null);
}

export function withSpace(token: PPToken, spaceBefore: boolean): PPToken {
  if (token.spaceBefore === spaceBefore) return token;
  return makeToken(token.kind, token.text, spaceBefore, token.file, token.offset, token.hold);
}

export function withHold(token: PPToken, hold: Hold): PPToken {
  return makeToken(token.kind, token.text, token.spaceBefore, token.file, token.offset, hold);
}

/** A token as a byte string. */
export function spelling(token: Token): string {
  return token.kind === 'identifier' ? encodeBytes(token.text) : token.text;
}

export function spell(tokens: readonly Token[]): string {
  return tokens.map((token, index) => (index > 0 && token.spaceBefore ? ' ' : '') + spelling(token)).join('');
}

export function escapeQuotes(bytes: string): string {
  return bytes.replace(/["\\]/g, '\\$&');
}

/** What a string literal holds, with `\"` and `\\` undone: "destringizing" (6.10.9). */
export function destringize(literal: string): string {
  return literal.slice(literal.indexOf('"') + 1, -1).replace(/\\(["\\])/g, '$1');
}
