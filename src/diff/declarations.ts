// Compares two versions of one declaration, by the rules for its kind.
import { isNameable, nameIn, type LockedDeclaration, type LockedEnum } from '../lock/lock.js';
import { parseType } from '../lock/parse-type.js';
import { changes } from '../model/catalogue/changes.js';
import { compareCallables } from './callables.js';
import { breaking, compatible, news, type Finding } from './change.js';
import { compareConstants } from './constants.js';
import type { Releases } from './pairing.js';
import { compareRecords, type Findings } from './records.js';
import { kindOf } from './spell.js';
import { compareObjects } from './types.js';

/** Kinds that can be compared with one another. */
function familyOf({ kind }: LockedDeclaration): string {
  if (kind === 'struct' || kind === 'union') return 'record';
  return kind === 'typedef' || kind === 'enum' || kind === 'constant' ? kind : 'callable';
}

/** Its enumerators are declarations of their own. */
function compareEnums(old: LockedEnum, next: LockedEnum, { before, after }: Releases): Finding[] {
  if (!old.type || !next.type)
    return old.type === next.type ? [] : [(next.type ? compatible : breaking)(changes.definition(Boolean(next.type)))];
  const [was, is] = [before.arithmetic(parseType(old.type))?.size, after.arithmetic(parseType(next.type))?.size];
  return was === is ? [] : [breaking(changes.size(was ?? 0, is ?? 0))];
}

function compareThroughAliases(oldKey: string, newKey: string, releases: Releases): Finding[] {
  const [oldTarget, newTarget] = [releases.before.resolved(oldKey), releases.after.resolved(newKey)];
  if (oldTarget === oldKey && newTarget === newKey) return compareCallables(oldKey, newKey, releases);
  if (releases.pairs.get(oldTarget) === newTarget) return [];
  const retargeted = compatible(changes.retargeted(nameIn(oldTarget), nameIn(newTarget)));
  return [retargeted, ...compareCallables(oldTarget, newTarget, releases)];
}

function compareDefinitions(oldKey: string, newKey: string, releases: Releases): Finding[] {
  const [old, next] = [releases.before.get(oldKey), releases.after.get(newKey)];
  if (familyOf(old) !== familyOf(next)) return [breaking(changes.became(kindOf(next)))];
  if (old.kind === 'typedef' && next.kind === 'typedef')
    return compareObjects('it', parseType(old.type), parseType(next.type), releases);
  if (old.kind === 'enum' && next.kind === 'enum') return compareEnums(old, next, releases);
  if (old.kind === 'constant' && next.kind === 'constant') return compareConstants(newKey, old, next, releases);
  return compareThroughAliases(oldKey, newKey, releases);
}

function compareNames(oldKey: string, newKey: string, { before, after }: Releases): Finding[] {
  const [was, is] = [before.exportName(oldKey), after.exportName(newKey)];
  if (was === undefined || is === undefined || was === is) return [];
  // A typedef of the old name keeps the export alive, and the name that an unnamed type is given promises nothing.
  const isHarmless = after.lock.declarations.get(was)?.kind === 'typedef' || !isNameable(oldKey);
  return [(isHarmless ? compatible : breaking)(changes.exportRenamed(was, is))];
}

/** The function that a rule, or else the header's attribute, names for freeing a result. */
function deallocatorOf(declaration: LockedDeclaration): string | undefined {
  const rule = declaration.rules?.find((each) => each.startsWith('free '));
  return rule?.slice('free '.length) ?? ('deallocator' in declaration ? declaration.deallocator : undefined);
}

/** These change no call that worked: a first deallocator only gives a result its `dispose()`. */
const HARMLESS_TO_GAIN = /^(?:free|message|method|destructor|nonnull|ended|keeps|replaces|initial) /;
const HARMLESS_TO_LOSE = /^(?:message|nullable) /;

/** They change with the config, and also where a glob stops fitting a function, or starts to. */
function compareRules(old: LockedDeclaration, next: LockedDeclaration): Finding[] {
  const [was, is] = [deallocatorOf(old), deallocatorOf(next)];
  // Old code may call the old one itself.
  const freeing = was && is && was !== is ? [breaking(changes.deallocator(was, is))] : [];
  const isFree = (rule: string): boolean => rule.startsWith('free ');
  const [had, has] = [old, next].map(({ rules = [] }) => rules.filter((rule) => !isFree(rule) || freeing.length === 0));
  return [
    ...freeing,
    ...had
      .filter((rule) => !has.includes(rule))
      .map((rule) => (HARMLESS_TO_LOSE.test(rule) ? compatible : breaking)(changes.rule(rule, false))),
    ...has
      .filter((rule) => !had.includes(rule))
      .map((rule) => (HARMLESS_TO_GAIN.test(rule) ? news : breaking)(changes.rule(rule, true))),
  ];
}

export function compareDeclarations(oldKey: string, newKey: string, releases: Releases): Findings {
  const [old, next] = [releases.before.get(oldKey), releases.after.get(newKey)];
  const areRecords = familyOf(old) === 'record' && familyOf(next) === 'record';
  const { own, layout } = areRecords
    ? compareRecords(oldKey, newKey, releases)
    : { own: compareDefinitions(oldKey, newKey, releases), layout: [] };
  const became = areRecords && old.kind !== next.kind ? [breaking(changes.became(next.kind))] : [];
  return { own: [...became, ...own, ...compareNames(oldKey, newKey, releases), ...compareRules(old, next)], layout };
}
