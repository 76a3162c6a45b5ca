// Libraries on macOS. The system's own are not files: the SDK has a text stub (`.tbd`) for each, which gives the name
// that the loader knows it by. It also lists the symbols. Those of a Mach-O file are not read.
import { basename, dirname, join } from 'node:path';
import type { Library } from '../model/api.js';
import { isFile, readBytes } from './files.js';
import { Locator, type Exports, type Folder } from './locator.js';
import { readStubs, type Stub } from './tbd.js';

const LIBSYSTEM = '/usr/lib/libSystem.B.dylib';
const PARTS_OF_LIBSYSTEM = ['System', 'c', 'm', 'dl', 'pthread'];
/** How a 64-bit Mach-O file and a universal one begin. */
const MACH_O = ['cffaedfe', 'cafebabe', 'cafebabf'];
const FRAMEWORK = /\.framework$/;

export class AppleLocator extends Locator {
  private readonly stubs = new Map<string, Stub[]>();
  private readonly symbols = new Map<string, Set<string> | undefined>();

  private stubsIn(file: string): Stub[] {
    if (!this.stubs.has(file)) this.stubs.set(file, file.endsWith('.tbd') ? readStubs(file, this.target) : []);
    return this.stubs.get(file)!;
  }

  /** The SDK has a library's stub where the system has the library. */
  private stubFor(installName: string): string | undefined {
    const stem = installName.replace(/\.dylib$/, '');
    const names = [stem, stem.replace(/\/Versions\/\w+/g, ''), stem.replace(/(?:\.\w+)+$/, '')];
    const roots = this.folders.flatMap(
      ({ path }) => /^(.*)[/\\](?:usr[/\\]lib|System[/\\]Library[/\\]Frameworks)$/.exec(path)?.[1] ?? [],
    );
    return roots.flatMap((root) => names.map((name) => `${root}${name}.tbd`)).find(isFile);
  }

  /** With all that it re-exports. Undefined if one of those has no stub. */
  private symbolsIn(file: string): Set<string> | undefined {
    const known = this.stubsIn(file);
    const reached = new Set<Stub | undefined>([known[0]]);
    for (const stub of reached) {
      for (const name of stub?.reexports ?? []) {
        const [inline, other] = [
          [...this.stubs.values()].flat().find(({ installName }) => installName === name),
          this.stubFor(name),
        ];
        reached.add(inline ?? (other === undefined ? undefined : this.stubsIn(other)[0]));
      }
    }
    return reached.has(undefined) ? undefined : new Set([...reached].flatMap((stub) => stub!.symbols));
  }

  protected isFileName(name: string): boolean {
    return /\.(?:dylib|tbd|framework)$/.test(name);
  }

  private candidates(name: string): string[] {
    const framework = (stem: string): string[] => [`${stem}.framework/${stem}.tbd`, `${stem}.framework/${stem}`];
    if (FRAMEWORK.test(name)) return framework(name.replace(FRAMEWORK, ''));
    if (this.isFileName(name)) return [name.replace(/dylib$/, 'tbd'), name];
    return [`lib${name}.tbd`, `lib${name}.dylib`, ...framework(name)];
  }

  protected filesFor(name: string): string {
    return `lib${name}.tbd, lib${name}.dylib and ${name}.framework`;
  }

  protected librariesAt({ path: file, location }: Folder): Library[] {
    if (MACH_O.includes(readBytes(file, 0, 4).toString('hex'))) {
      const bySystem = file.endsWith('.dylib') ? basename(file) : `${basename(file)}.framework`;
      return [{ name: location === 'system' ? bySystem : file, location, file }];
    }
    const [stub] = this.stubsIn(file);
    if (!stub || stub.installName.startsWith('/'))
      return stub ? [{ name: stub.installName, location: 'system', file }] : [];
    // `@rpath/…` is wherever the program says, so it is taken to be beside its stub.
    return [
      {
        name: join(dirname(file), basename(stub.installName)),
        location: location === 'system' ? 'absolute' : location,
        file,
      },
    ];
  }

  protected search(name: string): Library[] {
    if (PARTS_OF_LIBSYSTEM.includes(name)) return this.standard();
    const files = this.folders.flatMap(({ path, location }) =>
      this.candidates(name).map((candidate) => ({ path: join(path, candidate), location })),
    );
    return files.flatMap((file) => (isFile(file.path) ? this.librariesAt(file) : [])).slice(0, 1);
  }

  /** The system's libraries are at their install names for the loader alone. */
  override locate(name: string): Library[] {
    return /^\/(?:usr\/lib|System\/Library)\//.test(name)
      ? [{ name, location: 'system', file: this.stubFor(name) }]
      : super.locate(name);
  }

  standard(): Library[] {
    return this.locate(LIBSYSTEM);
  }

  symbolsOf(libraries: readonly Library[]): Exports | undefined {
    const tables = libraries.map(({ file }) => {
      if (file && !this.symbols.has(file)) this.symbols.set(file, this.symbolsIn(file));
      return this.symbols.get(file ?? '');
    });
    if (tables.includes(undefined)) return undefined;
    return (symbol) => (tables.some((table) => table!.has(`_${symbol}`)) ? symbol : undefined);
  }
}
