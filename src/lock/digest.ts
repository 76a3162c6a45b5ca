// What ties a module to the lock that was written with it.
import { createHash } from 'node:crypto';
import { declarationsText } from './format.js';
import type { Lock } from './lock.js';

/** Comments, and all that a formatter or a checkout may change: spacing, quotes, optional punctuation and digits' case. */
const LAYOUT = /^[ \t]*\/\*[^]*?\*\/|^[ \t]*\/\/.*|[\s'"(),;|\\]+/gm;

/** It covers the lock too, so that a merge can't pair this line of one branch with the declarations of another. */
export function digestOf(moduleText: string, lock: Lock): string {
  const code = moduleText.replace(LAYOUT, '').toLowerCase();
  return createHash('sha256').update(code).update(declarationsText(lock)).digest('hex').slice(0, 16);
}
