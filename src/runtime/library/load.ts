// Loading shared libraries and finding their symbols. Nothing is ever unloaded, since C may still hold
// pointers into it.
import { moveMemory } from '../host/address-space.js';
import { setWordAt, wordAt } from '../host/heap.js';
import { addressIn, type NativeLibrary, openLibrary } from '../host/native.js';
import { host } from '../host/platform.js';
import { newPlace } from '../memory/allocate.js';
import type { Place } from '../memory/place.js';
import { cached, shared } from '../shared.js';
import { VOID } from '../types/basic.js';
import { candidatesFor, placesSearched } from './find.js';

export interface LoadOptions {
  /** Offer the library's symbols to those that are loaded later (`RTLD_GLOBAL`). */
  readonly global?: boolean;
  /** Resolve its functions when they are first called (`RTLD_LAZY`). */
  readonly lazy?: boolean;
  /** Prefer its own dependencies to what Node.js exports, such as OpenSSL and zlib (`RTLD_DEEPBIND`). On by default. */
  readonly deep?: boolean;
  /** What to tell the user if it can't be loaded. */
  readonly advice?: string;
}

const loaded = shared('libraries', () => new Map<string, NativeLibrary>());
/** What the loader was given for each library. */
export const paths = shared('library paths', () => new Map<NativeLibrary, string>());

function loadFirst(name: string, options: LoadOptions, advice: string | undefined): NativeLibrary {
  if (options.deep && host.deepBinding && host.os === 'linux' && !host.systemLibraries.includes(name))
    shareEnvironment();
  const failures: string[] = [];
  for (const candidate of candidatesFor(name)) {
    try {
      const library = openLibrary(candidate, options);
      paths.set(library, candidate);
      return library;
    } catch (error) {
      failures.push(`\n  ${candidate}: ${String(error).replace(/^Error: Failed to load shared library: /, '')}`);
    }
  }
  const searched = /[/\\]/.test(name) ? '' : `\nSearched ${placesSearched().join(', ')}.`;
  throw new Error(
    `cannot load the library ${name}. Tried:${failures.join('')}${searched}\n` +
      (advice ?? 'Install it, or give its path with $lib.override(path) before the first call.'),
  );
}

const snapshots = shared('environments', (): Place[] => []);

/**
 * A deeply bound library finds the C library's own `environ`, which is NULL, and not the copy that is in use.
 * So that one is given the list as it is now. It cannot share the live list, which `setenv` may free.
 */
function shareEnvironment(): void {
  const dormant = addressIn(openLibrary(host.systemLibraries[0]), 'environ');
  const live = addressIn(openLibrary(null), 'environ');
  if (dormant === undefined || live === undefined || dormant === live) return;
  const list = wordAt(live);
  let size = 0;
  while (list !== 0 && wordAt(list + size) !== 0) size += host.pointerSize;
  const snapshot = newPlace(VOID, size + host.pointerSize, host.pointerSize);
  snapshots.push(snapshot);
  if (size > 0) moveMemory(snapshot.address, list, size);
  setWordAt(dormant, snapshot.address);
}

/** Null stands for the process itself. */
export function load(
  name: string | null,
  { global = false, lazy = false, deep = true, advice }: LoadOptions = {},
): NativeLibrary {
  const key = JSON.stringify([name, global, lazy, deep]);
  return cached(loaded, key, () =>
    name === null ? openLibrary(null) : loadFirst(name, { global, lazy, deep }, advice),
  );
}

/**
 * The copy of a variable that is in use. An executable holds its own copies of the variables that it
 * takes from the libraries that it starts with, and those libraries then use the copies too.
 */
export function liveCopy(symbol: string, address: number): number {
  const isSystems = host.systemLibraries.some((name) => addressIn(load(name), symbol) === address);
  return (isSystems && addressIn(load(null), symbol)) || address;
}

const warned = new Set<string | null>();

/** Without deep binding, a library's calls to its own functions go to those of Node.js. */
export function warnOfClash(library: string | null, symbol: string, address: number): void {
  if (host.deepBinding || warned.has(library) || (addressIn(load(null), symbol) ?? address) === address) return;
  warned.add(library);
  process.emitWarning(
    `Node.js exports ${symbol} too, and this system cannot keep the two apart: ${library} may misbehave. ` +
      'Use a Node.js that is linked against the same library.',
  );
}
