import type { Listed } from '../list.js';
import { BLANK, padder, span, withNameMarked, type Line } from './line.js';

export interface ListStyle {
  /** Whether the list is about what is skipped: then the reason matters more than the declaration. */
  readonly explains: boolean;
}

/** A heading for each file, and under it a line for each declaration. */
export function listLines(declarations: readonly Listed[], { explains }: ListStyle): Line[] {
  const padLine = padder(
    declarations.map(({ line }) => String(line)),
    'padStart',
  );
  const padKind = padder(
    declarations.map(({ kind }) => kind),
    'padEnd',
  );
  return declarations.flatMap(({ name, kind, file, line, signature, skipped, missing }, index): Line[] => {
    const isFirst = file !== declarations[index - 1]?.file;
    const heading = isFirst ? [...(index > 0 ? [BLANK] : []), { body: [span(file, 'heading')] }] : [];
    const lead = [span(`  ${padLine(String(line))}  ${padKind(kind)}  `, 'faint')];
    if (explains) return [...heading, { lead, body: [span(name, 'strong'), span(`: ${skipped}`)] }];
    const flag = skipped ? '[skipped] ' : missing ? '[missing] ' : '';
    return [...heading, { lead, body: [span(flag, 'warning'), ...withNameMarked(signature, name)], isCut: true }];
  });
}
