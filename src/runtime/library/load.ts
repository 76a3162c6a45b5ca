// Loading a list of shared libraries.
import { debugged } from '../calls/debug.js';
import { loadedLibrary, openLibrary, type OpenOptions } from '../host/loader.js';
import { host } from '../host/platform.js';
import { cached, shared } from '../shared.js';
import { candidatesFor, placesSearched } from './find.js';
import { openAsProgram } from './program.js';

/** How a library is opened. */
export interface LoadOptions extends OpenOptions {
  /** What to tell the user if it can't be loaded. */
  readonly advice?: string;
}

/** One library; or with glibc a whole list, which then has no path. */
export interface Loaded {
  readonly handle: number;
  readonly path?: string;
}

const fileName = (path: string): string => path.slice(path.lastIndexOf('/') + 1);

/** For a library that needs a later version of another, such as of the C++ library that Node.js itself has loaded. */
function adviceOnVersion(failures: string, names: readonly string[]): string | undefined {
  const [, older] = /(\/[^:\n]+): version `[^']+' not found/.exec(failures) ?? [];
  if (!older) return undefined;
  const own = names.find((name) => name !== older && name.includes('/') && fileName(name) === fileName(older));
  return own
    ? `This process had loaded ${older} already, and can have only one. Start Node.js with LD_PRELOAD=${own}`
    : `It was built against a later ${fileName(older)} than this one. Install that, or a build of the library for this system.`;
}

/** Tries each of the files that the names may stand for. */
function attempt<T>(names: readonly string[], advice: string | undefined, open: (paths: string[]) => T): T {
  const candidates = names.map(candidatesFor);
  const failures: string[] = [];
  for (let i = 0; candidates.some(({ length }) => i < length); i++) {
    const paths = candidates.flatMap((each) => each[i] ?? each[0]);
    try {
      return debugged(
        () => `the loading of ${paths.join(', ')}`,
        () => open(paths),
        false,
      );
    } catch (error) {
      const reason = String(error).replace(/^Error: (Failed to load shared library: )?/, '');
      failures.push(`\n  ${reason.startsWith(paths[0]) || paths.length > 1 ? '' : `${paths[0]}: `}${reason}`);
    }
  }
  const searched = names.every((name) => /[/\\]/.test(name)) ? '' : `\nSearched ${placesSearched().join(', ')}.`;
  throw new Error(
    `cannot load the ${names.length > 1 ? 'libraries' : 'library'} ${names.join(', ')}. ` +
      `Tried:${failures.join('')}${searched}\n` +
      (adviceOnVersion(failures.join(''), names) ??
        advice ??
        'Install it, or give its path with $lib.override(path) before the first call.'),
  );
}

/** One may need another that comes later and has no place on the search path, so those that fail get another turn. */
function loadEach(names: readonly string[], options: LoadOptions): Loaded[] {
  const open = (paths: string[]): Loaded[] => paths.map((path) => ({ handle: openLibrary(path, options), path }));
  const loaded: Loaded[][] = [];
  for (let turns = names.length; turns > 0; turns--) {
    names.forEach((name, i) => {
      try {
        loaded[i] ??= attempt([name], options.advice, open);
      } catch (error) {
        if (turns === 1) throw error;
      }
    });
  }
  return loaded.flat();
}

const lists = shared('libraries', () => new Map<string, readonly Loaded[]>());

/** What to search for their symbols, in order. Null stands for the process itself. */
export function load(list: readonly (string | null)[], given: LoadOptions): readonly Loaded[] {
  const { global = false, lazy = false, deep = true, advice } = given;
  const options = { global, lazy, deep, advice };
  return cached(lists, JSON.stringify([list, global, lazy, deep]), () => {
    const names = list.filter((name) => name !== null);
    const handle =
      host.isGlibc && names.length > 0 ? attempt(names, advice, (paths) => openAsProgram(paths, options)) : undefined;
    const loaded = handle === undefined ? loadEach(names, options) : [{ handle }];
    return list.includes(null) ? [...loaded, { handle: loadedLibrary(null) }] : loaded;
  });
}
