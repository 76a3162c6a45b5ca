// From a library's short name to the name that the system's loader knows it by.
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { basename, delimiter, dirname, join, resolve } from 'node:path';
import { host } from '../host/platform.js';
import { readLinkerScript } from '../pure/linker-script.js';

const LOADER_CACHE = '/etc/ld.so.cache';
const SYSTEM_FRAMEWORKS = '/System/Library/Frameworks';

interface Naming {
  places(): string[];
  /** The library, if it is in that place. */
  find(place: string, name: string): string | undefined;
  /** What to offer the loader for a library that is in none of the places. */
  guesses(name: string): string[];
}

const listedIn = (variable: string): string[] => (process.env[variable] ?? '').split(delimiter).filter(Boolean);

function namesIn(place: string): string[] {
  try {
    return place === LOADER_CACHE ? readFileSync(place, 'latin1').split(/[\0/]/) : readdirSync(place);
  } catch {
    return [];
  }
}

/** The soname has the shortest version. A bare `.so` comes last, since it may be a linker script. */
function bestOf(names: string[], stem: string): string | undefined {
  const versions = names
    .filter((name) => name.startsWith(stem) && /^(\.\d+)*$/.test(name.slice(stem.length)))
    .map((name) => ({ name, parts: name.slice(stem.length).split('.').slice(1).map(Number) }));
  versions.sort((a, b) => (b.parts[0] ?? -1) - (a.parts[0] ?? -1) || a.parts.length - b.parts.length);
  return versions[0]?.name;
}

const linux: Naming = {
  places: () => [...listedIn('LD_LIBRARY_PATH'), LOADER_CACHE, ...host.libraryFolders],
  find: (place, name) => bestOf(namesIn(place), `lib${name}.so`),
  guesses: (name) => [`lib${name}.so`],
};

const windows: Naming = {
  places: () => [
    dirname(process.execPath),
    join(process.env.SystemRoot ?? 'C:\\Windows', 'System32'),
    ...listedIn('PATH'),
  ],
  find: (place, name) => windows.guesses(name).find((file) => existsSync(join(place, file))),
  guesses: (name) => [`${name}.dll`, `lib${name}.dll`],
};

function appleFiles(name: string): string[] {
  if (name.endsWith('.dylib')) return [name];
  const stem = name.replace(/\.framework$/, '');
  return [...(stem === name ? [`lib${name}.dylib`] : []), `${stem}.framework/${stem}`];
}

/** The system's own libraries are in the loader's cache and not on the disk, so only a guess finds them. */
const darwin: Naming = {
  places: () => [...listedIn('DYLD_LIBRARY_PATH'), ...host.libraryFolders],
  find: (place, name) =>
    appleFiles(name)
      .map((file) => join(place, file))
      .find(existsSync),
  guesses: (name) => appleFiles(name).map((file) => (file.endsWith('.dylib') ? file : `${SYSTEM_FRAMEWORKS}/${file}`)),
};

const naming = { linux, windows, darwin }[host.os];

export const placesSearched = (): string[] => naming.places();

/** `findLibrary('z')` gives `'libz.so.1'`, or null if there is no such library. */
export function findLibrary(name: string): string | null {
  if (host.partsOfLibc.includes(name)) return host.systemLibraries[0];
  for (const place of naming.places()) {
    const found = naming.find(place, name);
    if (found) return found;
  }
  return null;
}

const DEEPEST_SCRIPT = 8;

/** The shared libraries that a linker script lists. Any other file is itself. */
function followScript(file: string, depth = 0): string[] {
  const isPath = file.includes('/');
  const isBare = host.os === 'linux' && file.endsWith('.so');
  const path = isPath
    ? file
    : isBare &&
      linux
        .places()
        .map((place) => join(place, file))
        .find(existsSync);
  const script = host.os === 'linux' && path && depth < DEEPEST_SCRIPT && readLinkerScript(path);
  if (!script) return [file];
  const members = script.members.filter(({ name }) => !/\.[ao]$/.test(name));
  return members.flatMap(({ name }) => {
    const member = name.replace(/^-l:|^=/, '').replace(/^-l(.*)/, 'lib$1.so');
    const beside = [dirname(path), ...script.folders].map((folder) => resolve(folder, member));
    return followScript(
      beside.find((each) => each !== resolve(path) && existsSync(each)) ?? basename(member),
      depth + 1,
    );
  });
}

/**
 * What to offer the loader, in order. Each candidate is one file, or those of a linker script. dyld does not look in
 * Homebrew's folders, so a bare `.dylib` is searched for.
 */
export function candidatesFor(name: string): string[][] {
  if (/[/\\]|\.(so|dll|drv|exe)(\.|$)/i.test(name)) return [followScript(name)];
  const found = findLibrary(name);
  return [...new Set([...(found ? [found] : naming.guesses(name)), name])].map((file) => followScript(file));
}
