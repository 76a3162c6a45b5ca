// A macro written back as C: as it is defined, and as it expands.
import { HbindError } from '../model/diagnostic.js';
import type { Macro, Preprocessed } from '../preprocess/preprocessed.js';
import type { Token } from '../preprocess/token.js';
import { invocation, withParameterNames } from './routines/placeholders.js';

const spelling = ({ kind, text }: Token): string =>
  kind === 'string' || kind === 'character' ? Buffer.from(text, 'latin1').toString() : text;

/** Tokens from different macros can meet without a space, and must not read as one. */
const wouldJoin = (left: Token, right: Token): boolean =>
  /^(\w\w|\+\+|--|&&|\|\||\/[/*])$/.test(left.text.at(-1)! + right.text[0]);

function spellTokens(tokens: readonly Token[], spell = spelling): string {
  const isSpaced = (token: Token, index: number): boolean =>
    index > 0 && (token.spaceBefore || wouldJoin(tokens[index - 1], token));
  return tokens.map((token, index) => (isSpaced(token, index) ? ' ' : '') + spell(token)).join('');
}

export function definitionOf({ name, params, isVariadic, body }: Macro): string {
  const shown = params?.map((param, index) =>
    isVariadic && index === params.length - 1 ? `${param.replace('__VA_ARGS__', '')}...` : param,
  );
  const parts = ['#define ', name, shown ? `(${shown.join(', ')})` : ''];
  body.forEach((token, index) => parts.push(index === 0 || token.spaceBefore ? ' ' : '', spelling(token)));
  return parts.join('');
}

/** What the compiler sees for a macro that is given its own parameters; undefined where it can't be expanded. */
export function expansionOf(name: string, source: Preprocessed): string | undefined {
  const macro = source.macros.get(name);
  if (!macro) return undefined;
  const { nameToken, params } = macro;
  try {
    const tokens = source.expand(params ? invocation(nameToken, params.length) : [nameToken]);
    return spellTokens(tokens, (token) => withParameterNames(spelling(token), params ?? []));
  } catch (error) {
    if (error instanceof HbindError) return undefined;
    throw error;
  }
}
