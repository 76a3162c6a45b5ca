// The layer through which all output passes. It owns layout and escaping: no other file puts text from a header
// into the output except by `quoted`, `propertyName`, an identifier from `names.ts`, or `jsdoc.ts`.
import { builders, printer } from 'prettier/doc';

export type Doc = builders.Doc;

export const { group, hardline, indent, join, line, softline } = builders;

export const PRINT_WIDTH = 120;

const IDENTIFIER = /^[\p{ID_Start}$_][\p{ID_Continue}$]*$/u;
const ESCAPES: Record<string, string> = { '\n': '\\n', '\r': '\\r', '\t': '\\t', "'": "\\'", '\\': '\\\\' };
const TRAILING_COMMA = builders.ifBreak(',');
const SEPARATOR = [',', line];

export const isIdentifier = (name: string): boolean => /^[A-Za-z_$][\w$]*$/.test(name) || IDENTIFIER.test(name);

export function quoted(text: string): string {
  const escape = (character: string): string => ESCAPES[character] ?? `\\u{${character.codePointAt(0)!.toString(16)}}`;
  return /^[\w .:/-]*$/.test(text) ? `'${text}'` : `'${text.replace(/['\\\p{C}\p{Zl}\p{Zp}]/gu, escape)}'`;
}

/** A name as the key of an object literal or an interface member. */
export function propertyName(name: string): string {
  if (name === '__proto__') return `[${quoted(name)}]`;
  return isIdentifier(name) ? name : quoted(name);
}

export const property = (object: Doc, name: string): Doc => [
  object,
  isIdentifier(name) ? `.${name}` : `[${quoted(name)}]`,
];

/** Items on one line if they fit, or else one to a line. */
export function list(
  open: string,
  items: readonly Doc[],
  close: string,
  { isSpaced = false, isBroken = false } = {},
): Doc {
  if (items.length === 0) return open + close;
  const edge = isSpaced ? line : softline;
  const last = items[items.length - 1];
  const isRest = Array.isArray(last) ? last[0] === '...' : typeof last === 'string' && last.startsWith('...');
  const body = indent([edge, join(SEPARATOR, items as Doc[]), isRest ? '' : TRAILING_COMMA]);
  return group([open, body, edge, close], { shouldBreak: isBroken });
}

export const call = (callee: Doc, ...args: Doc[]): Doc => [callee, list('(', args, ')')];

/** A call whose last argument breaks on its own, as an object or a function body does. */
export const huggingCall = (callee: Doc, ...args: Doc[]): Doc => [callee, '(', join(', ', args), ')'];

export function object(entries: readonly (readonly [string, Doc])[], isBroken = false): Doc {
  const items = entries.map(([key, value]): Doc =>
    value === key && key !== '__proto__' ? key : [propertyName(key), ': ', value],
  );
  return list('{', items, '}', { isSpaced: true, isBroken });
}

/** Short items fill each line, as numbers do. */
export function array(items: readonly Doc[]): Doc {
  if (items.length < 2 || !items.every((item) => typeof item === 'string')) return list('[', items, ']');
  const parts = items.flatMap((item, index): Doc[] => (index < items.length - 1 ? [`${item},`, line] : [item]));
  return group(['[', indent([softline, builders.fill(parts), TRAILING_COMMA]), softline, ']']);
}

export const thunk = (value: Doc, isObject = false): Doc => (isObject ? ['() => (', value, ')'] : ['() => ', value]);

export function block(statements: readonly Doc[]): Doc {
  return statements.length === 0 ? '{}' : ['{', indent([hardline, join(hardline, statements as Doc[])]), hardline, '}'];
}

/** The doc on one line; undefined where it has a forced break. */
export function flat(doc: Doc): string | undefined {
  if (typeof doc === 'string') return doc;
  if (!Array.isArray(doc)) {
    if (doc.type === 'line') return doc.hard ? undefined : doc.soft ? '' : ' ';
    if (doc.type === 'if-break') return '';
    if (doc.type === 'group') return doc.break ? undefined : flat(doc.contents);
    if (doc.type === 'indent') return flat(doc.contents);
    if (doc.type !== 'fill') return undefined;
  }
  let text = '';
  for (const part of Array.isArray(doc) ? doc : doc.parts) {
    const piece = typeof part === 'string' ? part : flat(part);
    if (piece === undefined) return undefined;
    text += piece;
  }
  return text;
}

/** Most statements fit on a line, and need no printer. */
export function print(doc: Doc, margin = ''): string {
  const text = flat(doc);
  if (text !== undefined && margin.length + text.length <= PRINT_WIDTH) return margin + text;
  const { formatted } = printer.printDocToString(doc, { printWidth: PRINT_WIDTH - margin.length, tabWidth: 2 });
  return margin === '' ? formatted : formatted.replace(/^(?=.)/gm, margin);
}

/** `left = right;` on one line; or on two, if that is enough; or else with `right` broken up where it starts. */
export function assignment(left: Doc, right: Doc): string {
  const [head, tail] = [print([left, ' =']), flat(right)];
  const used = head.length - head.lastIndexOf('\n') - 1;
  if (tail !== undefined && used + tail.length + 2 <= PRINT_WIDTH) return `${head} ${tail};`;
  if (tail !== undefined && tail.length + 3 <= PRINT_WIDTH) return `${head}\n  ${tail};`;
  const joined = print([head.slice(head.length - used), ' ', right, ';']);
  const isOpenerShort = used < PRINT_WIDTH / 2 || /^.{0,119}(\(|\(\) => \(\{)\n/.test(joined);
  return isOpenerShort ? head.slice(0, head.length - used) + joined : `${head}\n${print([right, ';'], '  ')}`;
}
