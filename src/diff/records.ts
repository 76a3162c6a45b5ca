// The rules for structs and unions. Old bindings allocate the old size and use the old offsets and names.
import type { LockedField, LockedRecord } from '../lock/lock.js';
import { parseType } from '../lock/parse-type.js';
import type { LockedType } from '../lock/type-text.js';
import { changes } from '../model/catalogue/changes.js';
import { FLOAT_NAMES } from '../runtime/pure/scalars.js';
import { breaking, news, type Finding } from './change.js';
import type { Releases } from './pairing.js';
import type { Release } from './release.js';
import { compareObjects } from './types.js';

/** Larger records are passed in memory on every target, whatever their fields. */
const LARGEST_IN_REGISTERS = 64;

export interface Findings {
  /** What was edited in this declaration. */
  readonly own: readonly Finding[];
  /** A record's size, alignment and offsets, which an edit to the type of a member changes too. */
  readonly layout: readonly Finding[];
}

const positionOf = ({ offset, bit = 0 }: LockedField): number => offset * 8 + bit;
const widthOf = ({ width }: LockedField): string => (width === undefined ? 'its full width' : `${width} bits`);

function byValueParts(type: LockedType, release: Release): string[] {
  if (type.kind !== 'function') return 'of' in type ? byValueParts(type.of, release) : [];
  const passed = [type.returns, ...type.params.map((param) => param.type)];
  return passed.flatMap((each) => [...release.partsOf(each), ...byValueParts(each, release)]);
}

/** A field in what was padding moves nothing, yet an integer beside a float decides which register holds both. */
function fieldsDecideRegisters(key: string, { size = 0 }: LockedRecord, release: Release): boolean {
  const parts = release.partsOf({ kind: 'named', key });
  if (size > LARGEST_IN_REGISTERS || !FLOAT_NAMES.some((name) => parts.has(name))) return false;
  return release.dependents(key).some((user) => {
    const declaration = release.get(user);
    const typed = 'fields' in declaration ? (declaration.fields ?? []) : 'type' in declaration ? [declaration] : [];
    return typed.some(({ type }) => type && byValueParts(parseType(type), release).includes(key));
  });
}

function compareFields(old: LockedField, next: LockedField, releases: Releases): Finding[] {
  const { name, deprecated } = next;
  const findings = compareObjects(`field ${name}`, parseType(old.type), parseType(next.type), releases);
  if (old.width !== next.width) findings.push(breaking(changes.fieldWidth(name, widthOf(old), widthOf(next))));
  if (old.deprecated === undefined && deprecated !== undefined)
    findings.push(news(changes.fieldDeprecated(name, deprecated)));
  return findings;
}

export function compareRecords(oldKey: string, newKey: string, releases: Releases): Findings {
  const [old, next] = [releases.before.get(oldKey), releases.after.get(newKey)] as LockedRecord[];
  if (!old.fields || !next.fields) {
    const own = next.fields
      ? [news(changes.definition(true))]
      : old.fields
        ? [breaking(changes.definition(false))]
        : [];
    return { own, layout: [] };
  }

  const [had, has] = [old.fields, next.fields].map((fields) => new Map(fields.map((field) => [field.name, field])));
  const added = new Set(next.fields.filter(({ name }) => !had.has(name)));
  const own: Finding[] = [];
  if (old.transparent !== next.transparent) own.push(breaking(changes.transparent(next.transparent ?? false)));
  const moved: string[] = [];
  for (const field of old.fields) {
    const kept = has.get(field.name);
    if (kept) {
      own.push(...compareFields(field, kept, releases));
      if (positionOf(kept) !== positionOf(field)) moved.push(field.name);
      continue;
    }
    const heir = [...added].find((each) => positionOf(each) === positionOf(field) && each.type === field.type);
    if (heir) added.delete(heir);
    own.push(breaking(heir ? changes.fieldRenamed(field.name, heir.name) : changes.fieldRemoved(field.name)));
  }
  const [oldAliases, aliases] = [old, next].map((record) => record.aliases?.map((each) => each.split(' ')[0]) ?? []);
  for (const name of oldAliases)
    if (!aliases.includes(name) && !has.has(name)) own.push(breaking(changes.fieldRemoved(name)));

  const layout = [
    ...(old.size === next.size ? [] : [changes.size(old.size!, next.size!)]),
    ...(old.align === next.align ? [] : [changes.alignment(old.align!, next.align!)]),
    ...(moved.length > 0 ? [changes.fieldsMoved(moved)] : []),
  ].map(breaking);
  const isRisky = added.size > 0 && layout.length === 0 && fieldsDecideRegisters(newKey, next, releases.after);
  for (const { name } of added)
    own.push(isRisky ? breaking(changes.fieldChangesPassing(name)) : news(changes.fieldAdded(name)));
  return { own, layout };
}
