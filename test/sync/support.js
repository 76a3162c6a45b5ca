import { readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { scratch } from '../support/tools.js';

/** A folder with a config for these bindings. */
export function project(bindings, files = {}) {
  const cwd = scratch({ 'hbind.config.json': JSON.stringify({ bindings }, null, 2), ...files });
  const read = (name) => readFileSync(join(cwd, name), 'utf8');
  const names = () => readdirSync(cwd, { recursive: true }).filter((name) => statSync(join(cwd, name)).isFile());
  return {
    cwd,
    read,
    write: (name, text) => writeFileSync(join(cwd, name), text),
    snapshot: () => Object.fromEntries(names().map((name) => [name, read(name)])),
  };
}
