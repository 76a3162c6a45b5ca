// From what the user names to the model that every command works from:
//
//     header → preprocess → tokens → parse → syntax → analyze → model
//
// Parsing and analysis take turns, one declaration at a time, because C can't be parsed without its typedef names.
import { resolve } from 'node:path';
import { analyze } from './analyze/analyze.js';
import { expansionOf } from './analyze/spell-macro.js';
import { link, type Linked } from './libraries/link.js';
import { locatorFor, typedPath, type Folder, type Locator } from './libraries/locate.js';
import { packageFlags } from './libraries/pkg-config.js';
import type { Api } from './model/api.js';
import type { Problem } from './model/diagnostic.js';
import { preprocess } from './preprocess/preprocess.js';
import type { PreprocessOptions } from './preprocess/preprocessed.js';
import { step } from './progress.js';
import { applyRules, type Ruled } from './rules/apply.js';
import { namesNeededBy, type Rules } from './rules/rules.js';
import type { Target } from './target/target.js';
import { hostTarget, targetNamed } from './target/targets.js';

/** What to read, which part of it to bind, and how. */
export interface Inputs extends Rules {
  /** Paths, or include names such as `openssl/ssl.h`. */
  readonly headers: readonly string[];
  /** `-I` */
  readonly includeDirs?: readonly string[];
  /** `-isystem` */
  readonly systemIncludeDirs?: readonly string[];
  /** `-include` */
  readonly forcedIncludes?: readonly string[];
  /** `-D`: `NAME` or `NAME=VALUE`. */
  readonly defines?: readonly string[];
  /** `-U` */
  readonly undefines?: readonly string[];
  /** `-l`: names, sonames or paths. Without any, the C and maths libraries. */
  readonly libraries?: readonly string[];
  /** `-L` */
  readonly libraryDirs?: readonly string[];
  /** `--pkg`: names for pkg-config. */
  readonly packages?: readonly string[];
  /** A triple. The default is this machine. */
  readonly target?: string;
  readonly sysroot?: string;
  /** Globs on C names. What the result refers to is kept whatever they say. */
  readonly only?: readonly string[];
  readonly exclude?: readonly string[];
  /** The whole translation unit, standard headers included. */
  readonly all?: boolean;
  /** C prototypes for macros whose parameters can't be inferred. */
  readonly signatures?: readonly string[];
  /** A C file to write wrappers to, for what only C can call. */
  readonly shim?: string;
  /** Structs and unions that keep their size and lose their fields: names or globs. */
  readonly opaque?: readonly string[];
  /** What relative paths start from. The default is the current folder. */
  readonly cwd?: string;
}

export interface Reading extends Linked {
  readonly api: Api;
  /** The same, as the rules present it to JavaScript. */
  readonly ruled: Ruled;
  readonly target: Target;
  /** The inputs as a compiler would be given them, with those of the packages. */
  readonly compilation: PreprocessOptions;
  readonly locator: Locator;
  /** A macro's full expansion. It is there only on request, since it keeps every token in memory. */
  readonly expansionOf?: (macro: string) => string | undefined;
}

interface ReadOptions {
  /** Routines to skip, since writing them out has failed. */
  readonly unwritten?: ReadonlyMap<string, Problem>;
  readonly withExpansions?: boolean;
}

export function read(inputs: Inputs, { withExpansions, unwritten }: ReadOptions = {}): Reading {
  const cwd = resolve(inputs.cwd ?? '.');
  const target = inputs.target ? targetNamed(inputs.target) : hostTarget();
  const fromPackages = packageFlags(inputs.packages ?? []);
  const merged = (key: keyof typeof fromPackages): string[] => [...(inputs[key] ?? []), ...fromPackages[key]];
  const compilation: PreprocessOptions = {
    headers: inputs.headers,
    target,
    cwd,
    sysroot: inputs.sysroot,
    includeDirs: merged('includeDirs'),
    systemIncludeDirs: merged('systemIncludeDirs'),
    forcedIncludes: merged('forcedIncludes'),
    defines: [...fromPackages.defines, ...(inputs.defines ?? [])],
    undefines: inputs.undefines,
  };
  const source = step(`Reading ${inputs.headers.join(', ')}`, () => preprocess(compilation));

  // The user did not type a package's folders, so they are never written out as absolute paths.
  const folders = [
    ...(inputs.libraryDirs ?? []).map((path) => typedPath(path, cwd)),
    ...fromPackages.libraryDirs.map((path): Folder => ({ path: resolve(cwd, path), location: 'relative' })),
  ];
  const locator = locatorFor({ target, cwd, sysroot: inputs.sysroot, folders });
  const libraries = merged('libraries').flatMap((name) => locator.locateOrAssume(name));

  const needed = namesNeededBy(inputs);
  const api = step('Analysing declarations and macros', () =>
    analyze(source, target, { ...inputs, needed, unwritten, archiveOf: locator.archivesBeside(libraries) }),
  );
  const ruled = applyRules(api, inputs);
  const linked = link(api, libraries, locator);
  const warnings = [...api.warnings, ...ruled.warnings, ...linked.warnings];
  const reading = { api, ruled, target, compilation, locator, ...linked, warnings };
  return withExpansions ? { ...reading, expansionOf: (macro) => expansionOf(macro, source) } : reading;
}
