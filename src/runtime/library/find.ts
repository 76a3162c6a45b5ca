// From a library's short name to the file name that the system's loader knows it by.
import { readdirSync, readFileSync } from 'node:fs';
import { delimiter } from 'node:path';
import { host } from '../host.js';

const LOADER_CACHE = '/etc/ld.so.cache';

function orNothing(list: () => string[]): string[] {
  try {
    return list();
  } catch {
    return [];
  }
}

function searchPath(): string[] {
  return (process.env.LD_LIBRARY_PATH ?? '').split(delimiter).filter(Boolean);
}

export function placesSearched(): string[] {
  return [...searchPath(), LOADER_CACHE, ...host.libraryFolders];
}

function namesIn(place: string): string[] {
  return orNothing(() => (place === LOADER_CACHE ? readFileSync(place, 'latin1').split(/[\0/]/) : readdirSync(place)));
}

/** The soname has the shortest version. A bare `.so` comes last, since it may be a linker script. */
function bestOf(names: string[], stem: string): string | undefined {
  const versions = names
    .filter((name) => name.startsWith(stem) && /^(\.\d+)*$/.test(name.slice(stem.length)))
    .map((name) => ({ name, parts: name.slice(stem.length).split('.').slice(1).map(Number) }));
  versions.sort((a, b) => (b.parts[0] ?? -1) - (a.parts[0] ?? -1) || a.parts.length - b.parts.length);
  return versions[0]?.name;
}

/** `findLibrary('z')` gives `'libz.so.1'`, or null if there is no such library. */
export function findLibrary(name: string): string | null {
  for (const place of placesSearched()) {
    const found = bestOf(namesIn(place), `lib${name}.so`);
    if (found) return found;
  }
  return null;
}
