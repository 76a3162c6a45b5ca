// npm run sweep:programs [-- [--csmith | --macros | --kernels] [--from SEED] [--count N] [--eager] [--typed]]
//
// Holds translations of random programs against gcc; docs/macros.md has the method. What fails stays in .sweep/programs/.
// `--typed` also writes each translation as TypeScript, and keeps it there. `--eager` has the engine optimise early, as it
// always does for `--kernels`.
import { fork } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, rmSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { parseArgs } from 'node:util';
import { compare } from './compare.js';
import { CSMITH_HEADERS, csmithProgram } from './csmith.js';
import { randomKernels } from './kernels.js';
import { compareMacros } from './macro-calls.js';
import { randomMacro } from './macros.js';
import { randomProgram } from './program.js';

/** A process can't unload a module, so each takes only so many programs. */
const BATCH = 25;
const MOST_SKIPPED = 0.03;
const WARM_UP_CALLS = 300;
const PROGRAMS = { random: randomProgram, csmith: csmithProgram, kernels: randomKernels };

/** With these the engine optimises a function after a few calls, and at the same point in each run. */
const EAGER = [
  '--no-concurrent-recompilation',
  parseInt(process.versions.node) > 20 ? '--invocation-count-for-turbofan=30' : '--interrupt-budget=1000',
];

const { values: flags } = parseArgs({
  options: {
    csmith: { type: 'boolean' },
    macros: { type: 'boolean' },
    kernels: { type: 'boolean' },
    eager: { type: 'boolean' },
    typed: { type: 'boolean' },
    from: { type: 'string', default: '1' },
    count: { type: 'string', default: '2000' },
  },
});
const folder = fileURLToPath(new URL('../../.sweep/programs', import.meta.url));
const [from, count] = [Number(flags.from), Number(flags.count)];

const kind = Object.keys(PROGRAMS).find((each) => flags[each]) ?? 'random';

async function runMacros() {
  const seeds = Array.from({ length: count }, (_, index) => from + index);
  const results = await compareMacros(seeds.map(randomMacro), flags.eager ? WARM_UP_CALLS : 0);
  for (const result of results) process.send({ name: 'a call', ...result });
}

async function runBatch() {
  for (let seed = from; seed < from + count; seed++) {
    const name = `${kind}_${seed}`;
    const result = await compare(folder, name, PROGRAMS[kind](seed), {
      includeDirs: flags.csmith ? [CSMITH_HEADERS] : [],
      typed: flags.typed,
    });
    const isKept = result.status === 'wrong' || result.status === 'skipped';
    for (const ending of isKept ? [] : ['h', 'h.out', 'mjs', 'd.mts'])
      rmSync(join(folder, `${name}.${ending}`), { force: true });
    process.send({ name, ...result });
  }
}

async function runAll() {
  mkdirSync(folder, { recursive: true });
  const totals = { same: 0, wrong: 0, skipped: 0, discarded: 0 };
  const starts = Array.from({ length: Math.ceil(count / BATCH) }, (_, index) => from + index * BATCH).values();
  const lane = async () => {
    for (const start of starts) {
      const range = ['--from', start, '--count', Math.min(BATCH, from + count - start)];
      const worker = fork(fileURLToPath(import.meta.url), [...process.argv.slice(2), ...range], {
        execArgv: flags.eager || flags.kernels ? EAGER : [],
      });
      worker.on('message', ({ name, status, detail }) => {
        totals[status]++;
        if (detail) console.log(`${name} is ${status}: ${detail}`);
      });
      const [code] = await once(worker, 'close');
      if (code !== 0) console.log(`the programs from ${start} on ended their process (${++totals.wrong} wrong so far)`);
    }
  };
  await Promise.all(Array.from({ length: availableParallelism() }, lane));
  console.log(
    Object.entries(totals)
      .map(([status, total]) => `${total} ${status}`)
      .join(', '),
  );
  process.exitCode = totals.wrong === 0 && totals.skipped < MOST_SKIPPED * count ? 0 : 1;
}

await (!process.send ? runAll() : flags.macros ? runMacros() : runBatch());
