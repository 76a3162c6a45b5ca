// From `-l` to what the bindings load. A system library is named by its soname, since users' machines have no
// `libz.so`, and since `libc.so` and its like are linker scripts. Any other library is named by its path.
import { existsSync, readdirSync, statSync } from 'node:fs';
import { basename, dirname, isAbsolute, join, resolve } from 'node:path';
import type { Library } from '../model/api.js';
import { inputs } from '../model/catalogue/inputs.js';
import { HbindError } from '../model/diagnostic.js';
import type { Target } from '../target/target.js';
import { readBytes, readElf, type SharedObject } from './elf.js';
import { systemLibraryFolders } from './folders.js';

export interface Folder {
  readonly path: string;
  readonly location: Library['location'];
}

export interface LocatorOptions {
  readonly target: Target;
  readonly cwd: string;
  readonly sysroot?: string;
  readonly folders: readonly Folder[];
}

const MAX_SCRIPT_SIZE = 16_384;
const isFile = (path: string): boolean => existsSync(path) && statSync(path).isFile();

/** A folder or a file as the user typed it: an absolute path stays so, and a relative one moves with the bindings. */
export const typedPath = (path: string, cwd: string): Folder => ({
  path: resolve(cwd, path),
  location: isAbsolute(path) ? 'absolute' : 'relative',
});

export class Locator {
  private readonly folders: readonly Folder[];
  private readonly objects = new Map<string, SharedObject | undefined>();

  constructor(private readonly options: LocatorOptions) {
    const system = systemLibraryFolders(options.target, options.sysroot && resolve(options.cwd, options.sysroot));
    const isStandard = (path: string): boolean => system.includes(path) && /^\/(usr\/)?lib/.test(path);
    const own = options.folders.filter(({ path }) => !isStandard(path));
    this.folders = [...own, ...system.map((path): Folder => ({ path, location: 'system' }))];
  }

  private read(path: string): SharedObject | undefined {
    if (!this.objects.has(path)) this.objects.set(path, isFile(path) ? readElf(path, this.options.target) : undefined);
    return this.objects.get(path);
  }

  /** The shared libraries that a file is, or that it lists if it is a linker script. */
  private librariesIn(file: string, location: Library['location'], depth: number): Library[] {
    const object = this.read(file);
    if (object) {
      const { soname = basename(file) } = object;
      const versioned = join(dirname(file), soname);
      return [{ name: location === 'system' ? soname : isFile(versioned) ? versioned : file, location, file }];
    }
    if (!isFile(file) || depth > 4) return [];
    const script = readBytes(file, 0, MAX_SCRIPT_SIZE)
      .toString('latin1')
      .replace(/\/\*.*?\*\/|AS_NEEDED\s*\(.*?\)/gs, '');
    const members = /(?:GROUP|INPUT)\s*\((.*?)\)/s.exec(script)?.[1].split(/[\s,]+/) ?? [];
    return members
      .filter((member) => /^-l|\.so/.test(member))
      .flatMap((member) => this.search(member.startsWith('-l') ? member.slice(2) : basename(member), depth + 1));
  }

  private search(name: string, depth = 0): Library[] {
    const isFileName = /\.so(\.|$)/.test(name);
    for (const { path, location } of this.folders) {
      const found = this.librariesIn(join(path, isFileName ? name : `lib${name}.so`), location, depth);
      if (found.length > 0) return found;
    }
    // Without the development package, only the versioned file is there.
    for (const { path, location } of isFileName ? [] : this.folders.filter((folder) => existsSync(folder.path))) {
      const versions = readdirSync(path).filter((file) => file.startsWith(`lib${name}.so.`));
      const newestFirst = versions.sort((a, b) => b.localeCompare(a, 'en', { numeric: true }));
      const found = newestFirst.flatMap((file) => this.librariesIn(join(path, file), location, depth));
      if (found.length > 0) return found.slice(0, 1);
    }
    return [];
  }

  /** `name` is a short name, a soname or a path. */
  locate(name: string): Library[] {
    const { cwd } = this.options;
    const isPath = /[/\\]/.test(name) || (name.includes('.so') && isFile(resolve(cwd, name)));
    if (!isPath) {
      const found = this.search(name.replace(/^:/, ''));
      if (found.length > 0) return found;
      const files = name.includes('.so') ? name : `lib${name}.so and lib${name}.so.*`;
      throw new HbindError(
        inputs.libraryNotFound(name, files, this.folders.map(({ path }) => path).filter(existsSync)),
      );
    }
    const { path, location } = typedPath(name, cwd);
    if (!isFile(path)) throw new HbindError(inputs.libraryFileMissing(name));
    const found = this.read(path) ? [{ name: path, location, file: path }] : this.librariesIn(path, location, 0);
    if (found.length === 0) throw new HbindError(inputs.notASharedLibrary(name));
    return found;
  }

  /** The C and maths libraries, whether or not this machine has the target's. */
  standard(): Library[] {
    const names = this.options.target.environment === 'musl' ? ['libc.so'] : ['libc.so.6', 'libm.so.6'];
    return names.map((name) => ({ name, location: 'system', file: this.search(name)[0]?.file }));
  }

  /** A test for the symbols that these libraries and those that they need export; undefined if one can't be read. */
  symbolsOf(libraries: readonly Library[]): ((symbol: string) => boolean) | undefined {
    if (libraries.some(({ file }) => !file || !this.read(file))) return undefined;
    const files = new Set(libraries.map(({ file }) => file!));
    for (const file of files) {
      const { needed, runPaths } = this.read(file)!;
      const folders = [
        ...runPaths.map((path) => path.replace(/\$\{?ORIGIN\}?/, dirname(file))),
        ...this.folders.map(({ path }) => path),
      ];
      for (const name of needed) {
        const found = folders.map((folder) => resolve(folder, name)).find((path) => this.read(path));
        if (found) files.add(found);
      }
    }
    const objects = [...files].map((file) => this.read(file)!);
    return (symbol) => objects.some((object) => object.exports().has(symbol));
  }
}
