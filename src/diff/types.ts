// Compares an old type with a new one, as far as the first name that they share. Whatever lies behind that name is
// compared once, as a declaration of its own, and that is how a change comes to be reported at its root alone.
//
// A type may change harmlessly in one direction only: a parameter can become `void *` and a result cannot.
import { boundOf, typeText, type LockedFunctionType, type LockedType } from '../lock/type-text.js';
import { changes, typeChanges } from '../model/catalogue/changes.js';
import { breaking, compatible, isBreaking, news, type Finding } from './change.js';
import type { Releases } from './pairing.js';
import type { Unfolded } from './release.js';

/** Which way values go: to C, from C, or both, as with a field. */
type Flow = 'in' | 'out' | 'both';

/** From harmless to worst. */
const VERDICTS = ['same', 'sameRepresentation', 'mayBeWritten', 'becameString', 'becamePointer', 'retyped'] as const;
type Verdict = (typeof VERDICTS)[number];

const worst = (...verdicts: Verdict[]): Verdict => VERDICTS.findLast((each) => verdicts.includes(each))!;
const isScalar = ({ bare }: Unfolded, name: string): boolean => bare.kind === 'scalar' && bare.name === name;
const isConst = ({ qualifiers }: Unfolded): boolean => qualifiers.includes('const');
const isCharacter = (type: Unfolded): boolean => isScalar(type, 'char') || type.typedefs.has('wchar_t');
const sharesName = (a: Unfolded, b: Unfolded): boolean => [...a.typedefs].some((key) => b.typedefs.has(key));

function compareArithmetic(old: LockedType, next: LockedType, { before, after }: Releases): Verdict {
  const [a, b] = [before.arithmetic(old), after.arithmetic(next)];
  if (!a || !b || a.size !== b.size) return 'retyped';
  // Another enum gives the same numbers other meanings.
  if (old.kind === 'named' && next.kind === 'named') return 'retyped';
  // An enum's sign is the compiler's choice, and its enumerators fit either way.
  const isEnum = old.kind === 'named' || next.kind === 'named';
  if (a.kind !== b.kind && !(isEnum && [a, b].every(({ kind }) => kind.endsWith('signed')))) return 'retyped';
  return typeText(old) === typeText(next) ? 'same' : 'sameRepresentation';
}

function comparePointees(old: LockedType, next: LockedType, flow: Flow, releases: Releases): Verdict {
  const [a, b] = [releases.before.unfold(old), releases.after.unfold(next)];
  const [wasVoid, isVoid] = [isScalar(a, 'void'), isScalar(b, 'void')];
  // What is not const can be read and written from either side.
  const isOneWay = a.bare.kind === 'function' || (isConst(a) && isConst(b));
  const verdicts: Verdict[] = [];
  if (sharesName(a, b)) verdicts.push('same');
  else if (wasVoid !== isVoid) verdicts.push(flow === (isVoid ? 'in' : 'out') ? 'sameRepresentation' : 'retyped');
  // `char *` takes a string, which `signed char *` does not.
  else if (isCharacter(a) && !isCharacter(b)) verdicts.push('retyped');
  else verdicts.push(compare(old, next, isOneWay ? flow : 'both', releases));
  // A typedef that gains or loses `const`, or stops being `char`, does no harm itself. It does here.
  if (
    sharesName(a, b) &&
    isCharacter(a) &&
    !isCharacter(b) &&
    compareBare(a.bare, b.bare, flow, releases) !== 'retyped'
  )
    verdicts.push(flow === 'out' && isConst(a) ? 'becamePointer' : 'retyped');
  if (isConst(a) && !isConst(b) && flow === 'in') verdicts.push('mayBeWritten');
  else if (isConst(a) !== isConst(b) && typeText(old) !== typeText(next)) verdicts.push('sameRepresentation');
  const [wasText, isText] = [a, b].map((each) => isCharacter(each) && isConst(each));
  if (flow !== 'in' && wasText !== isText) verdicts.push(isText ? 'becameString' : 'becamePointer');
  return worst(...verdicts);
}

function compareBare(old: LockedType, next: LockedType, flow: Flow, releases: Releases): Verdict {
  if (old.kind === 'named' && next.kind === 'named' && releases.pairs.get(old.key) === next.key) return 'same';
  if (old.kind === 'scalar' && next.kind === 'scalar' && old.name === 'void' && next.name === 'void') return 'same';
  if (old.kind === 'function' && next.kind === 'function') {
    // A function pointer that is stored or passed is taken for the user's callback, which C calls.
    const findings = compareSignatures(old, next, releases, flow === 'out' ? 'in' : 'out');
    // One that is stored may also be C's, whose result JavaScript reads.
    const result = flow === 'both' ? compare(old.returns, next.returns, 'out', releases) : 'same';
    if (result === 'becameString' || result === 'becamePointer') return 'retyped';
    return findings.some(isBreaking) ? 'retyped' : findings.length > 0 ? 'sameRepresentation' : 'same';
  }
  if (!('of' in old) || !('of' in next)) return compareArithmetic(old, next, releases);
  if (old.kind !== next.kind) return 'retyped';
  if (old.kind === 'pointer') return comparePointees(old.of, next.of, flow, releases);
  const [had, has] = [old, next].map((type) => ('length' in type ? type.length : null));
  const lengths = had === has ? 'same' : had === null ? 'sameRepresentation' : 'retyped';
  return worst(lengths, compare(old.of, next.of, flow, releases));
}

function compare(old: LockedType, next: LockedType, flow: Flow, releases: Releases): Verdict {
  const [a, b] = [releases.before.unfold(old), releases.after.unfold(next)];
  if (sharesName(a, b)) return 'same';
  // A macro's parameter of no fixed type takes whatever a function's would.
  if (isScalar(a, 'auto') || isScalar(b, 'auto')) return 'same';
  return a.align === b.align ? compareBare(a.bare, b.bare, flow, releases) : 'retyped';
}

/** `part` names what has the type, such as "the result". Its own qualifiers do not count. */
function compareTypes(part: string, old: LockedType, next: LockedType, flow: Flow, releases: Releases): Finding[] {
  const verdict = compare(old, next, flow, releases);
  if (verdict === 'same') return [];
  const [was, is] = [typeText(old), typeText(next)];
  const spelled = was === is ? [releases.before.spelledOut(old), releases.after.spelledOut(next)] : [was, is];
  const text = `${part} ${typeChanges[verdict](spelled[0], spelled[1])}`;
  return [verdict === 'sameRepresentation' ? compatible(text) : breaking(text)];
}

/** A caller may leave a result in its registers. It must supply room for one in memory, and take one off the x87's stack. */
function canBeIgnored(result: LockedType, { after }: Releases): boolean {
  const { bare } = after.unfold(result);
  const { kind, size = 0 } = after.arithmetic(bare) ?? {};
  if (kind) return size <= 8 && !(kind === 'float' && after.target.arch === 'i686');
  if (bare.kind === 'pointer') return true;
  const record = bare.kind === 'named' ? after.get(bare.key) : undefined;
  const { arch, os } = after.target;
  if (!record || !('fields' in record) || !record.fields || arch === 'i686') return false;
  if (os === 'windows') return [1, 2, 4, 8].includes(record.size!);
  return record.size! <= 16 && record.align! <= 8 && ![...after.partsOf(bare)].some((part) => after.isPacked(part));
}

function compareResults(old: LockedType, next: LockedType, releases: Releases, flow: 'in' | 'out'): Finding[] {
  const isGained = flow === 'in' && isScalar(releases.before.unfold(old), 'void') && canBeIgnored(next, releases);
  if (isGained) return [news(changes.gainsResult(typeText(next)))];
  return compareTypes('the result', old, next, flow === 'in' ? 'out' : 'in', releases);
}

/** `flow` is that of the arguments. `outputs` are the positions of those whose whole arrays a rule returns. */
export function compareSignatures(
  old: LockedFunctionType,
  next: LockedFunctionType,
  releases: Releases,
  flow: 'in' | 'out' = 'in',
  outputs: readonly number[] = [],
): Finding[] {
  const findings = compareResults(old.returns, next.returns, releases, flow);
  if (old.convention !== next.convention)
    findings.push(breaking(changes.convention(old.convention ?? 'the usual', next.convention ?? 'the usual')));
  if (old.isVariadic !== next.isVariadic) findings.push(breaking(changes.variadic(next.isVariadic)));
  if (old.params.length !== next.params.length)
    return [breaking(changes.parameterCount(old.params.length, next.params.length)), ...findings];
  if (old.hasPrototype !== next.hasPrototype) findings.push(compatible(changes.prototype(next.hasPrototype)));

  for (const [index, param] of next.params.entries()) {
    const { type, marks } = old.params[index];
    const part = `parameter ${param.name ?? index + 1}`;
    findings.push(...compareTypes(part, type, param.type, flow, releases));
    const [had, has] = [boundOf(old.params[index]), boundOf(param)];
    // Callers must supply more, or a callback is given less.
    const isHarmful = outputs.includes(index + 1) || (flow === 'in' ? has > Math.max(had, 1) : has < had);
    if (had !== has) findings.push((isHarmful ? breaking : compatible)(changes.bound(part, had, has)));
    const isNonnull = param.marks.includes('nonnull');
    if (isNonnull !== marks.includes('nonnull'))
      findings.push((isNonnull && flow === 'in' ? breaking : compatible)(changes.nonnull(part, isNonnull)));
  }
  return findings;
}

/** For a variable or a field, which code may have assigned to. */
export function compareObjects(part: string, old: LockedType, next: LockedType, releases: Releases): Finding[] {
  const findings = compareTypes(part, old, next, 'both', releases);
  const [a, b] = [releases.before.unfold(old), releases.after.unfold(next)];
  if (typeText(old) !== typeText(next) && isConst(a) !== isConst(b))
    findings.push((isConst(b) ? breaking : compatible)(`${part} ${changes.readOnly(isConst(b))}`));
  return findings;
}
