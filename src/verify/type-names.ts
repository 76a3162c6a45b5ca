// C can say whether two types agree, but not what a type is. Its error messages can: multiplying two pointers makes
// GCC and Clang spell both. So each type that differs is put to the compiler once more, in a line that must fail.
import type { Difference } from './findings.js';
import { OWN, type Line, type Probe } from './probe.js';
import type { Question, TypeDifference } from './questions/question.js';
import { typeOf } from './spelling.js';

export interface Found {
  readonly question: Question;
  readonly difference: Difference | TypeDifference;
}

/** A type in quotes, and perhaps what its typedefs stand for. */
const QUOTED_TYPE = /'([^']*)'(?: [({]aka '([^']*)'[)}])?/g;

function pointee(pointer: string): string {
  const isNested = pointer.includes('*)');
  return (isNested ? pointer.replace(/\(\*\)| ?\*(?=\))/, '') : pointer.replace(/ ?\*$/, '')).trim();
}

function typesIn(message = ''): string[] {
  return [...message.matchAll(QUOTED_TYPE)].map(([, written, plain]) => pointee(plain ?? written));
}

/**
 * Two things make types incompatible though they are passed and laid out alike: a tag that first appears in a
 * prototype, which is a type of its own; and, for GCC, `noreturn` or `const` on the function behind a pointer.
 */
function differOnlyInName(actual: string, expected: string): boolean {
  const plain = actual.replace(/__attribute__\(\((?:noreturn|const)\)\) ?/g, '');
  return plain === expected && (plain !== actual || /\b(?:struct|union|enum) \w/.test(actual));
}

/** Fills in what the compiler has for each type that differs. `typedefs` are the lines that name unnamed types. */
export function nameTypes(found: readonly Found[], typedefs: readonly Line[], probe: Probe): Found[] {
  const lines = new Map<Found, Line>();
  for (const each of found) {
    if (!('types' in each.difference)) continue;
    const product = each.difference.types.map((type) => `(${typeOf(type)} *)0`).join(' * ');
    lines.set(each, { early: each.question.early, late: `int ${OWN}name_${lines.size} = sizeof(${product});` });
  }
  if (lines.size === 0) return [...found];

  const { errors } = probe.attempt([...typedefs, ...lines.values()]);
  return found.flatMap((each) => {
    const [actual, expected] = typesIn(errors.get(lines.get(each)!));
    if (expected === undefined) return each;
    if (differOnlyInName(actual, expected)) return [];
    return { ...each, difference: { ...each.difference, actual } };
  });
}
