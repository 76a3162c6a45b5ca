import { decodeBytes } from './encoding.js';

const OPENING = /^(?:\/\*+|\/\/+)!?<?/;
/** A line that only draws a rule. */
const RULE = /^[-=*/#_~+ \t]*$/;
const isRule = (line: string): boolean => RULE.test(line);

/** The words of a run of comments, given the start and end of each: no markers, no margin, no common indentation. */
export function commentText(text: string, pieces: readonly number[]): string {
  const lines: string[] = [];
  let keepsFirstIndent = true;
  for (let index = 0; index < pieces.length; index += 2) {
    const comment = decodeBytes(text.slice(pieces[index], pieces[index + 1]));
    const inner = (comment[1] === '*' ? withoutClosing(comment) : comment).replace(OPENING, '');
    if (pieces.length === 2 && !inner.includes('\n')) return isRule(inner) ? '' : inner.trim();
    const [first, ...rest] = inner.split('\n');
    const hasMargin = rest.every((line) => /^[ \t]*(?:\*|$)/.test(line));
    if (rest.length > 0) keepsFirstIndent = false;
    lines.push(first);
    for (const line of rest) lines.push(hasMargin ? line.replace(/^[ \t]*\*+/, '') : line);
  }
  const trimmed = lines.map((line) => line.replaceAll('\t', '        ').trimEnd());
  const dedented = keepsFirstIndent ? dedent(trimmed) : [trimmed[0].trimStart(), ...dedent(trimmed.slice(1))];
  const first = dedented.findIndex((line) => !isRule(line));
  if (first < 0) return '';
  return dedented
    .slice(first, dedented.findLastIndex((line) => !isRule(line)) + 1)
    .join('\n')
    .trimStart();
}

function withoutClosing(comment: string): string {
  let end = comment.length - 2;
  while (end > 2 && comment[end - 1] === '*') end--;
  return comment.slice(0, end);
}

function dedent(lines: readonly string[]): string[] {
  const indent = lines.reduce((least, line) => (isRule(line) ? least : Math.min(least, line.search(/\S/))), Infinity);
  return lines.map((line) => line.slice(Math.min(indent, Math.max(0, line.search(/\S/)))));
}
