import type { Lock } from '../lock/lock.js';
import { readLock } from '../lock/read.js';
import { changes } from '../model/catalogue/changes.js';
import { hasNothingToBind } from '../model/catalogue/skips.js';
import type { Skipped } from '../model/declaration.js';
import type { Diagnostic } from '../model/diagnostic.js';
import type { Inputs } from '../pipeline/read.js';
import type { Report } from './change.js';
import { compareLocks } from './compare.js';

/** The path of a lock, or headers to read. */
export type DiffSide = string | Inputs;

/** What `diff` found. */
export interface Diff extends Report {
  /** From reading the headers. */
  readonly warnings: readonly Diagnostic[];
}

interface Side {
  readonly lock: Lock;
  readonly skipped?: readonly Skipped[];
  readonly warnings: readonly Diagnostic[];
}

/** Headers are compared with a lock on that lock's terms. Its folders are not taken, since they hold the other release. */
function withSelectionOf(other: Lock | undefined, inputs: Inputs): Inputs {
  if (!other) return inputs;
  const { defines, undefines, compilerFlags, only, exclude, all, signatures, opaque } = other.inputs;
  const given = Object.fromEntries(Object.entries(inputs).filter(([, value]) => value !== undefined));
  return {
    defines,
    undefines,
    compilerFlags,
    only,
    exclude,
    all,
    signatures,
    opaque,
    target: other.target,
    ...given,
    headers: inputs.headers,
  };
}

async function fromHeaders(inputs: Inputs): Promise<Side> {
  const [{ read }, { lockOf }] = await Promise.all([import('../pipeline/read.js'), import('../lock/lock-of.js')]);
  const reading = read(inputs);
  const lock = lockOf(reading, 'unwritten.lock.json');
  // Headers alone say nothing of what a library has.
  const hasLibrary = Boolean(reading.inputs.libraries?.length || inputs.packages?.length);
  return {
    lock: { ...lock, symbolsChecked: lock.symbolsChecked && hasLibrary },
    skipped: reading.api.skipped,
    warnings: hasLibrary ? reading.warnings : reading.api.warnings,
  };
}

const withoutRules = (lock: Lock): Lock => ({
  ...lock,
  declarations: new Map([...lock.declarations].map(([key, each]) => [key, { ...each, rules: undefined }])),
});

export async function diff(before: DiffSide, after: DiffSide): Promise<Diff> {
  const [oldLock, newLock] = [before, after].map((side) => (typeof side === 'string' ? readLock(side) : undefined));
  const sideOf = async (side: DiffSide, own?: Lock, other?: Lock): Promise<Side> =>
    own ? { lock: own, warnings: [] } : fromHeaders(withSelectionOf(other, side as Inputs));
  const old = await sideOf(before, oldLock, newLock);
  const next = await sideOf(after, newLock, oldLock);
  const warnings = new Map([...old.warnings, ...next.warnings].map((each) => [JSON.stringify(each), each]));
  // Headers do not come with the rules that a lock was made under.
  const [from, to] = [old.lock, next.lock].map((lock) =>
    Boolean(oldLock) === Boolean(newLock) ? lock : withoutRules(lock),
  );
  const { skipped = [] } = next;
  const report = compareLocks(from, to, new Map(skipped.map(({ name, reason }) => [name, reason.message])));
  const uncompared = skipped
    .filter(({ name, reason }) => !hasNothingToBind(reason.code) && !from.declarations.has(name))
    .map(({ name }) => name);
  const notes = [...report.notes, ...(uncompared.length > 0 ? [changes.uncompared(uncompared)] : [])];
  return { ...report, notes, warnings: [...warnings.values()] };
}
