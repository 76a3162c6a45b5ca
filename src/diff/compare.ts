// From two locks to a report. Each declaration is judged on its own; then a record whose layout only follows that of
// a member is folded into the member's change, and each change is given what it reaches.
import { isNameable, nameIn, type Lock } from '../lock/lock.js';
import { inFormatOf } from '../lock/migrate.js';
import { changes as wording } from '../model/catalogue/changes.js';
import { breaking, compatible, isBreaking, news, type Bump, type Change, type Finding, type Report } from './change.js';
import { compareDeclarations } from './declarations.js';
import { pairUp, type Releases } from './pairing.js';
import type { Findings } from './records.js';
import { isTag, Release } from './release.js';
import { differingLines, kindOf, linesOf } from './spell.js';

/** Why each declaration of the new release has no binding, by name. */
export type SkipReasons = ReadonlyMap<string, string>;

interface Entry {
  readonly oldKey?: string;
  readonly newKey?: string;
  readonly change: Change['change'];
  readonly findings: Finding[];
}

const USED_BY_CODE = new Set(['function', 'inline', 'macro', 'computed', 'variable', 'alias']);

/** What has no name of its own comes and goes with its user, and `typedef struct point point` with its tag. */
function standsAlone(key: string, release: Release): boolean {
  const declaration = release.get(key);
  const repeatsItsTag = declaration.kind === 'typedef' && isTag(declaration.type) && nameIn(declaration.type) === key;
  return isNameable(key) && !(repeatsItsTag && isNameable(declaration.type));
}

function removals({ before, pairs }: Releases, reasons: SkipReasons): Entry[] {
  return [...before.lock.declarations].flatMap(([oldKey, { borrowed }]): Entry[] => {
    if (pairs.has(oldKey) || !standsAlone(oldKey, before) || (borrowed && nameIn(oldKey).startsWith('_'))) return [];
    const reason = reasons.get(nameIn(oldKey));
    const finding = borrowed
      ? compatible(wording.unneeded())
      : breaking(reason ? wording.skipped(reason) : wording.removed());
    return [{ oldKey, change: 'removed', findings: [finding] }];
  });
}

function additions({ after, pairs }: Releases): Entry[] {
  const continued = new Set(pairs.values());
  return [...after.lock.declarations]
    .filter(([key, { borrowed }]) => !continued.has(key) && !borrowed && standsAlone(key, after))
    .map(([newKey]) => ({ newKey, change: 'added', findings: [news(wording.added())] }));
}

/** For each record that only follows its members, the changed types that it holds. */
function causesOf(compared: ReadonlyMap<string, Findings>, before: Release): Map<string, string[]> {
  const hasBroken = (key: string): boolean => {
    const { own = [], layout = [] } = compared.get(key) ?? {};
    return [...own, ...layout].some(isBreaking);
  };
  const causes = new Map<string, string[]>();
  for (const [key, { own, layout }] of compared) {
    if (layout.length === 0 || own.length > 0) continue;
    const changed = [...before.partsOf({ kind: 'named', key })].filter((part) => part !== key && hasBroken(part));
    if (changed.length > 0) causes.set(key, changed);
  }
  return causes;
}

function alterations(releases: Releases): Entry[] {
  const { before, after, pairs } = releases;
  const compared = new Map(
    [...pairs].map(([oldKey, newKey]) => [oldKey, compareDeclarations(oldKey, newKey, releases)]),
  );
  const causes = causesOf(compared, before);
  return [...pairs].flatMap(([oldKey, newKey]): Entry[] => {
    const { own, layout } = compared.get(oldKey)!;
    const findings = causes.has(oldKey) ? [] : [...own, ...layout];
    const holders = findings.length > 0 ? [...causes].filter(([, roots]) => roots.includes(oldKey)) : [];
    if (holders.length > 0) findings.push(breaking(wording.heldBy(holders.map(([key]) => nameIn(key)))));
    const change = findings.length > 0 ? 'changed' : 'deprecated';
    const { deprecated } = after.get(newKey);
    if (deprecated !== undefined && before.get(oldKey).deprecated === undefined)
      findings.push(news(wording.deprecated(deprecated)));
    return findings.length > 0 ? [{ oldKey, newKey, change, findings }] : [];
  });
}

function describe({ oldKey, newKey, change, findings }: Entry, { before, after }: Releases): Change {
  const [release, key] = oldKey === undefined ? [after, newKey!] : [before, oldKey];
  const [name, kind] = [nameIn(key), kindOf(release.get(key))];
  const details = findings.map(({ text }) => text);
  const [was, is] = differingLines(
    oldKey ? linesOf(oldKey, before.get(oldKey)) : [],
    newKey ? linesOf(newKey, after.get(newKey)) : [],
  );
  // What is new has no users yet, but for an enumerator, which old code may now be handed.
  const users = oldKey !== undefined || kind === 'enumerator' ? release.dependents(key) : [];
  const affects = users
    .filter((user) => USED_BY_CODE.has(release.get(user).kind) && !release.get(user).local)
    .map(nameIn);
  return {
    name,
    kind,
    change,
    severity: findings.some(isBreaking) ? 'breaking' : 'compatible',
    message: `${kind} ${name}: ${details.join('; ')}`,
    details,
    before: was,
    after: is,
    affects: [...new Set(affects)].filter((user) => user !== name || isTag(key)).sort(),
  };
}

function bumpFor(findings: readonly Finding[]): Bump {
  if (findings.some(isBreaking)) return 'major';
  return findings.some(({ isNews }) => isNews) ? 'minor' : findings.length > 0 ? 'patch' : 'none';
}

/** A break that belongs to no declaration. */
function lossOf(kind: 'library' | 'target', name: string, detail: string): Change {
  const change = kind === 'target' ? 'removed' : 'changed';
  const message = `${kind} ${name}: ${detail}`;
  return { name, kind, change, severity: 'breaking', message, details: [detail], before: [], after: [], affects: [] };
}

export const lostTarget = (triple: string): Change => lossOf('target', triple, wording.targetLost());

/** A lock of format 1 has only the names that its bindings load, of which most are sonames. */
function sonamesIn({ formatVersion, sonames = [], libraries, target }: Lock): readonly string[] {
  const files = libraries.map((name) => name.replace(/.*[/\\]/, ''));
  if (!target.includes('linux')) return files;
  return formatVersion > 1 ? sonames : files.filter((name) => /\.so\.\d+$/.test(name) && !/^lib[cm]\./.test(name));
}

/** The losses, and else a note if the libraries differ. */
function surroundings(before: Lock, after: Lock): [Change[], string[]] {
  if (before.target !== after.target) return [[lostTarget(before.target)], []];
  if (!before.symbolsChecked || !after.symbolsChecked) return [[], []];
  const [old, next] = [sonamesIn(before), sonamesIn(after)];
  const gained = next.filter((name) => !old.includes(name)).join(', ');
  const lost = gained ? old.filter((name) => !next.includes(name)) : [];
  const [had, has] = [before, after].map(({ libraries }) => libraries.join(', '));
  const notes = had === has || lost.length > 0 ? [] : [wording.otherLibraries(had, has)];
  return [lost.map((name) => lossOf('library', name, wording.soname(gained))), notes];
}

const ORDER: readonly Change['change'][] = ['changed', 'removed', 'deprecated', 'added'];
const rank = (change: Change): number => (isBreaking(change) ? 0 : ORDER.length) + ORDER.indexOf(change.change);

export function compareLocks(old: Lock, next: Lock, reasons: SkipReasons = new Map()): Report {
  const [before, after] = [inFormatOf(next, old), inFormatOf(old, next)];
  const [losses, notes] = surroundings(before, after);
  const releases = pairUp(new Release(before), new Release(after));
  const entries = [...alterations(releases), ...removals(releases, reasons), ...additions(releases)];
  const changes = entries.map((entry) => describe(entry, releases));
  changes.sort((a, b) => rank(a) - rank(b) || Number(a.name > b.name) - Number(a.name < b.name));
  const bump = losses.length > 0 ? 'major' : bumpFor(entries.flatMap(({ findings }) => findings));
  return { changes: [...losses, ...changes], bump, notes };
}
