// The headers say what a library should have been built with, and its debug information says what it was built with.
import { basename } from 'node:path';
import {
  isNameable,
  nameIn,
  symbolOf,
  type LockedConstant,
  type LockedExternal,
  type LockedField,
} from '../../lock/lock.js';
import type { LockTypes } from '../../lock/resolve.js';
import type { LockedType } from '../../lock/type-text.js';
import type { Library } from '../../model/api.js';
import { mismatches, unchecked, verifying } from '../../model/catalogue/verify.js';
import { differences, subjectOf, type Difference, type Findings, type Subject } from '../findings.js';
import { readDebugInfo, type Entry } from './entries.js';
import { BuiltLayouts, type BuiltField } from './layouts.js';
import { Shapes } from './shapes.js';

type Found = Subject & Difference;

function unnamedIn(type: LockedType): string | undefined {
  while ('of' in type) type = type.of;
  return type.kind === 'named' && type.key.includes(' <') ? type.key : undefined;
}

class Comparison {
  /** The keys of the types that the library describes. */
  readonly compared = new Set<string>();
  /** The keys of the functions and variables that it describes. */
  readonly declared = new Set<string>();
  private readonly shapes: Shapes;
  private readonly open = new Set<string>();

  constructor(
    private readonly types: LockTypes,
    private readonly built: BuiltLayouts,
  ) {
    this.shapes = new Shapes(types, built);
  }

  private fieldDifferences(field: LockedField, built: BuiltField | undefined): Difference[] {
    if (!built) return differences('member', 'present', 'absent');
    const { offset, bit = 0, width } = field;
    const size = this.types.sizeOf(this.types.parse(field.type));
    if (width === undefined && built.width === undefined) {
      const sizes = size === undefined || built.size === undefined ? [] : differences('size', size, built.size);
      const shapes =
        sizes.length > 0 || !built.type
          ? []
          : this.shapes.compare('its type', this.types.parse(field.type), built.type);
      return [...differences('offset', offset, built.position / 8), ...sizes, ...shapes];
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
      // The library may have been built with an older C library, in which that member was still spare.
      if (!built && declaration.borrowed) return [];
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

  /** A value comes in as few bytes as hold it, with no word on its sign. An enumerator that the library lacks may be newer. */
  private enumerator(key: string, { value }: LockedConstant): Found[] {
    if (typeof value !== 'string' || !/^-?\d+$/.test(value)) return [];
    const built = (this.built.definitions.get(`enumerator ${nameIn(key)}`) ?? []).map(({ children, numbers }) => ({
      actual: children.find(({ name }) => name === nameIn(key))?.value,
      bits: (numbers.byte_size ?? 8) * 8,
    }));
    const agrees = ({ actual, bits }: (typeof built)[number]): boolean =>
      actual === undefined || BigInt.asUintN(bits, actual - BigInt(value)) === 0n;
    if (built.length === 0 || built.some(agrees)) return [];
    return differences('value', value, built[0].actual).map((each) => ({ ...subjectOf(key), ...each }));
  }

  private external(key: string, declaration: LockedExternal): Found[] {
    const entry = this.built.externals.get(symbolOf(key, declaration) ?? '');
    const type = this.types.bare(this.types.parse(declaration.type));
    if (!entry || (entry.tag === 'subprogram') !== (type.kind === 'function')) return [];
    this.declared.add(key);
    const built = this.built.typeOf(entry);
    const found =
      type.kind === 'function'
        ? this.shapes.signature(type, entry)
        : built
          ? this.shapes.compare('its type', type, built)
          : [];
    return found.map((each) => ({ ...subjectOf(key), ...each }));
  }

  /** Where the library has several definitions of a name, the closest counts. */
  all(): Found[] {
    return [...this.types.lock.declarations].flatMap(([key, declaration]) => {
      if (declaration.kind === 'function' || declaration.kind === 'variable') return this.external(key, declaration);
      if (declaration.kind === 'constant' && declaration.origin === 'enumerator')
        return this.enumerator(key, declaration);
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

/** Gives how many types, and how many functions and variables, the libraries describe. */
export async function compareDebugInfo(
  types: LockTypes,
  libraries: readonly Library[],
  findings: Findings,
): Promise<{ debugTypes: number; debugSignatures: number }> {
  const bound = new Set(
    [...types.lock.declarations].flatMap(([key, each]) =>
      each.kind === 'function' || each.kind === 'variable' ? (symbolOf(key, each) ?? []) : [],
    ),
  );
  const [compared, declared] = [new Set<string>(), new Set<string>()];
  for (const { name, file } of types.target.os === 'linux' && bound.size > 0 ? libraries : []) {
    if (!file) continue;
    const info = await readDebugInfo(file).catch(() => undefined);
    if (!info) {
      findings.warnings.push(verifying.debugInfoUnread(name, "readelf, from binutils, can't be run"));
      break;
    }
    if (info.units.length === 0)
      findings.unchecked.push({ name: `the debug information of ${basename(name)}`, ...unchecked.noDebugInfo() });
    const comparison = new Comparison(types, new BuiltLayouts(info, (each) => bound.has(each)));
    const distinct = new Map(comparison.all().map((each) => [`${each.name} ${each.what}`, each]));
    for (const each of distinct.values()) {
      const problem = mismatches.libraryDisagrees(each.name, each.what, each.expected, each.actual, basename(name));
      findings.mismatches.push({ ...each, ...problem });
    }
    for (const key of comparison.compared) compared.add(key);
    for (const key of comparison.declared) declared.add(key);
  }
  return { debugTypes: compared.size, debugSignatures: declared.size };
}
