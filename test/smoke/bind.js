// The bindings that program.js runs on.
import { copyFileSync } from 'node:fs';
import { join } from 'node:path';
import { generate } from 'hbind';

export const SELECTION = {
  headers: ['stdio.h', 'stdlib.h', 'string.h', 'errno.h', 'fcntl.h', 'math.h', 'time.h', 'files.h'],
  all: true,
  only: [
    ...[
      'snprintf',
      'vsnprintf',
      'sscanf',
      'strdup',
      'memcpy',
      'free',
      'qsort',
      'strtol',
      'div',
      'frexp',
      'strftime',
      'tm',
    ],
    ...['open', 'write', 'read', 'close', 'remove', 'O_*', 'ENOENT', 'ERANGE', 'copy_of', 'LABEL'],
  ],
};

/** Writes `c.mjs` and `program.js` into `cwd`, where `hbind` has to resolve. `inputs` can name another platform. */
export async function bindSmoke(cwd, inputs = {}) {
  for (const name of ['files.h', 'program.js']) copyFileSync(new URL(name, import.meta.url), join(cwd, name));
  const { skipped } = await generate({ ...SELECTION, ...inputs, output: 'c.mjs', lock: 'c.lock.json', cwd });
  return skipped;
}
