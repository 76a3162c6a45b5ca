// Code with its keywords and literals coloured, and each name that the page declares made a link.
import type { PageEntry } from '../page-data.js';
import { h, type Child } from './dom.js';
import { addressOf, byId, byTitle, isType, linkTo } from './reference.js';

/** In a declaration only types are links, since a parameter may well be called `time` or `free`. */
export type Dialect = 'c-declaration' | 'c-body' | 'ts-declaration' | 'ts-body';

const TOKEN =
  /(\/\/ .*|\/\*[^]*?\*\/|"(?:\\.|[^"\\\n])*"|'(?:\\.|[^'\\\n])*'|\d[\w.]*)|(?:(struct|union|enum) )?(#define|[\p{ID_Start}_$][\p{ID_Continue}$]*)/gu;

const wordSet = (text: string): Set<string> => new Set(text.split(/\s+/));

const C_WORDS =
  wordSet(`#define _Atomic _Bool _Complex break case char const continue default do double else enum extern
  float for goto if inline int long restrict return short signed sizeof static struct switch typedef union unsigned
  void volatile while`);

const TS_WORDS =
  wordSet(`as bigint boolean break case const continue default do else extends false for from function get if
  import interface let using new null number readonly return set string switch true type typeof void while`);

const keyword = (text: string): HTMLElement => h('span', { class: 'keyword' }, text);

function parametersOf({ c = '' }: PageEntry): string[] {
  return /^#define [^\s(]+\((.*?)\)/.exec(c)?.[1].split(', ') ?? [];
}

export function code(text: string, dialect: Dialect, owner: PageEntry): Child[] {
  const isC = dialect.startsWith('c-');
  const isBody = dialect.endsWith('-body');
  const parameters = parametersOf(owner);

  const word = (name: string, title: string, at: number): Child => {
    const isMember = /(\.|->)$/.test(text.slice(Math.max(0, at - 2), at));
    const isLabel = !isC && /^\??:/.test(text.slice(at + name.length, at + name.length + 2));
    if (name === (isC ? owner.name : owner.export) && (!isC || title === owner.title || isType(owner)))
      return addressOf(owner) === location.hash ? h('b', {}, name) : linkTo(owner, h('b', {}, name));
    if (isMember || isLabel) return name;
    if ((isC ? C_WORDS : TS_WORDS).has(name)) return keyword(name);
    const target = isC ? (byTitle.get(title) ?? byTitle.get(name)) : byId.get(name);
    return target && (isBody || isType(target)) && !parameters.includes(name) ? linkTo(target, name) : name;
  };

  const parts: Child[] = [];
  let done = 0;
  for (const match of text.matchAll(TOKEN)) {
    const [whole, literal, tag, name] = match;
    parts.push(text.slice(done, match.index));
    done = match.index + whole.length;
    if (literal) parts.push(h('span', { class: literal.startsWith('/') ? 'remark' : 'literal' }, literal));
    else parts.push(tag && [keyword(tag), ' '], word(name, whole, done - name.length));
  }
  return [...parts, text.slice(done)];
}

export const cDialect = ({ c }: PageEntry): Dialect => (c?.startsWith('#define') ? 'c-body' : 'c-declaration');
