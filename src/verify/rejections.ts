// What to make of the questions that did not compile. One name that is gone can fail many, and is one mismatch.
import { referencesOf } from '../lock/references.js';
import { mismatches, unchecked } from '../model/catalogue/verify.js';
import type { Problem } from '../model/diagnostic.js';
import { subjectOf, type Findings } from './findings.js';
import type { Line } from './probe.js';
import type { Question, Questions } from './questions/question.js';

export function reportRejections(questions: Questions, errors: ReadonlyMap<Line, string>, findings: Findings): void {
  const { types, spelling } = questions;
  const failed = questions.all.filter((question) => errors.has(question));
  const rejected = new Set(failed.flatMap(({ subject, optional }) => (optional ? [] : subject.name)));
  const unreached = [...spelling.typedefs].filter(([, line]) => errors.has(line));

  const excuseFor = ({ subject: { key = '' }, optional }: Question, why: string): Problem | undefined => {
    if (unreached.some(([unnamed]) => unnamed === key)) return unchecked.unnameable();
    const declaration = types.lock.declarations.get(key);
    // A tag can always be mentioned, so only other names take their users with them.
    const needs = declaration && declaration.kind !== 'enum' ? referencesOf(declaration) : [];
    const cause = needs.find((other) => !other.includes(' ') && other !== key && rejected.has(subjectOf(other).name));
    if (cause) return unchecked.followsMismatch(cause);
    const isBeyondCompiler =
      (optional && !why.includes('undeclared')) || /poisoned|is unavailable|must be directly called/.test(why);
    return isBeyondCompiler ? unchecked.notAnswered(optional ?? 'type', why) : undefined;
  };

  const seen = new Set<string>();
  for (const question of failed) {
    const { subject } = question;
    if (seen.has(subject.name) || (subject.key && seen.has(subjectOf(subject.key).name))) continue;
    seen.add(subject.name);
    // Where the way to an unnamed type is gone, that error says more than the lack of the probe's name for it.
    const way = unreached.find(([key]) => question.late?.includes(`(${spelling.name(key)})`))?.[1];
    const why = errors.get(way ?? question)!;
    const excuse = excuseFor(question, why);
    const difference = { what: 'declaration', expected: 'declared', actual: why };
    if (excuse) findings.unchecked.push({ ...subject, ...excuse });
    else findings.mismatches.push({ ...subject, ...difference, ...mismatches.compilerRejects(subject.name, why) });
  }
}
