// A macro is read by invoking it with a placeholder for each argument. What becomes of the placeholders shows
// whether the macro uses its arguments as values, as types, or as syntax that no function could take.
import type { Dialect } from '../../../grammars/dialect.js';
import { skips } from '../../model/catalogue/skips.js';
import { refuse } from '../../model/refusal.js';
import { findClose, nesting, split } from '../../parse/brackets.js';
import type { Token } from '../../preprocess/token.js';
import { FAILED_ASSERTION } from '../../target/assertions.js';
import type { Unit } from '../unit.js';

const MARK = '__hbind_';
const PLACEHOLDER = /__hbind_(\d+)_/;

export const placeholder = (index: number): string => `${MARK}${index}_`;

function indexOf(token: Token | undefined): number | undefined {
  if (!token?.text.startsWith(MARK)) return undefined;
  const index = parseInt(token.text.slice(MARK.length));
  return index >= 0 && token.text === placeholder(index) ? index : undefined;
}

export const isPlaceholder = (token: Token | undefined): boolean => indexOf(token) !== undefined;

const beside = ({ file, offset }: Token, text: string, kind: Token['kind'] = 'punctuator'): Token => ({
  kind,
  text,
  spaceBefore: false,
  file,
  offset,
});

function called(name: Token, args: readonly Token[]): Token[] {
  const tokens = [name, beside(name, '(')];
  args.forEach((arg, index) => (index > 0 ? tokens.push(beside(name, ','), arg) : tokens.push(arg)));
  tokens.push(beside(name, ')'));
  return tokens;
}

/** `NAME(p0, p1, …)`, placed where the macro is defined. */
export function invocation(name: Token, count: number): Token[] {
  return called(
    name,
    Array.from({ length: count }, (_, index) => beside(name, placeholder(index), 'identifier')),
  );
}

/** Any text, with the parameters' names for the placeholders in it. */
export const withNames = (text: string, names: readonly string[]): string =>
  text.replace(new RegExp(PLACEHOLDER, 'g'), (_, index: string) => names[Number(index)] ?? '...');

/** A token's text for a reader, with `#` and `##` where a placeholder was made a string or pasted. */
export function withParameterNames(text: string, names: readonly string[]): string {
  if (!text.includes(MARK)) return text;
  const isString = text.endsWith('"');
  const parts = (isString ? text.slice(text.indexOf('"') + 1, -1) : text).split(PLACEHOLDER);
  const spelled = parts.flatMap((part, index) => {
    if (index % 2 === 1) return `${isString ? '#' : ''}${names[Number(part)]}`;
    return part === '' ? [] : isString ? `"${part}"` : part;
  });
  return spelled.join(isString ? ' ' : '##');
}

/** `"note: " text` becomes a call that joins them at run time, and `"" text`, which only insists on a literal, `text`. */
function withJoinedStrings(tokens: readonly Token[]): readonly Token[] {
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
  const open = openerOf(tokens, position);
  if (tokens[open].text !== '(') return false;
  // As in `{ fprintf(stderr, "%s", #x); abort(); }`.
  const close = findClose(tokens, open);
  const isBeforeEnd =
    /^[{;]$/.test(tokens[open - 2]?.text) && tokens[close + 1]?.text === ';' && ends(tokens[close + 2]?.text);
  return isBeforeEnd || ends(tokens[open - 1]?.text);
}

/** No function has the source text of its argument. In the message of an assertion, the parameter's name will do for that. */
function withoutSpellings(tokens: readonly Token[], names: readonly string[], unit: Unit): readonly Token[] {
  return tokens.map((token, position) => {
    const match = token.text.length > MARK.length && token.text.includes(MARK) && PLACEHOLDER.exec(token.text);
    if (!match) return token;
    const name = names[Number(match[1])];
    if (tokens[position - 1]?.text === 'goto') refuse(skips.jumpsOut('goto'));
    if (isPlaceholder(token)) return token;
    if (token.kind !== 'string' || !token.text.endsWith('"')) refuse(skips.pastes(name));
    if (!isLastWords(tokens, position, unit)) refuse(skips.stringifies(name));
    return { ...token, text: withNames(token.text, names) };
  });
}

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
    const isDeclared = isTag(at)
      ? all[at + 1]?.text === '{'
      : all[at - 1]?.text === '.' && /^[{,]$/.test(all[at - 2]?.text);
    if (isDeclared || (isMember[index] ??= isName) !== isName) refuse(skips.takesName(names[index]));
    if (isName) roles[index] = 'member';
    else if (isTag(at) || standsAsType(all, at, names[index], dialect)) roles[index] = 'type';
  });
  return { tokens: roles.includes('type') ? all.filter((_, at) => !isTag(at + 1)) : all, roles };
}

const startsOperand = (token: Token | undefined): boolean =>
  token !== undefined && (token.kind !== 'punctuator' || ['~', '!', '{'].includes(token.text));

/** The position of the bracket that closes at `close`, or that is still open there. */
function openerOf(tokens: readonly Token[], close: number): number {
  let open = close;
  for (let depth = -1; depth < 0 && open > 0;) depth += nesting(tokens[--open]);
  return open;
}

const calleeOf = (tokens: readonly Token[], close: number): string | undefined =>
  tokens[openerOf(tokens, close) - 1]?.text;

function standsAsType(tokens: readonly Token[], position: number, name: string, dialect: Dialect): boolean {
  const before = tokens[position - 1];
  const next = tokens[position + 1];
  const wordBefore = dialect.get(before?.text)?.name;
  const wordAfter = dialect.get(next?.text)?.name;
  if ([wordBefore, wordAfter].some((word) => word === 'const' || word === 'volatile') || wordBefore === 'static')
    return true;
  let end = position + 1;
  while (tokens[end]?.text === '*') end++;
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
  if (before?.text !== '(' || next?.text !== ')') return false;
  const isGroup = tokens[position - 2]?.kind !== 'identifier' || tokens[position - 2].text === 'return';
  // `(p)(x)` is a cast or a call. Nothing but the name tells which; a wrong reading only refuses the argument.
  const isCast = startsOperand(tokens[end + 1]) || (tokens[end + 1]?.text === '(' && /type|^_*t$/i.test(name));
  const precedesOperator =
    isPlaceholder(tokens[end + 1]) && (startsOperand(tokens[end + 2]) || tokens[end + 2]?.text === '(');
  return isGroup && isCast && !precedesOperator;
}

/** The indexes of the parameters whose own type the macro asks for, so that none can be chosen for them. */
export function inspectedParameters(tokens: readonly Token[], dialect: Dialect): Set<number> {
  const found = new Set<number>();
  tokens.forEach(({ text }, position) => {
    if (dialect.get(text)?.role !== 'typeof' && text !== '_Generic') return;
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

/** The indexes of the parameters that stand as `p` in `(p)(x)`, which is a cast or a call. */
export function castOrCalled(tokens: readonly Token[]): number[] {
  const found: number[] = [];
  tokens.forEach((token, at) => {
    const isAlone = tokens[at - 1]?.text === '(' && tokens[at + 1]?.text === ')' && tokens[at + 2]?.text === '(';
    const index = isAlone && tokens[at - 2]?.kind !== 'identifier' ? indexOf(token) : undefined;
    if (index !== undefined && split(tokens.slice(at + 3, findClose(tokens, at + 2))).length === 1) found.push(index);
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
