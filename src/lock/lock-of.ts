// From the model to the lock.
import type { Api } from '../model/api.js';
import type { Declaration, NamedField, Routine } from '../model/declaration.js';
import { dependsOnPosition } from '../model/inspect.js';
import type { CType } from '../model/type.js';
import { visitReferences, withOverloads } from '../model/walk.js';
import type { OutputFile } from '../support/files.js';
import type { Reading } from '../pipeline/read.js';
import { digestOf } from './digest.js';
import { BodyWriter } from './body.js';
import { FORMAT_VERSION, nameIn, type Lock, type LockedDeclaration, type LockedField } from './lock.js';
import { LockPaths } from './paths.js';
import { rulesOn } from './rules.js';
import { lockedType, typeText, type KeyOf } from './type-text.js';
import { lockedValue } from './values.js';

/** The key of each bound declaration. */
export function keysOf({ declarations, bindings }: Api): Map<Declaration, string> {
  const keys = new Map<Declaration, string>();
  const macros = new Set(declarations.flatMap(({ name, definition }) => (definition ? name : [])));
  const taken = new Set<string>();
  const isLocal = (declaration: Declaration): number => Number(bindings.get(declaration)!.isLocal ?? false);
  // What is local comes last, so that it never takes a key from what is not.
  for (const declaration of declarations.toSorted((a, b) => isLocal(a) - isLocal(b))) {
    const keyword = 'tag' in declaration ? `${declaration.kind} ` : '';
    const isVisible =
      'tag' in declaration ? declaration.tag !== null : declaration.definition || !macros.has(declaration.name);
    const isNameable = isVisible && bindings.get(declaration)!.isExported;
    let key = keyword + (isNameable ? declaration.name : `<${declaration.name}>`);
    while (taken.has(key)) key = `${keyword}<${nameIn(key)}_>`;
    taken.add(key);
    keys.set(declaration, key);
  }
  return keys;
}

const flag = (isSet: boolean | undefined): true | undefined => isSet || undefined;

function routineType({ type, translation: { params, returns } }: Routine, keyOf: KeyOf): string {
  if (type) return typeText(lockedType(type, keyOf));
  return typeText({
    kind: 'function',
    returns: lockedType(returns, keyOf),
    params: params.map(({ name, type, role, isNonnull }) => ({
      // A macro's parameter may be named like a keyword, which could be taken for a part of its type.
      name: /^(?:const|volatile|restrict|_Atomic|_Complex|long|double)$/.test(name) ? undefined : name,
      type: lockedType(type, keyOf),
      marks: [...(role ? [role] : []), ...(isNonnull ? ['nonnull'] : [])],
    })),
    isVariadic: false,
    hasPrototype: true,
  });
}

function describe(
  declaration: Declaration,
  keys: Map<Declaration, string>,
  { api, missing }: Reading,
): LockedDeclaration {
  const keyOf: KeyOf = (each) => keys.get(each) ?? each.name;
  const text = (type: CType): string => typeText(lockedType(type, keyOf));
  const field = ({ name, type, offset, bits, deprecated }: NamedField): LockedField => ({
    name,
    type: text(type),
    offset,
    ...bits,
    deprecated,
  });
  const uses = (): string[] | undefined => {
    const found = new Set<string>();
    visitReferences(declaration, (each) => found.add(keyOf(each)));
    return found.size > 0 ? [...found].sort() : undefined;
  };

  const { kind } = declaration;
  switch (kind) {
    case 'typedef':
      return {
        kind,
        type: text(declaration.type),
        macro: flag((declaration.definition ?? declaration.spelled) !== undefined),
        spelled: declaration.spelled,
      };
    case 'struct':
    case 'union': {
      const { layout } = declaration;
      const aliases = api.bindings.get(declaration)!.aliases?.map(({ name, path }) => `${name} = ${path}`);
      return {
        kind,
        size: layout?.size,
        align: layout?.align,
        fields: layout?.fields.map(field),
        transparent: flag(declaration.isTransparent),
        aliases,
      };
    }
    case 'enum':
      return {
        kind,
        type: declaration.underlying?.name,
        enumerators: declaration.members.flatMap((member) => keys.get(member) ?? []),
      };
    case 'constant': {
      const { origin, type, expression } = declaration;
      const value = dependsOnPosition(expression) ? undefined : lockedValue(expression);
      return { kind, origin: origin === 'macro' ? undefined : origin, type: text(type), value };
    }
    case 'function':
    case 'variable': {
      const initializer = kind === 'variable' ? declaration.initializer : undefined;
      return {
        kind,
        type: text(declaration.type),
        symbol: declaration.symbol === declaration.name ? undefined : declaration.symbol,
        missing: flag(missing?.has(declaration)),
        threadLocal: flag(kind === 'variable' && declaration.isThreadLocal),
        deallocator: kind === 'function' ? declaration.deallocator : undefined,
        initializer: initializer && new BodyWriter(keyOf).expression(initializer),
      };
    }
    case 'alias':
      return { kind, target: keyOf(declaration.target) };
    case 'computed': {
      const body = [new BodyWriter(keyOf).expression(declaration.expression)];
      return { kind, type: text(declaration.type), body, uses: uses() };
    }
    case 'macro':
    case 'inline': {
      const body = withOverloads(declaration.translation).flatMap((each) =>
        new BodyWriter(keyOf, each.params).statements(each.body),
      );
      const type = routineType(declaration, keyOf);
      return { kind, type, body, uses: uses() };
    }
  }
}

/** The lock of a reading, to be kept at `lockPath`, which like any path starts from the inputs' `cwd`. */
export function lockOf(reading: Reading, lockPath: string, modules: readonly OutputFile[] = []): Lock {
  const { api, inputs, libraries, missing } = reading;
  const paths = new LockPaths(lockPath, inputs.cwd);
  const keys = keysOf(api);
  const entries = [...keys].map(([declaration, key]): [string, LockedDeclaration] => {
    const { name, isExported, isLocal, isBorrowed } = api.bindings.get(declaration)!;
    const as = isExported && name !== nameIn(key) ? name : undefined;
    return [
      key,
      {
        ...describe(declaration, keys, reading),
        as,
        deprecated: declaration.deprecated,
        local: flag(isLocal),
        borrowed: flag(isBorrowed),
        rules: rulesOn(declaration, reading),
      },
    ];
  });
  const lock: Lock = {
    formatVersion: FORMAT_VERSION,
    target: api.triple,
    inputs: paths.inputs(inputs),
    libraries: libraries.map((library) => paths.library(library)),
    sonames: libraries.flatMap(({ soname }) => soname ?? []),
    symbolsChecked: missing !== undefined,
    declarations: new Map(entries.sort(([a], [b]) => (a < b ? -1 : 1))),
  };
  const digests = modules.map(({ path, text }) => ({ path: paths.fromLock(path), digest: digestOf(text, lock) }));
  return digests.length > 0 ? { ...lock, modules: digests } : lock;
}
