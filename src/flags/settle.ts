// Gathers the flags of one run from all the places that hold them. What the project says is kept in its lock; what
// pkg-config and the environment say belongs to this machine, and is asked again on the next.
import { delimiter, join } from 'node:path';
import type { Diagnostic } from '../model/diagnostic.js';
import { unambiguous } from '../support/paths.js';
import type { Inputs } from '../pipeline/read.js';
import { withFlags } from '../target/flags.js';
import type { Target } from '../target/target.js';
import { hostTarget, isHost, targetNamed } from '../target/targets.js';
import { compileCommandFlags } from './compile-commands.js';
import { packageFlags } from './pkg-config.js';
import { FOLDER_KEYS, joinFlags, readFlags, type Flags } from './read.js';

export interface Settled {
  /** The inputs, with each pasted flag under its own key. `compilerFlags` has all that bear on the target. */
  readonly inputs: Inputs;
  /** What this machine adds. */
  readonly local: Flags;
  readonly target: Target;
  readonly warnings: readonly Diagnostic[];
}

/** As for GCC, an empty entry is the current folder, and a cross compiler has no use for the host's libraries. */
function searchVariables(target: Target): Flags {
  const listed = (name: string): string[] =>
    process.env[name]
      ? process.env[name].split(delimiter).map((folder) => join(folder.startsWith('/') ? '' : process.cwd(), folder))
      : [];
  return {
    includeDirs: listed('CPATH'),
    systemIncludeDirs: listed('C_INCLUDE_PATH'),
    libraryDirs: isHost(target) ? listed('LIBRARY_PATH') : [],
  };
}

function withPlainPaths(flags: Flags, cwd: string, sysroot = flags.sysroot): Flags {
  const plain = (path: string): string =>
    unambiguous(
      cwd,
      path.replace(/^(?:=|\$SYSROOT)(?=\/)/, () => sysroot ?? ''),
    );
  const keys = [...FOLDER_KEYS, 'forcedIncludes', 'libraries'] as const;
  const lists = Object.fromEntries(keys.map((key) => [key, flags[key]?.map(plain)]));
  return { ...flags, ...lists, sysroot: flags.sysroot && plain(flags.sysroot) };
}

export function settle(given: Inputs, cwd: string): Settled {
  const headers = given.headers.map((header) => unambiguous(cwd, header));
  const [built, warnings] = given.compileCommands ? compileCommandFlags(given.compileCommands, headers, cwd) : [{}, []];
  const pasted = readFlags(given.compilerFlags ?? [], cwd);
  const typed = { ...given, compilerFlags: [] };
  // The first folder and the last definition win, so what the user typed is in front for one and behind for the other.
  const searched = joinFlags(typed, pasted, built);
  const folders = Object.fromEntries(FOLDER_KEYS.map((key) => [key, searched[key]]));
  const own = withPlainPaths({ ...joinFlags(built, pasted, typed), ...folders, libraries: searched.libraries }, cwd);

  const packages = packageFlags(given.packages ?? [], cwd);
  const { compilerFlags = [], target: triple } = joinFlags(packages, own);
  const target = withFlags(triple ? targetNamed(triple) : hostTarget(), compilerFlags);
  const local = withPlainPaths(joinFlags(packages, searchVariables(target)), cwd, own.sysroot);
  const inputs = { ...given, ...own, headers, compileCommands: undefined, compilerFlags: target.flags ?? [] };
  return { inputs, local, target, warnings };
}
