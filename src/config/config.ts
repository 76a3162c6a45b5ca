// The config, as its author sees it. This file loads nothing, so that a config which imports it starts quickly.
import type { GenerateOptions } from '../pipeline/generate.js';

/** All that `generate` takes. Paths are relative to the config file. */
export interface BindingSettings extends Omit<GenerateOptions, 'cwd' | 'output' | 'lock' | 'target'> {
  /** A triple. The default is this machine. */
  readonly target?: string;
}

/** One of several targets, with the settings that it replaces. */
export interface TargetConfig extends Partial<BindingSettings> {
  readonly target: string;
}

/** One entry of a config: the headers to bind, their rules, and where the module goes. */
export interface BindingConfig extends BindingSettings {
  /** `.ts`, `.mts` or `.cts`; or `.js`, `.mjs` or `.cjs`, with declarations beside it. */
  readonly output: string;
  /** The default is the output's name, ending in `.lock.json`. */
  readonly lock?: string;
  /** A module for each, and at `output` an entry that picks by the running platform. */
  readonly targets?: readonly (string | TargetConfig)[];
}

/** The contents of `hbind.config.json`. */
export interface Config {
  readonly $schema?: string;
  readonly bindings: readonly BindingConfig[];
}

/** Gives `hbind.config.js` its types. */
export function defineConfig(config: Config): Config {
  return config;
}
