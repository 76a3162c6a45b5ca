// Holds a lock against the compiler.
import type { LockedDeclaration } from '../lock/lock.js';
import { referencesOf } from '../lock/references.js';
import type { LockTypes } from '../lock/resolve.js';
import { mismatches, unchecked } from '../model/catalogue/verify.js';
import { platformOf, type Compiler } from './compiler.js';
import { differences, subjectOf, type Difference, type Findings, type Subject } from './findings.js';
import { Probe, type Line } from './probe.js';
import { askConstant } from './questions/constants.js';
import { askAlias, askComputed, askDeclared } from './questions/externals.js';
import { Questions, type Question } from './questions/question.js';
import { askEnum, askRecord, askTarget, askTypedef } from './questions/types.js';
import { Spelling } from './spelling.js';
import { nameTypes, type Found } from './type-names.js';

function askAbout(key: string, declaration: LockedDeclaration, questions: Questions): void {
  switch (declaration.kind) {
    case 'typedef':
      return askTypedef(key, declaration, questions);
    case 'struct':
    case 'union':
      return askRecord(key, declaration, questions);
    case 'enum':
      return askEnum(key, declaration, questions);
    case 'constant':
      return askConstant(key, declaration, questions);
    case 'function':
    case 'variable':
    case 'inline':
      return askDeclared(key, declaration, questions);
    case 'alias':
      return askAlias(key, declaration, questions);
    case 'computed':
      return askComputed(key, declaration, questions);
    case 'macro':
      // It has no type of its own to ask about.
      return;
  }
}

function questionsFor(types: LockTypes): Questions {
  const questions = new Questions(types, new Spelling(types));
  for (const [key, declaration] of types.lock.declarations) {
    if (declaration.local) questions.skip(subjectOf(key), unchecked.unnameable());
    else askAbout(key, declaration, questions);
  }
  askTarget(questions);
  return questions;
}

/** A name that is gone fails every question that mentions it. Only the first is a mismatch. */
function reportErrors(failed: readonly (readonly [Question, string])[], types: LockTypes, findings: Findings): void {
  const rejected = new Set(failed.flatMap(([{ subject, optional }]) => (optional ? [] : subject.name)));
  const seen = new Set<string>();
  for (const [{ subject, optional }, why] of failed) {
    const whole = subject.key === undefined ? subject : subjectOf(subject.key);
    if (seen.has(subject.name) || seen.has(whole.name)) continue;
    seen.add(subject.name);
    const declaration = types.lock.declarations.get(subject.key!);
    // Only what needs a typedef or a macro's target fails for lack of it: a tag can always be mentioned.
    const causes = declaration && declaration.kind !== 'enum' ? referencesOf(declaration) : [];
    const cause = causes.find((key) => !key.includes(' ') && key !== subject.key && rejected.has(subjectOf(key).name));
    if (cause) findings.unchecked.push({ ...subject, ...unchecked.followsMismatch(cause) });
    else if ((optional && !/undeclared/.test(why)) || /poisoned/.test(why))
      findings.unchecked.push({ ...subject, ...unchecked.notAnswered(optional ?? 'type', why) });
    else {
      const problem = mismatches.compilerRejects(subject.name, why);
      findings.mismatches.push({ ...subject, what: 'declaration', expected: 'declared', actual: why, ...problem });
    }
  }
}

export function askCompiler(types: LockTypes, compiler: Compiler, findings: Findings): void {
  const report = (subject: Subject, { what, expected, actual }: Difference): void => {
    const problem = mismatches.compilerDisagrees(subject.name, what, expected, actual);
    findings.mismatches.push({ ...subject, what, expected, actual, ...problem });
  };
  for (const each of differences('platform', platformOf(types.target), compiler.platform))
    report({ name: types.target.triple }, each);

  const questions = questionsFor(types);
  const typedefs: Line[] = [...questions.spelling.typedefs.values()];
  const probe = new Probe(compiler);
  const { errors, assembly, dataOf } = probe.run([...typedefs, ...questions.all]);

  const found = questions.all.flatMap((question): Found[] =>
    errors.has(question)
      ? []
      : question.judge(dataOf(question.label), assembly).map((difference) => ({ question, difference })),
  );
  const usable = typedefs.filter((line) => !errors.has(line));
  for (const { question, difference } of nameTypes(found, usable, probe)) report(question.subject, difference);
  const failed = questions.all.filter((question) => errors.has(question));
  reportErrors(
    failed.map((question) => [question, errors.get(question)!]),
    types,
    findings,
  );
  findings.unchecked.push(...questions.unchecked);
}
