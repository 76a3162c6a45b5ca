// All that one binding of a config should have on disk, made in memory, and how it differs from its old locks.
import { existsSync } from 'node:fs';
import { dirname, relative, resolve } from 'node:path';
import type { BindingConfig } from '../config/config.js';
import { greatestBump, type Change, type Report } from '../diff/change.js';
import { compareLocks, lostTarget } from '../diff/compare.js';
import { emitEntry } from '../emit/entry.js';
import { relativeReference } from '../emit/module.js';
import type { OutputFile } from '../support/files.js';
import { filesFor, readAndRender, renderModule, shimOf, usageFor } from '../pipeline/generate.js';
import { formatLock } from '../lock/format.js';
import { lockOf } from '../lock/lock-of.js';
import type { Lock } from '../lock/lock.js';
import { readLock } from '../lock/read.js';
import { changes as wording } from '../model/catalogue/changes.js';
import { config } from '../model/catalogue/config.js';
import { HbindError, type Diagnostic } from '../model/diagnostic.js';
import { type Reading } from '../pipeline/read.js';
import { isStated } from '../suggest/suggestion.js';
import { summarize, type Summary } from '../pipeline/summary.js';
import { resolvePath } from '../support/paths.js';
import { runtimeFolder } from '../emit/vendor.js';
import { leftoversOf, settingsOf, type ModuleSettings } from './targets.js';

/** One module of bindings. Its report is against its old lock, and is empty without one. */
export interface SyncedModule extends Report, Omit<Summary, 'warnings'> {
  /** Absolute. */
  readonly output: string;
  readonly target: string;
  readonly hadLock: boolean;
  /** With `shim`: the command that builds its library. */
  readonly shimCommand?: string;
}

/** What has changed, with nothing said twice. `bump` is for all of what `output` stands for. */
export interface SyncReport extends Report {
  /** Absolute: a module, or the entry of several for what they share. */
  readonly output: string;
  readonly targets: readonly string[];
}

export interface Plan {
  readonly modules: readonly SyncedModule[];
  readonly reports: readonly SyncReport[];
  /** The files of targets that are gone. */
  readonly leftovers: readonly string[];
  readonly files: readonly OutputFile[];
  /** The folders that hold a copy of the runtime. */
  readonly runtimes: readonly string[];
  /** The headers that were read, the libraries, and the program of `usedBy`. */
  readonly sources: readonly string[];
  readonly warnings: readonly Diagnostic[];
}

const NO_REPORT: Report = { changes: [], bump: 'none', notes: [] };

/** Tells of the new functions for which there are rules that the config lacks. */
function withSuggestions(report: Report, { survey, inputs }: Reading): Report {
  const added = new Set(report.changes.filter(({ change }) => change === 'added').map(({ name }) => name));
  const lacking = added.size > 0 ? survey?.().lackingIn(inputs, inputs.friendly ? isStated : () => false) : [];
  const names = [...new Set(lacking?.map((each) => each.function))].filter((name) => added.has(name));
  return names.length > 0 ? { ...report, notes: [...report.notes, wording.suggested(names)] } : report;
}

/** `earlier` has the locks that are left from when the binding had other targets. */
function planModule(
  [reading, module]: [Reading, OutputFile[]],
  { output, lock: path }: ModuleSettings,
  earlier: readonly Lock[],
): [SyncedModule, OutputFile[]] {
  const lock = lockOf(reading, path, module.slice(0, 1));
  const { bound, skipped } = summarize(reading);
  const old = existsSync(path) ? readLock(relative('.', path)) : earlier.find(({ target }) => target === lock.target);
  const reasons = new Map(skipped.map(({ name, reason }) => [name, reason]));
  const report = old ? withSuggestions(compareLocks(old, lock, reasons), reading) : NO_REPORT;
  const shimCommand = shimOf(reading)?.command(resolve('.'));
  const files = [...module, { path, text: formatLock(lock) }];
  return [{ output, target: lock.target, hadLock: old !== undefined, shimCommand, ...report, bound, skipped }, files];
}

/** What is the same on all targets goes under the entry's name, and the rest under each module's. */
function reportsOf(output: string, modules: readonly SyncedModule[], losses: readonly Change[]): SyncReport[] {
  const compared = modules.filter(({ hadLock }) => hadLock);
  const keyOf = ({ message, severity }: Change): string => `${severity} ${message}`;
  const keys = compared.map(({ changes }) => new Set(changes.map(keyOf)));
  const isShared = (change: Change): boolean => keys.every((each) => each.has(keyOf(change)));
  const isSharedNote = (note: string): boolean => compared.every(({ notes }) => notes.includes(note));
  const bump = losses.length > 0 ? 'major' : greatestBump(compared);
  const [first = NO_REPORT] = compared;
  const shared = { changes: [...losses, ...first.changes.filter(isShared)], notes: first.notes.filter(isSharedNote) };
  const own = compared.map((module) => ({
    output: module.output,
    targets: [module.target],
    changes: module.changes.filter((change) => !isShared(change)),
    notes: module.notes.filter((note) => !isSharedNote(note)),
    bump: module.bump,
  }));
  const all: SyncReport[] = [{ output, targets: compared.map(({ target }) => target), ...shared, bump }, ...own];
  return all.filter(({ changes, notes }) => changes.length + notes.length > 0);
}

/** A rule may be meant for one target, so it has gone stale only if it matches on none of those that have it. */
function warningsOf(readings: readonly Reading[], all: readonly ModuleSettings[]): Diagnostic[] {
  const keyOf = ({ code, message, setting, place }: Diagnostic): string =>
    JSON.stringify([code, setting ?? message, place]);
  const keys = readings.map(({ warnings }) => new Set(warnings.map(keyOf)));
  const matchesElsewhere = (warning: Diagnostic, own: ModuleSettings): boolean => {
    const option = warning.setting?.[0] as keyof ModuleSettings;
    return all.some((other, index) => other[option] === own[option] && !keys[index].has(keyOf(warning)));
  };
  const warnings = readings.flatMap((reading, index) =>
    reading.warnings.filter((each) => !each.setting || !matchesElsewhere(each, all[index])),
  );
  return [...new Map(warnings.map((each) => [keyOf(each), each])).values()];
}

/** `claims` are the locks of all the config's bindings. */
export async function planBinding(
  binding: BindingConfig,
  configPath: string,
  claims: ReadonlySet<string>,
): Promise<Plan> {
  const cwd = dirname(configPath);
  filesFor(binding.output);
  const all = settingsOf(binding, cwd);
  const usage = usageFor({ ...binding, cwd });
  const used = usage?.names;
  const rendered: [Reading, OutputFile[]][] = [];
  for (const settings of all) rendered.push(await readAndRender({ ...settings, used }));
  const readings = rendered.map(([reading]) => reading);
  const leftovers = leftoversOf(binding, cwd, claims);
  const earlier = leftovers.map(({ lock }) => readLock(relative('.', lock)));
  const planned = rendered.map((each, index) => planModule(each, all[index], earlier));
  const modules = planned.map(([module]) => module);
  const lost = new Set(
    earlier.map(({ target }) => target).filter((triple) => !modules.some(({ target }) => target === triple)),
  );
  const entry = resolvePath(cwd, binding.output);
  const reports = reportsOf(entry, modules, [...lost].map(lostTarget));
  const files = planned.flatMap(([, each]) => each);

  if (binding.targets) {
    const choices = modules.map(({ output }, index) => ({
      api: readings[index].ruled.api,
      hasShim: Boolean(all[index].shim),
      specifier: relativeReference(output.replace(/ts$/, 'js'), entry),
    }));
    files.push(...(await renderModule({ ...binding, cwd, used }, (options) => emitEntry(choices, options))));
  }

  const sources = readings.flatMap(({ api, libraries }) => [
    ...api.files,
    ...libraries.flatMap(({ file }) => file ?? []),
  ]);
  const overwritten = files.find(({ path }) => path === configPath || sources.includes(path));
  if (overwritten) throw new HbindError(config.overwritesInput(relative(cwd, overwritten.path)));
  const runtimes = all.flatMap(
    ({ vendorRuntime, output }) => runtimeFolder(vendorRuntime, resolve(cwd, output), cwd) ?? [],
  );
  const gone = leftovers.flatMap((each) => each.files);
  return {
    modules,
    reports,
    leftovers: gone,
    files,
    runtimes,
    sources: [...sources, ...(usage?.files ?? [])],
    warnings: [...warningsOf(readings, all), ...(usage?.warnings ?? [])],
  };
}
