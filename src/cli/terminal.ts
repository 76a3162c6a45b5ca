// Lines made to fit stdout: its width, and its colours if it is a terminal.
import colors from 'picocolors';
import stringWidth from 'string-width';
import wrapAnsi from 'wrap-ansi';
import type { Line, Span, Tone } from '../explore/text/line.js';

/** With less room than this beside its lead, a body takes the whole line. */
const LEAST_ROOM = 16;

/** Code is laid out for a page this wide at most, whatever the screen. */
const WIDEST_CODE = 100;

export const usesColor = (): boolean =>
  process.stdout.isTTY === true && !process.env.NO_COLOR && process.env.TERM !== 'dumb';

/** A pipe has no edge, unless COLUMNS gives it one. */
export function screenWidth(): number {
  const { isTTY, columns } = process.stdout;
  const asked = Number(process.env.COLUMNS);
  return (isTTY && columns) || (Number.isInteger(asked) && asked > 0 ? asked : isTTY ? 80 : Infinity);
}

/** The width for code that is indented under a heading. */
export const codeWidth = (): number => Math.min(screenWidth(), WIDEST_CODE) - 2;

/** Text from a header must be able neither to drive the terminal nor to reorder what is shown. */
const harmless = (text: string): string => text.replaceAll('\t', ' ').replace(/[\p{Cc}\p{Bidi_Control}]/gu, '?');

const widthOf = (text: string): number => (/^[ -~…→]*$/.test(text) ? text.length : stringWidth(text));

const totalWidth = (spans: readonly Span[]): number => spans.reduce((sum, { text }) => sum + widthOf(text), 0);

function cut(spans: readonly Span[], room: number): Span[] {
  const kept: Span[] = [];
  for (const { text, tone } of spans) {
    const left = room - 1 - totalWidth(kept);
    const characters = [...text].slice(0, left);
    while (widthOf(characters.join('')) > left) characters.pop();
    kept.push({ text: characters.join(''), tone });
    if (kept.at(-1)!.text !== text) break;
  }
  return [...kept, { text: '…', tone: 'faint' }];
}

export function fitted(lines: readonly Line[]): string {
  const width = screenWidth();
  const { bold, cyan, dim, yellow } = colors.createColors(usesColor());
  const tones: Record<Tone, (text: string) => string> = {
    plain: String,
    faint: dim,
    strong: bold,
    heading: (text) => bold(cyan(text)),
    warning: yellow,
  };
  const paint = (spans: readonly Span[]): string =>
    spans.map(({ text, tone = 'plain' }) => text && tones[tone](text)).join('');
  const cleaned = (spans: readonly Span[] = []): Span[] =>
    spans.map(({ text, tone }) => ({ text: harmless(text), tone }));

  const fit = (line: Line): string => {
    const [lead, body] = [cleaned(line.lead), cleaned(line.body)];
    const margin = totalWidth(lead);
    const room = width - margin;
    if (totalWidth(body) <= room) return paint([...lead, ...body]);
    if (room < LEAST_ROOM) return wrapAnsi(paint([...lead, ...body]), width, { hard: true });
    if (line.isCut) return paint([...lead, ...cut(body, room)]);
    const { hang = 0 } = line;
    const wrapped = wrapAnsi(paint(body), room - hang, { hard: true });
    return paint(lead) + wrapped.replaceAll('\n', `\n${' '.repeat(margin + hang)}`);
  };
  return lines.map((line) => `${fit(line).trimEnd()}\n`).join('');
}
