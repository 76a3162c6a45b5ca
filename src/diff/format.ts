// A report for people: as text for a terminal, or as Markdown for a pull request. Both have the same sections.
import { isBreaking, type Change, type Report } from './change.js';

export type Paint = Readonly<Record<'bold' | 'dim' | 'red' | 'green', (text: string) => string>>;

/** More names than this, or more lines of one side, are left to `--json`. */
const MOST_SHOWN = 16;

const SECTIONS: readonly (readonly [title: string, has: (change: Change) => boolean])[] = [
  ['Breaking changes', (each) => isBreaking(each) && each.change !== 'removed'],
  ['Breaking removals', (each) => isBreaking(each) && each.change === 'removed'],
  ['Compatible changes', (each) => !isBreaking(each) && (each.change === 'changed' || each.change === 'removed')],
  ['Compatible deprecations', (each) => each.change === 'deprecated'],
  ['Compatible additions', (each) => each.change === 'added'],
];

const sectionsOf = ({ changes }: Report): [string, Change[]][] =>
  SECTIONS.map(([title, has]): [string, Change[]] => [title, changes.filter(has)])
    .filter(([, found]) => found.length > 0)
    .map(([title, found]) => [`${title} (${found.length})`, found]);

/** Text from a header must be able neither to drive a terminal nor to reorder what is shown. */
const harmless = (text: string): string => text.replace(/[\p{Cc}\p{Bidi_Control}]/gu, '?');

function reachOf({ change, affects }: Change, show: (name: string) => string): string[] {
  if (affects.length === 0 || change === 'added') return [];
  const more = affects.length > MOST_SHOWN ? ` and ${affects.length - MOST_SHOWN} more` : '';
  return [`affects ${affects.slice(0, MOST_SHOWN).map(show).join(', ')}${more}`];
}

/** A constant's message has both values already. */
function codeOf({ kind, change, before, after }: Change): string[] {
  if (change !== 'changed' || kind === 'constant' || kind === 'enumerator') return [];
  const marked = (mark: string, lines: readonly string[]): string[] => {
    const more = lines.length > MOST_SHOWN ? [`  … and ${lines.length - MOST_SHOWN} more`] : [];
    return [...lines.slice(0, MOST_SHOWN), ...more].map((line) => `${mark} ${harmless(line)}`);
  };
  return [...marked('-', before), ...marked('+', after)];
}

/** One line of C is all that there is to say of most that is added or removed. */
function brief({ change, before, after, details }: Change): string | undefined {
  if (details[0] !== change || (change !== 'added' && change !== 'removed')) return undefined;
  const [first, ...rest] = [...before, ...after];
  return harmless(rest.length === 0 ? first : first.replace(/ \{( \/\/.*)?$/, ' { … }'));
}

function summary({ changes, bump }: Report): string {
  if (changes.length === 0) return 'No changes.';
  const breaking = changes.filter(isBreaking).length;
  return `${breaking} breaking, ${changes.length - breaking} compatible. Suggested version bump: ${bump}.`;
}

function textOf(change: Change, { bold, dim, red, green }: Paint): string {
  const details = change.details.map(harmless);
  const title = `${change.kind} ${bold(harmless(change.name))}`;
  const short = brief(change) ?? (details.length === 1 ? `${title}: ${details[0]}` : undefined);
  const below = [
    ...(short ? [] : details),
    ...codeOf(change).map((line) => (line.startsWith('-') ? red : green)(line)),
    ...reachOf(change, harmless).map(dim),
  ];
  return [`  ${short ?? title}`, ...below].join('\n    ');
}

export function reportText(report: Report, paint: Paint): string {
  const sections = sectionsOf(report).map(([title, changes]) => {
    const entries = changes.map((change) => textOf(change, paint));
    const isLong = (index: number): boolean => codeOf(changes[index]).length > 0;
    const spaced = entries.map((entry, index) =>
      index > 0 && (isLong(index) || isLong(index - 1)) ? `\n${entry}` : entry,
    );
    return [paint.bold(title), ...spaced].join('\n');
  });
  return `${[...sections, [...report.notes.map(harmless), summary(report)].join('\n')].join('\n\n')}\n`;
}

const fenceFor = (text: string, least: number): string =>
  '`'.repeat((text.match(/`+/g) ?? []).reduce((most: number, run: string) => Math.max(most, run.length + 1), least));

export function codeSpan(text: string): string {
  const [fence, pad] = [fenceFor(text, 1), text.includes('`') ? ' ' : ''];
  return fence + pad + harmless(text) + pad + fence;
}

/** An underscore inside a word is no emphasis. `@` and `#` would notify someone or link a ticket. */
const prose = (text: string): string =>
  harmless(text)
    .replace(/[\\`*[\]<>&~|$]|\b_+|_+\b/g, (marks) => marks.replace(/./g, '\\$&'))
    .replace(/[@#]/g, '$&<!---->');

function markdownOf(change: Change): string {
  const { kind, name, details } = change;
  const short = brief(change);
  const code = codeOf(change);
  const fence = fenceFor(code.join(), 3);
  return [
    short ? `- ${codeSpan(short)}` : `- ${kind} **${codeSpan(name)}**: ${prose(details.join('; '))}`,
    ...(code.length > 0 ? [`${fence}diff`, ...code, fence] : []),
    ...reachOf(change, codeSpan).map((line) => `- ${line}`),
  ].join('\n  ');
}

export function reportMarkdown(report: Report): string {
  const sections = sectionsOf(report).map(
    ([title, changes]) => `### ${title}\n\n${changes.map(markdownOf).join('\n')}`,
  );
  return `${[`**${summary(report)}**`, ...report.notes.map(prose), ...sections].join('\n\n')}\n`;
}
