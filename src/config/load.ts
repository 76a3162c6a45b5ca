import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { relative } from 'node:path';
import { pathToFileURL } from 'node:url';
import { config } from '../model/catalogue/config.js';
import { formatDiagnostic, HbindError, type Diagnostic, type Setting } from '../model/diagnostic.js';
import type { Config } from './config.js';
import { parseJson } from './json.js';
import { faultsIn, spellSetting } from './validate.js';
import { importModule } from '../support/import-module.js';

export interface LoadedConfig extends Config {
  /** Absolute. */
  readonly path: string;
  /** The diagnostic, pointing at this setting of the config. */
  locate(diagnostic: Diagnostic, setting: Setting): Diagnostic;
}

type Source = Pick<LoadedConfig, 'locate'> & { readonly value: unknown };

function contentOf(path: string, file: string): Buffer {
  try {
    return readFileSync(path);
  } catch (error) {
    throw new HbindError(config.configUnreadable(file, (error as Error).message.replace(/^\w+: |, \w+( '.*)?$/g, '')));
  }
}

function fromJson(content: Buffer, file: string): Source {
  const { value, placeOf } = parseJson(content, file);
  return { value, locate: (diagnostic, setting) => ({ ...diagnostic, setting, place: placeOf(setting) }) };
}

/** A module has no places to offer, so its settings are named by their paths. */
async function fromModule(path: string, content: Buffer, file: string): Promise<Source> {
  // Node.js keeps a module for good, so an edited one needs a URL of its own.
  const url = `${pathToFileURL(path)}?${createHash('sha256').update(content).digest('hex')}`;
  let value: unknown;
  try {
    ({ default: value } = await importModule(url));
  } catch (error) {
    throw new HbindError(config.configThrew(file, String(error)));
  }
  if (value === undefined) throw new HbindError(config.noDefaultExport(file));
  const locate: Source['locate'] = (diagnostic, setting) => ({
    ...diagnostic,
    setting,
    message: `${file}, at ${spellSetting(setting)}: ${diagnostic.message}`,
  });
  return { value, locate };
}

/** Reads and checks the config at an absolute path. Messages name it relative to `cwd`. */
export async function loadConfig(path: string, cwd: string): Promise<LoadedConfig> {
  const file = relative(cwd, path);
  const content = contentOf(path, file);
  const { value, locate } = /\.m?js$/.test(path) ? await fromModule(path, content, file) : fromJson(content, file);
  const [first, ...rest] = faultsIn(value).map((fault) => locate(fault, fault.setting!));
  if (first) throw new HbindError({ ...first, message: [first.message, ...rest.map(formatDiagnostic)].join('\n') });
  return { bindings: (value as Config).bindings, path, locate };
}
