// Holds a lock's symbols against the libraries' files, which are read and never loaded.
import type { Locator } from '../libraries/locate.js';
import { symbolOf, type Lock } from '../lock/lock.js';
import type { Library } from '../model/api.js';
import { mismatches, verifying } from '../model/catalogue/verify.js';
import { HbindError } from '../model/diagnostic.js';
import { subjectOf, type Findings } from './findings.js';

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

/** Gives the number of symbols that were found. */
export function checkSymbols(
  lock: Lock,
  libraries: readonly Library[],
  locator: Locator,
  { isStrict, isStored }: SymbolRules,
  findings: Findings,
): number {
  const externals = [...lock.declarations].flatMap(([key, declaration]) => {
    if (declaration.kind !== 'function' && declaration.kind !== 'variable') return [];
    const symbol = symbolOf(key, declaration);
    // A local function is a shim's wrapper, which has a library of its own.
    return symbol === null || declaration.local
      ? []
      : { subject: subjectOf(key), symbol, wasMissing: declaration.missing };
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
  for (const { subject, symbol, wasMissing } of missing) {
    const isGone = isStored && lock.symbolsChecked && !wasMissing;
    const problem = (isGone ? mismatches.symbolGone : mismatches.symbolMissing)(subject.name, symbol, names);
    if (isGone || isStrict) findings.mismatches.push({ ...subject, ...absence, ...problem });
    else findings.warnings.push({ ...subject, ...problem });
  }
  return externals.length - missing.length;
}
