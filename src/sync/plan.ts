// All that one binding of a config should have on disk, made in memory, and how it differs from its old locks.
import { existsSync } from 'node:fs';
import { dirname, relative, resolve } from 'node:path';
import type { BindingConfig, TargetConfig } from '../config/config.js';
import type { Report } from '../diff/change.js';
import { compareLocks } from '../diff/compare.js';
import { emitEntry } from '../emit/entry.js';
import { relativeReference } from '../emit/module.js';
import type { OutputFile } from '../files.js';
import { filesFor, readAndRender, renderModule, shimOf, type GenerateOptions } from '../generate.js';
import { formatLock } from '../lock/format.js';
import { lockOf } from '../lock/lock-of.js';
import { readLock } from '../lock/read.js';
import { config } from '../model/catalogue/config.js';
import { HbindError, type Diagnostic } from '../model/diagnostic.js';
import { type Reading } from '../pipeline.js';
import { summarize, type Summary } from '../summary.js';
import { targetNamed } from '../target/targets.js';
import { runtimeFolder } from '../vendor.js';

/** One module of bindings. Its report is against its old lock, and is empty without one. */
export interface SyncedModule extends Report, Omit<Summary, 'warnings'> {
  /** Absolute. */
  readonly output: string;
  readonly target: string;
  readonly hadLock: boolean;
  /** With `shim`: the command that builds its library. */
  readonly shimCommand?: string;
}

export interface Plan {
  readonly modules: readonly SyncedModule[];
  readonly files: readonly OutputFile[];
  /** The folders that hold a copy of the runtime. */
  readonly runtimes: readonly string[];
  /** The headers that were read, and the libraries. */
  readonly sources: readonly string[];
  readonly warnings: readonly Diagnostic[];
}

type ModuleSettings = GenerateOptions & { readonly cwd: string; readonly output: string; readonly lock: string };

const NO_REPORT: Report = { changes: [], bump: 'none', notes: [] };

/** `zlib.ts` becomes `zlib.TRIPLE.ts`, and `zlib.lock.json` becomes `zlib.TRIPLE.lock.json`. */
const forTarget = (path: string, triple: string): string => path.replace(/(?:(?:\.lock)?\.[^./\\]+)?$/, `.${triple}$&`);

function settingsOf({ targets, ...binding }: BindingConfig, cwd: string): ModuleSettings[] {
  const { output, lock = output.replace(/\.m?[jt]s$/, '.lock.json') } = binding;
  const shared = { ...binding, cwd, lock };
  if (!targets) return [shared];
  return targets.map((each) => {
    const own: TargetConfig = typeof each === 'string' ? { target: each } : each;
    const { triple } = targetNamed(own.target);
    const shim = binding.shim && forTarget(binding.shim, triple);
    return { ...shared, shim, ...own, output: forTarget(output, triple), lock: forTarget(lock, triple) };
  });
}

function planModule(
  [reading, module]: [Reading, OutputFile[]],
  settings: ModuleSettings,
): [SyncedModule, OutputFile[]] {
  const [output, path] = [settings.output, settings.lock].map((each) => resolve(settings.cwd, each));
  const lock = lockOf(reading, settings, path);
  const { bound, skipped } = summarize(reading);
  const hadLock = existsSync(path);
  const reasons = new Map(skipped.map(({ name, reason }) => [name, reason]));
  const report = hadLock ? compareLocks(readLock(relative('.', path)), lock, reasons) : NO_REPORT;
  const shimCommand = shimOf(reading, settings)?.command(resolve('.'));
  const files = [...module, { path, text: formatLock(lock) }];
  return [{ output, target: lock.target, hadLock, shimCommand, ...report, bound, skipped }, files];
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

export async function planBinding(binding: BindingConfig, configPath: string): Promise<Plan> {
  const cwd = dirname(configPath);
  filesFor(binding.output);
  const all = settingsOf(binding, cwd);
  const rendered: [Reading, OutputFile[]][] = [];
  for (const settings of all) rendered.push(await readAndRender(settings));
  const readings = rendered.map(([reading]) => reading);
  const planned = rendered.map((each, index) => planModule(each, all[index]));
  const modules = planned.map(([module]) => module);
  const files = planned.flatMap(([, each]) => each);

  if (binding.targets) {
    const choices = modules.map(({ output }, index) => ({
      api: readings[index].ruled.api,
      hasShim: Boolean(all[index].shim),
      specifier: relativeReference(output.replace(/ts$/, 'js'), resolve(cwd, binding.output)),
    }));
    files.push(...(await renderModule({ ...binding, cwd }, (options) => emitEntry(choices, options))));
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
  return { modules, files, runtimes, sources, warnings: warningsOf(readings, all) };
}
