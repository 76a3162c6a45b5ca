// From `-l` to what the bindings load. A system library is named as the target's loader knows it; any other by its
// path. Each system has its own kinds of file, and so its own subclass.
import { existsSync } from 'node:fs';
import { basename, isAbsolute, resolve } from 'node:path';
import type { Library } from '../model/api.js';
import { inputs } from '../model/catalogue/inputs.js';
import { HbindError, type Diagnostic } from '../model/diagnostic.js';
import { resolvePath } from '../support/paths.js';
import type { Target } from '../target/target.js';
import { archiveSymbols, isArchive } from './archive.js';
import type { SymbolDefinition } from './elf.js';
import { isFile } from './files.js';
import { isNative, systemLibraryFolders } from './folders.js';

export interface Folder {
  readonly path: string;
  readonly location: Library['location'];
}

export interface LocatorOptions {
  readonly target: Target;
  readonly cwd: string;
  readonly sysroot?: string;
  readonly folders: readonly Folder[];
  /** Whether the headers were read for Microsoft's present C library, which mingw has as an option. */
  readonly isUcrt?: boolean;
}

/** The name under which a library exports a C symbol, or undefined if it does not. */
export type Exports = (symbol: string) => string | undefined;

/** A folder or a file as the user typed it: an absolute path stays so, and a relative one moves with the bindings. */
export const typedPath = (path: string, cwd: string): Folder => ({
  path: resolvePath(cwd, path),
  location: isAbsolute(path) ? 'absolute' : 'relative',
});

export abstract class Locator {
  /** About the libraries that were taken on trust. */
  readonly warnings: Diagnostic[] = [];
  /** The static archives in which `archivesBeside` has found a symbol. */
  readonly neededArchives = new Set<Library>();
  /** Those that were named, or that a linker script lists. */
  protected readonly archives = new Map<string, Library>();
  protected readonly sysroot: string | undefined;
  protected readonly target: Target;
  protected readonly folders: readonly Folder[];
  protected readonly cwd: string;
  protected readonly isUcrt: boolean;

  constructor({ target, cwd, sysroot, folders, isUcrt = false }: LocatorOptions) {
    this.sysroot = sysroot && resolve(cwd, sysroot);
    const system = systemLibraryFolders(target, this.sysroot);
    const isStandard = (path: string): boolean => system.includes(path) && /^\/(usr\/)?lib/.test(path);
    const own = folders.filter(({ path }) => !isStandard(path));
    this.folders = [...own, ...system.map((path): Folder => ({ path, location: 'system' }))];
    this.target = target;
    this.cwd = cwd;
    this.isUcrt = isUcrt || target.environment === 'msvc';
  }

  /** Whether a name is a file's, and not a short one such as `z`. */
  protected abstract isFileName(name: string): boolean;
  /** The files that `search` looks for, for a message. */
  protected abstract filesFor(shortName: string): string;
  protected abstract search(name: string): Library[];
  /** The libraries that a file is, or stands for. */
  protected abstract librariesAt(file: Folder): Library[];
  /** The C and maths libraries, whether or not this machine has the target's. */
  abstract standard(): Library[];
  /** What the first of these libraries that has a symbol exports it as; undefined if one can't be read. */
  abstract symbolsOf(libraries: readonly Library[]): Exports | undefined;

  /** What the target's compiler links without being asked. */
  implied(): Library[] {
    return this.standard();
  }

  /** The symbol that the linker takes in place of one that no library has. */
  fallbackFor?(symbol: string): string | undefined;

  /** What each symbol is, where the libraries' files say. */
  definitionsIn?(libraries: readonly Library[]): (symbol: string) => SymbolDefinition | undefined;

  /** These libraries, with what is known of each file, and then those that they need from the same private folders. */
  completed(libraries: readonly Library[]): Library[] {
    return [...libraries];
  }

  /** The file name of the static archive that has a symbol, where none of these libraries does. */
  archivesBeside(libraries: readonly Library[]): Exports | undefined {
    const isShared = this.symbolsOf([...libraries, ...this.implied()]);
    const indexes = [...this.archives].map(([file, archive]) => [archiveSymbols(file), archive] as const);
    if (!isShared || indexes.length === 0) return undefined;
    return (symbol) => {
      const archive = indexes.find(([symbols]) => symbols.has(symbol))?.[1];
      if (!archive || isShared(symbol)) return undefined;
      this.neededArchives.add(archive);
      return basename(archive.name);
    };
  }

  /** Takes note of a library that is only there as a static archive, and says whether it is. */
  protected searchArchive?(name: string): boolean;

  private isPath(name: string): boolean {
    return /[/\\]/.test(name) || (this.isFileName(name) && isFile(resolve(this.cwd, name)));
  }

  /** `name` is a short name, a file's name or a path. */
  locate(name: string): Library[] {
    if (!this.isPath(name)) {
      const found = this.search(name.replace(/^:/, ''));
      if (found.length > 0 || this.searchArchive?.(name)) return found;
      const searched = this.folders.map(({ path }) => path).filter(existsSync);
      throw new HbindError(inputs.libraryNotFound(name, this.isFileName(name) ? name : this.filesFor(name), searched));
    }
    const file = typedPath(name, this.cwd);
    if (!isFile(file.path)) throw new HbindError(inputs.libraryFileMissing(name));
    const found = this.librariesAt(file);
    if (found.length > 0) return found;
    const { code, message } = inputs.notASharedLibrary(name);
    const isStatic = this.target.os === 'linux' && isArchive(file.path);
    throw new HbindError({ code, message: isStatic ? `${message}\n  ${inputs.onlyStatic(name).message}` : message });
  }

  /** As `locate`, but another platform's library need not be on this machine: the runtime completes its name. */
  locateOrAssume(name: string): Library[] {
    try {
      return this.locate(name);
    } catch (error) {
      const isAbsent = error instanceof HbindError && error.diagnostic.code !== inputs.notASharedLibrary(name).code;
      if (!isAbsent || isNative(this.target)) throw error;
    }
    this.warnings.push(inputs.libraryAssumed(name, this.target.triple));
    if (!this.isPath(name)) return [{ name: name.replace(/^:/, ''), location: 'system' }];
    const { path, location } = typedPath(name, this.cwd);
    // An absolute path is the other platform's, and this one's rules must not touch it.
    return [/^(?:[a-z]:)?[/\\]/i.test(name) ? { name, location: 'absolute' } : { name: path, location }];
  }
}
