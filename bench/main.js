// Runs the benchmarks, each beside its peer, and prints the medians with their ratios and limits.
// Exit 0: every row is within its limit. Exit 1: one is over. Exit 2: one could not run.
import { availableParallelism, cpus } from 'node:os';
import { parseArgs } from 'node:util';
import { CALL_BENCHMARK } from './calls.js';
import { ROUTINE_BENCHMARK } from './routines.js';
import { FRIENDLY_BENCHMARK } from './friendly.js';
import { JOB_BENCHMARK } from './jobs.js';
import { missingOf } from './needs.js';
import { PROCESS_BENCHMARKS } from './processes.js';

const BENCHMARKS = [...PROCESS_BENCHMARKS, CALL_BENCHMARK, ROUTINE_BENCHMARK, FRIENDLY_BENCHMARK, JOB_BENCHMARK];

const USAGE = `Usage: npm run bench -- [NAME...] [--row TEXT] [--runs N] [--cpu] [--json]

  NAME        any part of: ${BENCHMARKS.map(({ id }) => id).join(', ')}
  --row TEXT  of calls, routines, friendly and jobs, only the rows whose names match this regular expression
  --runs N    runs of each process (default: 5)
  --cpu       compare processes by CPU time, which holds up better than wall time on a busy machine
  --json      print the rows as JSON`;

function refuse(message) {
  console.error(`${message}\n\n${USAGE}`);
  process.exit(2);
}

function readArguments() {
  const flag = { type: 'boolean' };
  const options = {
    row: { type: 'string', default: '' },
    runs: { type: 'string', default: '5' },
    cpu: flag,
    json: flag,
    help: flag,
  };
  try {
    return parseArgs({ options, allowPositionals: true });
  } catch (error) {
    return refuse(error.message);
  }
}

const isWithin = ({ ratio, limit = Infinity }) => ratio <= limit;

function printTable(rows) {
  const amount = (value, unit) => `${value.toFixed(value < 10 ? 1 : 0)} ${unit}`;
  const cells = rows.map((row) => [
    row.name,
    amount(row.hbind, row.unit),
    row.peer,
    amount(row.theirs, row.unit),
    row.ratio.toFixed(2),
    row.limit === undefined ? '' : `${row.limit}${isWithin(row) ? '' : ' (over)'}`,
  ]);
  const head = ['', 'hbind', 'peer', "peer's", 'ratio', 'limit'];
  const widths = head.map((_, i) => Math.max(3, ...[head, ...cells].map((line) => line[i].length)));
  for (const line of [head, widths.map((width) => '-'.repeat(width)), ...cells]) {
    console.log(`| ${line.map((cell, i) => cell.padEnd(widths[i])).join(' | ')} |`);
  }
}

const { values: flags, positionals: names } = readArguments();
if (flags.help) {
  console.log(USAGE);
  process.exit(0);
}
if (!/^[1-9]\d*$/.test(flags.runs)) refuse(`--runs takes a count, not ${flags.runs}`);
for (const name of names) if (!BENCHMARKS.some(({ id }) => id.includes(name))) refuse(`No benchmark matches ${name}.`);

process.on('uncaughtException', (error) => {
  console.error(error);
  process.exit(2);
});

const rows = [];
const lacking = new Set();
for (const { id, needs, run } of BENCHMARKS) {
  if (names.length > 0 && !names.some((name) => id.includes(name))) continue;
  const missing = missingOf(needs);
  for (const name of missing) lacking.add(name);
  console.error(missing.length > 0 ? `${id}: skipped, for want of ${missing.join(', ')}` : `${id}...`);
  if (missing.length > 0) continue;
  for (const row of await run({ runs: Number(flags.runs), cpu: flags.cpu, only: flags.row }))
    rows.push({ ...row, ratio: row.hbind / row.theirs });
}

if (flags.json) {
  console.log(JSON.stringify(rows, null, 2));
} else {
  const clock = flags.cpu ? 'CPU' : 'wall';
  console.log(
    `\n${cpus()[0]?.model}, ${availableParallelism()} cores, Node.js ${process.versions.node}, ${clock} time\n`,
  );
  printTable(rows);
}
if (lacking.size > 0) console.error(`\nTo run the rest: sudo apt-get install ${[...lacking].join(' ')}`);
process.exitCode = lacking.size > 0 ? 2 : rows.every(isWithin) ? 0 : 1;
