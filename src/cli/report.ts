// What a run says on stderr.
import { counted } from '../model/counted.js';
import { formatDiagnostic, type Diagnostic } from '../model/diagnostic.js';
import type { Category, SkippedDeclaration, Summary } from '../pipeline/summary.js';

/** More than this, and the rest are left to `--verbose`. */
const MOST_SHOWN = 8;

const NOUNS: Record<Category, string> = {
  functions: 'function',
  macros: 'macro',
  inlineFunctions: 'inline function',
  types: 'type',
  constants: 'constant',
  variables: 'variable',
};

/** Text from a header must not be able to drive the terminal. */
const harmless = (text: string): string => text.replace(/[^\P{Cc}\n\t]/gu, '?');

export function say(text: string): void {
  process.stderr.write(`${harmless(text)}\n`);
}

/** A line of the result, on stdout. */
export function print(text: string): void {
  process.stdout.write(`${harmless(text)}\n`);
}

export function warn(diagnostic: Diagnostic): void {
  say(formatDiagnostic({ ...diagnostic, message: `warning: ${diagnostic.message}` }));
}

function saySkipped({ name, place, code, reason }: SkippedDeclaration): void {
  say(formatDiagnostic({ place, code, message: `skipped ${name}: ${reason}` }));
}

/** Declarations that could not be read usually point to a missing flag, so they are shown unasked. */
export function reportProblems({ skipped, warnings }: Summary, isVerbose: boolean): void {
  const isUnreadable = ({ kind, code }: SkippedDeclaration): boolean =>
    kind !== 'macro' && code !== 'dependency' && code !== 'not-callable' && kind !== 'inline';
  (isVerbose ? skipped : skipped.filter(isUnreadable).slice(0, MOST_SHOWN)).forEach(saySkipped);
  warnings.forEach(warn);
}

export function reportSummary({ bound, skipped }: Summary, subject: string, isVerbose: boolean): void {
  const parts = Object.entries(bound).flatMap(([category, count]) =>
    count > 0 ? counted(count, NOUNS[category as Category]) : [],
  );
  say(`${subject}: ${parts.join(', ') || 'nothing to bind'}.`);
  if (skipped.length === 0) return;
  const valueless = skipped.filter((each) => each.hasNothingToBind).length;
  const kinds = [
    ...(skipped.length > valueless ? [counted(skipped.length - valueless, 'declaration')] : []),
    ...(valueless > 0 ? [`${counted(valueless, 'macro')} with no value to bind`] : []),
  ];
  say(`Skipped ${kinds.join(', and ')}.${isVerbose ? '' : ' See why with --verbose, or hbind list --skipped.'}`);
}
