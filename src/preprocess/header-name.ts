import { decodeBytes } from './encoding.js';
import type { Expander } from './expander.js';
import { type PPToken, spell } from './pp-token.js';
import type { HeaderName } from './search.js';

const LONGEST_NAME = 4096;

/** The operand of `#include` or `__has_include`, which macros may have put together (C17 6.10.2p4). */
export function readHeaderName(expander: Expander): HeaderName | null {
  const first = expander.next();
  if (first?.kind === 'string' && /^["<]/.test(first.text))
    return named(first.text.slice(1, -1), first.text[0] === '"');
  if (first?.text !== '<') return null;
  const tokens: PPToken[] = [];
  for (let token = expander.next(); token; token = expander.next()) {
    if (token.text === '>') return named(spell(tokens), false);
    tokens.push(token);
  }
  return null;
}

function named(bytes: string, isQuoted: boolean): HeaderName | null {
  return bytes && bytes.length <= LONGEST_NAME ? { name: decodeBytes(bytes), isQuoted } : null;
}
