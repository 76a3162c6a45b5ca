// Holds a lock against the compiler.
import type { LockedDeclaration } from '../lock/lock.js';
import type { LockTypes } from '../lock/resolve.js';
import { mismatches, unchecked } from '../model/catalogue/verify.js';
import { platformOf, type Compiler } from './compiler.js';
import { differences, subjectOf, type Difference, type Findings, type Subject } from './findings.js';
import { Probe, type Line } from './probe.js';
import { askConstant } from './questions/constants.js';
import { askAlias, askComputed, askDeclared } from './questions/externals.js';
import { Questions } from './questions/question.js';
import { askEnum, askRecord, askTarget, askTypedef } from './questions/types.js';
import { reportRejections } from './rejections.js';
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
  // A field that has moved can look like one whose bytes are reversed.
  const moved = new Set(
    found.flatMap(({ question, difference }) => (difference.what === 'offset' ? question.subject.key : [])),
  );
  for (const { question, difference } of nameTypes(found, usable, probe))
    if (difference.what !== 'byte order' || !moved.has(question.subject.key)) report(question.subject, difference);
  reportRejections(questions, errors, findings);
  findings.unchecked.push(...questions.unchecked);
}
