// A copy of the runtime that ships with a wrapper, which then depends on koffi alone.
import { existsSync, readdirSync, readFileSync, statSync } from 'node:fs';
import { dirname, join, relative, resolve } from 'node:path';
import type { OutputFile } from '../support/files.js';
import { config } from '../model/catalogue/config.js';
import { HbindError } from '../model/diagnostic.js';
import { inPackage } from '../support/package-folder.js';

const DEFAULT_FOLDER = 'hbind-runtime';
const DESCRIPTION = "A copy of hbind's runtime (MIT License). Do not edit.";
const BANNER = `// ${DESCRIPTION}\n`;
/** The runtime as one module, and its declarations. */
const SOURCE = inPackage('dist/lib/runtime');

/** Where the copy goes for the module at `path`; undefined if none is wanted. */
export function runtimeFolder(wanted: boolean | string | undefined, path: string, cwd = '.'): string | undefined {
  if (!wanted) return undefined;
  return wanted === true ? join(dirname(path), DEFAULT_FOLDER) : resolve(cwd, wanted);
}

function codeFilesIn(folder: string): string[] {
  const names = readdirSync(folder, { recursive: true, encoding: 'utf8' });
  return names.filter((name) => /\.(js|d\.ts)$/.test(name)).sort();
}

/** Whether it is empty, or holds an earlier copy. The manifest is what no other folder has. */
function isOurs(folder: string): boolean {
  const manifest = join(folder, 'package.json');
  if (existsSync(manifest)) return readFileSync(manifest, 'utf8').includes(DESCRIPTION);
  return statSync(folder).isDirectory() && readdirSync(folder).length === 0;
}

export function runtimeFiles(folder: string): OutputFile[] {
  if (existsSync(folder) && !isOurs(folder))
    throw new HbindError({ ...config.folderTaken(relative('.', folder) || '.'), setting: ['vendorRuntime'] });
  const copies = codeFilesIn(SOURCE).map((name) => ({
    path: join(folder, name),
    text: BANNER + readFileSync(join(SOURCE, name), 'utf8'),
  }));
  // Its files are ES modules, whatever the package around them says.
  const manifest = JSON.stringify({ description: DESCRIPTION, type: 'module' }, null, 2);
  return [...copies, { path: join(folder, 'package.json'), text: `${manifest}\n` }];
}

/** The files in `folder` that any version of hbind has copied there. */
export function copiedFilesIn(folder: string): string[] {
  if (!existsSync(folder)) return [];
  const paths = codeFilesIn(folder).map((name) => join(folder, name));
  return paths.filter((path) => readFileSync(path, 'utf8').startsWith(BANNER.trimEnd()));
}
