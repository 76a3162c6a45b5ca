// The rules for constants. Old bindings hold the old value, so any other is breaking, unless it is a version number.
import type { LockedConstant, LockedValue } from '../lock/lock.js';
import { parseType } from '../lock/parse-type.js';
import { valueText } from '../lock/values.js';
import { changes } from '../model/catalogue/changes.js';
import { breaking, compatible, type Finding } from './change.js';
import type { Releases } from './pairing.js';
import type { Release } from './release.js';
import { isVersion } from './versions.js';

/** What the export is in JavaScript. */
function valueKind({ type, value }: LockedConstant, release: Release): string {
  if (typeof value === 'object') return 'text' in value ? 'string' : 'compound value';
  const arithmetic = release.arithmetic(release.unfold(parseType(type)).bare);
  if (!arithmetic) return 'pointer';
  if (arithmetic.kind === 'bool') return 'boolean';
  return arithmetic.kind !== 'float' && arithmetic.size > 4 ? 'bigint' : 'number';
}

/** `1` and `1.0` are one number. */
const plain = (value: LockedValue): string =>
  typeof value === 'string' ? value.replace(/(?<!^-0)\.0$/, '') : valueText(value);

export function compareConstants(
  key: string,
  old: LockedConstant,
  next: LockedConstant,
  releases: Releases,
): Finding[] {
  const { before, after } = releases;
  // One without a value is a line number or a file name, which is no part of the API.
  if (old.value === undefined || next.value === undefined) return [];
  const findings: Finding[] = [];
  if (plain(old.value) !== plain(next.value)) {
    const texts = [valueText(old.value), valueText(next.value)] as const;
    findings.push(
      isVersion(key, next, after) ? compatible(changes.version(...texts)) : breaking(changes.value(...texts)),
    );
  }
  const [was, is] = [valueKind(old, before), valueKind(next, after)];
  // A typedef that grew is the root of its own change.
  const isOwn = old.type !== next.type || parseType(old.type).kind !== 'named';
  if (was !== is && isOwn) findings.push(breaking(changes.valueKind(was, is)));
  return findings;
}
