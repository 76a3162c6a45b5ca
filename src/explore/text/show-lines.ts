// What `show` prints: a heading, and a section for each thing that is known.
import { counted } from '../../model/counted.js';
import type { Enumerator, LayoutTable } from '../details-data.js';
import { isGap } from '../layout-rows.js';
import type { Listed } from '../list.js';
import type { Shown } from '../show.js';
import {
  layoutSummary,
  OPAQUE,
  reflowed,
  rowLabel,
  rowOffset,
  rowSize,
  sentence,
  USAGE_TITLES,
  valueForms,
} from '../wording.js';
import { BLANK, indented, padder, span, withNameMarked, type Line, type Span } from './line.js';

/** More functions than this under one heading are left to `list`. */
const MOST_USES = 10;

/** Type-checking macros expand to many screens. */
const LONGEST_EXPANSION = 1200;

function abridged(text: string): string {
  if (text.length <= LONGEST_EXPANSION) return text;
  return `${text.slice(0, LONGEST_EXPANSION)}…\n(${counted(text.length, 'character')} in all, which --json has)`;
}

function section(title: string, lines: readonly Line[] | undefined, aside = ''): Line[] {
  if (!lines?.length) return [];
  return [BLANK, { body: [span(title, 'heading'), span(aside && `  ${aside}`)] }, ...lines];
}

/** The text wraps under its own indentation. */
function keepingIndentation(text: string, mark: (text: string) => Span[]): Line {
  return { lead: [span(`  ${/^ */.exec(text)![0]}`)], body: mark(text.trimStart()) };
}

function codeLines(code: string | undefined, name: string): Line[] | undefined {
  const mark = (text: string): Span[] => withNameMarked(text, name);
  return code?.split('\n').map((text) => ({ ...keepingIndentation(text, mark), hang: 4 }));
}

function commentLines(comment: string, width: number): Line[] {
  const lines = comment.split('\n');
  const fits = lines.every(({ length }) => length + 2 <= width);
  return (fits ? lines : reflowed(comment)).map((line) => keepingIndentation(line, (text) => [span(text)]));
}

const remark = (comment: string | undefined): Span => span(comment ? `  ${comment.replace(/\s+/g, ' ')}` : '', 'faint');

/** A comment gives way to the edge of the screen; the row that it is about never does. */
function tableRow(lead: Span, text: Span, comment: string | undefined, width: number): Line {
  const hasRoom = lead.text.length + text.text.length + 12 <= width;
  return { lead: [lead], body: hasRoom && comment ? [text, remark(comment)] : [text], isCut: hasRoom };
}

function layoutLines({ rows }: LayoutTable, width: number): Line[] {
  const padOffset = padder(['offset', ...rows.map(rowOffset)], 'padStart');
  const padSize = padder(['size', ...rows.map(rowSize)], 'padStart');
  const labels = rows.map((row) => '  '.repeat(row.depth) + (isGap(row) ? `(${rowLabel(row)})` : rowLabel(row)));
  const padLabel = padder(
    labels.filter(({ length }, index) => rows[index].comment && length < 40),
    'padEnd',
  );
  const lines = rows.map((row, index) => {
    const tone = isGap(row) ? 'warning' : 'plain';
    const lead = span(`  ${padOffset(rowOffset(row))}  ${padSize(rowSize(row))}  `, tone);
    return tableRow(lead, span(padLabel(labels[index]), tone), row.comment, width);
  });
  return [indented(span(`${padOffset('offset')}  ${padSize('size')}  member`, 'faint')), ...lines];
}

function enumeratorLines(enumerators: readonly Enumerator[], width: number): Line[] {
  const padDecimal = padder(
    enumerators.map(({ text }) => text),
    'padStart',
  );
  const padHex = padder(
    enumerators.map(({ hex }) => hex!),
    'padStart',
  );
  const padName = padder(
    enumerators.map(({ name }) => name),
    'padEnd',
  );
  return enumerators.map(({ name, text, hex, comment }) =>
    tableRow(span(`  ${padDecimal(text)}  ${padHex(hex!)}  `), span(padName(name)), comment, width),
  );
}

function glossaryLines(glossary: NonNullable<Shown['glossary']>): Line[] {
  const padName = padder(
    glossary.map(([name]) => name),
    'padEnd',
  );
  return glossary.map(([name, meaning]) => ({ lead: [span(`  ${padName(name)}  `)], body: [span(meaning)] }));
}

function useLines(functions: readonly Listed[], howToSeeAll: string): Line[] {
  const shown = functions.length > MOST_USES + 1 ? functions.slice(0, MOST_USES) : functions;
  const lines = shown.map(({ signature, name }) => ({ ...indented(...withNameMarked(signature, name)), isCut: true }));
  const rest = functions.length - shown.length;
  return rest > 0 ? [...lines, indented(span(`and ${rest} more: ${howToSeeAll}`, 'faint'))] : lines;
}

function usageLines({ usage, title }: Shown): Line[] {
  const type = title.includes(' ') ? `'${title}'` : title;
  return USAGE_TITLES.flatMap(([role, heading]) => {
    const flags = `${role === 'makes' ? `--returns ${type}, or ` : ''}--takes ${type}`;
    return section(heading, usage && useLines(usage[role], `see list ${flags}`));
  });
}

function linesOf(shown: Shown, width: number): Line[] {
  const { name, title, kind, file, line, notes = [], comment, chain, glossary, value, enumerators, layout } = shown;
  const code = (text: string | undefined): Line[] | undefined => codeLines(text, name);
  // The tables below hold all that a body would, and more.
  const c = layout || enumerators ? shown.c?.replace(/\{\n.*\n\}/s, '{…}') : shown.c;
  return [
    {
      body: [
        span(title.startsWith(`${kind} `) ? '' : `${kind} `),
        span(title, 'strong'),
        span(`  ${file}:${line}`, 'faint'),
      ],
    },
    ...notes.map((note) => indented(span(sentence(note), 'warning'))),
    ...(comment ? [BLANK, ...commentLines(comment, width)] : []),
    ...section('C', code(c)),
    ...section('Body', code(shown.body)),
    ...section('Expands to', code(shown.expansion && abridged(shown.expansion))),
    ...section(
      'Value',
      value && [
        indented(
          span(valueForms(value), 'strong'),
          span(`  of type ${value.type}${shown.memberOf ? `, in ${shown.memberOf}` : ''}`),
        ),
      ],
    ),
    ...section('Resolves to', chain && [indented(span(chain.join(' → ')))]),
    ...section('Skipped', shown.skipped ? [indented(span(sentence(shown.skipped), 'warning'))] : []),
    ...section('Layout', layout && layoutLines(layout, width), layout && layoutSummary(layout)),
    ...section('Opaque', shown.isOpaque && [indented(span(OPAQUE))]),
    ...section('Enumerators', enumerators && enumeratorLines(enumerators, width)),
    ...section('TypeScript', code(shown.typescript)),
    ...section('Call', code(shown.call)),
    ...section('Suggested rules', code(shown.rules?.join('\n'))),
    ...section('Call, with those rules', code(shown.friendlyCall)),
    ...section('Translation', code(shown.translation)),
    ...section('Typedefs in it', glossary && glossaryLines(glossary)),
    ...usageLines(shown),
  ];
}

export function showLines(all: readonly Shown[], width: number): Line[] {
  return all.flatMap((shown, index) => [...(index > 0 ? [BLANK, BLANK] : []), ...linesOf(shown, width)]);
}
