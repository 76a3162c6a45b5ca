// The C compiler, run without a shell.
import { spawnSync, type SpawnSyncReturns } from 'node:child_process';
import { statSync } from 'node:fs';
import { resolve } from 'node:path';
import { split } from 'shlex';
import { verifying } from '../model/catalogue/verify.js';
import { HbindError } from '../model/diagnostic.js';
import type { Compilation } from '../pipeline/read.js';
import type { PreprocessOptions } from '../preprocess/preprocessed.js';
import { systemFolders } from '../target/include-folders.js';
import { clangTriple, oldestMacos, OS_MACRO } from '../target/macos.js';
import { predefinedMacros } from '../target/predefined.js';
import type { Target } from '../target/target.js';
import { isHost } from '../target/targets.js';

export interface Compiler {
  /** For messages. */
  readonly command: string;
  /** The processor and the system that it compiles for, as `platformOf` writes them. */
  readonly platform: string;
  /** The `#include` lines of the headers. */
  readonly prologue: string;
  /** The assembly is on `stdout`. Both streams are bytes, one to a character. */
  compile(source: string, flags?: readonly string[]): SpawnSyncReturns<string>;
  /** Makes a shared library of assembly. */
  link(assembly: string, path: string): SpawnSyncReturns<string>;
  /** Where the headers were read for another version of it: the flags that read them for this one, and itself posing as that. */
  readonly otherVersion?: { readonly flags: string; readonly posing: Compiler };
}

const ARCH_MACROS: Record<Target['arch'], string> = { x86_64: '__x86_64__', aarch64: '__aarch64__', i686: '__i386__' };
const OS_MACROS: Record<Target['os'], string> = { linux: '__linux__', windows: '_WIN32', darwin: '__APPLE__' };

/** Plain data in plain assembly, and every error on one line that has the place of the macro's use. */
const PROBE_FLAGS =
  '-w -Wno-fatal-errors -g0 -fno-lto -fno-common -fno-merge-all-constants -fno-zero-initialized-in-bss -fno-sanitize=all';
const CLANG_FLAGS = '-ferror-limit=0 -fno-caret-diagnostics -fno-color-diagnostics -fmessage-length=0';
const GCC_FLAGS =
  '-fmax-errors=0 -fno-diagnostics-show-caret -fdiagnostics-color=never -fmessage-length=0 -ftrack-macro-expansion=0';

/** For what the compilers that hbind stands for only warn of, and GCC 14 and Clang 15 began to refuse. */
const GCC_LENIENCE = '-fpermissive';
const CLANG_LENIENCE =
  '-Wno-implicit-function-declaration -Wno-implicit-int -Wno-int-conversion -Wno-incompatible-pointer-types';

const VERSION_NUMBER = /^__(?:GNUC|GNUC_MINOR|GNUC_PATCHLEVEL|clang_major|clang_minor|clang_patchlevel)__ /;
const VERSION_TEXT = /^__(?:VERSION|clang_version)__ /;

const LINK_FLAGS = ['-shared', '-fno-sanitize=all', '-Wl,--gc-sections', '-Wl,-Bsymbolic', '-Wl,--no-as-needed', '-lm'];

export const platformOf = ({ arch, os }: Target): string => `${arch} ${os}`;

const isFile = (path: string): boolean => statSync(path, { throwIfNoEntry: false })?.isFile() ?? false;

function wordsOf(command: string, cwd: string): string[] {
  try {
    const words = /[/\\]/.test(command) && isFile(resolve(cwd, command)) ? [command] : split(command);
    if (words[0]) return words;
  } catch {
    // An open quote gets the same message as an empty command.
  }
  throw new HbindError(verifying.badCompilerCommand(command));
}

/** A value is joined to its flag, or is an absolute path, so that it can't pass for a flag or a response file. */
function inputFlags(compilation: PreprocessOptions): string[] {
  const { cwd, sysroot, includeDirs = [], systemIncludeDirs = [], defines = [], undefines = [] } = compilation;
  const { target, quoteIncludeDirs = [], afterIncludeDirs = [], frameworkDirs = [] } = compilation;
  return [
    ...(sysroot ? [`--sysroot=${resolve(cwd, sysroot)}`] : []),
    ...includeDirs.flatMap((folder) => ['-I', resolve(cwd, folder)]),
    ...systemIncludeDirs.flatMap((folder) => ['-isystem', resolve(cwd, folder)]),
    ...quoteIncludeDirs.flatMap((folder) => ['-iquote', resolve(cwd, folder)]),
    ...afterIncludeDirs.flatMap((folder) => ['-idirafter', resolve(cwd, folder)]),
    ...frameworkDirs.map((folder) => `-F${resolve(cwd, folder)}`),
    ...(target.flags ?? []),
    ...defines.map((definition) => `-D${definition}`),
    ...undefines.map((name) => `-U${name}`),
  ];
}

/** Clang serves any target, but does not know where each one's headers are. */
function crossFlags({ target, cwd, sysroot }: PreprocessOptions): string[] {
  const folders = systemFolders(target, sysroot && resolve(cwd, sysroot)).flatMap(({ role, path }) =>
    role === 'frameworks' ? ['-iframework', path] : role === 'library' || role === 'shared' ? ['-idirafter', path] : [],
  );
  return [`--target=${clangTriple(target)}`, '-nostdlibinc', ...folders];
}

/** The versions that the headers were read for. `__unaligned` changes a type, and nothing in the ABI. */
function profileFlags(target: Target): string[] {
  if (target.environment === 'apple')
    return [`--target=${clangTriple(target)}`, `-D${OS_MACRO}=${oldestMacos(target)}`];
  return target.environment === 'msvc' ? ['-fms-compatibility-version=19.20', '-D__unaligned='] : [];
}

function includeLine(header: Compilation['included'][number], cwd: string): string {
  if (typeof header !== 'string') return header.text;
  const path = resolve(cwd, header);
  const name = isFile(path) && !path.includes('"') ? `"${path}"` : `<${isFile(path) ? path : header}>`;
  if (!/^(?:"[^\r\n]+"|<[^\r\n>]+>)$/.test(name)) throw new HbindError(verifying.unspellableHeader(header));
  return `#include ${name}\n`;
}

const asFlag = (definition: string): string => `-D${definition.replace(' ', '=')}`;

function open(command: string, compilation: Compilation, cwd: string): Compiler {
  const [program, ...given] = wordsOf(command, cwd);
  const run = (flags: readonly string[], source: string, language = 'c'): SpawnSyncReturns<string> => {
    const result = spawnSync(program, [...given, ...flags, '-x', language, '-'], {
      cwd,
      input: Buffer.from(source, language === 'c' ? 'utf8' : 'latin1'),
      encoding: 'latin1',
      env: { ...process.env, LC_ALL: 'C' },
      maxBuffer: 2 ** 28,
    });
    const { code } = (result.error ?? {}) as NodeJS.ErrnoException;
    if (!code || code === 'EPIPE') return result;
    throw new HbindError(verifying.compilerNotRun(program, code === 'ENOENT' ? 'there is no such program' : code));
  };
  const predefined = (flags: readonly string[]): string[] => {
    const { status, stdout, stderr } = run([...flags, '-E', '-dM'], '');
    if (status !== 0 || !/^#define __(?:GNUC|clang)__ /m.test(stdout))
      throw new HbindError(verifying.notACompiler(command, stderr.trim()));
    return stdout.replaceAll('#define ', '').split(/\r?\n/);
  };

  let macros = predefined([]);
  const has = (name: string): boolean => macros.some((each) => each.startsWith(`${name} `));
  const isClang = has('__clang__');
  const isAimed = given.some((word) => /^--?target\b/.test(word));
  const targetFlags = isClang && !isAimed && !isHost(compilation.target) ? crossFlags(compilation) : [];
  if (targetFlags.length > 0) macros = predefined(targetFlags);
  const among = (names: Record<string, string>): string =>
    Object.keys(names).find((name) => has(names[name])) ?? 'unknown';

  const own =
    `${PROBE_FLAGS} ${isClang ? `${CLANG_FLAGS} ${CLANG_LENIENCE}` : `${GCC_FLAGS} ${GCC_LENIENCE}`} -S -o -`.split(
      ' ',
    );
  const platform = `${among(ARCH_MACROS)} ${among(OS_MACROS)}`;
  const profile = isClang && platform === platformOf(compilation.target) ? profileFlags(compilation.target) : [];
  // Headers are read as C17 unless a flag says otherwise, and GCC 15 made C23 its default.
  const isLater = macros.some((each) => /^__STDC_VERSION__ 20[2-9]/.test(each));
  const standard = isLater && !given.some((word) => /^--?std=/.test(word)) ? ['-std=gnu17'] : [];
  // To hbind, `nullptr_t` is `void *`, which is laid out and passed in the same way.
  if (compilation.target.isC23) standard.push(`-Dnullptr=${compilation.target.macros?.nullptr}`);
  const headers = [...(compilation.forcedIncludes ?? []), ...compilation.included];
  const claiming = (version: readonly string[]): Compiler => {
    const flags = [...targetFlags, ...profile, ...standard, ...version, ...inputFlags(compilation), ...own];
    return {
      command,
      platform,
      prologue: headers.map((header) => includeLine(header, compilation.cwd)).join(''),
      compile: (source, more = []) => run([...flags, ...more], source),
      link: (assembly, path) => run([...LINK_FLAGS, '-o', path], assembly, 'assembler'),
    };
  };

  const read = predefinedMacros(compilation.target);
  const numbers = macros.filter((each) => VERSION_NUMBER.test(each) && !read.includes(each)).sort();
  if (numbers.length === 0 || isClang !== (compilation.target.compiler === 'clang')) return claiming([]);
  const posing = claiming(read.filter((each) => VERSION_NUMBER.test(each) || VERSION_TEXT.test(each)).map(asFlag));
  return { ...claiming([]), otherVersion: { flags: numbers.map(asFlag).join(' '), posing } };
}

/** Without a `command`, the first of the usual compilers that serves the target. It runs in `cwd`. */
export function findCompiler(command: string | undefined, compilation: Compilation, cwd: string): Compiler {
  if (command !== undefined) return open(command, compilation, cwd);
  const { target } = compilation;
  const usual = isHost(target) ? ['cc', 'gcc', 'clang'] : [`${target.triple}-gcc`, 'clang'];
  for (const candidate of usual) {
    try {
      const compiler = open(candidate, compilation, cwd);
      if (compiler.platform === platformOf(target)) return compiler;
    } catch (error) {
      if (!(error instanceof HbindError) || error.diagnostic.code !== 'compiler-not-run') throw error;
    }
  }
  throw new HbindError(verifying.noCompiler(target.triple, usual));
}
