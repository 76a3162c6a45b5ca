import type { OutputFile } from '../support/files.js';
import { locks } from '../model/catalogue/lock.js';
import { HbindError } from '../model/diagnostic.js';
import { resolvePath } from '../support/paths.js';
import type { Reading } from '../pipeline/read.js';
import { formatLock } from './format.js';
import { lockOf } from './lock-of.js';

/** The lock as a file, to be written together with `bindings`, of which the first is the module if it is written. */
export function lockFile(
  reading: Reading,
  lockPath: string,
  bindings: readonly OutputFile[],
  hasModule: boolean,
): OutputFile {
  const path = resolvePath(reading.compilation.cwd, lockPath);
  if (bindings.some((file) => file.path === path)) throw new HbindError(locks.lockIsOutput(lockPath));
  if (reading.api.files.includes(path)) throw new HbindError(locks.lockIsHeader(lockPath));
  return { path, text: formatLock(lockOf(reading, path, bindings.slice(0, Number(hasModule)))) };
}
