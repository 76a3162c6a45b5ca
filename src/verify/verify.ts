// `verify`. Headers are first turned into a lock, so that there is one thing to prove: a lock, against the compiler,
// code that it builds, the libraries' symbols and their debug information.
import { resolve } from 'node:path';
import { keysOf, lockOf } from '../lock/lock-of.js';
import { targetOf, type Lock } from '../lock/lock.js';
import { inFormatOf } from '../lock/migrate.js';
import { placesInLock, readLock } from '../lock/read.js';
import { LockTypes } from '../lock/resolve.js';
import { verifying } from '../model/catalogue/verify.js';
import { HbindError, type Diagnostic, type Place } from '../model/diagnostic.js';
import { read, type Inputs, type Reading } from '../pipeline/read.js';
import { step } from '../support/progress.js';
import { askCompiler } from './ask-compiler.js';
import { type Compiler, findCompiler } from './compiler.js';
import { compareDebugInfo } from './dwarf/compare.js';
import type { Findings, Mismatch, Subject, Unchecked } from './findings.js';
import { amendedInputs } from './inputs.js';
import { checkModules } from './modules.js';
import { runTrials } from './run/run.js';
import { compareAttributes, compareBodies } from './stored.js';
import { checkSymbols, locateAll } from './symbols.js';
import { tally, type Checked, type Ran } from './tally.js';
import { allowEnumTypes, allowVersion } from './versions.js';

/** The options of `verify`. */
export interface VerifyOptions extends Partial<Inputs> {
  /** A lock to prove, in place of `headers`. Other inputs then say where things are on this machine. */
  readonly lock?: string;
  /** The compiler and its flags, as one would type them. The default is `cc`, or the target's cross compiler. */
  readonly cc?: string;
  /** False builds no probe, and runs none of the headers' code. */
  readonly run?: boolean;
  /** Makes every missing symbol a mismatch. */
  readonly strict?: boolean;
}

/** What `verify` proved, what differed, and what it could not check. */
export interface Verification {
  readonly ok: boolean;
  readonly target: string;
  readonly compiler: string;
  readonly checked: Checked;
  readonly mismatches: readonly Mismatch[];
  readonly warnings: readonly (Diagnostic & Partial<Subject>)[];
  /** What was not proved, and why. */
  readonly unchecked: readonly (Unchecked & Diagnostic)[];
}

interface Stored {
  readonly lock: Lock;
  readonly path: string;
}

/** Gives each finding its place, in the headers or else in the lock, and puts them in header order. */
function placer({ api }: Reading, stored?: Stored): <T extends Partial<Subject>>(list: readonly T[]) => T[] {
  const known = new Map([...keysOf(api)].map(([{ place }, key], order) => [key, { place, order }]));
  let inLock: ((key: string) => Place) | undefined;
  const placeOf = (key: string): Place | undefined =>
    known.get(key)?.place ?? (stored && (inLock ??= placesInLock(stored.path))(key));
  const order = ({ key }: Partial<Subject>): number => (key === undefined ? -1 : (known.get(key)?.order ?? known.size));
  return (list) =>
    list
      .toSorted((a, b) => order(a) - order(b))
      .map((each) => (each.key ? { ...each, place: placeOf(each.key) } : each));
}

/** Proves what was read; or, with `stored`, proves that lock on the machine where it was read. */
export async function verifyReading(reading: Reading, options: VerifyOptions, stored?: Stored): Promise<Verification> {
  const { target, compilation, locator } = reading;
  const today = lockOf(reading, stored?.path ?? 'unwritten.lock');
  const lock = stored?.lock ?? today;
  const types = new LockTypes(lock, targetOf(lock));
  const findings: Findings = { mismatches: [], warnings: stored ? [] : [...reading.warnings], unchecked: [] };

  const compiler = findCompiler(options.cc, compilation, resolve(options.cwd ?? '.'));
  const declined = options.run === false ? '--no-run is given' : undefined;
  const prove = (judge: Compiler, found: Findings): Ran => {
    step(`Asking ${judge.command}`, () => askCompiler(types, judge, found));
    allowEnumTypes(today.declarations, judge, found);
    if (stored) compareBodies(lock, today, found);
    if (stored) compareAttributes(lock, inFormatOf(lock, today), found);
    return step('Running calls and translated code', () => runTrials(reading, today, lock, judge, found, declined));
  };
  const ran = prove(compiler, findings);
  allowVersion(today.declarations, compiler, findings, (posing) => {
    const again: Findings = { mismatches: [], warnings: [], unchecked: [] };
    prove(posing, again);
    return again.mismatches;
  });
  const modules = stored ? checkModules(lock, stored.path, findings) : 0;

  const libraries = stored && !options.libraries?.length ? locateAll(lock, locator, findings) : reading.libraries;
  const rules = { isStrict: options.strict ?? false, isStored: stored !== undefined };
  const symbols = libraries ? checkSymbols(types, libraries, locator, rules, findings) : 0;
  // The C library's debug information takes seconds to read, and has private variants of many public types.
  const standard = new Set(locator.standard().map(({ name }) => name));
  const own = libraries?.filter(({ name }) => !standard.has(name)) ?? [];
  const debugged = await step('Reading debug information', () => compareDebugInfo(types, own, findings));

  const placed = placer(reading, stored);
  return {
    ok: findings.mismatches.length === 0,
    target: target.triple,
    compiler: compiler.command,
    checked: { ...tally(lock, findings.unchecked), symbols, ...debugged, ...ran, modules },
    mismatches: placed(findings.mismatches),
    warnings: placed(findings.warnings),
    unchecked: placed(findings.unchecked),
  };
}

/** Holds what would be bound, or what a lock says was bound, against the C compiler and the libraries. */
export async function verify(options: VerifyOptions): Promise<Verification> {
  const { headers = [], cwd } = options;
  if (options.lock === undefined) {
    if (headers.length === 0) throw new HbindError(verifying.nothingToVerify());
    if (/\.(?:lock|json)$/.test(headers[0])) throw new HbindError(verifying.lockAsHeader(headers[0]));
    return verifyReading(read({ ...options, headers }), options);
  }
  const path = cwd ? resolve(cwd, options.lock) : options.lock;
  const lock = readLock(path);
  return verifyReading(read(amendedInputs(lock, path, options)), options, { lock, path });
}
