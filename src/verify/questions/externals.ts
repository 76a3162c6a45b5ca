// Questions about functions and variables, and about the macros that stand for them.
import { nameIn, symbolOf, type LockedAlias, type LockedCode, type LockedExternal } from '../../lock/lock.js';
import { differences, subjectOf, type Subject } from '../findings.js';
import type { Questions } from './question.js';

/** The address in the assembly shows the symbol. A thread-local or imported variable has no constant address. */
function askSymbol(subject: Subject, c: string, symbol: string, phase: 'early' | 'late', questions: Questions): void {
  const { symbolPrefix, os } = questions.types.target;
  const undecorated = (name: string): string => (os === 'windows' ? name.replace(/^@|@@?\d+$/g, '') : name);
  questions.ask(subject, (label) => ({
    [phase]: `void *${label} = (void *)&(${c});`,
    optional: 'symbol',
    judge: ({ addresses }) => {
      const label = addresses.get(0) ?? 'none';
      const actual = undecorated(label.startsWith(symbolPrefix) ? label.slice(symbolPrefix.length) : label);
      return differences('symbol', undecorated(symbol), actual);
    },
  }));
}

export function askDeclared(key: string, declaration: LockedExternal | LockedCode, questions: Questions): void {
  const subject = subjectOf(key);
  questions.askFacts(subject, questions.typeFacts(subject, nameIn(key), questions.types.parse(declaration.type)));
  const symbol = 'body' in declaration ? null : symbolOf(key, declaration);
  if (symbol !== null) askSymbol(subject, nameIn(key), symbol, 'late', questions);
}

export function askAlias(key: string, { target }: LockedAlias, questions: Questions): void {
  const declaration = questions.types.lock.declarations.get(target)!;
  if (declaration.kind !== 'function' && declaration.kind !== 'variable') return;
  const symbol = symbolOf(target, declaration);
  if (symbol !== null) askSymbol(subjectOf(key), nameIn(key), symbol, 'early', questions);
}

/** A statement expression is allowed only inside a function, so there a computed macro's type is not given. */
export function askComputed(key: string, declaration: LockedCode, questions: Questions): void {
  if (declaration.type === 'void') return;
  const [subject, { early, type }] = [subjectOf(key), questions.keepType(nameIn(key))];
  const facts = questions.typeFacts(subject, type, questions.types.parse(declaration.type));
  questions.askFacts(subject, facts, { early, optional: 'type' });
}
