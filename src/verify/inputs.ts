// A lock is often proved on another machine than the one that wrote it, where things may be in other places.
import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import type { Lock } from '../lock/lock.js';
import { inputsOf } from '../lock/paths.js';
import { verifying } from '../model/catalogue/verify.js';
import { HbindError } from '../model/diagnostic.js';
import type { Inputs } from '../pipeline.js';
import { targetNamed } from '../target/targets.js';

/**
 * The lock's inputs, with folders and macros added from `given`, and with its headers and sysroot in their place.
 * The lock's libraries are left out: they are looked for by the names that the bindings load.
 */
export function amendedInputs(lock: Lock, lockPath: string, given: Partial<Inputs>): Inputs {
  if (given.target && targetNamed(given.target) !== targetNamed(lock.target))
    throw new HbindError(verifying.targetIsLocked(lock.target, given.target));
  if (given.only || given.exclude || given.all || given.signatures) throw new HbindError(verifying.selectionIsLocked());

  const locked = inputsOf(lock, lockPath);
  const path = (name: string): string => resolve(given.cwd ?? '.', name);
  const fileOrName = (name: string): string => (/[./\\]/.test(name) && existsSync(path(name)) ? path(name) : name);
  const folders = (key: 'includeDirs' | 'systemIncludeDirs' | 'libraryDirs'): string[] => [
    ...(given[key] ?? []).map(path),
    ...(locked[key] ?? []),
  ];
  const added = (key: 'defines' | 'undefines' | 'packages'): string[] => [
    ...(locked[key] ?? []),
    ...(given[key] ?? []),
  ];
  return {
    ...locked,
    // A config's rules can keep more than the filters do, so all is read.
    only: locked.only && ['*', ...locked.only],
    exclude: undefined,
    headers: given.headers?.length ? given.headers.map(fileOrName) : locked.headers,
    includeDirs: folders('includeDirs'),
    systemIncludeDirs: folders('systemIncludeDirs'),
    libraryDirs: folders('libraryDirs'),
    forcedIncludes: [...(locked.forcedIncludes ?? []), ...(given.forcedIncludes ?? []).map(fileOrName)],
    defines: added('defines'),
    undefines: added('undefines'),
    packages: added('packages'),
    libraries: given.libraries?.map(fileOrName),
    sysroot: given.sysroot ? path(given.sysroot) : locked.sysroot,
  };
}
