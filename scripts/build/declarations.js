import { readFileSync } from 'node:fs';
import { dirname, join, relative, resolve } from 'node:path';
import { COMPILED, LIB } from './folders.js';

const ENTRIES = ['index.d.ts', 'runtime/index.d.ts'];
const RELATIVE_IMPORT = /(?:from |import |import\()["'](\.\.?\/[^"']+)\.js["']/g;

/** Without it, each program's build would check them again, which takes as long as checking the standard library. */
export const UNCHECKED = '// @ts-nocheck\n';

/** The declaration files that the package's exports lead to, placed beside the bundles. */
export function publicDeclarations() {
  const reached = new Set(ENTRIES.map((entry) => join(COMPILED, entry)));
  const files = [];
  for (const path of reached) {
    const name = relative(COMPILED, path);
    if (name.startsWith('..')) throw new Error(`the public types lead out of src, to ${path}`);
    const text = readFileSync(path, 'utf8');
    files.push({ path: join(LIB, name), text: UNCHECKED + text });
    for (const [, stem] of text.matchAll(RELATIVE_IMPORT)) reached.add(resolve(dirname(path), `${stem}.d.ts`));
  }
  return files;
}
