// Where a macro needs an argument's text and not its value: pasted, quoted, or beside a string literal.
import { skips } from '../../model/catalogue/skips.js';
import { refuse } from '../../model/refusal.js';
import { findClose, findOpen } from '../../parse/brackets.js';
import type { Token } from '../../preprocess/token.js';
import { FAILED_ASSERTION } from '../../target/assertions.js';
import type { Unit } from '../unit.js';
import { called, indexOf, indexWithin, isPlaceholder, withNames } from './placeholders.js';

/** `"note: " text` becomes a call that joins them at run time, and `"" text`, which only insists on a literal, `text`. */
export function withJoinedStrings(tokens: readonly Token[]): readonly Token[] {
  if (!tokens.some(({ kind }) => kind === 'string')) return tokens;
  const result: Token[] = [];
  for (let start = 0, end = 0; start < tokens.length; start = end) {
    while (tokens[end]?.kind === 'string' || isPlaceholder(tokens[end])) end++;
    const run = tokens.slice(start, (end = Math.max(end, start + 1)));
    const isMixed = run.some(isPlaceholder) && run.some(({ kind }) => kind === 'string');
    const parts = isMixed ? run.filter(({ text }) => text !== '""') : run;
    if (!isMixed || parts.length === 1) result.push(...parts);
    else result.push(...called({ ...run[0], kind: 'identifier', text: '__builtin_join' }, parts));
  }
  return result;
}

/** Whether the string at `position` is only for the message of a failed check, after which the program does not go on. */
function isLastWords(tokens: readonly Token[], position: number, unit: Unit): boolean {
  const ends = (name = ''): boolean => {
    const entity = unit.fileScope.find(name);
    const isAssertion = FAILED_ASSERTION.has(name) || unit.parser.dialect.get(name)?.role === 'assertion';
    return isAssertion || /^__builtin_(trap|abort)$/.test(name) || (entity?.kind === 'function' && !!entity.isNoreturn);
  };
  const open = findOpen(tokens, position);
  if (tokens[open].text !== '(') return false;
  // As in `{ fprintf(stderr, "%s", #x); abort(); }`.
  const close = findClose(tokens, open);
  const isBeforeEnd =
    /^[{;]$/.test(tokens[open - 2]?.text) && tokens[close + 1]?.text === ';' && ends(tokens[close + 2]?.text);
  return isBeforeEnd || ends(tokens[open - 1]?.text);
}

/** No function has the source text of its argument. In the message of an assertion, the parameter's name will do for that. */
export function withoutSpellings(tokens: readonly Token[], names: readonly string[], unit: Unit): readonly Token[] {
  return tokens.map((token, position) => {
    const index = indexWithin(token);
    if (index === undefined) return token;
    const name = names[index];
    if (tokens[position - 1]?.text === 'goto') refuse(skips.jumpsOut('goto'));
    if (isPlaceholder(token)) return token;
    if (token.kind !== 'string' || !token.text.endsWith('"')) refuse(skips.pastes(name));
    const isAlsoUsed = tokens.some((other) => indexOf(other) === index);
    if (!isAlsoUsed || !isLastWords(tokens, position, unit)) refuse(skips.stringifies(name));
    return { ...token, text: withNames(token.text, names) };
  });
}
