// Holds a lock's symbols against the libraries' files, which are read and never loaded.
import type { SymbolDefinition } from '../libraries/elf.js';
import type { Locator } from '../libraries/locate.js';
import { symbolOf, type Lock, type LockedExternal } from '../lock/lock.js';
import type { LockTypes } from '../lock/resolve.js';
import type { Library } from '../model/api.js';
import { mismatches, unchecked, verifying } from '../model/catalogue/verify.js';
import { HbindError } from '../model/diagnostic.js';
import { differences, subjectOf, type Difference, type Findings } from './findings.js';

export interface SymbolRules {
  /** Every missing symbol is a mismatch. */
  readonly isStrict: boolean;
  /** The lock was written earlier, so that what it had and is now gone is a mismatch. */
  readonly isStored: boolean;
}

/** The libraries that a stored lock's bindings would load here; undefined if one of them is gone. */
export function locateAll(lock: Lock, locator: Locator, findings: Findings): Library[] | undefined {
  const before = findings.mismatches.length;
  const libraries = lock.libraries.flatMap((name): Library[] => {
    try {
      return locator.locate(name);
    } catch (error) {
      if (!(error instanceof HbindError)) throw error;
      const problem = mismatches.libraryGone(name, error.diagnostic.message);
      if (lock.symbolsChecked)
        findings.mismatches.push({ name, what: 'library', expected: 'present', actual: 'missing', ...problem });
      return [{ name, location: 'system' }];
    }
  });
  return findings.mismatches.length === before ? libraries : undefined;
}

/** A variable may be larger than its declaration, as when a later release adds to a table. */
function definitionDifferences(declaration: LockedExternal, found: SymbolDefinition, types: LockTypes): Difference[] {
  const size = declaration.kind === 'variable' ? types.sizeOf(types.parse(declaration.type)) : undefined;
  // Format 1 does not say which variables are thread-local.
  const isLocal = declaration.threadLocal ?? (types.lock.formatVersion === 1 && found.kind === 'thread-local variable');
  const kind = declaration.kind === 'variable' && isLocal ? 'thread-local variable' : declaration.kind;
  if (found.kind && found.kind !== kind) return differences('symbol', `a ${kind}`, `a ${found.kind}`);
  return size && found.size > 0 && found.size < size ? differences('size', size, found.size) : [];
}

/** Gives the number of symbols that were found. */
export function checkSymbols(
  types: LockTypes,
  libraries: readonly Library[],
  locator: Locator,
  { isStrict, isStored }: SymbolRules,
  findings: Findings,
): number {
  const { lock } = types;
  const externals = [...lock.declarations].flatMap(([key, declaration]) => {
    if (declaration.kind !== 'function' && declaration.kind !== 'variable') return [];
    const symbol = symbolOf(key, declaration);
    // A local function is a shim's wrapper, which has a library of its own.
    return symbol === null || declaration.local ? [] : { subject: subjectOf(key), symbol, declaration };
  });
  if (externals.length === 0) return 0;

  const names = libraries.map(({ name }) => name).join(' or ');
  const absence = { what: 'symbol', expected: 'present', actual: 'missing' };
  const isExported = locator.symbolsOf(libraries);
  if (!isExported) {
    const problem = verifying.symbolsUnchecked(names);
    if (isStrict) findings.mismatches.push({ name: names, ...absence, actual: 'unknown', ...problem });
    else findings.warnings.push(problem);
    return 0;
  }
  const missing = externals.filter(({ symbol }) => !isExported(symbol));
  for (const { subject, symbol, declaration } of missing) {
    const isGone = isStored && lock.symbolsChecked && !declaration.missing;
    const problem = (isGone ? mismatches.symbolGone : mismatches.symbolMissing)(subject.name, symbol, names);
    if (isGone || isStrict) findings.mismatches.push({ ...subject, ...absence, ...problem });
    else findings.warnings.push({ ...subject, ...problem });
  }
  const definitionOf = locator.definitionsIn?.(libraries);
  if (!definitionOf) findings.unchecked.push({ name: "the symbols' kinds and sizes", ...unchecked.onlyElf() });
  for (const { subject, symbol, declaration } of externals) {
    const found = definitionOf?.(symbol);
    for (const each of found ? definitionDifferences(declaration, found, types) : []) {
      const problem = mismatches.symbolDisagrees(subject.name, each.what, each.expected, each.actual, names);
      findings.mismatches.push({ ...subject, ...each, ...problem });
    }
  }
  return externals.length - missing.length;
}
