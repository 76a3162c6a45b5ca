// Words that the terminal and the page share. The page's script includes this file, so it imports only types.
import { counted } from '../model/counted.js';
import type { ConstantValue, LayoutRow, LayoutTable, Usage } from './details-data.js';

export const USAGE_TITLES: readonly (readonly [keyof Usage<unknown>, string])[] = [
  ['makes', 'Made or returned by'],
  ['frees', 'Freed by, judging by the name'],
  ['takes', 'Taken by'],
];

export const OPAQUE = 'These headers do not define its fields, so it is only used through pointers.';

/** A message of the catalogue, to stand alone. */
export const sentence = (text: string): string => `${text[0].toUpperCase()}${text.slice(1)}.`;

function amount(bits: number): string {
  const parts = [bits >= 8 && counted(Math.floor(bits / 8), 'byte'), bits % 8 > 0 && counted(bits % 8, 'bit')];
  return parts.filter(Boolean).join(' and ');
}

export function layoutSummary({ size, align, holeBits, paddingBits }: LayoutTable): string {
  const gaps = [
    holeBits > 0 && `${amount(holeBits)} in holes`,
    paddingBits > 0 && `${amount(paddingBits)} of tail padding`,
  ];
  return `${counted(size, 'byte')}, aligned to ${align}; ${gaps.filter(Boolean).join(', ') || 'no padding'}`;
}

/** `4`, or `4:3` for bit 3 of byte 4. */
export const rowOffset = ({ offset, bit }: LayoutRow): string => (bit === undefined ? `${offset}` : `${offset}:${bit}`);

export const rowSize = ({ size, bits }: LayoutRow): string => (bits === undefined ? `${size}` : counted(bits, 'bit'));

export function rowLabel({ kind, declaration = '' }: LayoutRow): string {
  return kind === 'hole' ? 'hole' : kind === 'padding' ? 'tail padding' : declaration;
}

export const valueForms = ({ text, hex, octal }: ConstantValue): string =>
  [text, hex, octal].filter(Boolean).join(' = ');

/** Joins the lines that a comment's author broke only to fit the page, and keeps lists, tags and examples apart. */
export function reflowed(comment: string): string[] {
  const lines: string[] = [];
  let previous = '';
  for (const line of comment.split('\n')) {
    const isFull = previous.length > 50 && !/^\s{4}|[;{}]$|\S\s{3,}\S/.test(previous);
    const isContinued = isFull && /^ {0,3}(?![-*+] |\d+[.)] |[@\\][a-z]{2}|<[/a-z])\S/.test(line);
    if (isContinued) lines[lines.length - 1] += ` ${line.trimStart()}`;
    else lines.push(line);
    previous = line;
  }
  return lines;
}
