// A lock's paths start from its own folder, so that it works from anywhere and after the project has moved.
import { existsSync, statSync } from 'node:fs';
import { dirname, isAbsolute, relative, resolve, sep } from 'node:path';
import type { Library } from '../model/api.js';
import { resolvePath, wayFrom } from '../support/paths.js';
import type { Inputs } from '../pipeline/read.js';
import type { Lock, LockedInputs } from './lock.js';

function isInside(path: string, folder: string): boolean {
  const way = relative(folder, path);
  return dirname(folder) !== folder && way.split(sep)[0] !== '..' && !isAbsolute(way);
}

export class LockPaths {
  private readonly cwd: string;
  private readonly folder: string;

  constructor(lockPath: string, cwd = '.') {
    this.cwd = resolve(cwd);
    this.folder = dirname(resolvePath(this.cwd, lockPath));
  }

  fromLock(path: string): string {
    const way = wayFrom(this.folder, resolvePath(this.cwd, path));
    return isAbsolute(way) || /^\.\.(\/|$)/.test(way) ? way : way === '' ? '.' : `./${way}`;
  }

  /** An absolute path stays so, unless it leads into the project. */
  private readonly path = (path: string): string => {
    const project = isInside(this.folder, this.cwd) ? this.cwd : this.folder;
    return isAbsolute(path) && !isInside(path, project) ? path : this.fromLock(path);
  };

  /** A header or a library may also be given by a name that is searched for. */
  private readonly fileOrName = (name: string): string =>
    statSync(resolve(this.cwd, name), { throwIfNoEntry: false })?.isFile() ? this.path(name) : name;

  /** A folder of headers and a glob are paths too, if they start at something that is there. */
  private readonly header = (name: string): string => {
    const start = name.replace(/[^/]*[*?[{].*/, '');
    return name !== '-' && existsSync(resolve(this.cwd, start)) ? this.path(name) : name;
  };

  library({ name, location }: Library): string {
    return location === 'system' ? name : location === 'absolute' ? this.path(name) : this.fromLock(name);
  }

  inputs(inputs: Inputs): LockedInputs {
    const all: LockedInputs = {
      headers: inputs.headers.map(this.header),
      includeDirs: inputs.includeDirs?.map(this.path),
      systemIncludeDirs: inputs.systemIncludeDirs?.map(this.path),
      quoteIncludeDirs: inputs.quoteIncludeDirs?.map(this.path),
      afterIncludeDirs: inputs.afterIncludeDirs?.map(this.path),
      frameworkDirs: inputs.frameworkDirs?.map(this.path),
      compilerFlags: inputs.compilerFlags,
      requires: inputs.requires,
      forcedIncludes: inputs.forcedIncludes?.map(this.fileOrName),
      defines: inputs.defines,
      undefines: inputs.undefines,
      libraries: inputs.libraries?.map((name) => (/[./\\]/.test(name) ? this.fileOrName(name) : name)),
      libraryDirs: inputs.libraryDirs?.map(this.path),
      packages: inputs.packages,
      sysroot: inputs.sysroot && this.path(inputs.sysroot),
      only: inputs.only,
      exclude: inputs.exclude,
      all: inputs.all,
      signatures: inputs.signatures,
      shim: inputs.shim && this.path(inputs.shim),
      opaque: inputs.opaque,
    };
    const given = Object.entries(all).filter(([, value]) => (Array.isArray(value) ? value.length > 0 : value));
    return { headers: all.headers, ...Object.fromEntries(given) };
  }
}

/** The inputs with which the lock was made. */
export const inputsOf = ({ inputs, target }: Lock, lockPath: string): Inputs => ({
  ...inputs,
  target,
  cwd: dirname(resolvePath('.', lockPath)),
});
