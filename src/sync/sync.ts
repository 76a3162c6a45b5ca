// Brings every binding of a config up to date. Everything is made in memory first and written in one step at the end,
// so an error or a breaking change in any binding leaves every file as it was.
import { readFileSync, rmSync, statSync } from 'node:fs';
import { dirname, relative, resolve } from 'node:path';
import { findConfig } from '../config/find.js';
import { loadConfig, type LoadedConfig } from '../config/load.js';
import { isBreaking } from '../diff/change.js';
import { writeFiles, type OutputFile } from '../support/files.js';
import { config as problems } from '../model/catalogue/config.js';
import { HbindError, type Diagnostic } from '../model/diagnostic.js';
import { copiedFilesIn } from '../emit/vendor.js';
import { planBinding, type Plan, type SyncedModule, type SyncReport } from './plan.js';
import { settingsOf } from './targets.js';

/** The options of `sync`. */
export interface SyncOptions {
  /** The config's path. The default is the nearest `hbind.config.json`, `.js` or `.mjs`, in `cwd` or above. */
  readonly config?: string;
  readonly cwd?: string;
  /** Writes nothing. */
  readonly check?: boolean;
  /** Writes even if a change is breaking. */
  readonly accept?: boolean;
}

/** What `sync` found and did. */
export interface Synced {
  /** `stale` is the outcome of `check`; `refused` is that of a breaking change without `accept`. */
  readonly status: 'current' | 'written' | 'stale' | 'refused';
  readonly modules: readonly SyncedModule[];
  /** The modules' changes with none repeated, and the targets that are lost. */
  readonly reports: readonly SyncReport[];
  /** The files that were not as they should be. Absolute. */
  readonly files: readonly string[];
  /** The files that the outcome depends on: the config, the headers and the libraries. Absolute. */
  readonly sources: readonly string[];
  readonly warnings: readonly Diagnostic[];
}

export const configPathOf = ({ config, cwd = '.' }: SyncOptions): string =>
  config ? resolve(cwd, config) : findConfig(cwd);

/** A binding whose targets can't be read has its own turn to say so. */
function locksOf({ bindings, path }: LoadedConfig): Set<string> {
  const locks = bindings.flatMap((binding) => {
    try {
      return settingsOf(binding, dirname(path)).map(({ lock }) => lock);
    } catch {
      return [];
    }
  });
  return new Set(locks);
}

/** What has no place in a header is put at the setting, or else the binding, that led to it. */
async function locatedPlan(config: LoadedConfig, index: number): Promise<Plan> {
  const located = (diagnostic: Diagnostic): Diagnostic =>
    diagnostic.place ? diagnostic : config.locate(diagnostic, ['bindings', index, ...(diagnostic.setting ?? [])]);
  try {
    const plan = await planBinding(config.bindings[index], config.path, locksOf(config));
    return { ...plan, warnings: plan.warnings.map(located) };
  } catch (error) {
    throw error instanceof HbindError ? new HbindError(located(error.diagnostic)) : error;
  }
}

/** Modules may share a copy of the runtime, and nothing else. */
function filesOf(plans: readonly Plan[], config: LoadedConfig): Map<string, OutputFile> {
  const files = new Map<string, OutputFile>();
  plans.forEach(({ files: own, runtimes }, index) => {
    for (const file of own) {
      const isShared = runtimes.some((folder) => !relative(folder, file.path).startsWith('..'));
      if (files.has(file.path) && !(isShared && files.get(file.path)!.text === file.text))
        throw new HbindError(config.locate(problems.writtenTwice(relative('.', file.path)), ['bindings', index]));
      files.set(file.path, file);
    }
  });
  return files;
}

/** Git may have checked it out with CRLF. One that can't be read is left for the writing to report. */
function isCurrent({ path, text }: OutputFile): boolean {
  try {
    return (
      statSync(path).isFile() && readFileSync(path, 'utf8').replaceAll('\r\n', '\n') === text.replaceAll('\r\n', '\n')
    );
  } catch {
    return false;
  }
}

export async function sync(options: SyncOptions = {}): Promise<Synced> {
  const config = await loadConfig(configPathOf(options), resolve(options.cwd ?? '.'));
  const plans: Plan[] = [];
  for (const index of config.bindings.keys()) plans.push(await locatedPlan(config, index));

  const files = filesOf(plans, config);
  const stale = [...files.values()].filter((file) => !isCurrent(file));
  const runtimes = new Set(plans.flatMap((plan) => plan.runtimes));
  const obsolete = [...[...runtimes].flatMap(copiedFilesIn), ...plans.flatMap((plan) => plan.leftovers)].filter(
    (path) => !files.has(path),
  );
  const reports = plans.flatMap((plan) => plan.reports);
  const modules = plans.flatMap((plan) => plan.modules);

  let status: Synced['status'] = 'written';
  if (stale.length + obsolete.length === 0) status = 'current';
  else if (options.check) status = 'stale';
  else if (!options.accept && reports.some(({ changes }) => changes.some(isBreaking))) status = 'refused';
  if (status === 'written') {
    writeFiles(stale);
    for (const path of obsolete) rmSync(path);
  }
  return {
    status,
    modules,
    reports,
    files: [...stale.map(({ path }) => path), ...obsolete],
    sources: [...new Set([config.path, ...plans.flatMap((plan) => plan.sources)])],
    warnings:
      plans.length > 0 ? plans.flatMap((plan) => plan.warnings) : [config.locate(problems.noBindings(), ['bindings'])],
  };
}
