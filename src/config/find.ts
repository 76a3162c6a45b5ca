import { existsSync } from 'node:fs';
import { dirname, join, relative, resolve } from 'node:path';
import { config } from '../model/catalogue/config.js';
import { HbindError } from '../model/diagnostic.js';

export const JSON_CONFIG = 'hbind.config.json';

const NAMES = [JSON_CONFIG, 'hbind.config.js', 'hbind.config.mjs'];

export const configsIn = (folder: string): string[] => NAMES.map((name) => join(folder, name)).filter(existsSync);

/** The config in this folder, or in the nearest one above it. */
export function findConfig(start: string): string {
  for (let folder = resolve(start); ; folder = dirname(folder)) {
    const found = configsIn(folder);
    if (found.length === 1) return found[0];
    if (found.length > 1) throw new HbindError(config.severalConfigs(found.map((path) => relative(start, path))));
    if (folder === dirname(folder)) throw new HbindError(config.configNotFound(resolve(start)));
  }
}
