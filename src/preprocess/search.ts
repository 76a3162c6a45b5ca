// Finding headers, in GCC's order: for `"name"` the including file's own folder and -iquote; then -I, -isystem, the
// target's folders and -idirafter. `#include_next` goes on from the folder after the one that held the including file.
import { dirname, isAbsolute, posix, resolve, sep } from 'node:path';
import { problems } from '../model/catalogue/preprocess.js';
import type { Problem } from '../model/diagnostic.js';
import { type SystemFolder, systemFolders } from '../target/include-folders.js';
import { isCxxHeader } from './cxx-headers.js';
import { type DiskEntry, Files, identity, statEntry } from './files.js';
import type { PreprocessOptions } from './preprocessed.js';
import { headersMatching } from './roots.js';
import { errorAt, type Position, type Source, type SourceNames } from './source.js';

interface Folder {
  readonly path: string;
  /** As the user gave it. */
  readonly shownPath: string;
  readonly role: SystemFolder['role'] | 'user';
  /** For `"name"` alone. These come first. */
  readonly isForQuotes?: boolean;
  /** It is the user's, and holds frameworks. */
  readonly hasFrameworks?: boolean;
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

/** `Security/SecKey.h` is `Security.framework/Headers/SecKey.h`. */
const inFramework = (name: string): string[] =>
  name.includes('/') ? ['Headers', 'PrivateHeaders'].map((part) => name.replace('/', `.framework/${part}/`)) : [];

export class HeaderSearch {
  readonly files: Files;
  private readonly folders: readonly Folder[];
  private readonly firstForBrackets: number;
  private readonly results = new Map<string, Found | null>();

  constructor(private readonly options: PreprocessOptions) {
    this.files = new Files(options.target.os === 'windows');
    this.folders = searchPath(options);
    this.firstForBrackets = this.folders.filter(({ isForQuotes }) => isForQuotes).length;
  }

  /** The headers that a folder or a glob stands for, here or else in an include folder. Undefined for one header. */
  listRoots(name: string): string[] | undefined {
    const entry = statEntry(resolve(this.options.cwd, name));
    if (entry && !entry.stats.isDirectory()) return undefined;
    if (!isAbsolute(name) && this.find({ name, isQuoted: false }, null, false)) return undefined;
    const starts = [
      this.options.cwd,
      ...(entry || /^\.\.?[/\\]/.test(name) ? [] : this.folders.map(({ path }) => path)),
    ];
    for (const start of starts) {
      const found = headersMatching(name, start);
      if (found.length > 0) return found;
    }
    if (entry || name.includes('*')) throw errorAt(null, problems.noHeadersIn(name));
    return undefined;
  }

  /** Standard input, as a file in the current folder. */
  stdin(): Found {
    const { cwd } = this.options;
    const names = { path: resolve(cwd, '<stdin>'), name: '<stdin>', shownPath: '<stdin>', isSystem: false };
    return { ...names, entry: statEntry(cwd)!, nextFolder: -1 };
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
    const next = isNext && from ? from.nextFolder : -1;
    const beside = header.isQuoted && next < 0 ? from : null;
    const first = next >= 0 ? next : header.isQuoted ? 0 : this.firstForBrackets;
    const key = `${beside ? dirname(beside.path) : first}\0${name}`;
    let found = this.results.get(key);
    if (found === undefined) {
      if (isAbsolute(name)) found = this.probe(name, { name, shownPath: name, isSystem: false }, -1);
      else found = (beside && this.findBeside(name, beside)) ?? this.findInFolders(name, first);
      this.results.set(key, found);
    }
    return found ?? (from && this.findInUmbrella(name, from));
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
      const { path, shownPath, role, hasFrameworks = role === 'frameworks' } = this.folders[index];
      // A compiler's folder never stands in for a header of ours, not even behind `#include_next`.
      if (role === 'compiler' && this.isOurs(name)) continue;
      for (const inner of hasFrameworks ? inFramework(name) : [name]) {
        const names = { name: posix.normalize(name), shownPath: `${shownPath}/${inner}`, isSystem: role !== 'user' };
        const found = this.probe(path + sep + inner, names, index + 1);
        if (found) return found;
      }
    }
    return null;
  }

  /** The frameworks inside another can be included by its headers, and by each other's. The innermost comes first. */
  private findInUmbrella(name: string, from: Found): Found | null {
    for (const { index, 0: end } of [...from.path.matchAll(/\.framework(?=[/\\])/g)].reverse()) {
      for (const inner of inFramework(name)) {
        const path = `${from.path.slice(0, index)}${end}/Frameworks/${inner}`;
        const found = this.probe(path, { name, shownPath: path, isSystem: from.isSystem }, 0);
        if (found) return found;
      }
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
function searchPath(options: PreprocessOptions): Folder[] {
  const {
    target,
    cwd,
    sysroot,
    includeDirs = [],
    systemIncludeDirs = [],
    quoteIncludeDirs = [],
    afterIncludeDirs = [],
    frameworkDirs = [],
  } = options;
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
  const system = (target.hasNoIncludes ? [] : systemFolders(target, root))
    .map(({ path, role }): Folder => ({ path, shownPath: path, role }))
    .filter(isNew);
  const userSystem = systemIncludeDirs.map(given).filter(isNew);
  const quoted = quoteIncludeDirs.map((folder): Folder => ({ ...given(folder), isForQuotes: true }));
  const own = includeDirs.map(given).filter(isNew);
  const frameworks = frameworkDirs.map((folder): Folder => ({ ...given(folder), hasFrameworks: true }));
  return [...quoted, ...own, ...frameworks, ...userSystem, ...system, ...afterIncludeDirs.map(given).filter(isNew)];
}
