// Libraries on macOS. The system's own are not files: the SDK has a text stub (`.tbd`) for each, which gives the name
// that the loader knows it by. Their symbols are not read, so a missing one shows at the call.
import { basename, join } from 'node:path';
import type { Library } from '../model/api.js';
import { isFile, readBytes } from './files.js';
import { Locator, type Folder } from './locator.js';

const LIBSYSTEM = '/usr/lib/libSystem.B.dylib';
const PARTS_OF_LIBSYSTEM = ['System', 'c', 'm', 'dl', 'pthread'];
/** How a 64-bit Mach-O file and a universal one begin. */
const MACH_O = ['cffaedfe', 'cafebabe', 'cafebabf'];
const STUB_HEAD_SIZE = 4096;
const FRAMEWORK = /\.framework$/;

export class AppleLocator extends Locator {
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
    const head = readBytes(file, 0, STUB_HEAD_SIZE);
    if (MACH_O.includes(head.toString('hex', 0, 4))) {
      const bySystem = file.endsWith('.dylib') ? basename(file) : `${basename(file)}.framework`;
      return [{ name: location === 'system' ? bySystem : file, location, file }];
    }
    const installName = /^install-name:\s*['"]?(\/[^'"\n]+)/m.exec(head.toString())?.[1];
    return installName ? [{ name: installName, location: 'system', file }] : [];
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
    return /^\/(?:usr\/lib|System\/Library)\//.test(name) ? [{ name, location: 'system' }] : super.locate(name);
  }

  standard(): Library[] {
    return [{ name: LIBSYSTEM, location: 'system' }];
  }

  symbolsOf(): undefined {
    return undefined;
  }
}
