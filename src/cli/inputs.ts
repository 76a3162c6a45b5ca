// The flags that all commands share, spelled as a C compiler takes them.
import { Option, type Command, type OptionValues } from 'commander';
import type { Inputs } from '../pipeline.js';

export const collect = (value: string, previous: string[] = []): string[] => [...previous, value];

/** commander has no long flags with one dash, so these two are respelled for it. */
export function withCompilerSpellings(args: readonly string[]): string[] {
  const end = args.includes('--') ? args.indexOf('--') : args.length;
  return args.map((arg, index) => {
    if (index > end) return arg;
    if (arg === '-pthread') return '-D_REENTRANT';
    return arg.replace(
      /^-(isystem|include)(.*)$/s,
      (_, flag: string, value: string) => `--${flag}${value && `=${value}`}`,
    );
  });
}

export function addInputFlags(command: Command): Command {
  const repeatable = (flags: string, description: string): Option => new Option(flags, description).argParser(collect);
  // The last of -D and -U for a name decides, and all that are left of -U are applied last.
  const define = (value: string, previous?: string[]): string[] => {
    const undefines = (command.getOptionValue('U') as string[] | undefined)?.filter(
      (name) => name !== /^[^=(]*/.exec(value)![0],
    );
    command.setOptionValue('U', undefines);
    return collect(value, previous);
  };
  return command
    .optionsGroup('Reading headers:')
    .addOption(repeatable('-I <dir>', 'search this folder for headers'))
    .addOption(repeatable('--isystem <dir>', 'the same, after all -I folders (also -isystem)'))
    .addOption(repeatable('--include <header>', 'read this header first, without binding it (also -include)'))
    .option('-D <name[=value]>', 'define a macro', define)
    .addOption(repeatable('-U <name>', 'undefine a macro'))
    .addOption(repeatable('--pkg <name>', 'take flags and libraries from pkg-config'))
    .option('--target <triple>', 'the platform to generate for (default: this one)')
    .option('--sysroot <dir>', "the root of the target's headers and libraries")
    .optionsGroup('Libraries:')
    .addOption(repeatable('-l <library>', 'a name (z), a soname or a path (default: the C and maths libraries)'))
    .addOption(repeatable('-L <dir>', 'search this folder for libraries'))
    .optionsGroup('Choosing what to bind:')
    .addOption(repeatable('--only <glob>', 'only these names, and what they need'))
    .addOption(repeatable('--exclude <glob>', 'not these names, unless something needs them'))
    .option('--all', 'the whole translation unit, standard headers too')
    .addOption(repeatable('--signature <prototype>', "a macro's types, such as 'int LEN(struct list *l)'"))
    .optionsGroup('Options:')
    .option('--json', 'print the result as JSON');
}

export function inputsFrom(headers: readonly string[], flags: OptionValues): Inputs {
  return {
    headers,
    includeDirs: flags.I,
    systemIncludeDirs: flags.isystem,
    forcedIncludes: flags.include,
    defines: flags.D,
    undefines: flags.U,
    libraries: flags.l,
    libraryDirs: flags.L,
    packages: flags.pkg,
    target: flags.target,
    sysroot: flags.sysroot,
    only: flags.only,
    exclude: flags.exclude,
    all: flags.all,
    signatures: flags.signature,
  };
}
