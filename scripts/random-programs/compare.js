// One program, run as gcc compiles it and as hbind translates it.
import { spawnSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { generate } from 'hbind';

/** Csmith does not promise that its programs end. */
const MOST_MILLISECONDS_IN_C = 500;

function checksumInC(header, includeDirs) {
  const main = `#include <stdio.h>\n#include "${header}"\nint main(void) { printf("%llu", run()); }`;
  const flags = ['-w', '-fwrapv', ...includeDirs.map((folder) => `-I${folder}`), '-x', 'c', '-', '-o', `${header}.out`];
  const built = spawnSync('gcc', flags, { input: main, encoding: 'utf8' });
  if (built.status !== 0) throw new Error(`gcc refuses ${header}:\n${built.stderr}`);
  const { status, stdout, error } = spawnSync(`${header}.out`, { encoding: 'utf8', timeout: MOST_MILLISECONDS_IN_C });
  // On a busy machine the time can run out between the program's end and the reading of its output.
  return status === 0 && !error ? BigInt(stdout) : undefined;
}

/**
 * `status` is `same`, `wrong`, `skipped`, or `discarded` where the C program does not end in time.
 * `hbind` has to resolve from `folder`. With `typed`, the bindings are also written there as TypeScript.
 */
export async function compare(folder, name, text, { includeDirs = [], typed = false } = {}) {
  const header = join(folder, `${name}.h`);
  writeFileSync(header, text);
  const expected = checksumInC(header, includeDirs);
  if (expected === undefined) return { status: 'discarded' };
  const options = { headers: [header], includeDirs, only: ['run'], cwd: folder };
  const { skipped } = await generate({ ...options, output: `${name}.mjs` });
  if (skipped.length > 0) return { status: 'skipped', detail: skipped[0].reason };
  if (typed) await generate({ ...options, output: `${name}.ts` });
  try {
    const actual = (await import(pathToFileURL(join(folder, `${name}.mjs`)))).run();
    return actual === expected ? { status: 'same' } : { status: 'wrong', detail: `${actual}, and not ${expected}` };
  } catch (error) {
    return { status: 'wrong', detail: error.stack };
  }
}
