import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const ROOT = fileURLToPath(new URL('../..', import.meta.url));
/** What tsc writes: a module and its declarations for each source file. Unit tests import these. */
export const COMPILED = join(ROOT, 'dist/src');
/** What ships. */
export const LIB = join(ROOT, 'dist/lib');
