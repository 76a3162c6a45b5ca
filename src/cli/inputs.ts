// The flags that all commands share, spelled as a C compiler takes them.
import { existsSync } from 'node:fs';
import { Option, type Command, type OptionValues } from 'commander';
import { LIBRARY_FILE, macroNameIn, takesNextWord } from '../flags/read.js';
import { withResponseFiles } from '../flags/words.js';
import type { Inputs } from '../pipeline/read.js';

export const collect = (value: string, previous: string[] = []): string[] => [...previous, value];

/** hbind has -I, -D, -U, -l, -L, -o and -p itself. */
function isForCompiler(word: string): boolean {
  if (word.startsWith('--')) return /^--(?:std=|param|coverage$|pedantic$|ansi$)/.test(word);
  return word.startsWith('-') ? !/^-(?:$|h$|I(?!-$)|[DUlLo]|p[./])/.test(word) : LIBRARY_FILE.test(word);
}

/** A compiler's flags are no options to commander, so each word of them becomes the value of one. */
export function withCompilerFlags(args: readonly string[], program: Command): string[] {
  const options = program.commands.find((each) => each.name() === args[0])?.options ?? [];
  if (!options.some(({ long }) => long === '--compiler-flag')) return [...args];
  const [name, ...rest] = args;
  const words = [name];
  while (rest.length > 0) {
    const word = rest.shift()!;
    const option = options.find(({ short, long }) => word === short || word === long);
    const [, spelled, value] = /^-(isystem|include)(?!-)(.*)$/s.exec(word) ?? [];
    if (word === '--') words.push(word, ...rest.splice(0));
    else if (option) words.push(word, ...rest.splice(0, Number(option.required)));
    else if (spelled) words.push(`--${spelled}`, ...(value ? [value] : rest.splice(0, 1)));
    else if (/^@./.test(word) && !existsSync(word)) rest.unshift(...withResponseFiles([word], '.'));
    else if (isForCompiler(word) && (word.startsWith('-') || words.length > 1))
      words.push(...[word, ...rest.splice(0, Number(takesNextWord(word)))].map((each) => `--compiler-flag=${each}`));
    else words.push(word);
  }
  return words;
}

export function addInputFlags(command: Command): Command {
  const repeatable = (flags: string, description: string): Option => new Option(flags, description).argParser(collect);
  // The last of -D and -U for a name decides, and all that are left of -U are applied last.
  const define = (value: string, previous?: string[]): string[] => {
    const undefines = (command.getOptionValue('U') as string[] | undefined)?.filter(
      (name) => name !== macroNameIn(value),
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
    .option('-p <dir>', 'take flags from compile_commands.json in this folder')
    .addOption(
      repeatable(
        '--compiler-flag <word>',
        "any other of a compiler's flags; these can also be pasted as they are, or in @file",
      ),
    )
    .option('--target <triple>', 'the platform to generate for (default: this one)')
    .option('--sysroot <dir>', "the root of the target's headers and libraries")
    .optionsGroup('Libraries:')
    .addOption(repeatable('-l <library>', 'a name (z), a soname or a path (default: the C and maths libraries)'))
    .addOption(repeatable('-L <dir>', 'search this folder for libraries'))
    .addOption(
      repeatable('--requires <expression>', 'C that must be true of the loaded library, before the first call'),
    )
    .optionsGroup('Choosing what to bind:')
    .addOption(repeatable('--only <glob>', 'only these names, and what they need'))
    .addOption(repeatable('--exclude <glob>', 'not these names, unless something needs them'))
    .option('--all', 'the whole translation unit, standard headers too')
    .addOption(repeatable('--signature <prototype>', "a macro's types, such as 'int LEN(struct list *l)'"))
    .optionsGroup('Options:')
    .option('--json', 'print the result as JSON');
}

export const usedByOption = (): Option =>
  new Option('--used-by <path>', 'write code only for the names that this file or folder uses').argParser(collect);

export const girOption = (): Option =>
  new Option('--gir <file>', 'a GObject-Introspection file that describes the library')
    .argParser(collect)
    .implies({ friendly: true });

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
    compilerFlags: flags.compilerFlag,
    compileCommands: flags.p,
    requires: flags.requires,
    target: flags.target,
    sysroot: flags.sysroot,
    only: flags.only,
    exclude: flags.exclude,
    all: flags.all,
    signatures: flags.signature,
    friendly: flags.friendly,
    gir: flags.gir,
  };
}
