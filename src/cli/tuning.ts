// Generating runs a lot of code a few thousand times each. V8's optimiser would spend longer on its thorough passes
// than the whole run takes, and the result would come too late. Changing a flag also costs Node.js its own compiled
// start-up code, so a short run is left alone.
import { createRequire } from 'node:module';
import { watchProgress } from '../progress.js';

const LONG_STEP_MS = 60;
const FLAGS = '--no-turbo-inlining --no-turbo-escape --no-turbo-loop-peeling --no-turbo-load-elimination';

export function tuneForLongRuns(): void {
  if (process.versions.bun ?? process.versions.deno) return;
  let [since, isTuned] = [Infinity, false];
  watchProgress(() => {
    if (!isTuned && Date.now() - since > LONG_STEP_MS) {
      isTuned = true;
      (createRequire(import.meta.url)('node:v8') as typeof import('node:v8')).setFlagsFromString(FLAGS);
    }
    since = Date.now();
  });
}
