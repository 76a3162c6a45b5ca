import { spawnSync } from 'node:child_process';
import { readdirSync, rmSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

const TSC = fileURLToPath(new URL('../../node_modules/typescript/bin/tsc', import.meta.url));
const FLAGS = '--ignoreConfig --noEmit --strict --module nodenext --target es2022 --lib es2022,esnext.disposable';
/** tsc keeps all that it has checked, and the whole sample does not fit in its heap. */
const BYTES_PER_RUN = 2_000_000;

function batches(files) {
  const found = [];
  let room = 0;
  for (const file of files) {
    const { size } = statSync(file);
    if (size > room) {
      found.push([]);
      room = BYTES_PER_RUN;
    }
    found.at(-1).push(file);
    room -= size;
  }
  return found;
}

/** Checks the modules in `folder`, and removes those that pass. */
export function typeCheck(folder) {
  const files = readdirSync(folder).flatMap((name) => (name.endsWith('.ts') ? join(folder, name) : []));
  let passed = 0;
  for (const batch of batches(files)) {
    const { status } = spawnSync(process.execPath, [TSC, ...FLAGS.split(' '), ...batch], { stdio: 'inherit' });
    if (status !== 0) continue;
    for (const file of batch) rmSync(file);
    passed += batch.length;
  }
  if (files.length > 0) console.log(`tsc --strict: ${passed} of ${files.length} modules pass`);
  return passed === files.length;
}
