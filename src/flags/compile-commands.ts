// `-p DIR`. A compilation database has commands for source files and seldom for headers, so a header takes the flags of a
// C file that includes it, or else of the one nearest to it.
import { readFileSync, statSync } from 'node:fs';
import { basename, dirname, join, parse, relative, sep } from 'node:path';
import { split } from 'shlex';
import { flags } from '../model/catalogue/flags.js';
import { HbindError, type Diagnostic } from '../model/diagnostic.js';
import { resolvePath, wayFrom } from '../support/paths.js';
import { FOLDER_KEYS, readFlags, type Flags } from './read.js';
import { fromFlagFile } from './words.js';

interface Command {
  /** Absolute, as is `directory`. */
  readonly file: string;
  readonly directory: string;
  readonly words: readonly string[];
}

/** MSVC's spellings of the flags that matter. */
const MICROSOFT: readonly (readonly [RegExp, string])[] = [
  [/^[/-]([IDU])/, '-$1'],
  [/^[/-]external:I/, '-isystem'],
  [/^[/-]FI/, '-include'],
  [/^[/-]Zp$/, '-fpack-struct=1'],
  [/^[/-]Zp(\d+)/, '-fpack-struct=$1'],
  [/^[/-]J$/, '-funsigned-char'],
  [/^[/-]std:c(\d)/, '-std=gnu$1'],
  [/^[/-]G([rvz])$/, '-fdefault-calling-conv=G$1'],
];

function fromMicrosoft(word: string, index: number, words: readonly string[]): string[] {
  if (/^[/-](?:[IDU]|FI|external:I)$/.test(words[index - 1])) return [word];
  const [pattern, spelling] = MICROSOFT.find(([each]) => each.test(word)) ?? [];
  return pattern ? [word.replace(pattern, spelling!)] : [];
}

function commandsIn(text: string, folder: string): Command[] {
  const entries: unknown = JSON.parse(text);
  if (!Array.isArray(entries)) throw new Error('it is not a list of commands');
  return entries.map((entry) => {
    const { file, directory = '.', command, arguments: listed } = Object(entry);
    if (typeof file !== 'string' || (typeof command !== 'string' && !Array.isArray(listed)))
      throw new Error('an entry lacks its file or its command');
    const isMicrosoft = /(?:^|[/\\-])cl(?:\.exe)?"?(?:\s|$)/i.test(listed?.[0] ?? command.split(/ [/-]/)[0]);
    const [, ...words]: string[] =
      listed?.map(String) ?? split(isMicrosoft ? command.replace(/\\(?!")/g, '/') : command);
    const from = resolvePath(folder, String(directory));
    return {
      file: resolvePath(from, file),
      directory: from,
      words: isMicrosoft ? words.flatMap(fromMicrosoft) : words,
    };
  });
}

function includes({ file }: Command, names: ReadonlySet<string>): boolean {
  const text = statSync(file, { throwIfNoEntry: false })?.isFile() ? readFileSync(file, 'latin1') : '';
  return [...text.matchAll(/#\s*include\s*["<]([^">]+)/g)].some(([, name]) => names.has(basename(name)));
}

/** Its paths start from `cwd`, so that they can be kept in a lock. What it links is not the library's concern. */
function flagsOf({ words, directory }: Command, cwd: string): Flags {
  const read = readFlags(words, directory, true);
  const moved = (path: string): string => {
    const [file, way] = [resolvePath(directory, path), wayFrom(cwd, resolvePath(directory, path))];
    return way.startsWith('../') && path.startsWith('/') ? file : `./${way}`;
  };
  const isFile = (name: string): boolean =>
    statSync(resolvePath(directory, name), { throwIfNoEntry: false }) !== undefined;
  return {
    ...read,
    ...Object.fromEntries(FOLDER_KEYS.map((key) => [key, read[key]?.map(moved)])),
    forcedIncludes: read.forcedIncludes?.map((name) => (isFile(name) ? moved(name) : name)),
    sysroot: read.sysroot && moved(read.sysroot),
    libraries: [],
  };
}

/** `place` is the database, or the folder that holds it. */
export function compileCommandFlags(place: string, headers: readonly string[], cwd: string): [Flags, Diagnostic[]] {
  const file = place.endsWith('.json') ? place : join(place, 'compile_commands.json');
  const paths = headers.map((header) => resolvePath(cwd, header));
  const all = fromFlagFile(file, cwd, (text) => commandsIn(text, dirname(resolvePath(cwd, file))));
  const commands = all.filter((each) => each.file.endsWith('.c') || paths.includes(each.file));
  if (commands.length === 0) throw new HbindError(flags.noCompileCommand(file));

  const names = new Set(paths.map((path) => basename(path)));
  const users = commands.filter((each) => paths.includes(each.file) || includes(each, names));
  const distance = ({ file: source }: Command): number => {
    if (paths.includes(source)) return -Infinity;
    const isNamesake = paths.some((path) => parse(path).name === parse(source).name);
    const isTest = /(?:^|[/\\_-])(?:tests?|examples?|bench\w*|demos?)\b/.test(relative(dirname(paths[0]), source));
    return relative(paths[0], source).split(sep).length - (isNamesake ? 1000 : 0) + (isTest ? 100 : 0);
  };
  const [best, ...others] = (users.length > 0 ? users : commands).toSorted((a, b) => distance(a) - distance(b));
  const chosen = flagsOf(best, cwd);

  const layoutFlags = ({ compilerFlags = [] }: Flags): string[] =>
    compilerFlags.filter((flag) => flag.startsWith('-f'));
  const warnings = (users.length > 0 ? others : []).flatMap((other) => {
    const [own, theirs] = [chosen, flagsOf(other, cwd)].map(layoutFlags);
    const flag = [...own, ...theirs].find((each) => own.includes(each) !== theirs.includes(each));
    return flag ? flags.compileCommandsDiffer(wayFrom(cwd, best.file), wayFrom(cwd, other.file), flag) : [];
  });
  return [chosen, warnings.slice(0, 1)];
}
