// Whole processes, measured in turns so that a change in the machine's load falls on all of them alike.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { output, scratch } from '../test/support/tools.js';

export const GNU_TIME = '/usr/bin/time';

export const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];

/** Bash's `time` has milliseconds, and GNU time's only hundredths; GNU time has the peak memory. */
const TIMED = `TIMEFORMAT='%3R %3U %3S'; { time "$@" >/dev/null 2>&3; } 3>&2 2>&1`;

/** These would have every Node.js process do other work first: loading certificates can double its start-up. */
const UNSET = { NODE_EXTRA_CA_CERTS: undefined, NODE_OPTIONS: undefined };

function measureOnce({ command, cwd = scratch(), env }, { cpu }) {
  const peakFile = join(cwd, 'peak-memory');
  const args = ['-c', TIMED, 'bash', GNU_TIME, '-f', '%M', '-o', peakFile, ...command];
  const printed = output('bash', args, { cwd, env: { ...process.env, ...UNSET, LC_ALL: 'C', ...env } });
  const [wall, user, system] = printed.split(' ').map(Number);
  return { ms: (cpu ? user + system : wall) * 1000, MB: Number(readFileSync(peakFile, 'utf8')) / 1024 };
}

/** The median time and peak memory of each process. Without a `cwd`, each run starts in an empty folder. */
export function measure(processes, settings) {
  const rounds = Array.from({ length: settings.runs }, () => processes.map((each) => measureOnce(each, settings)));
  return processes.map((_, i) => ({
    ms: median(rounds.map((round) => round[i].ms)),
    MB: median(rounds.map((round) => round[i].MB)),
  }));
}
