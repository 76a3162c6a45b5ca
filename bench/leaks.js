// Runs each program of examples/ ten thousand times in one process. It fails if C's heap or JavaScript's goes on growing.
// Usage: node bench/leaks.js [rounds [example...]]
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { EXAMPLES, setUp, transpile } from '../test/support/examples.js';
import { cli } from '../test/support/bindings.js';
import { output } from '../test/support/tools.js';

const [rounds = '10000', ...names] = process.argv.slice(2);
/** The least that one allocation in each round would take. */
const MOST_BYTES_PER_ROUND = 32;

/** Compiled code comes and goes in the same heap for many thousands of rounds, and would pass for a leak or hide one. */
const FLAGS = ['--expose-gc', '--no-opt', '--no-sparkplug', '--no-flush-bytecode'];

const driver = (rounds) => `
  import { readdirSync, rmSync } from 'node:fs';
  import { mallinfo2 } from './malloc.mjs';

  async function usedAfter(count: number) {
    for (let i = 0; i < count; i++) {
      round();
      for (const name of readdirSync('.')) if (name.startsWith('repo-')) rmSync(name, { recursive: true });
      if (i % 100 === 0) await new Promise(setImmediate);
    }
    for (let i = 0; i < 4; i++) await new Promise((resolve) => setTimeout(resolve, 20, gc()));
    return [Number(mallinfo2().uordblks), process.memoryUsage().heapUsed];
  }
  console.log = () => {};
  // The first rounds are for the compiler and the caches.
  await usedAfter(${rounds} / 4);
  const samples = [];
  while (samples.length < 10) samples.push(await usedAfter(${rounds} / 10));
  process.stdout.write(JSON.stringify(samples));`;

/** Of C's heap and JavaScript's, in bytes a round. */
async function growth({ program }, cwd, count) {
  const [, imports, body] = /^((?:import .*\n)+)([^]*)/.exec(program);
  writeFileSync(join(cwd, 'rounds.js'), await transpile(`${imports} function round() {${body}} ${driver(count)}`));
  const samples = JSON.parse(output(process.execPath, [...FLAGS, 'rounds.js'], { cwd }));
  // Hash tables grow and shrink in steps, so the least of each half is compared.
  const least = (half, heap) => Math.min(...half.map((sample) => sample[heap]));
  return [0, 1].map((heap) =>
    Math.round((least(samples.slice(5), heap) - least(samples.slice(0, 5), heap)) / (count / 2)),
  );
}

const grows = (figures) => Math.max(...figures) >= MOST_BYTES_PER_ROUND;

const rows = {};
for (const example of EXAMPLES.filter(({ name }) => names.length === 0 || names.includes(name))) {
  const cwd = setUp(example);
  output(process.execPath, [cli, 'generate', 'malloc.h', '-o', 'malloc.mjs'], { cwd });
  let count = Number(rounds);
  let figures = await growth(example, cwd, count);
  // The runtime's index of addresses levels off only after some tens of thousands of buffers.
  if (grows(figures)) figures = await growth(example, cwd, (count *= 10));
  rows[example.name] = { rounds: count, "C's heap, bytes per round": figures[0], "JavaScript's": figures[1] };
  if (grows(figures)) process.exitCode = 1;
}
console.table(rows);
