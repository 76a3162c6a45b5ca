// Sorts the flags of GCC, Clang and their linkers into those that say where things are, those that define macros, those
// that change the language or the ABI, and the harmless rest.
import { flags } from '../model/catalogue/flags.js';
import { HbindError } from '../model/diagnostic.js';
import { bearsOnTarget } from '../target/flags.js';
import { withResponseFiles } from './words.js';

export const FOLDER_KEYS = [
  'includeDirs',
  'systemIncludeDirs',
  'quoteIncludeDirs',
  'afterIncludeDirs',
  'frameworkDirs',
  'libraryDirs',
] as const;
const LIST_KEYS = [...FOLDER_KEYS, 'forcedIncludes', 'libraries', 'compilerFlags'] as const;

/** `compilerFlags` holds only those that bear on the target. `undefines` apply after `defines`. */
export type Flags = { readonly [K in (typeof LIST_KEYS)[number] | 'defines' | 'undefines']?: readonly string[] } & {
  readonly sysroot?: string;
  readonly target?: string;
};

/** Each takes a value, joined to it or as the next word. Of two that start alike, the longer comes first. */
const WITH_VALUE: readonly (readonly [string, keyof Flags | null])[] = [
  ['-isystem-after', 'afterIncludeDirs'],
  ['-isystem', 'systemIncludeDirs'],
  ['-iquote', 'quoteIncludeDirs'],
  ['-idirafter', 'afterIncludeDirs'],
  ['-include-pch', null],
  ['-include', 'forcedIncludes'],
  ['-imacros', 'forcedIncludes'],
  ['-iframework', 'frameworkDirs'],
  ['-isysroot', 'sysroot'],
  ['--sysroot', 'sysroot'],
  ['--target', 'target'],
  ['-target', 'target'],
  ['-I', 'includeDirs'],
  ['-F', 'frameworkDirs'],
  ['-D', 'defines'],
  ['-U', 'undefines'],
  ['-L', 'libraryDirs'],
  ['-l', 'libraries'],
];

/** Those that always have their value in the next word. */
const PAIRED =
  /^(?:-M[FTQJ]|-X(?:linker|assembler|preprocessor|clang)|-mllvm|--param|-[xozuTBeR]|-arch|-rpath|-(?:weak_)?framework|-install_name|-(?:compatibility|current)_version|-undefined|-aux-info|-dump(?:base|base-ext|dir))$/;
const HARMLESS =
  /^(?:-[OgWfmMRBT].*|-[cSEwsvHPC]|-[oz].+|-p(?:ipe|edantic(?:-errors)?|ie|g)|-no-.*|-nostd(?:lib|libinc)|-nodefaultlibs|-nostartfiles|-shared.*|-static.*|-r?dynamic(?:lib)?|-bundle|-dead_strip|-export-dynamic|-save-temps.*|-Qunused-arguments|--?(?:specs|stdlib|rtlib|param)=.*|--coverage|--pedantic)$/;
export const LIBRARY_FILE = /\.(?:so[.\d]*|dylib|dll|tbd|a|lib)$/;

/** Whether the word after this one belongs to it. */
export const takesNextWord = (word: string): boolean => PAIRED.test(word) || WITH_VALUE.some(([flag]) => flag === word);

export const macroNameIn = (definition: string): string => /^[^=(]*/.exec(definition)![0];

/** As if they stood on one command line, in this order. */
export function joinFlags(...parts: readonly Flags[]): Flags {
  return parts.reduce((first, second) => {
    const redefined = new Set(second.defines?.map(macroNameIn));
    return {
      ...Object.fromEntries(LIST_KEYS.map((key) => [key, [...(first[key] ?? []), ...(second[key] ?? [])]])),
      defines: [...(first.defines ?? []), ...(second.defines ?? [])],
      undefines: [...(first.undefines ?? []).filter((name) => !redefined.has(name)), ...(second.undefines ?? [])],
      sysroot: second.sysroot ?? first.sysroot,
      target: second.target ?? first.target,
    };
  }, {});
}

function refuse(flag: string, effect: string): never {
  throw new HbindError(flags.unsupportedFlag(flag, effect));
}

/** Of what goes to the linker, only libraries and renamed symbols matter here. */
function linkerFlags(words: readonly string[], cwd: string): Flags {
  const renaming = words.find((word) => /^--?(?:wrap|defsym|alias)\b/.test(word));
  if (renaming) refuse(renaming, 'links names to other symbols');
  const isKept = (word: string, index: number): boolean =>
    /^-(?:[lLF].+|(?:weak_)?framework)$/.test(word) ||
    (index === 0
      ? LIBRARY_FILE.test(word) && word.includes('/') && word[0] !== '-'
      : /^-(?:weak_)?framework$/.test(words[index - 1]));
  return readFlags(words.filter(isKept), cwd);
}

function pairedFlag(flag: string, value: string, cwd: string): Flags {
  if (flag.endsWith('framework')) return { libraries: [`${value}.framework`] };
  if (flag === '-arch') return { compilerFlags: [`-arch=${value}`] };
  if (flag === '-x' && !/^(?:c|c-header|none)$/.test(value)) refuse(`-x ${value}`, 'selects another language than C');
  return flag === '-Xlinker' && value.startsWith('--') ? linkerFlags([value], cwd) : {};
}

function singleFlag(word: string, cwd: string): Flags {
  if (word === '-pthread') return { defines: ['_REENTRANT'] };
  if (word.startsWith('-fsanitize='))
    return { defines: word.match(/\b(?:address|thread)\b/g)?.map((name) => `__SANITIZE_${name.toUpperCase()}__`) };
  if (word.startsWith('-Wp,'))
    return readFlags(
      word
        .replace(/,-MM?D,[^,]*/g, '')
        .split(',')
        .slice(1),
      cwd,
    );
  if (word.startsWith('-Wl,')) return linkerFlags(word.split(',').slice(1), cwd);
  if (/^-x./.test(word)) return pairedFlag('-x', word.slice(2), cwd);
  if (/^-i(?:with)?prefix|^-I-$/.test(word)) refuse(word, 'changes how headers are found');
  const flag = word.replace(/^--(std=|ansi$)/, '-$1');
  if (bearsOnTarget(flag)) return { compilerFlags: [flag] };
  if (HARMLESS.test(word) || /^[^-].*\.(?:[csS]|o|obj)$/.test(word)) return {};
  if (!word.startsWith('-') && LIBRARY_FILE.test(word)) return { libraries: [word] };
  throw new HbindError(flags.unknownFlag(word));
}

/** With `isLenient`, a word that nobody knows is passed over. That is for a command which the user did not type. */
export function readFlags(given: readonly string[], cwd: string, isLenient = false): Flags {
  const words = withResponseFiles(given, cwd).filter((word) => word !== '-Xclang' && word !== '-Xpreprocessor');
  const parts: Flags[] = [];
  for (let index = 0; index < words.length; index++) {
    const word = words[index];
    const next = (): string => {
      if (++index < words.length) return words[index];
      throw new HbindError(flags.flagNeedsValue(word));
    };
    const [prefix, key] = (word !== '-I-' && WITH_VALUE.find(([flag]) => word.startsWith(flag))) || [];
    try {
      if (prefix === undefined) parts.push(PAIRED.test(word) ? pairedFlag(word, next(), cwd) : singleFlag(word, cwd));
      else {
        const value = word.slice(prefix.length + Number(prefix.startsWith('--'))) || next();
        if (key) parts.push({ [key]: key === 'sysroot' || key === 'target' ? value : [value] });
      }
    } catch (error) {
      if (!(isLenient && error instanceof HbindError && error.diagnostic.code === 'unknown-flag')) throw error;
    }
  }
  return joinFlags(...parts);
}
