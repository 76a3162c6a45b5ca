// Loading shared libraries and finding their symbols. Nothing is ever unloaded, since C may still hold
// pointers into it.
import koffi, { type LibraryHandle } from 'koffi';
import { host } from '../host.js';
import { allocate, type Block } from '../memory/block.js';
import { moveMemory } from '../memory/windows.js';
import { shared } from '../shared.js';
import { candidatesFor, placesSearched } from './find.js';
import { addressIn } from './symbols.js';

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

const loaded = shared('libraries', () => new Map<string, LibraryHandle>());
/** What the loader was given for each library. */
export const paths = shared('library paths', () => new Map<LibraryHandle, string>());

function loadFirst(name: string, options: LoadOptions, advice: string | undefined): LibraryHandle {
  if (options.deep && host.deepBinding && host.os === 'linux' && !host.systemLibraries.includes(name))
    shareEnvironment();
  const failures: string[] = [];
  for (const candidate of candidatesFor(name)) {
    try {
      const library = koffi.load(candidate, options);
      paths.set(library, candidate);
      return library;
    } catch (error) {
      failures.push(`\n  ${candidate}: ${(error as Error).message.replace(/^Failed to load shared library: /, '')}`);
    }
  }
  const searched = /[/\\]/.test(name) ? '' : `\nSearched ${placesSearched().join(', ')}.`;
  throw new Error(
    `cannot load the library ${name}. Tried:${failures.join('')}${searched}\n` +
      (advice ?? 'Install it, or give its path with $lib.override(path) before the first call.'),
  );
}

const snapshots = shared('environments', (): Block[] => []);

/**
 * A deeply bound library finds the C library's own `environ`, which is NULL, and not the copy that is in use.
 * So that one is given the list as it is now. It cannot share the live list, which `setenv` may free.
 */
function shareEnvironment(): void {
  const dormant = addressIn(koffi.load(host.systemLibraries[0]), 'environ');
  const live = addressIn(koffi.load(null), 'environ');
  if (dormant === undefined || live === undefined || dormant === live) return;
  const list: bigint | null = koffi.decode(live, 'void *');
  let size = 0;
  while (list !== null && koffi.decode(list, size, 'void *') !== null) size += host.pointerSize;
  const snapshot = allocate(size + host.pointerSize, host.pointerSize);
  snapshots.push(snapshot);
  if (size > 0) moveMemory(snapshot.start, Number(list), size);
  koffi.encode(dormant, 'void *', snapshot.start);
}

/** Null stands for the process itself. */
export function load(
  name: string | null,
  { global = false, lazy = false, deep = true, advice }: LoadOptions = {},
): LibraryHandle {
  const key = JSON.stringify([name, global, lazy, deep]);
  if (!loaded.has(key))
    loaded.set(key, name === null ? koffi.load(null) : loadFirst(name, { global, lazy, deep }, advice));
  return loaded.get(key)!;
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
