import { resolve } from 'node:path';
import type { OutputFile } from '../files.js';
import { locks } from '../model/catalogue/lock.js';
import { HbindError } from '../model/diagnostic.js';
import type { Inputs, Reading } from '../pipeline.js';
import { formatLock } from './format.js';
import { lockOf } from './lock-of.js';

/** The lock as a file, to be written together with `bindings`. */
export function lockFile(
  reading: Reading,
  inputs: Inputs,
  lockPath: string,
  bindings: readonly OutputFile[],
): OutputFile {
  const path = resolve(inputs.cwd ?? '.', lockPath);
  if (bindings.some((file) => file.path === path)) throw new HbindError(locks.lockIsOutput(lockPath));
  if (reading.api.files.includes(path)) throw new HbindError(locks.lockIsHeader(lockPath));
  return { path, text: formatLock(lockOf(reading, inputs, lockPath)) };
}
