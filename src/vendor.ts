// A copy of the runtime that ships with a wrapper, which then depends on koffi alone.
import { existsSync, readdirSync, readFileSync, statSync } from 'node:fs';
import { dirname, join, relative, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { OutputFile } from './files.js';
import { config } from './model/catalogue/config.js';
import { HbindError } from './model/diagnostic.js';

const DEFAULT_FOLDER = 'hbind-runtime';
const DESCRIPTION = "A copy of hbind's runtime (MIT License). Do not edit.";
const BANNER = `// ${DESCRIPTION}\n`;
const RELATIVE_IMPORT = /(?:from |import |import\()["'](\.\.?\/[^"']+)\.js["']/g;
const SOURCE = fileURLToPath(new URL('runtime', import.meta.url));

/** Where the copy goes for the module at `path`; undefined if none is wanted. */
export function runtimeFolder(wanted: boolean | string | undefined, path: string, cwd = '.'): string | undefined {
  if (!wanted) return undefined;
  return wanted === true ? join(dirname(path), DEFAULT_FOLDER) : resolve(cwd, wanted);
}

/** The files that the index leads to, so that nothing unused or left over from an older build is copied. */
function reachable(extension: '.js' | '.d.ts'): Map<string, string> {
  const texts = new Map([[join(SOURCE, `index${extension}`), '']]);
  for (const path of texts.keys()) {
    const text = readFileSync(path, 'utf8');
    texts.set(path, text);
    for (const [, stem] of text.matchAll(RELATIVE_IMPORT)) {
      const next = resolve(dirname(path), stem + extension);
      if (!texts.has(next)) texts.set(next, '');
    }
  }
  return texts;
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
  const copies = [...reachable('.js'), ...reachable('.d.ts')].map(([path, text]) => ({
    path: join(folder, relative(SOURCE, path)),
    text: BANNER + text,
  }));
  // Its files are ES modules, whatever the package around them says.
  const manifest = JSON.stringify({ description: DESCRIPTION, type: 'module' }, null, 2);
  return [...copies, { path: join(folder, 'package.json'), text: `${manifest}\n` }];
}

/** The files in `folder` that any version of hbind has copied there. */
export function copiedFilesIn(folder: string): string[] {
  if (!existsSync(folder)) return [];
  const paths = readdirSync(folder, { recursive: true, encoding: 'utf8' }).map((name) => join(folder, name));
  return paths.filter((path) => /\.(js|d\.ts)$/.test(path) && readFileSync(path, 'utf8').startsWith(BANNER.trimEnd()));
}
