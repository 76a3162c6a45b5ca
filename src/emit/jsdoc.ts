// Header comments as JSDoc. Doxygen's tags are converted; everything else stays text, and can neither end the
// comment nor speak to a tool, as `@ts-ignore` or `@internal` would.
import type { Documented } from '../model/declaration.js';
import { describedParameters } from '../model/comments.js';
import { plainName } from '../model/signature.js';
import { PRINT_WIDTH } from './doc.js';

const BLOCK_TAGS: Record<string, string> = {
  param: '@param',
  return: '@returns',
  returns: '@returns',
  result: '@returns',
  see: '@see',
  sa: '@see',
  since: '@since',
  deprecated: '@deprecated',
};

const HEADINGS = new Set(['note', 'warning', 'attention', 'remark', 'remarks', 'pre', 'post', 'bug', 'todo', 'author']);
const DROPPED_LINES = /^(?:[@\\](?:ingroup|addtogroup|defgroup|fn|def|struct|enum|typedef|var|file|name)\b.*|@[{}])$/;

const escapeTags = (text: string): string => text.replace(/(^|[\s{/*])@(?=\w)/g, '$1\\@');

function convertInline(text: string): string {
  if (!/[@\\]/.test(text)) return text;
  const marked = text
    .replace(/(?<![\w\\])[@\\](?:[cpa]|ref)\s+([^\s]*[\w)*])/g, '`$1`')
    .replace(/(?<![\w\\])[@\\](?:e|em)\s+(\w+)/g, '_$1_')
    .replace(/(?<![\w\\])[@\\]b\s+(\w+)/g, '__$1__');
  return escapeTags(marked);
}

/** One line of a comment; undefined for one that only structures Doxygen's own output. */
function convertLine(text: string): string | undefined {
  const command = /^\s*[@\\](\w+)(?:\[([\w, ]+)\])?:?\s*(.*)$/.exec(text);
  if (DROPPED_LINES.test(text.trim())) return undefined;
  if (!command) return convertInline(text);
  const [, tag, direction, raw] = command;
  const rest = convertInline(raw);
  if (tag === 'brief' || tag === 'short' || tag === 'details') return rest;
  if (/^(end)?(code|verbatim)$/.test(tag)) return tag === 'code' ? '```c' : '```';
  if (tag === 'retval') return `@returns ${rest.replace(/^\S+/, '`$&`')}`;
  if (tag === 'param' && direction) return `@param ${rest.replace(/^\S+/, `$& (${direction})`)}`;
  if (Object.hasOwn(BLOCK_TAGS, tag)) return `${BLOCK_TAGS[tag]} ${rest}`;
  return HEADINGS.has(tag) ? `${tag[0].toUpperCase()}${tag.slice(1)}: ${rest}` : convertInline(text);
}

/** Drops what is invisible, such as the marks that reorder text, and keeps the comment closed. */
function harmless(text: string): string {
  const visible = /[^\x20-\x7e]/.test(text) ? text.replace(/[^\P{C}\t]|[\p{Zl}\p{Zp}]/gu, ' ') : text;
  return visible.includes('*/') ? visible.replaceAll('*/', '*\\/') : visible;
}

function codeLines(code: string): string[] {
  const text = code.includes('@') ? escapeTags(code) : code;
  if (text.length <= PRINT_WIDTH - 10 && !text.includes('`')) return [`\`${text}\``];
  const lines: string[] = [];
  // A prototype reads best broken between its parameters.
  const pieces = text.split(/(?<=,) /).flatMap((piece) => (piece.length < PRINT_WIDTH / 2 ? piece : piece.split(' ')));
  for (const word of pieces) {
    const fits = lines.length > 0 && lines[lines.length - 1].length + word.length < PRINT_WIDTH - 8;
    if (fits) lines[lines.length - 1] += ` ${word}`;
    else lines.push(lines.length > 0 ? `  ${word}` : word);
  }
  return ['```c', ...lines, '```'];
}

/** The comment with its final newline, or the empty string. `code` is the C declaration. */
export function jsdoc({ comment, deprecated }: Documented, code: string | undefined, margin = ''): string {
  if (comment === undefined && deprecated === undefined) {
    if (code === undefined) return '';
    if (code.length <= PRINT_WIDTH - 10 && !/[^ -?A-_a-~]|\*\//.test(code)) return `${margin}/** \`${code}\` */\n`;
  }
  const lines = comment?.split('\n').flatMap((text) => convertLine(text) ?? []) ?? [];
  const firstTag = lines.findIndex((text) => text.startsWith('@'));
  const tags = firstTag < 0 ? [] : lines.splice(firstTag);
  while (lines[0] === '') lines.shift();
  while (lines.at(-1) === '') lines.pop();
  if (deprecated !== undefined && !tags.some((text) => text.startsWith('@deprecated'))) {
    tags.push(`@deprecated ${escapeTags(deprecated)}`);
  }
  const declaration = code === undefined ? [] : codeLines(code);
  const isShort =
    lines.length === 1 && declaration.length === 1 && lines[0].length + declaration[0].length < PRINT_WIDTH - 12;
  const body =
    isShort && margin
      ? [`${declaration[0]} ${lines[0]}`]
      : [...lines, ...(lines.length > 0 && code ? [''] : []), ...declaration];
  const all = [...body, ...tags].map((text) => harmless(text).trimEnd());
  if (all.length === 0) return '';
  if (all.length === 1) return `${margin}/** ${all[0]} */\n`;
  return `${margin}/**\n${all.map((text) => `${margin} *${text && ` ${text}`}\n`).join('')}${margin} */\n`;
}

/** For a line comment of our own that mentions what the user typed. */
export const lineComment = (text: string): string => `// ${harmless(escapeTags(text))}`;

/** What a comment says of each of these parameters, as a comment that can stand before it. */
export function parameterNotes(comment: string | undefined, names: readonly string[]): (string | undefined)[] {
  const notes = describedParameters(comment);
  return names.map((name) => {
    const text = notes.get(plainName(name))?.text;
    return text ? `/** ${harmless(convertInline(text))} */ ` : undefined;
  });
}
