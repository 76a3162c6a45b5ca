// A compiler can't vouch for the code that bindings carry in translation, nor for a value that it was not asked about.
// For a stored lock, these are held against the headers as they read today.
import type { Lock, LockedDeclaration } from '../lock/lock.js';
import { valueText } from '../lock/values.js';
import { mismatches } from '../model/catalogue/verify.js';
import { subjectOf, type Findings } from './findings.js';

/** What it is, and its lines. */
function contentOf(declaration: LockedDeclaration | undefined): [string, readonly string[]] | undefined {
  switch (declaration?.kind) {
    case 'macro':
    case 'inline':
    case 'computed':
      return ['body', declaration.body];
    case 'alias':
      return ['target', [declaration.target]];
    case 'variable':
      return declaration.symbol === null ? ['initialiser', [declaration.initializer ?? '0']] : undefined;
    case 'constant':
      return declaration.value === undefined ? undefined : ['value', [valueText(declaration.value)]];
    default:
      return undefined;
  }
}

export function compareBodies(stored: Lock, today: Lock, findings: Findings): void {
  const reported = new Set(findings.mismatches.map(({ key }) => key));
  const unchecked = new Set(findings.unchecked.map(({ key }) => key));
  for (const [key, declaration] of stored.declarations) {
    const content = contentOf(declaration);
    if (!content || reported.has(key) || (declaration.kind === 'constant' && !unchecked.has(key))) continue;
    const [what, before] = content;
    const after = contentOf(today.declarations.get(key))?.[1];
    const longer = after && after.length > before.length ? after : before;
    const at = after ? longer.findIndex((_, index) => before[index] !== after[index]) : 0;
    if (at < 0) continue;
    const quoted = (line: string | undefined): string => (line === undefined ? 'nothing' : `'${line.trim()}'`);
    const [expected, actual] = [quoted(before[at]), after ? quoted(after[at]) : 'gone'];
    const subject = subjectOf(key);
    const problem = mismatches.headersDisagree(subject.name, what, expected, actual);
    findings.mismatches.push({ ...subject, what, expected, actual, ...problem });
  }
}
