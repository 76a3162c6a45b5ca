// Text for a terminal, before anything is known of its width or its colours.

export type Tone = 'plain' | 'faint' | 'strong' | 'heading' | 'warning';

export interface Span {
  readonly text: string;
  readonly tone?: Tone;
}

export interface Line {
  /** Indentation and columns. A body that wraps continues under itself, and not under these. */
  readonly lead?: readonly Span[];
  readonly body: readonly Span[];
  /** Whether a body that is too long is cut short instead of wrapped. */
  readonly isCut?: boolean;
  /** How much further than its start a wrapped body continues. */
  readonly hang?: number;
}

export const BLANK: Line = { body: [] };

export const span = (text: string, tone?: Tone): Span => ({ text, tone });

export const indented = (...body: Span[]): Line => ({ lead: [span('  ')], body });

/** Pads each text to the width of the longest. */
export function padder(texts: readonly string[], side: 'padStart' | 'padEnd'): (text: string) => string {
  const width = texts.reduce((most, { length }) => Math.max(most, length), 0);
  return (text) => text[side](width);
}

/** C text in which the declared name stands out. */
export function withNameMarked(code: string, name: string): Span[] {
  const words = [...code.matchAll(/[\p{ID_Continue}$]+/gu)].filter(([word]) => word === name);
  const isTag = (index: number): boolean => /\b(struct|union|enum) $/.test(code.slice(0, index));
  const at = (words.find(({ index }) => !isTag(index)) ?? words[0])?.index;
  if (at === undefined) return [span(code)];
  return [span(code.slice(0, at)), span(name, 'strong'), span(code.slice(at + name.length))];
}
