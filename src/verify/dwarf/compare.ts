// The headers say what a library should have been built with, and its debug information says what it was built with.
import { basename } from 'node:path';
import { isNameable, nameIn, type LockedField } from '../../lock/lock.js';
import type { LockTypes } from '../../lock/resolve.js';
import type { LockedType } from '../../lock/type-text.js';
import type { Library } from '../../model/api.js';
import { mismatches, verifying } from '../../model/catalogue/verify.js';
import { differences, subjectOf, type Difference, type Findings, type Subject } from '../findings.js';
import { readDebugInfo, type Entry } from './entries.js';
import { BuiltLayouts, type BuiltField } from './layouts.js';

type Found = Subject & Difference;

function unnamedIn(type: LockedType): string | undefined {
  while ('of' in type) type = type.of;
  return type.kind === 'named' && type.key.includes(' <') ? type.key : undefined;
}

class Comparison {
  /** The keys of the types that the library describes. */
  readonly compared = new Set<string>();
  private readonly open = new Set<string>();

  constructor(
    private readonly types: LockTypes,
    private readonly built: BuiltLayouts,
  ) {}

  private fieldDifferences(field: LockedField, built: BuiltField | undefined): Difference[] {
    if (!built) return differences('member', 'present', 'absent');
    const { offset, bit = 0, width } = field;
    const size = this.types.sizeOf(this.types.parse(field.type));
    if (width === undefined && built.width === undefined) {
      const sizes = size === undefined || built.size === undefined ? [] : differences('size', size, built.size);
      return [...differences('offset', offset, built.position / 8), ...sizes];
    }
    return [
      ...differences('bit offset', offset * 8 + bit, built.position),
      ...differences('width', width ?? size! * 8, built.width ?? built.size! * 8),
    ];
  }

  private compare(key: string, definition: Entry | undefined): Found[] {
    const declaration = this.types.lock.declarations.get(key)!;
    const size = this.types.sizeOf({ kind: 'named', key });
    if (!definition || size === undefined || this.open.has(key)) return [];
    this.compared.add(key);
    this.open.add(key);
    const fields = new Map(this.built.fieldsOf(definition));
    const inFields = (('fields' in declaration && declaration.fields) || []).flatMap((field) => {
      const built = fields.get(field.name);
      const unnamed = unnamedIn(this.types.parse(field.type));
      return [
        ...this.fieldDifferences(field, built).map((each) => ({ ...subjectOf(key, field.name), ...each })),
        ...(unnamed ? this.compare(unnamed, this.built.tagged(built?.type)) : []),
      ];
    });
    this.open.delete(key);
    const own = differences('size', size, definition.numbers.byte_size);
    return [...own.map((each) => ({ ...subjectOf(key), ...each })), ...inFields];
  }

  /** Where the library has several definitions of a name, the closest counts. */
  all(): Found[] {
    return [...this.types.lock.declarations].flatMap(([key, declaration]) => {
      const type = declaration.kind === 'typedef' ? unnamedIn(this.types.parse(declaration.type)) : key;
      if (!type?.includes(' ') || !isNameable(key)) return [];
      let closest: Found[] | undefined;
      for (const entry of this.built.definitions.get(key) ?? []) {
        const found = this.compare(type, this.built.tagged(entry));
        if (!closest || found.length < closest.length) closest = found;
        if (closest.length === 0) break;
      }
      return closest ?? [];
    });
  }
}

/** Gives the number of types that the libraries describe. */
export async function compareDebugInfo(
  types: LockTypes,
  libraries: readonly Library[],
  findings: Findings,
): Promise<number> {
  const bound = new Set(
    [...types.lock.declarations].flatMap(([key, { kind }]) =>
      kind === 'function' || kind === 'variable' ? nameIn(key) : [],
    ),
  );
  const compared = new Set<string>();
  for (const { name, file } of types.target.os === 'linux' && bound.size > 0 ? libraries : []) {
    if (!file) continue;
    const info = await readDebugInfo(file).catch(() => undefined);
    if (!info) {
      findings.warnings.push(verifying.debugInfoUnread(name, "readelf, from binutils, can't be run"));
      break;
    }
    const comparison = new Comparison(types, new BuiltLayouts(info, (each) => bound.has(each)));
    const distinct = new Map(comparison.all().map((each) => [`${each.name} ${each.what}`, each]));
    for (const each of distinct.values()) {
      const problem = mismatches.libraryDisagrees(each.name, each.what, each.expected, each.actual, basename(name));
      findings.mismatches.push({ ...each, ...problem });
    }
    for (const key of comparison.compared) compared.add(key);
  }
  return compared.size;
}
