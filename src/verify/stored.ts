// A compiler can't be asked about the code that a lock records, nor about attributes and bounds, which are no part of a
// type. For a stored lock, these are held against the headers as they read today.
import type { Lock, LockedDeclaration } from '../lock/lock.js';
import { parseType } from '../lock/parse-type.js';
import { typeText, type LockedType } from '../lock/type-text.js';
import { valueText } from '../lock/values.js';
import { mismatches } from '../model/catalogue/verify.js';
import { differences, subjectOf, type Difference, type Findings } from './findings.js';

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

/** The marks of each parameter that has any, at any depth of a type. */
const marksIn = (type = ''): string[] => [...type.matchAll(/\[\[(?:nonnull|elements)\S*|[(,]/g)].map(([mark]) => mark);

function withoutNames(type: LockedType): LockedType {
  if (type.kind !== 'function') return 'of' in type ? { ...type, of: withoutNames(type.of) } : type;
  const params = type.params.map((param) => ({ type: withoutNames(param.type), marks: param.marks }));
  return { ...type, returns: withoutNames(type.returns), params };
}

/** What bindings act on, and the compiler was not asked about. */
function attributesOf(declaration: LockedDeclaration): Record<string, string> {
  const types = 'fields' in declaration ? (declaration.fields ?? []) : 'type' in declaration ? [declaration] : [];
  const marks = types.flatMap(({ type }) => (type?.includes('[[') ? marksIn(type) : [])).join('');
  return {
    'what its parameters promise': marks.includes('[[') ? types.map(({ type }) => type).join('; ') : 'nothing',
    deallocator: ('deallocator' in declaration && declaration.deallocator) || 'none',
    'thread-locality': 'threadLocal' in declaration && declaration.threadLocal ? 'yes' : 'no',
    transparency: 'transparent' in declaration && declaration.transparent ? 'yes' : 'no',
  };
}

export function compareAttributes(stored: Lock, today: Lock, findings: Findings): void {
  const reported = new Set(findings.mismatches.map(({ key }) => key));
  for (const [key, declaration] of stored.declarations) {
    const current = today.declarations.get(key);
    if (!current || reported.has(key)) continue;
    const [before, after] = [declaration, current].map(attributesOf);
    const found = Object.keys(before).flatMap((what) => differences(what, before[what], after[what]));
    // A macro has no type to ask the compiler about. What is inferred for it has grown since format 1.
    if (declaration.kind === 'macro' && current.kind === 'macro' && stored.formatVersion > 1) {
      const [was, is] = [declaration, current].map(({ type }) => typeText(withoutNames(parseType(type))));
      if (!/\bauto\b/.test(was + is)) found.push(...differences('signature', was, is));
    }
    const isRenamed = ({ what, expected, actual }: Difference): boolean =>
      what.includes('parameters') && marksIn(expected).join() === marksIn(actual).join();
    const lost = (list: 'aliases' | 'enumerators'): Difference[] => {
      const [had, has] = [declaration, current].map((each): readonly string[] => Reflect.get(each, list) ?? []);
      return had.flatMap((each) =>
        has.includes(each) || reported.has(each) ? [] : differences(`its member ${each}`, 'present', 'absent'),
      );
    };
    for (const each of [...found.filter((each) => !isRenamed(each)), ...lost('aliases'), ...lost('enumerators')]) {
      const subject = subjectOf(key);
      findings.mismatches.push({
        ...subject,
        ...each,
        ...mismatches.headersDisagree(subject.name, each.what, each.expected, each.actual),
      });
    }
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
