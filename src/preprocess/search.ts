// Finding headers, in GCC's order: for `"name"` the including file's own folder; then -I, -isystem and the target's
// folders. `#include_next` goes on from the folder after the one that held the including file.
import { dirname, isAbsolute, posix, resolve, sep } from 'node:path';
import { problems } from '../model/catalogue/preprocess.js';
import type { Problem } from '../model/diagnostic.js';
import { type SystemFolder, systemFolders } from '../target/include-folders.js';
import { isCxxHeader } from './cxx-headers.js';
import { type DiskEntry, Files, identity, statEntry } from './files.js';
import type { PreprocessOptions } from './preprocessed.js';
import { errorAt, type Position, type Source, type SourceNames } from './source.js';

interface Folder {
  readonly path: string;
  /** As the user gave it. */
  readonly shownPath: string;
  readonly role: SystemFolder['role'] | 'user';
}

export interface Found extends SourceNames {
  readonly entry: DiskEntry;
  /** The index of the folder where an `#include_next` in it starts; -1 if it was not found by searching. */
  readonly nextFolder: number;
}

export interface HeaderName {
  readonly name: string;
  readonly isQuoted: boolean;
}

export class HeaderSearch {
  readonly files: Files;
  private readonly folders: readonly Folder[];
  private readonly results = new Map<string, Found | null>();

  constructor(private readonly options: PreprocessOptions) {
    this.files = new Files(options.target.os === 'windows');
    this.folders = searchPath(options);
  }

  /** A header from the command line: a path if there is such a file, and otherwise an include name. */
  findRoot(name: string): Found {
    const path = resolve(this.options.cwd, name);
    const entry = statEntry(path);
    const isIncludeName = !isAbsolute(name) && !/^\.\.?[/\\]/.test(name);
    const isPath = entry !== null && !entry.stats.isDirectory();
    const included = !isPath && isIncludeName ? this.find({ name, isQuoted: false }, null, false) : null;
    if (included) return included;
    if (entry) {
      const isSystem = this.folders.some((folder) => folder.role !== 'user' && path.startsWith(folder.path + sep));
      return { entry, path, name, shownPath: name, isSystem, nextFolder: -1 };
    }
    if (!isIncludeName) throw errorAt(null, problems.fileNotFound(name));
    throw errorAt(null, this.notFound(name, [this.options.cwd], problems.headerNotFound));
  }

  find(header: HeaderName, from: Found | null, isNext: boolean): Found | null {
    const name = this.options.target.os === 'windows' ? header.name.replaceAll('\\', '/') : header.name;
    const first = isNext && from ? from.nextFolder : -1;
    const beside = header.isQuoted && first < 0 ? from : null;
    const key = `${beside ? dirname(beside.path) : first}\0${name}`;
    let found = this.results.get(key);
    if (found === undefined) {
      if (isAbsolute(name)) found = this.probe(name, { name, shownPath: name, isSystem: false }, -1);
      else found = (beside && this.findBeside(name, beside)) ?? this.findInFolders(name, Math.max(first, 0));
      this.results.set(key, found);
    }
    return found;
  }

  read(found: Found, at: Position | null): Source {
    return this.files.read(found.entry, found, at);
  }

  /** Why an `#include` in `from` failed. */
  missing({ name, isQuoted }: HeaderName, from: Found | null): Problem {
    if (isAbsolute(name)) return problems.fileNotFound(name);
    return this.notFound(name, isQuoted && from ? [dirname(from.shownPath)] : [], problems.includeNotFound);
  }

  private notFound(name: string, first: string[], problem: typeof problems.headerNotFound): Problem {
    if (isCxxHeader(name)) return problems.cxxInclude(name);
    const { target, includeDirs = [], systemIncludeDirs = [] } = this.options;
    const system = this.folders.filter((folder) => folder.role !== 'user');
    const looked = [...new Set([...first, ...includeDirs, ...systemIncludeDirs, ...system.map(({ path }) => path)])];
    const hasLibrary = system.some((folder) => folder.role === 'library');
    return hasLibrary ? problem(name, looked) : problems.targetHeadersNotFound(name, target.triple, looked);
  }

  private findBeside(name: string, from: Found): Found | null {
    const sibling = (path: string): string => posix.join(posix.dirname(path.replaceAll(sep, '/')), name);
    const names = { name: sibling(from.name), shownPath: sibling(from.shownPath), isSystem: from.isSystem };
    // Not normalised, since `..` after a symbolic link is for the system to resolve.
    return this.probe(dirname(from.path) + sep + name, names, 0);
  }

  private findInFolders(name: string, first: number): Found | null {
    for (let index = first; index < this.folders.length; index++) {
      const { path, shownPath, role } = this.folders[index];
      // A compiler's folder never stands in for a header of ours, not even behind `#include_next`.
      if (role === 'compiler' && this.isOurs(name)) continue;
      const inner = role === 'frameworks' ? name.replace('/', '.framework/Headers/') : name;
      const names = { name: posix.normalize(name), shownPath: `${shownPath}/${inner}`, isSystem: role !== 'user' };
      const found = this.probe(path + sep + inner, names, index + 1);
      if (found) return found;
    }
    return null;
  }

  private isOurs(name: string): boolean {
    return this.folders.some(({ role, path }) => role === 'freestanding' && statEntry(path + sep + name));
  }

  private probe(path: string, names: Omit<SourceNames, 'path'>, nextFolder: number): Found | null {
    const entry = this.files.lookUp(path);
    return entry && !entry.stats.isDirectory() ? { ...names, path: entry.path, entry, nextFolder } : null;
  }
}

/** The folders that exist, once each. As in GCC, one that is named twice keeps its place as a system folder. */
function searchPath({ target, cwd, sysroot, includeDirs = [], systemIncludeDirs = [] }: PreprocessOptions): Folder[] {
  const root = sysroot === undefined ? undefined : resolve(cwd, sysroot);
  if (root && !statEntry(root)?.stats.isDirectory()) throw errorAt(null, problems.sysrootNotFound(sysroot!));

  const seen = new Set<string>();
  const isNew = ({ path }: Folder): boolean => {
    const entry = statEntry(path);
    if (!entry?.stats.isDirectory() || seen.has(identity(entry))) return false;
    seen.add(identity(entry));
    return true;
  };
  const given = (folder: string): Folder => ({
    path: resolve(cwd, folder),
    shownPath: folder.replace(/[/\\]+$/, ''),
    role: 'user',
  });
  const system = systemFolders(target, root)
    .map(({ path, role }): Folder => ({ path, shownPath: path, role }))
    .filter(isNew);
  const userSystem = systemIncludeDirs.map(given).filter(isNew);
  return [...includeDirs.map(given).filter(isNew), ...userSystem, ...system];
}
