// The process that runs trials: `verify-runner.js FOLDER FIRST`. It writes a line to descriptor 3 when it is ready, and
// then one for each verdict, so its parent knows which trial a crash belongs to.
import { readFileSync, writeSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { Script } from 'node:vm';
import type { Library } from '../../../runtime/index.js';
import type { Trial, Verdict } from '../trial.js';
import { tryCall } from './calls.js';
import { Probe, type Subject } from './probe.js';
import { tryRoutine } from './routines.js';

/** For one trial, in milliseconds. */
const TIME_LIMIT = 1000;

const [folder, first] = process.argv.slice(2);
const trials: Trial[] = JSON.parse(readFileSync(join(folder, 'trials.json'), 'utf8'));
const module: { $lib: Library; $trials: (() => Subject)[] } = await import(
  pathToFileURL(join(folder, 'module.mjs')).href
);
const probe = new Probe(module.$lib);
const report = (verdict: Verdict | 'ready'): number => writeSync(3, `${JSON.stringify(verdict)}\n`);
const limited = new Script('trial()');
report('ready');

for (let index = Number(first); index < trials.length; index++) {
  const [trial, subject] = [trials[index], module.$trials[index]];
  try {
    if (trial.kind === 'call') report(tryCall(trial, subject(), probe));
    else {
      Reflect.set(globalThis, 'trial', () => tryRoutine(trial, subject(), probe));
      report(limited.runInThisContext({ timeout: TIME_LIMIT }));
    }
  } catch (error) {
    const isStuck = Object(error).code === 'ERR_SCRIPT_EXECUTION_TIMEOUT';
    report({ kind: 'untried', why: isStuck ? 'it does not end on the samples' : Object(error).message });
    // It was cut off at any point, perhaps inside the runtime.
    if (isStuck) break;
  }
}
