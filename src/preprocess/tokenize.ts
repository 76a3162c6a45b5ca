import { encodeBytes } from './encoding.js';
import { Lexer } from './lexer.js';
import { Source } from './source.js';
import type { Token } from './token.js';

/** The tokens of a piece of C that the user typed. */
export function tokenize(text: string): Token[] {
  const lexer = new Lexer(Source.virtual('<command line>', encodeBytes(text.replace(/[\r\n]/g, ' '))));
  const tokens: Token[] = [];
  for (let token; (token = lexer.next());) tokens.push(token);
  return tokens;
}
