// Libraries on Linux. A system library is named by its soname, since users' machines have no `libz.so`, and since
// `libc.so` and its like are linker scripts.
import { basename, dirname, join, resolve } from 'node:path';
import type { Library } from '../model/api.js';
import { readElf, type SharedObject } from './elf.js';
import { isFile, namesIn, readBytes } from './files.js';
import { Locator, type Exports, type Folder } from './locator.js';

const MAX_SCRIPT_SIZE = 16_384;
/** musl has these in its C library, and keeps empty archives of their names. */
const PARTS_OF_MUSL = ['m', 'dl', 'rt', 'pthread', 'util', 'crypt', 'resolv'];

export class LinuxLocator extends Locator {
  private readonly objects = new Map<string, SharedObject | undefined>();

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
    if (!isFile(file) || depth > 4) return [];
    const script = readBytes(file, 0, MAX_SCRIPT_SIZE)
      .toString('latin1')
      .replace(/\/\*.*?\*\/|AS_NEEDED\s*\(.*?\)/gs, '');
    const members = /(?:GROUP|INPUT)\s*\((.*?)\)/s.exec(script)?.[1].split(/[\s,]+/) ?? [];
    return members
      .filter((member) => /^-l|\.so/.test(member))
      .flatMap((member) => this.search(member.startsWith('-l') ? member.slice(2) : basename(member), depth + 1));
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

  /** As for the loader, the libraries that these need count too. */
  symbolsOf(libraries: readonly Library[]): Exports | undefined {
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
    return (symbol) => (objects.some((object) => object.exports().has(symbol)) ? symbol : undefined);
  }
}
