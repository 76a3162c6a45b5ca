// A lock is often proved on another machine than the one that wrote it, where things may be in other places.
import { existsSync } from 'node:fs';
import { FOLDER_KEYS, joinFlags, readFlags } from '../flags/read.js';
import type { Lock } from '../lock/lock.js';
import { inputsOf } from '../lock/paths.js';
import { verifying } from '../model/catalogue/verify.js';
import { HbindError } from '../model/diagnostic.js';
import { resolvePath } from '../support/paths.js';
import type { Inputs } from '../pipeline/read.js';
import { targetNamed } from '../target/targets.js';

/**
 * The lock's inputs, with folders and macros added from `given`, and with its headers and sysroot in their place.
 * The lock's libraries are left out: they are looked for by the names that the bindings load.
 */
export function amendedInputs(lock: Lock, lockPath: string, typed: Partial<Inputs>): Inputs {
  const given = {
    ...typed,
    ...joinFlags({ ...typed, compilerFlags: [] }, readFlags(typed.compilerFlags ?? [], typed.cwd ?? '.')),
  };
  if (given.target && targetNamed(given.target) !== targetNamed(lock.target))
    throw new HbindError(verifying.targetIsLocked(lock.target, given.target));
  if (given.only || given.exclude || given.all || given.signatures) throw new HbindError(verifying.selectionIsLocked());

  const locked = inputsOf(lock, lockPath);
  const path = (name: string): string => resolvePath(given.cwd ?? '.', name);
  const fileOrName = (name: string): string => (/[./\\]/.test(name) && existsSync(path(name)) ? path(name) : name);
  const folders = (key: (typeof FOLDER_KEYS)[number]): string[] => [
    ...(given[key] ?? []).map(path),
    ...(locked[key] ?? []),
  ];
  const added = (key: 'defines' | 'undefines' | 'packages' | 'compilerFlags'): string[] => [
    ...(locked[key] ?? []),
    ...(given[key] ?? []),
  ];
  return {
    ...locked,
    // A config's rules can keep more than the filters do, so all is read.
    only: locked.only && ['*', ...locked.only],
    exclude: undefined,
    headers: given.headers?.length ? given.headers.map(fileOrName) : locked.headers,
    ...Object.fromEntries(FOLDER_KEYS.map((key) => [key, folders(key)])),
    compilerFlags: added('compilerFlags'),
    compileCommands: given.compileCommands && path(given.compileCommands),
    requires: undefined,
    forcedIncludes: [...(locked.forcedIncludes ?? []), ...(given.forcedIncludes ?? []).map(fileOrName)],
    defines: added('defines'),
    undefines: added('undefines'),
    packages: added('packages'),
    libraries: given.libraries?.map(fileOrName),
    sysroot: given.sysroot ? path(given.sysroot) : locked.sysroot,
  };
}
