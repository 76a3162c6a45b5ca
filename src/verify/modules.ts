// A lock speaks for the module that was written with it, and for no other.
import { readFileSync, statSync } from 'node:fs';
import { dirname, relative } from 'node:path';
import { digestOf } from '../lock/digest.js';
import type { Lock } from '../lock/lock.js';
import { mismatches, unchecked } from '../model/catalogue/verify.js';
import { resolvePath } from '../support/paths.js';
import type { Findings } from './findings.js';

/** Gives the number of modules that were compared. */
export function checkModules(lock: Lock, lockPath: string, findings: Findings): number {
  if (!lock.modules) findings.unchecked.push({ name: 'the generated module', ...unchecked.noModuleRecorded() });
  let compared = 0;
  for (const { path, digest } of lock.modules ?? []) {
    const file = resolvePath(dirname(resolvePath('.', lockPath)), path);
    const name = relative('.', file);
    if (!statSync(file, { throwIfNoEntry: false })?.isFile()) {
      findings.unchecked.push({ name, ...unchecked.moduleAbsent() });
      continue;
    }
    const actual = digestOf(readFileSync(file, 'utf8'), lock);
    if (actual !== digest)
      findings.mismatches.push({ name, what: 'module', expected: digest, actual, ...mismatches.staleModule(name) });
    compared++;
  }
  return compared;
}
