// Faults in what the user gave, other than those that the preprocessor finds.
import { catalogue } from '../diagnostic.js';

const listed = (items: readonly string[]): string => items.map((item) => `\n    ${item}`).join('');

export const inputs = catalogue({
  cplusplus: (sign: string) =>
    sign === 'constexpr'
      ? "this is C++ or C23 ('constexpr'); for C23, add -std=gnu23"
      : `this is C++ ('${sign}'), and hbind reads C; bind the library's C interface, or wrap what you need in a C header`,
  nestedTooDeeply: () => 'this declaration is nested too deeply',
  tooDeepToWrite: () => 'something in these headers is nested too deeply to write out; leave it out with --exclude',
  badSignature: (signature: string, why: string) =>
    `the signature '${signature}' can't be used: ${why}; write it as a C prototype, such as 'int NAME(struct s *p)'`,
  badRequirement: (text: string, why: string) => `the requirement '${text}' can't be used: ${why}`,
  unusedSignature: (name: string) => `a signature is given for '${name}', which is no macro with parameters here`,
  unmatchedPattern: (flag: string, pattern: string, elsewhere: boolean) =>
    `${flag} '${pattern}' matches nothing${elsewhere ? ' in these headers; --all reaches the standard headers that they include' : ''}`,

  noProgramAt: (path: string) => `--used-by: there is no file or folder '${path}'`,
  usedByNeedsOutput: () => '--used-by needs -o FILE, to know which imports are of these bindings',
  useNotFollowed: () =>
    "--used-by can't tell which names this uses, so all are bound; name each one, as in bindings.name",
  programUnreadable: (file: string, why: string) => `--used-by can't read '${file}', so all names are bound: ${why}`,
  notImported: (module: string, paths: readonly string[]) =>
    `--used-by: nothing in ${paths.join(' or ')} imports '${module}', so all names are bound`,

  pkgConfigMissing: (name: string) =>
    `--pkg ${name} needs pkg-config, which is not on PATH; install it, or pass -I DIR and -l NAME yourself`,
  packageNotFound: (name: string, searched: readonly string[]) =>
    `pkg-config has no package '${name}'; it looked for ${name}.pc in:${listed(searched)}\n` +
    '  Install its development package, add its folder to PKG_CONFIG_PATH, or pass -I DIR and -l NAME.',
  packageBroken: (name: string, why: string) => `pkg-config can't describe '${name}': ${why}`,
  libraryNotFound: (name: string, files: string, searched: readonly string[]) =>
    `library '${name}' not found; looked for ${files} in:${listed(searched)}\n` +
    '  Install it, add its folder with -L DIR, or give -l its path.',
  libraryAssumed: (name: string, triple: string) =>
    `library '${name}' for ${triple} is not on this machine, so its symbols are unchecked; the bindings will look for it when they run`,
  libraryFileMissing: (path: string) => `library '${path}' not found; -l takes a name, a soname, or a path that exists`,
  notASharedLibrary: (path: string) => `'${path}' is not a shared library for this target, so Node.js can't load it`,
  onlyStatic: (archive: string) =>
    `${archive} is a static archive, which Node.js can't load. If its code is position-independent, this makes a shared ` +
    `library of it: cc -shared -Wl,--whole-archive ${archive} -Wl,--no-whole-archive -o NAME.so`,
  ignoredAssembly: (statement: string, name: string) =>
    `the assembly '${statement}' is not followed, so '${name}' is bound to the symbol that its declaration names`,
  countsArguments: (name: string, most: number) =>
    `'${name}' depends on the number of its variable arguments, so its binding takes at most ${most} of them; for more, give the macro's signature`,
  likelyLists: (names: readonly string[]) =>
    `'${names[0]}'${names.length > 1 ? ` (and ${names.length - 1} more)` : ''} looks like a list of values to be written among other arguments; its binding gives only the last value, as C's comma operator does`,
  constructorNotRun: (name: string) =>
    `'${name}' would run when a C program starts or ends, and the bindings do not run it`,
  symbolsMissing: (missing: number, total: number, libraries: string, examples: string) =>
    `${missing} of ${total} functions (${examples}) are not in ${libraries}; name the right library with -l NAME or --pkg NAME`,

  badOutputName: (path: string) =>
    `can't tell what to write to '${path}'; end its name with .ts, .mts, .js, .mjs or .cjs`,
  cannotWrite: (path: string, why: string) => `can't write '${path}': ${why}`,
});
