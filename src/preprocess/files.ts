import { readdirSync, readFileSync, realpathSync, type Stats, statSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { problems } from '../model/catalogue/preprocess.js';
import { sourceText } from './encoding.js';
import { LIMITS } from './limits.js';
import { errorAt, type Position, Source, type SourceNames } from './source.js';

export interface DiskEntry {
  readonly path: string;
  readonly stats: Stats;
}

export function statEntry(path: string): DiskEntry | null {
  try {
    const stats = statSync(path, { throwIfNoEntry: false });
    return stats ? { path, stats } : null;
  } catch {
    // The path runs through a file, a loop of links or a closed folder: a compiler looks further too.
    return null;
  }
}

/** The same for two paths that lead to one file. */
export function identity({ path, stats }: DiskEntry): string {
  const hasInode = stats.ino > 0 && Number.isSafeInteger(stats.ino);
  return hasInode ? `${stats.dev}:${stats.ino}` : realpathSync.native(path);
}

/** The files of a translation unit, each read once however it is named. */
export class Files {
  private readonly sources = new Map<string, Source>();
  private readonly listings = new Map<string, Map<string, string>>();

  constructor(private readonly ignoresCase: boolean) {}

  all(): Source[] {
    return [...this.sources.values()];
  }

  lookUp(path: string): DiskEntry | null {
    const exact = statEntry(path);
    const parent = dirname(path);
    if (exact || !this.ignoresCase || parent === path) return exact;
    const folder = this.lookUp(parent);
    if (!folder?.stats.isDirectory()) return null;
    const name = basename(path);
    return statEntry(join(folder.path, this.listing(folder.path).get(name.toLowerCase()) ?? name));
  }

  /** `at` is the `#include` that asks for it. */
  read(entry: DiskEntry, names: SourceNames, at: Position | null): Source {
    let source = this.sources.get(identity(entry));
    if (!source) {
      source = new Source(names, readText(entry, names, at));
      source.includedAt = at;
      this.sources.set(identity(entry), source);
    }
    return source;
  }

  /** A folder's entries by their lower-case names. */
  private listing(folder: string): Map<string, string> {
    let listing = this.listings.get(folder);
    if (!listing) {
      listing = new Map();
      this.listings.set(folder, listing);
      try {
        for (const name of readdirSync(folder).sort()) listing.set(name.toLowerCase(), name);
      } catch {
        // A folder that can't be listed still serves exact names.
      }
    }
    return listing;
  }
}

function hasTooManyLines(content: Buffer): boolean {
  if (content.length <= LIMITS.fileLines) return false;
  return [0x0a, 0x0d].some((lineEnd) => {
    let at = -1;
    for (let lines = 0; lines <= LIMITS.fileLines; lines++)
      if ((at = content.indexOf(lineEnd, at + 1)) < 0) return false;
    return true;
  });
}

function readText({ path, stats }: DiskEntry, names: SourceNames, at: Position | null): string {
  const shown = names.shownPath;
  if (!stats.isFile()) {
    const kind = stats.isDirectory() ? 'a directory' : stats.isFIFO() ? 'a pipe' : 'a device or socket';
    throw errorAt(at, problems.notAFile(shown, kind));
  }
  const start = (): Position => at ?? { file: new Source(names, ''), offset: 0 };
  if (stats.size > LIMITS.fileBytes) throw errorAt(start(), problems.fileTooLarge(shown, LIMITS.fileBytes));

  let content: Buffer;
  try {
    // Files under /proc claim to be empty, and some of them never end.
    content = stats.size === 0 ? Buffer.alloc(0) : readFileSync(path);
  } catch (error) {
    throw errorAt(at, problems.unreadableFile(shown, (error as Error).message));
  }
  if (hasTooManyLines(content)) throw errorAt(start(), problems.sizeLimit(`lines in '${shown}'`, LIMITS.fileLines));
  const text = sourceText(content);
  if (text === null) throw errorAt(start(), problems.binaryFile(shown));
  return text;
}
