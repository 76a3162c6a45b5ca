// npm run sweep:libraries [-- NAME...]
//
// Loads real libraries and calls into them, from the main thread and from a worker; docs/loading.md has the method.
import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { hbind } from '../../test/support/bindings.js';
import { output, run, scratch } from '../../test/support/tools.js';
import { CASES } from './cases.js';

const MAIN = `import { isMainThread, Worker } from 'node:worker_threads';
  const way = process.argv[2];
  if (isMainThread && way === 'worker') new Worker(new URL(import.meta.url));
  else console.log(String((await import('./probe.mjs')).probe()));
  if (way === 'exit') process.exit();`;
const WAYS = ['return', 'exit', 'worker'];

const isInstalled = ({ debian }) =>
  run('dpkg-query', ['-W', '-f', '${db:Status-Status}', debian]).stdout === 'installed';

/** What went wrong, if anything. */
function problemsOf({ headers, flags: text, body }) {
  const includes = headers.split(' ').map((header) => `#include <${header}>\n`);
  const cwd = scratch({
    'probe.h': `${includes.join('')}static inline long probe(void) { ${body} }\n`,
    'main.c': '#include <stdio.h>\n#include "probe.h"\nint main(void) { printf("%ld\\n", probe()); }',
    'main.mjs': MAIN,
    'alsoft.conf': 'rt-prio = 0\n',
  });
  const flags = text.split(' ');
  const forGcc =
    flags[0] === '--pkg' ? output('pkg-config', ['--cflags', '--libs', flags[1]]).trim().split(' ') : flags;
  output('gcc', ['-w', 'main.c', '-o', 'main', ...forGcc], { cwd });
  const expected = output('./main', [], { cwd });
  const generated = hbind(['generate', 'probe.h', ...flags, '--only', 'probe', '--verbose', '-o', 'probe.mjs'], {
    cwd,
  });
  if (generated.status !== 0) return [generated.stderr];
  return WAYS.flatMap((way) => {
    rmSync(join(cwd, 'db'), { recursive: true, force: true });
    const options = { cwd, timeout: 30000, killSignal: 'SIGKILL' };
    const { status, signal, stdout, stderr } = run(process.execPath, ['main.mjs', way], options);
    if (status === 0 && stdout === expected) return [];
    return [
      `${way}: ended with ${signal ?? status}, and gave ${stdout.trim()} for ${expected.trim()}\n${generated.stderr}${stderr}`,
    ];
  });
}

const names = process.argv.slice(2);
const chosen = CASES.filter(({ name }) => names.length === 0 || names.includes(name));
const missing = chosen.filter((each) => !isInstalled(each));
const passed = chosen.filter((each) => {
  if (missing.includes(each)) return false;
  const problems = problemsOf(each);
  console.log(`${problems.length === 0 ? 'ok  ' : 'FAIL'}  ${each.name} ${each.kinds.join(' ')}`);
  for (const problem of problems) console.log(problem.replace(/^/gm, '      '));
  return problems.length === 0;
});
const count = (kind) => passed.filter(({ kinds }) => kinds.includes(kind)).length;
console.log(
  `${passed.length} of ${chosen.length} pass: ${count('cxx')} in C++, ${count('threads')} with threads left running.`,
);
if (missing.length > 0)
  console.log(`To run the rest: sudo apt-get install ${missing.map(({ debian }) => debian).join(' ')}`);
process.exitCode = passed.length === chosen.length ? 0 : 1;
