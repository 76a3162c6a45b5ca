// Libraries on Linux. A system library is named by its soname, since users' machines have no `libz.so`, and since
// `libc.so` and its like are linker scripts.
import { lstatSync, realpathSync } from 'node:fs';
import { basename, dirname, isAbsolute, join, relative, resolve } from 'node:path';
import type { Library } from '../model/api.js';
import { inputs } from '../model/catalogue/inputs.js';
import { readLinkerScript } from '../runtime/pure/linker-script.js';
import { NONSHARED } from '../runtime/pure/special-functions.js';
import { isArchive } from './archive.js';
import { readElf, type SharedObject, type SymbolDefinition } from './elf.js';
import { isFile, namesIn } from './files.js';
import { Locator, type Exports, type Folder } from './locator.js';

const DEEPEST_SCRIPT = 8;
/** musl has these in its C library, and keeps empty archives of their names. */
const PARTS_OF_MUSL = ['m', 'dl', 'rt', 'pthread', 'util', 'crypt', 'resolv'];

const C_LIBRARY = /^(?:lib(?:c|m|mvec|dl|rt|pthread)\.|ld-)/;

export class LinuxLocator extends Locator {
  private readonly objects = new Map<string, SharedObject | undefined>();
  /** What linker scripts list as `AS_NEEDED`. */
  private readonly optional: Library[] = [];

  private read(path: string): SharedObject | undefined {
    if (!this.objects.has(path)) this.objects.set(path, isFile(path) ? readElf(path, this.target) : undefined);
    return this.objects.get(path);
  }

  protected isFileName(name: string): boolean {
    return /\.so(\.|$)/.test(name);
  }

  protected filesFor(name: string): string {
    return `lib${name}.so and lib${name}.so.*`;
  }

  /** The shared libraries that a file is, or that it lists if it is a linker script. */
  private librariesIn(file: string, location: Library['location'], depth: number): Library[] {
    const object = this.read(file);
    if (object) {
      const { soname = basename(file) } = object;
      const versioned = join(dirname(file), soname);
      return [{ name: location === 'system' ? soname : isFile(versioned) ? versioned : file, location, file }];
    }
    if (depth > 0 && isArchive(file))
      this.archives.set(file, { name: file, location: location === 'system' ? 'absolute' : location });
    const { members = [], folders = [] } = (depth < DEEPEST_SCRIPT && readLinkerScript(file)) || {};
    return members.flatMap(({ name, isAsNeeded }) => {
      const found = this.member(name, { path: file, location }, folders, depth + 1);
      if (isAsNeeded) this.optional.push(...found);
      return isAsNeeded && members.some((each) => !each.isAsNeeded) ? [] : found;
    });
  }

  /** As in the linker, a path is tried in the sysroot or beside the script, then as it is, and then searched for. */
  private member(member: string, script: Folder, searched: readonly string[], depth: number): Library[] {
    const name = member.replace(/^-l:|^=|^\$SYSROOT/, '').replace(/^-l(.*)/, 'lib$1.so');
    const starts = [dirname(script.path), this.cwd, ...searched, ...this.folders.map(({ path }) => path)];
    const paths = isAbsolute(name) ? [join(this.sysroot ?? '/', name), name] : [];
    paths.push(...starts.map((start) => resolve(this.cwd, start, isAbsolute(name) ? basename(name) : name)));
    const path = paths.find((each) => each !== script.path && isFile(each));
    if (!path)
      return member.startsWith('-l') && !this.searchArchive(member.slice(2)) ? this.search(member.slice(2), depth) : [];
    const home = this.folders.find((folder) => folder.path === dirname(path));
    const isFixed = isAbsolute(name) || script.location !== 'relative';
    return this.librariesIn(path, home?.location ?? (isFixed ? 'absolute' : 'relative'), depth);
  }

  protected override searchArchive(name: string): boolean {
    const file = name.startsWith(':') ? name.slice(1) : `lib${name}.a`;
    const folder = this.folders.find(({ path }) => isArchive(join(path, file)));
    if (!folder) return false;
    const path = join(folder.path, file);
    this.librariesIn(path, folder.location, 1);
    this.warnings.push(inputs.onlyStatic(path));
    return true;
  }

  protected librariesAt({ path, location }: Folder): Library[] {
    return this.read(path) ? [{ name: path, location, file: path }] : this.librariesIn(path, location, 0);
  }

  protected search(name: string, depth = 0): Library[] {
    if (this.target.environment === 'musl' && ['c', ...PARTS_OF_MUSL].includes(name)) return this.standard();
    const isFileName = this.isFileName(name);
    for (const { path, location } of this.folders) {
      const found = this.librariesIn(join(path, isFileName ? name : `lib${name}.so`), location, depth);
      if (found.length > 0) return found;
    }
    // Without the development package, only the versioned file is there.
    for (const { path, location } of isFileName ? [] : this.folders) {
      const versions = namesIn(path).filter((file) => file.startsWith(`lib${name}.so.`));
      const newestFirst = versions.sort((a, b) => b.localeCompare(a, 'en', { numeric: true }));
      const found = newestFirst.flatMap((file) => this.librariesIn(join(path, file), location, depth));
      if (found.length > 0) return found.slice(0, 1);
    }
    return [];
  }

  standard(): Library[] {
    const names = this.target.environment === 'musl' ? ['libc.so'] : ['libc.so.6', 'libm.so.6'];
    return names.map((name) => ({ name, location: 'system', file: this.search(name)[0]?.file }));
  }

  override implied(): Library[] {
    return [...this.optional, ...this.standard()];
  }

  symbolsOf(libraries: readonly Library[]): Exports | undefined {
    const objects = this.objectsOf(libraries);
    const has = (symbol = ''): boolean => objects?.some((object) => object.definitionOf(symbol)) ?? false;
    // The runtime supplies the few that glibc leaves to a static archive.
    return objects && ((symbol) => (has(symbol) || has(NONSHARED.get(symbol)?.[0]) ? symbol : undefined));
  }

  override definitionsIn(libraries: readonly Library[]): (symbol: string) => SymbolDefinition | undefined {
    const objects = this.objectsOf(libraries) ?? [];
    return (symbol) => {
      let found: SymbolDefinition | undefined;
      for (const object of objects) found ??= object.definitionOf(symbol);
      return found;
    };
  }

  /** The loader would not look beside a library for what it needs, unless it was linked with `$ORIGIN`. */
  override completed(libraries: readonly Library[]): Library[] {
    const all = [...libraries];
    const sonameOf = ({ file }: Library): string | undefined => file && this.read(file)?.soname;
    for (const { file, location } of all) {
      const object = file && location !== 'system' ? this.read(file) : undefined;
      const homes = [
        { path: dirname(file ?? ''), location },
        ...this.folders.filter((each) => each.location !== 'system'),
      ];
      for (const needed of object?.needed ?? []) {
        const home = homes.find(({ path }) => this.read(join(path, needed)) && !this.isSystemFolder(path));
        const isListed = all.some((each) => sonameOf(each) === needed || basename(each.name) === needed);
        if (home && !isListed) all.push(...this.librariesAt({ ...home, path: join(home.path, needed) }));
      }
    }
    return all.map((library) => {
      const [soname, isLink] = [
        sonameOf(library),
        library.location === 'relative' && library.file && lstatSync(library.name).isSymbolicLink(),
      ];
      const linksTo = isLink
        ? join(dirname(library.name), relative(realpathSync(dirname(library.name)), realpathSync(library.name)))
        : undefined;
      return { ...library, linksTo, soname: soname && !C_LIBRARY.test(soname) ? soname : undefined };
    });
  }

  private isSystemFolder(folder: string): boolean {
    return this.folders.some(({ path, location }) => location === 'system' && path === folder);
  }

  /** In the order in which the loader searches them, with the libraries that they need. */
  private objectsOf(libraries: readonly Library[]): SharedObject[] | undefined {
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
    return [...files].map((file) => this.read(file)!);
  }
}
