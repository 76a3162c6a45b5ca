// Runs `sync` again whenever a file that it read has changed. The files are polled, which unlike the system's
// notifications follows one that an editor or a package manager replaces, and one that does not exist yet.
import { statSync } from 'node:fs';
import { resolve } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { HbindError } from '../model/diagnostic.js';
import { configPathOf, sync, type Synced, type SyncOptions } from './sync.js';

const INTERVAL_MS = 200;

/** After an error, what mends it may be a file that nobody can name yet, such as a missing include. */
const POLLS_BETWEEN_RETRIES = 10;

/** When each file last changed in any way; 0 for one that is not there. */
const timesOf = (paths: readonly string[]): number[] =>
  paths.map((path) => statSync(path, { throwIfNoEntry: false })?.ctimeMs ?? 0);

/** Waits for a change, and then for the files to hold still, since an upgrade replaces many. */
async function untilChanged(paths: readonly string[], since: number, mostPolls: number): Promise<void> {
  let last = timesOf(paths);
  // One may have changed while it was being read. A time in the future is a wrong clock.
  let hasChanged = last.some((time) => time >= since && time <= Date.now() + 1);
  for (let polls = 0; hasChanged || polls < mostPolls; polls++) {
    await sleep(INTERVAL_MS);
    const next = timesOf(paths);
    const isStill = next.join() === last.join();
    if (hasChanged && isStill) return;
    hasChanged ||= !isStill;
    last = next;
  }
}

/** The outcome of each run, without end. An error is given once, until it changes. */
export async function* watch(options: SyncOptions): AsyncGenerator<Synced | HbindError> {
  const config = configPathOf(options);
  let sources: readonly string[] = [config];
  let lastError: string | undefined;
  for (;;) {
    const startedAt = Date.now();
    const outcome = await sync({ ...options, config }).catch((error: unknown) => {
      if (error instanceof HbindError) return error;
      throw error;
    });
    const error = outcome instanceof HbindError ? outcome : undefined;
    if (!error) sources = (outcome as Synced).sources;
    if (!error || error.message !== lastError) yield outcome;
    lastError = error?.message;
    const culprits = error?.diagnostic.place ? [resolve(error.diagnostic.place.file)] : [];
    await untilChanged([...sources, ...culprits], startedAt, error ? POLLS_BETWEEN_RETRIES : Infinity);
  }
}
