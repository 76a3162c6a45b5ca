// What becomes of the placeholders in a macro's expansion shows, before it is parsed, whether the macro uses its arguments as
// values, as types, as the names of members, or as syntax that no function could take.
import type { Dialect } from '../../../grammars/dialect.js';
import { skips } from '../../model/catalogue/skips.js';
import { refuse } from '../../model/refusal.js';
import { findClose, findOpen, split } from '../../parse/brackets.js';
import type { Token } from '../../preprocess/token.js';
import type { Unit } from '../unit.js';
import { indexOf, isPlaceholder } from './placeholders.js';
import { withJoinedStrings, withoutSpellings } from './spellings.js';

function namesMember(tokens: readonly Token[], position: number): boolean {
  const before = tokens[position - 1]?.text;
  if (before !== ',') return before === '.' || before === '->';
  return calleeOf(tokens, position) === '__builtin_offsetof';
}

export interface Arguments {
  /** The expansion, as the parser is to see it. */
  readonly tokens: readonly Token[];
  /** For each parameter that is no value. */
  readonly roles: readonly ('type' | 'member' | undefined)[];
}

/** How an expansion uses its placeholders. One that is a tag, as in `struct T`, stands for the whole type. */
export function argumentsIn(expansion: readonly Token[], names: readonly string[], unit: Unit): Arguments {
  const { dialect } = unit.parser;
  const all = withJoinedStrings(withoutSpellings(expansion, names, unit));
  const isTag = (at: number): boolean => isPlaceholder(all[at]) && dialect.get(all[at - 1]?.text)?.role === 'tag';
  const roles: ('type' | 'member' | undefined)[] = [];
  const isMember: boolean[] = [];
  all.forEach((token, at) => {
    const index = indexOf(token);
    if (index === undefined) return;
    const isName = namesMember(all, at);
    if (isTag(at) && all[at + 1]?.text === '{') refuse(skips.declares());
    if ((isMember[index] ??= isName) !== isName) refuse(skips.takesName(names[index]));
    if (isName) roles[index] = 'member';
    else if (isTag(at) || standsAsType(all, at, names[index], dialect)) roles[index] = 'type';
  });
  return { tokens: roles.includes('type') ? all.filter((_, at) => !isTag(at + 1)) : all, roles };
}

const startsOperand = (token: Token | undefined): boolean =>
  token !== undefined && (token.kind !== 'punctuator' || ['~', '!', '{'].includes(token.text));

const calleeOf = (tokens: readonly Token[], close: number): string | undefined =>
  tokens[findOpen(tokens, close) - 1]?.text;

/** `(*)`, which only a type's name has. */
const isBarePointer = (tokens: readonly Token[], at: number): boolean =>
  tokens[at]?.text === '(' && tokens[at + 1]?.text === '*' && tokens[at + 2]?.text === ')';

function standsAsType(tokens: readonly Token[], position: number, name: string, dialect: Dialect): boolean {
  const before = tokens[position - 1];
  const next = tokens[position + 1];
  const wordBefore = dialect.get(before?.text)?.name;
  const wordAfter = dialect.get(next?.text)?.name;
  if ([wordBefore, wordAfter].some((word) => word === 'const' || word === 'volatile')) return true;
  if (wordBefore === 'static' || wordBefore === 'typedef' || wordBefore === 'register') return true;
  let end = position + 1;
  while (tokens[end]?.text === '*' || dialect.get(tokens[end]?.text)?.role === 'word') end++;
  if (isBarePointer(tokens, end) || (before?.text === '(' && tokens[position - 2]?.text === '_Atomic')) return true;
  const startsStatement =
    /^[{};]$/.test(before?.text) || (before?.text === '(' && tokens[position - 2]?.text === 'for');
  if (startsStatement) {
    const isName = tokens[end]?.kind === 'identifier' && !isPlaceholder(tokens[end]) && !dialect.has(tokens[end].text);
    // `a * b;` may be a product.
    return isName && (end === position + 1 || tokens[end + 1]?.text === '=');
  }
  if (before?.text === ',' && next?.text === ')' && calleeOf(tokens, position + 1) === '__builtin_va_arg') return true;
  const isWhole = /^[(,]$/.test(before?.text) && /^[),]$/.test(tokens[end]?.text);
  if (isWhole && calleeOf(tokens, end) === '__builtin_types_compatible_p') return true;
  if (end > position + 1) return isWhole;
  if (isWhole && isBarePointer(tokens, findOpen(tokens, end) - 3)) return true;
  if (before?.text !== '(' || next?.text !== ')') return false;
  const isGroup = tokens[position - 2]?.kind !== 'identifier' || tokens[position - 2].text === 'return';
  // `(p)(x)` is a cast or a call. Nothing but the name tells which; a wrong reading only refuses the argument.
  const isCast = startsOperand(tokens[end + 1]) || (tokens[end + 1]?.text === '(' && /type|^_*t$/i.test(name));
  const precedesOperator =
    isPlaceholder(tokens[end + 1]) && (startsOperand(tokens[end + 2]) || tokens[end + 2]?.text === '(');
  return isGroup && isCast && !precedesOperator;
}

/** The indexes of the parameters in the first operand of these keywords. */
export function parametersAfter(tokens: readonly Token[], isKeyword: (text: string) => boolean): Set<number> {
  const found = new Set<number>();
  tokens.forEach(({ text }, position) => {
    if (!isKeyword(text)) return;
    const [operand = []] = split(tokens.slice(position + 2, findClose(tokens, position + 1)));
    for (const inner of operand) found.add(indexOf(inner) ?? -1);
  });
  return found;
}

/** The indexes of the parameters of which the macro asks what they point to, as `sizeof *(p)` and `typeof(p[0])` do. */
export function parametersLookedInto(tokens: readonly Token[], dialect: Dialect): Set<number> {
  const found = new Set<number>();
  for (const [position, { text }] of tokens.entries()) {
    const role = dialect.get(text)?.role;
    if (role !== 'typeof' && role !== 'measure') continue;
    const isStarred = tokens[position + 1]?.text === '*';
    const start = position + 1 + Number(isStarred);
    const operand = tokens
      .slice(start, Math.max(start, findClose(tokens, start)) + 1)
      .filter((token) => !/^[()]$/.test(token.text));
    const isFollowed = isStarred || operand[0]?.text === '*' || operand[1]?.text === '[';
    if (isFollowed) for (const inner of operand) found.add(indexOf(inner) ?? -1);
  }
  return found;
}

const POSTFIX = ['[', '(', '.', '->', '++', '--'];

/**
 * The indexes of the parameters that stand as `p` in `(p)(x)[i]` and the like. The runtime can tell a cast from a call by the argument,
 * but here the two would also group differently.
 */
export function castOrCalled(tokens: readonly Token[]): number[] {
  const found: number[] = [];
  tokens.forEach((token, at) => {
    const isAlone = tokens[at - 1]?.text === '(' && tokens[at + 1]?.text === ')' && tokens[at + 2]?.text === '(';
    const index = isAlone && tokens[at - 2]?.kind !== 'identifier' ? indexOf(token) : undefined;
    if (index === undefined) return;
    const close = findClose(tokens, at + 2);
    if (split(tokens.slice(at + 3, close)).length === 1 && POSTFIX.includes(tokens[close + 1]?.text)) found.push(index);
  });
  return found;
}

/** After a syntax error: the parameter that stands between two operands, if there is one. */
export function operatorParameter(tokens: readonly Token[], names: readonly string[]): string | undefined {
  const endsOperand = (token: Token | undefined): boolean =>
    startsOperand(token) || token?.text === ')' || token?.text === ']';
  const position = tokens.findIndex(
    (token, at) =>
      isPlaceholder(token) &&
      endsOperand(tokens[at - 1]) &&
      (startsOperand(tokens[at + 1]) || tokens[at + 1]?.text === '('),
  );
  return position < 0 ? undefined : names[indexOf(tokens[position])!];
}
