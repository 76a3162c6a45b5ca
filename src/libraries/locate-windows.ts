// Libraries on Windows. A name leads to an import library, which names its DLLs, or else to a DLL itself. Case never
// matters, and a DLL offers only its own symbols, not those of the DLLs that it needs.
import { basename, dirname, join } from 'node:path';
import type { Library } from '../model/api.js';
import { isFile, namesIn } from './files.js';
import { readAliases, readImports } from './import-library.js';
import { Locator, type Exports, type Folder } from './locator.js';
import { oldNames } from './old-names.js';
import { readDllExports, undecorated } from './pe.js';

/** For each DLL that a file is or names: from C symbols to what is exported. */
interface Contents {
  readonly isDll: boolean;
  readonly dlls: Map<string, Map<string, string>>;
}

/** In the order of GNU's linker, which takes Microsoft's names too. */
const importLibraries = (name: string): string[] => [
  `lib${name}.dll.a`,
  `${name}.dll.a`,
  `lib${name}.a`,
  `${name}.lib`,
];
const dlls = (name: string): string[] => [`lib${name}.dll`, `${name}.dll`];

/** What mingw's gcc links besides the C library. */
const IMPLIED = ['kernel32', 'user32', 'advapi32', 'shell32'];

export class WindowsLocator extends Locator {
  private readonly contents = new Map<string, Contents>();
  private readonly listings = new Map<string, Map<string, string>>();

  private aliases: Map<string, string> | undefined;

  private find(folder: string, name: string): string | undefined {
    if (!this.listings.has(folder))
      this.listings.set(folder, new Map(namesIn(folder).map((each) => [each.toLowerCase(), join(folder, each)])));
    const path = this.listings.get(folder)!.get(name.toLowerCase());
    return path && isFile(path) ? path : undefined;
  }

  private read(file: string): Contents {
    if (this.contents.has(file)) return this.contents.get(file)!;
    const { symbolPrefix } = this.target;
    const own = readDllExports(file, this.target);
    const contents: Contents = { isDll: own !== undefined, dlls: new Map() };
    const tableOf = (dll: string): Map<string, string> =>
      contents.dlls.get(dll) ?? contents.dlls.set(dll, new Map()).get(dll)!;

    // The runtime tries a function's decorated names by itself.
    if (own) contents.dlls.set(basename(file).toLowerCase(), new Map(own.map(undecorated).map((name) => [name, name])));
    for (const { symbol, dll, exported } of own ? [] : readImports(file, this.target)) {
      const name = symbol.includes('@') ? undecorated(symbol) : symbol.slice(symbolPrefix.length);
      const lowerCase = dll.toLowerCase();
      const isPlain = typeof exported === 'string' && exported.replace(/@\d+$/, '') === name;
      const reference = typeof exported === 'number' ? `${lowerCase}#${exported}` : exported;
      if (!tableOf(lowerCase).has(name)) tableOf(lowerCase).set(name, isPlain ? name : reference);
    }
    this.contents.set(file, contents);
    return contents;
  }

  protected isFileName(name: string): boolean {
    return /\.(?:dll|drv|exe|lib|a)$/i.test(name);
  }

  protected filesFor(name: string): string {
    return [...importLibraries(name), ...dlls(name)].join(', ');
  }

  /** The user's own DLL is beside its import library, or in the `bin` folder next door. */
  protected librariesAt({ path: file, location }: Folder): Library[] {
    const { isDll, dlls } = this.read(file);
    const folders = [dirname(file), join(file, '../../bin')];
    return [...dlls.keys()].map((dll) => {
      const path = isDll ? file : folders.map((folder) => this.find(folder, dll)).find(Boolean);
      return path && location !== 'system' ? { name: path, location, file } : { name: dll, location: 'system', file };
    });
  }

  private first(names: readonly string[], fits: (library: Library) => boolean = () => true): Library[] {
    for (const { path: folder, location } of this.folders) {
      for (const path of names.map((name) => this.find(folder, name))) {
        const found = path ? this.librariesAt({ path, location }).filter(fits) : [];
        if (found.length > 0) return found;
      }
    }
    return [];
  }

  protected search(name: string): Library[] {
    if (name === 'c' || name === 'm') return this.cLibrary();
    if (!this.isFileName(name)) return this.first([...importLibraries(name), ...dlls(name)]);
    if (/\.(?:lib|a)$/i.test(name)) return this.first([name]);
    const isNamed = (library: Library): boolean => basename(library.name).toLowerCase() === name.toLowerCase();
    return this.first([...importLibraries(name.replace(/\.\w+$/, '')), name], isNamed);
  }

  /** A part of Windows, whether or not this machine can look at it. */
  private system(name: string): Library[] {
    const found = this.search(name).map((each): Library => ({
      ...each,
      name: basename(each.name),
      location: 'system',
    }));
    return found.length > 0 ? found : [{ name: `${name}.dll`, location: 'system' }];
  }

  private cLibrary(): Library[] {
    return this.system(this.isUcrt ? 'ucrtbase' : 'msvcrt');
  }

  standard(): Library[] {
    return [...this.cLibrary(), ...this.system(IMPLIED[0])];
  }

  override implied(): Library[] {
    return [...this.cLibrary(), ...IMPLIED.flatMap((name) => this.system(name))];
  }

  symbolsOf(libraries: readonly Library[]): Exports | undefined {
    const tables = libraries.map(({ name, file }) =>
      file ? this.read(file).dlls.get(basename(name).toLowerCase()) : undefined,
    );
    if (tables.includes(undefined)) return undefined;
    const exported: Exports = (symbol) => tables.find((table) => table!.has(symbol))?.get(symbol);
    return (symbol) => exported(symbol) ?? exported(this.fallbackFor(symbol) ?? symbol);
  }

  override fallbackFor(symbol: string): string | undefined {
    if (!this.aliases) {
      const file = this.folders.map(({ path }) => this.find(path, 'oldnames.lib')).find(Boolean);
      this.aliases = file ? readAliases(file, this.target) : oldNames();
    }
    return this.aliases.get(symbol);
  }
}
