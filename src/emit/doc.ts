// The layer through which all output passes. It owns layout and escaping: no other file puts text from a header
// into the output except by `quoted`, `propertyName`, an identifier from `names.ts`, or `jsdoc.ts`.
import { builders, printer } from 'prettier/doc';

export type Doc = builders.Doc;

export const { group, hardline, ifBreak, indent, join, line, softline } = builders;

export const PRINT_WIDTH = 120;

const ASCII_IDENTIFIER = /^[A-Za-z_$][\w$]*$/;
const PLAIN_TEXT = /^[\w .:/-]*$/;
const IDENTIFIER = /^[\p{ID_Start}$_][\p{ID_Continue}$]*$/u;
const ESCAPES: Record<string, string> = { '\n': '\\n', '\r': '\\r', '\t': '\\t', "'": "\\'", '\\': '\\\\' };
const TRAILING_COMMA = builders.ifBreak(',');

export const isIdentifier = (name: string): boolean => ASCII_IDENTIFIER.test(name) || IDENTIFIER.test(name);

export function quoted(text: string): string {
  const escape = (character: string): string => ESCAPES[character] ?? `\\u{${character.codePointAt(0)!.toString(16)}}`;
  return PLAIN_TEXT.test(text) ? `'${text}'` : `'${text.replace(/['\\\p{C}\p{Zl}\p{Zp}]/gu, escape)}'`;
}

/** A name as the key of an object literal or an interface member. */
export function propertyName(name: string): string {
  if (name === '__proto__') return `[${quoted(name)}]`;
  return isIdentifier(name) ? name : quoted(name);
}

export const property = (object: Doc, name: string): Doc =>
  concat(object, isIdentifier(name) ? `.${name}` : `[${quoted(name)}]`);

/** A doc that is this short is never worth breaking, and is kept as a string, which spares the printer its parts. */
const SHORT = 56;

/** A group that remembers how it looks when it is broken: an opener, each item on a line of its own, and any closer. */
interface Rows extends builders.Group {
  rows?: { readonly open: string; readonly items: readonly Doc[]; readonly after: string; readonly close?: string };
}

function withRows(contents: Doc, shouldBreak: boolean, rows: Rows['rows']): Doc {
  const doc: Rows = group(contents, { shouldBreak });
  doc.rows = rows;
  return doc;
}

/** The items on one line, if that is short. */
function joinedText(items: readonly Doc[]): string | undefined {
  let text = '';
  for (let index = 0; index < items.length; index++) {
    const item = flat(items[index], SHORT - text.length);
    if (item === undefined) return undefined;
    text += index > 0 ? `, ${item}` : item;
  }
  return text;
}

/** Items on one line if they fit, or else one to a line. */
export function list(
  open: string,
  items: readonly Doc[],
  close: string,
  options?: { isSpaced?: boolean; isBroken?: boolean },
): Doc {
  if (items.length === 0) return open + close;
  const text = options?.isBroken ? undefined : joinedText(items);
  if (text !== undefined) return options?.isSpaced ? `${open} ${text} ${close}` : open + text + close;

  const edge = options?.isSpaced ? line : softline;
  const last = items[items.length - 1];
  const start = Array.isArray(last) ? last[0] : last;
  const isRest = typeof start === 'string' && start.startsWith('...');
  const body: Doc[] = [edge, items[0]];
  for (let index = 1; index < items.length; index++) body.push(',', line, items[index]);
  if (!isRest) body.push(TRAILING_COMMA);
  const rows = isRest ? undefined : { open, items, after: ',', close };
  return withRows([open, indent(body), edge, close], options?.isBroken ?? false, rows);
}

/** `body` after `head`, or else indented below it. */
export const hanging = (head: string, body: Doc): Doc =>
  withRows([head, indent([line, body])], false, { open: head, items: [body], after: '', close: undefined });

/** The parts in a row, with neighbouring strings joined and nested rows opened up. */
export function concat(...parts: Doc[]): Doc {
  let row: Doc[] | undefined;
  let text = '';
  for (let index = 0; index < parts.length; index++) {
    const part = parts[index];
    const count = Array.isArray(part) ? part.length : 1;
    for (let position = 0; position < count; position++) {
      const inner = Array.isArray(part) ? part[position] : part;
      if (typeof inner === 'string') text += inner;
      else {
        (row ??= []).push(text, inner);
        text = '';
      }
    }
  }
  row?.push(text);
  return row ?? text;
}

export const call = (callee: Doc, ...args: Doc[]): Doc => concat(callee, list('(', args, ')'));

/** A call whose last argument breaks on its own, as an object or a function body does. */
export function huggingCall(callee: Doc, ...args: Doc[]): Doc {
  let inside = args[0] ?? '';
  for (let index = 1; index < args.length; index++) inside = concat(inside, ', ', args[index]);
  return typeof callee === 'string' && typeof inside === 'string'
    ? `${callee}(${inside})`
    : concat(callee, '(', inside, ')');
}

export function object(entries: readonly (readonly [string, Doc])[], isBroken = false): Doc {
  const items = entries.map(([key, value]): Doc =>
    value === key && key !== '__proto__' ? key : concat(propertyName(key), ': ', value),
  );
  return list('{', items, '}', { isSpaced: true, isBroken });
}

/** Short items fill each line, as numbers do. */
export function array(items: readonly Doc[]): Doc {
  if (items.length < 2 || !items.every((item) => typeof item === 'string')) return list('[', items, ']');
  const parts = items.flatMap((item, index): Doc[] => (index < items.length - 1 ? [`${item},`, line] : [item]));
  return group(['[', indent([softline, builders.fill(parts), TRAILING_COMMA]), softline, ']']);
}

export const thunk = (value: Doc, isObject = false): Doc =>
  isObject ? concat('() => (', value, ')') : concat('() => ', value);

/**
 * A thunk of an object, for what a JavaScript module has thousands of. Node.js parses an arrow function in full when
 * it loads the module, and only skims a `function`.
 */
export const skimmedThunk = (value: Doc): Doc => concat('function () ', block([concat('return ', value, ';')]));

export function block(items: readonly Doc[]): Doc {
  if (items.length === 0) return '{}';
  const contents = ['{', indent([hardline, join(hardline, items as Doc[])]), hardline, '}'];
  return withRows(contents, true, { open: '{', items, after: '', close: '}' });
}

/** The doc on one line; undefined where it has a forced break, or needs more than `room`. */
export function flat(doc: Doc, room = 2 ** 29): string | undefined {
  if (typeof doc === 'string') return doc.length <= room ? doc : undefined;
  if (!Array.isArray(doc)) {
    if (doc.type === 'line') return doc.hard ? undefined : flat(doc.soft ? '' : ' ', room);
    if (doc.type === 'if-break') return '';
    if (doc.type === 'group') return doc.break ? undefined : flat(doc.contents, room);
    if (doc.type === 'indent') return flat(doc.contents, room);
    if (doc.type !== 'fill') return undefined;
  }
  let text = '';
  const parts = Array.isArray(doc) ? doc : doc.parts;
  for (let index = 0; index < parts.length; index++) {
    const part = parts[index];
    const piece = typeof part === 'string' ? part : flat(part, room - text.length);
    if (piece === undefined || (text += piece).length > room) return undefined;
  }
  return text;
}

/**
 * Nearly all that does not fit on a line is one list or block, whose items go one to a line. That needs no search for a layout,
 * and the printer would take several times as long to arrive at the same.
 */
function rowByRow(doc: Doc, margin: string): string | undefined {
  const parts = Array.isArray(doc) ? doc : [doc];
  let [before, behind] = ['', ''];
  let rows: Rows['rows'];
  for (const part of parts) {
    if (typeof part !== 'string') {
      if (rows || !(rows = (part as Rows).rows)) return undefined;
    } else if (rows) behind += part;
    else before += part;
  }
  if (!rows) return undefined;
  const { open, items, after, close } = rows;
  let text = margin + before + open;
  for (const item of items) text += `\n${print(concat(item, close ? after : behind), `${margin}  `)}`;
  return close ? `${text}\n${margin}${close}${behind}` : text;
}

/** For a doc that is known not to fit on a line. */
function broken(doc: Doc, margin = ''): string {
  const simple = typeof doc === 'string' && !doc.includes('\n') ? margin + doc : rowByRow(doc, margin);
  if (simple !== undefined) return simple;
  const { formatted } = printer.printDocToString(doc, { printWidth: PRINT_WIDTH - margin.length, tabWidth: 2 });
  return margin === '' ? formatted : formatted.replace(/^(?=.)/gm, margin);
}

export function print(doc: Doc, margin = ''): string {
  const text = flat(doc, PRINT_WIDTH - margin.length);
  return text === undefined ? broken(doc, margin) : margin + text;
}

/** The length of what stands before the first bracket that can be left open at the end of a line. */
function openerLength(doc: Doc): number {
  if (typeof doc === 'string') return doc.length;
  if (!Array.isArray(doc)) return 1;
  const first = doc.findIndex((part) => typeof part !== 'string');
  return doc.slice(0, first < 0 ? undefined : first + 1).reduce((sum: number, part) => sum + openerLength(part), 0);
}

/** `left = right;` on one line; or on two, if that is enough; or else with `right` broken up where it starts. */
export function assignment(left: Doc, right: Doc): string {
  const head = print(concat(left, ' ='));
  const tail = flat(right, PRINT_WIDTH - 3);
  const used = typeof left === 'string' ? head.length : head.length - head.lastIndexOf('\n') - 1;
  if (tail !== undefined && used + tail.length + 2 <= PRINT_WIDTH) return `${head} ${tail};`;
  if (tail !== undefined) return `${head}\n  ${tail};`;
  if (used + openerLength(right) >= PRINT_WIDTH) return `${head}\n${broken(concat(right, ';'), '  ')}`;
  return head.slice(0, head.length - used) + broken(concat(`${head.slice(head.length - used)} `, right, ';'));
}
