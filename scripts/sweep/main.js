// npm run sweep [-- [--resume | --report] [--routines] [--platforms] [NAME...]]
//
// Runs generate and verify over the machine's headers; docs/verify.md has the method. Results are kept in .sweep/.
// `--resume` runs only what failed or has not run, `--report` runs nothing, and NAMEs choose cases by prefix.
// `--routines` verifies nothing, and is enough to count the macros and inline functions that are skipped.
// `--platforms` reads the C libraries of macOS and Windows in place of this machine's headers.
import { fork } from 'node:child_process';
import { appendFileSync, existsSync, mkdirSync, readFileSync, rmSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { parseArgs } from 'node:util';
import { allCases } from './cases.js';
import { platformCases, reportPlatforms } from './platforms.js';
import { isFailure, report } from './report.js';
import { typeCheck } from './type-check.js';

const CASES_PER_WORKER = 100;
const SECONDS_PER_CASE = 600;
/** The libraries are type-checked, and one header in so many. */
const TYPE_CHECK_EVERY = 25;

const here = (path) => fileURLToPath(new URL(path, import.meta.url));
const folder = here('../../.sweep');
const log = join(folder, 'results.jsonl');

function savedResults() {
  const lines = existsSync(log) ? readFileSync(log, 'utf8').split('\n').filter(Boolean) : [];
  return new Map(lines.map((line) => JSON.parse(line)).map((result) => [result.name, result]));
}

function runIn(worker, job) {
  const { name, inputs, index } = job;
  return new Promise((resolve) => {
    const timer = setTimeout(() => worker.kill('SIGKILL'), SECONDS_PER_CASE * 1000);
    const finish = (result) => {
      clearTimeout(timer);
      worker.removeAllListeners();
      resolve(result);
    };
    worker.on('message', finish);
    worker.on('exit', (code, signal) =>
      finish({ name, status: 'crashed', problems: [`ended with ${signal ?? code}`] }),
    );
    const isSampled = inputs.packages !== undefined || index % TYPE_CHECK_EVERY === 0;
    worker.send([job, join(folder, `${index}_${name.replace(/\W/g, '_')}`), isSampled]);
  });
}

/** Each core takes the next job from one queue. */
async function runAll(jobs) {
  const queue = jobs.entries();
  const lane = async () => {
    let [worker, served] = [undefined, 0];
    for (const [index, job] of queue) {
      if (served++ % CASES_PER_WORKER === 0 || !worker.connected) {
        worker?.kill();
        worker = fork(here('worker.js'), { cwd: folder });
      }
      if (process.stderr.isTTY) process.stderr.write(`\r\x1b[K${index + 1}/${jobs.length} ${job.name}`);
      appendFileSync(log, `${JSON.stringify(await runIn(worker, job))}\n`);
    }
    worker?.kill();
  };
  await Promise.all(Array.from({ length: availableParallelism() }, lane));
  if (process.stderr.isTTY) process.stderr.write('\r\x1b[K');
}

const { values: flags, positionals: prefixes } = parseArgs({
  allowPositionals: true,
  options: {
    resume: { type: 'boolean' },
    report: { type: 'boolean' },
    routines: { type: 'boolean' },
    platforms: { type: 'boolean' },
  },
});
if (!flags.report) {
  if (!flags.resume && prefixes.length === 0) rmSync(folder, { recursive: true, force: true });
  mkdirSync(folder, { recursive: true });
  const saved = savedResults();
  const isWanted = ({ name }) =>
    (prefixes.length === 0 || prefixes.some((prefix) => name.startsWith(prefix))) &&
    !(flags.resume && saved.has(name) && !isFailure(saved.get(name)));
  await runAll(
    (flags.platforms ? platformCases() : allCases())
      .map((each, index) => ({ ...each, index, isQuick: flags.routines }))
      .filter(isWanted),
  );
}
const hasReached = (flags.platforms ? reportPlatforms : report)([...savedResults().values()]);
process.exitCode = (flags.report || typeCheck(folder)) && hasReached ? 0 : 1;
