// From what the user names to the model that every command works from:
//
//     header → preprocess → tokens → parse → syntax → analyze → model
//
// Parsing and analysis take turns, one declaration at a time, because C can't be parsed without its typedef names.
import { resolve } from 'node:path';
import { analyze } from '../analyze/analyze.js';
import { expansionOf } from '../analyze/spell-macro.js';
import { joinFlags, type Flags } from '../flags/read.js';
import { settle } from '../flags/settle.js';
import { isFolder } from '../libraries/files.js';
import { link, type Linked } from '../libraries/link.js';
import { locatorFor, typedPath, type Folder, type Locator } from '../libraries/locate.js';
import type { Api } from '../model/api.js';
import type { Problem } from '../model/diagnostic.js';
import type { HeaderOptions } from '../model/header-options.js';
import { preprocess } from '../preprocess/preprocess.js';
import type { Preprocessed, PreprocessOptions } from '../preprocess/preprocessed.js';
import { noteInputSize, step } from '../support/progress.js';
import { applyRules, type Ruled } from '../rules/apply.js';
import { expressionsOf, namesNeededBy, type Rules } from '../rules/rules.js';
import { readGir } from '../suggest/stated/gir.js';
import { surveyOf } from '../suggest/suggest.js';
import { isStated, rulesOf, type Findings } from '../suggest/suggestion.js';
import type { Target } from '../target/target.js';

/** What to read, which part of it to bind, and how. */
export interface Inputs extends HeaderOptions, Rules {
  /** `-l`: names, sonames or paths. Without any, the C and maths libraries. */
  readonly libraries?: readonly string[];
  /** `-L` */
  readonly libraryDirs?: readonly string[];
  /** `--pkg`: names for pkg-config. */
  readonly packages?: readonly string[];
  /** Any of a C compiler's and a linker's flags, one word to an entry. `@FILE` names a file of them. */
  readonly compilerFlags?: readonly string[];
  /** `-p`: `compile_commands.json`, or its folder. */
  readonly compileCommands?: string;
  /** C expressions that must hold of the loaded library. They are evaluated before the first call. */
  readonly requires?: readonly string[];
  /** A triple. The default is this machine. */
  readonly target?: string;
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

export type Compilation = PreprocessOptions & Pick<Preprocessed, 'included'>;

export interface Reading extends Linked {
  readonly api: Api;
  /** The same, as the rules present it to JavaScript. */
  readonly ruled: Ruled;
  readonly target: Target;
  /** The inputs that belong to the project, with each flag under its own key. */
  readonly inputs: Inputs;
  /** The inputs as a compiler would be given them on this machine. */
  readonly compilation: Compilation;
  readonly locator: Locator;
  /** The suggested rules. It is there where the inputs have rules, and with the expansions. */
  readonly survey?: () => Findings;
  /** The lines that hold each inline function's body, as bytes. They come with the expansions. */
  readonly bodies?: ReadonlyMap<string, string>;
  /** A macro's full expansion. It is there only on request, since it keeps every token in memory. */
  readonly expansionOf?: (macro: string) => string | undefined;
}

interface ReadOptions {
  /** Routines to skip, since writing them out has failed. */
  readonly unwritten?: ReadonlyMap<string, Problem>;
  readonly withExpansions?: boolean;
}

interface Prepared extends Pick<Reading, 'inputs' | 'target' | 'warnings'> {
  readonly source: Preprocessed;
  readonly options: PreprocessOptions;
  /** The flags that are this machine's own, and those joined with the project's. */
  readonly local: Flags;
  readonly all: Flags;
}

function prepare(given: Inputs): Prepared {
  const cwd = resolve(given.cwd ?? '.');
  const settled = settle(given, cwd);
  const { local, target } = settled;
  // The headers in a folder include each other by the names that they will be installed under.
  const homes = settled.inputs.headers
    .filter((name) => isFolder(resolve(cwd, name)))
    .flatMap((name) => [name, `${name}/..`]);
  const afterIncludeDirs = [...new Set([...settled.inputs.afterIncludeDirs!, ...homes])];
  const inputs = { ...settled.inputs, afterIncludeDirs };
  const { defines, undefines, sysroot } = joinFlags(local, inputs);
  const all = joinFlags(inputs, local);
  const options: PreprocessOptions = { ...all, defines, undefines, sysroot, headers: inputs.headers, target, cwd };
  const source = step(`Reading ${inputs.headers.join(', ')}`, () => preprocess(options));
  if (source.notC) throw source.notC;
  noteInputSize(source.tokens.length);
  return { inputs, target, warnings: settled.warnings, source, options, local, all };
}

/** What a library says of itself is read from all of it, whatever part is to be bound. */
function surveyed({ source, target, inputs, options: { cwd } }: Prepared): Findings {
  return step('Finding rules', () => {
    const girs = inputs.gir?.map((file) => readGir(file, cwd)) ?? [];
    const whole = analyze(source, target, { ...inputs, only: [], exclude: [], requires: [], isSurvey: true });
    return surveyOf(whole, girs, inputs);
  });
}

export function survey(given: Inputs): Findings & Pick<Reading, 'warnings'> {
  const prepared = prepare(given);
  return { ...surveyed(prepared), warnings: [...prepared.warnings, ...prepared.source.warnings] };
}

export function read(given: Inputs, { withExpansions, unwritten }: ReadOptions = {}): Reading {
  const prepared = prepare(given);
  const { inputs, target, source, options, local, all } = prepared;
  const { cwd, sysroot } = options;

  // The user did not type a package's folders, so they are never written out as absolute paths.
  const folders = [
    ...[...(inputs.libraryDirs ?? []), ...(inputs.frameworkDirs ?? [])].map((path) => typedPath(path, cwd)),
    ...[...(local.libraryDirs ?? []), ...(local.frameworkDirs ?? [])].map((path): Folder => ({
      path: resolve(cwd, path),
      location: 'relative',
    })),
  ];
  const locator = locatorFor({ target, cwd, sysroot, folders, isUcrt: source.macros.has('_UCRT') });
  const libraries = all.libraries!.flatMap((name) => locator.locateOrAssume(name));

  const found = inputs.friendly ? surveyed(prepared) : undefined;
  const stated = rulesOf(found?.suggestions.filter(isStated) ?? []);
  const needed = [inputs, stated].flatMap(namesNeededBy);
  const expressions = [inputs, stated].flatMap(expressionsOf);
  const bodies = withExpansions ? new Map<string, string>() : undefined;
  const api = step('Analysing declarations and macros', () =>
    analyze(source, target, {
      ...inputs,
      needed,
      expressions,
      bodies,
      unwritten,
      archiveOf: locator.archivesBeside(libraries),
    }),
  );
  const ruled = applyRules(api, inputs, stated);
  const linked = link(api, libraries, locator);
  const warnings = [...prepared.warnings, ...api.warnings, ...ruled.warnings, ...linked.warnings];
  const reading = {
    api,
    ruled,
    target,
    inputs,
    compilation: { ...options, included: source.included },
    locator,
    ...linked,
    warnings,
    survey:
      withExpansions || found || inputs.functions || inputs.destructors ? () => found ?? surveyed(prepared) : undefined,
  };
  return withExpansions ? { ...reading, bodies, expansionOf: (macro) => expansionOf(macro, source) } : reading;
}
