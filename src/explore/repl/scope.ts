// What is in scope at the prompt. Each C name becomes a global unless JavaScript or Node.js needs that name, and
// takes precedence over the runtime's. Whatever loses its bare name is still reached through `$c` or `$`.
import { mkdirSync, mkdtempSync, realpathSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { isKeyword } from '../../emit/names.js';
import { render } from '../../pipeline/generate.js';
import { explore } from '../../model/catalogue/explore.js';
import { HbindError, type Problem } from '../../model/diagnostic.js';
import { inPackage, packageFolder } from '../../support/package-folder.js';
import type { Reading } from '../../pipeline/read.js';
import { step } from '../../support/progress.js';
import { HELPER_NAMES } from './helper-names.js';
import { importModule } from '../../support/import-module.js';

export type Exports = Readonly<Record<string, unknown>>;

export interface Scope {
  readonly names: ReadonlyMap<string, unknown>;
  /** About the names that could not be had bare. */
  readonly notices: readonly Problem[];
}

export const BINDINGS_FILE = 'hbind-bindings.mjs';

/** The REPL's own, which are defined only when it starts. */
const REPL_NAMES = ['_', '_error', 'module', 'require', '$', '$c'];

/** The bindings that `generate` would write, imported from a folder in which `hbind` is this copy. */
async function importBindings(reading: Reading): Promise<Exports> {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), 'hbind-repl-')));
  try {
    const [{ path, text }] = await render(reading, {
      headers: reading.api.headers,
      output: join(folder, BINDINGS_FILE),
      docs: false,
    });
    writeFileSync(path, text);
    mkdirSync(join(folder, 'node_modules'));
    symlinkSync(packageFolder, join(folder, 'node_modules', 'hbind'), 'junction');
    return await step('Loading the bindings', () => importModule(pathToFileURL(path).href)).catch((error: Error) => {
      throw new HbindError(explore.cannotLoadBindings(error.message));
    });
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

/** Node's modules, which the REPL also offers by name, are not among these: a C library's `stream` outranks them. */
function isTaken(name: string): boolean {
  return name in globalThis || isKeyword(name) || REPL_NAMES.includes(name);
}

export async function scopeOf(reading: Reading): Promise<Scope> {
  const bindings = await importBindings(reading);
  // The very module that the bindings have imported.
  const runtime: Exports = await importModule(pathToFileURL(inPackage('dist/lib/runtime/index.js')).href);
  const offered = Object.entries(runtime).filter(([name]) => !Object.hasOwn(HELPER_NAMES, name));
  const taken = Object.keys(bindings).filter(isTaken);
  const shadowed = offered.map(([name]) => name).filter((name) => name in bindings);
  const free = [...offered, ...Object.entries(bindings)].filter(([name]) => !isTaken(name));
  return {
    names: new Map([...free, ['$', runtime], ['$c', bindings]]),
    notices: [
      ...(taken.length > 0 ? [explore.namesTaken(taken, '$c')] : []),
      ...(shadowed.length > 0 ? [explore.runtimeShadowed(shadowed, '$')] : []),
    ],
  };
}
