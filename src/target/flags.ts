// The compiler's flags that change what a header means. Each is followed, or refused by name; src/flags passes over the
// rest. test/generate/flags.test.js holds each that is followed against the compiler.
import { flags as problems } from '../model/catalogue/flags.js';
import { HbindError } from '../model/diagnostic.js';
import { MACOS_MACRO, macosNumber, USUAL_MACOS } from './macos.js';
import type { Target } from './target.js';
import { TARGETS } from './targets.js';

type Effect = (target: Target, value: string) => Partial<Target> | undefined;

/** Null takes a macro away. */
const defining = ({ macros }: Target, more: Readonly<Record<string, string | null>>): Partial<Target> => ({
  macros: { ...macros, ...more },
});

const STANDARDS: readonly (readonly [RegExp, number])[] = [
  [/^(?:89|90|1990)$/, 0],
  [/^199409$/, 199409],
  [/^(?:99|9x|1999)$/, 199901],
  [/^(?:11|1x|2011)$/, 201112],
  [/^(?:17|18|2017|2018)$/, 201710],
  [/^2x$/, 202000],
  [/^(?:23|2024)$/, 202311],
];

/** C23 made keywords of these. */
const C23_WORDS = {
  bool: '_Bool',
  true: '((_Bool)+1u)',
  false: '((_Bool)+0u)',
  alignas: '_Alignas',
  alignof: '_Alignof',
  static_assert: '_Static_assert',
  thread_local: '_Thread_local',
  nullptr: '((void *)0)',
};

const inlining = (isOld: boolean): Record<string, string | null> => ({
  __GNUC_GNU_INLINE__: isOld ? '1' : null,
  __GNUC_STDC_INLINE__: isOld ? null : '1',
});

function standard(target: Target, name: string): Partial<Target> | undefined {
  const version = STANDARDS.find(([years]) => years.test(name.replace(/^(?:c|gnu|iso9899:)/, '')))?.[1];
  if (version === undefined) return undefined;
  const isStrict = !name.startsWith('gnu');
  const hasUnicode = target.compiler === 'clang' || version >= (isStrict ? 201112 : 199901);
  const macros = {
    __STDC_VERSION__: version ? `${version}L` : null,
    __STDC_UTF_16__: hasUnicode ? '1' : null,
    __STDC_UTF_32__: hasUnicode ? '1' : null,
    ...(target.environment === 'msvc' ? {} : { __STRICT_ANSI__: isStrict ? '1' : null, ...inlining(version < 199901) }),
    ...(version >= 202311 ? C23_WORDS : {}),
  };
  return { ...defining(target, macros), isStrict, isC23: version >= 202311 };
}

/** Digit separators and `u8'a'`, which the compilers had before the rest, under `-std=c2x`. */
export const hasC23Literals = ({ macros }: Target): boolean => parseInt(macros?.__STDC_VERSION__ ?? '') > 201710;

/** Extensions of x86, each of which brings those before it in its row. */
const EXTENSIONS = [
  'sse sse2 sse3 ssse3 sse4.1 sse4.2 avx avx2 avx512f',
  ...['fma', 'f16c'].map((name) => `sse sse2 sse3 ssse3 sse4.1 sse4.2 avx ${name}`),
  ...['aes', 'pclmul', 'sha', 'popcnt', 'bmi', 'bmi2', 'lzcnt', 'movbe', 'mmx'],
].map((row) => row.split(' '));
const LEVELS = ['sse2', 'sse4.2 popcnt', 'avx2 fma f16c bmi bmi2 lzcnt movbe', 'avx512f'];

function extended(target: Target, names: readonly string[]): Partial<Target> {
  const implied = names.flatMap((name) => {
    const row = EXTENSIONS.find((each) => each.includes(name))!;
    return row.slice(0, row.indexOf(name) + 1);
  });
  const macros = Object.fromEntries(implied.map((name) => [`__${name.toUpperCase().replace('.', '_')}__`, '1']));
  const widest = implied.includes('avx512f') ? 64 : implied.includes('avx') ? 32 : 0;
  const isWider = target.compiler === 'gcc' && widest > Number(target.macros?.__BIGGEST_ALIGNMENT__ ?? 16);
  return defining(target, isWider ? { ...macros, __BIGGEST_ALIGNMENT__: String(widest) } : macros);
}

/** No Mac with an Arm processor has run less than 11, and before 10.10 versions were numbered otherwise. */
function deployment(target: Target, version: string): Partial<Target> {
  const oldest = Math.max(macosNumber(version), target.arch === 'aarch64' ? USUAL_MACOS : 101000);
  return target.os === 'darwin' ? defining(target, { [MACOS_MACRO]: String(oldest) }) : {};
}

/** An effect gives undefined where the flag can't be followed with this value, or on this target. */
const FOLLOWED: readonly (readonly [RegExp, Effect])[] = [
  [/^-std=(.*)/, standard],
  [/^-mmacos(?:x)?-version-min=([\d.]+)$/, deployment],
  [/^-fno-blocks$/, (target) => defining(target, { __BLOCKS__: null, __block: null })],
  [/^-ansi$/, (target) => standard(target, 'c90')],
  [/^-f(no-)?gnu89-inline$/, (target, no) => defining(target, inlining(!no))],
  [/^-f(?:unsigned|no-signed)-char$/, () => ({ charIsSigned: false })],
  [/^-f(?:signed|no-unsigned)-char$/, () => ({ charIsSigned: true })],
  [/^-f(no-)?short-enums$/, ({ enums }, no) => ({ enums: enums === 'int' ? enums : no ? 'fit' : 'short' })],
  [
    /^-f(no-)?pack-struct$/,
    ({ compiler }, no) => (compiler === 'gcc' ? { packsRecords: !no } : { packLimit: no ? undefined : 1 }),
  ],
  [/^-fpack-struct=(1|2|4|8|16)$/, (_, limit) => ({ packLimit: Number(limit) })],
  [/^-m(no-)?ms-bitfields$/, (_, no) => ({ recordStyle: no ? 'gcc_struct' : 'ms_struct' })],
  [/^-f(no-)?(?:ms|plan9)-extensions$/, (_, no) => ({ embedsNamedRecords: !no })],
  [/^-nostdinc$/, () => ({ hasNoIncludes: true })],
  [/^-ffreestanding$/, (target) => defining(target, { __STDC_HOSTED__: '0' })],
  [/^-fopenmp$/, (target) => defining(target, { _OPENMP: '201511', _REENTRANT: '1' })],
  [new RegExp(`^-m(${EXTENSIONS.flat().join('|')})$`), (target, name) => extended(target, [name])],
  [
    /^-march=x86-64-v([234])$/,
    (target, level) => extended(target, LEVELS.slice(0, Number(level)).join(' ').split(' ')),
  ],
  // These are kept for the compiler that `verify` asks, and for `untoldExtensions`.
  [/^-m(?:arch|cpu)=|^-m(?:avx|sse4|amx|xop|vaes|gfni|adx|rdrnd)/, () => ({})],
];

const isX86Linux = ({ arch, os }: Target): boolean => arch === 'i686' && os === 'linux';
const is32Bit = ({ arch }: Target): boolean => arch === 'i686';

/** The flag, what it does, and where it does so if that is not everywhere. */
const REFUSED: readonly (readonly [RegExp, string, ((target: Target) => boolean)?])[] = [
  [/^-fpcc-struct-return$/, 'changes how structs are returned', (target) => !isX86Linux(target)],
  [/^-freg-struct-return$/, 'changes how structs are returned', isX86Linux],
  [/^-mabi=ms$/, 'changes the calling convention', ({ os }) => os !== 'windows'],
  [/^-mabi=sysv$/, 'changes the calling convention', ({ os }) => os === 'windows'],
  [/^-m(?:regparm=[1-9]|rtd|sseregparm)$/, 'changes the calling convention', is32Bit],
  [/^-f(?:call-used-|call-saved-|default-calling-conv=)/, 'changes the calling convention'],
  [/^-m(?:soft-float|general-regs-only|no-80387|no-fp-ret-in-387|float-abi=soft)/, 'changes how floats are passed'],
  [/^-mno-sse2?$/, 'changes how floats are passed', (target) => !is32Bit(target)],
  [/^-m(?:x32|16|abi=ilp32|big-endian|iamcu)$/, 'selects another kind of machine'],
  [/^-m(?:align-double|128bit-long-double)$/, 'changes the layout of floating types', is32Bit],
  [/^-m96bit-long-double$/, 'changes the size of long double', (target) => !is32Bit(target)],
  [/^-mlong-double-64$/, 'changes the size of long double', ({ longDouble }) => longDouble !== 'binary64'],
  [/^-mlong-double-80$/, 'changes the size of long double', ({ longDouble }) => longDouble !== 'x87'],
  [/^-mlong-double-128$/, 'changes the format of long double', ({ longDouble }) => longDouble !== 'binary128'],
  [/^-fshort-wchar$/, 'changes the size of wchar_t', ({ os }) => os !== 'windows'],
  [/^-f(?:unsigned|no-signed)-bitfields$/, 'changes the sign of bit-fields'],
  [/^-fsso-struct=big-endian$/, 'changes the byte order of structs'],
  [/^-f(?:single-precision-constant|short-double)$/, 'changes the type of floating values'],
  [/^-f(?:(?:wide-)?exec|input)-charset=(?!utf-?8$)/i, 'changes the encoding of strings'],
  [/^-fleading-underscore$/, "changes symbols' names", ({ symbolPrefix }) => symbolPrefix === ''],
  [/^-f(?:randomize-layout-seed|plugin=.*randomize)/, 'shuffles the members of structs'],
  [/^-(?:traditional(?:-cpp)?|undef|trigraphs)$/, 'changes how the preprocessor works'],
];

const MACHINE = /^-(?:m32|m64|arch=.*)$/;

export const bearsOnTarget = (flag: string): boolean =>
  MACHINE.test(flag) || [...FOLLOWED, ...REFUSED].some(([pattern]) => pattern.test(flag));

function machineFor(target: Target, flag: string): Target {
  const [, name = flag] = flag.split('=');
  const x86 = target.arch !== 'aarch64' && { '-m32': 'i686', '-m64': 'x86_64' }[name];
  const arch = x86 || name.replace('arm64', 'aarch64');
  const found = TARGETS.find((each) => each.arch === arch && each.environment === target.environment);
  if (found || flag === '-m64') return found ?? target;
  throw new HbindError(problems.flagAgainstTarget(flag.replace('=', ' '), target.triple));
}

/** The target as its compiler sees it when given these flags, each of which `bearsOnTarget`. */
export function withFlags(plain: Target, given: readonly string[] = []): Target {
  const machine = given.findLast((flag) => MACHINE.test(flag));
  let target = machine ? machineFor(plain, machine) : plain;
  const std = given.findLast((flag) => /^-(?:std=|ansi)/.test(flag));
  const isLive = (flag: string, index: number): boolean =>
    given.lastIndexOf(flag) === index && (flag === std || !/^-(?:std=|ansi)/.test(flag));
  for (const flag of given.filter(isLive)) {
    const [, refusal, applies] = REFUSED.find(([pattern]) => pattern.test(flag)) ?? [];
    if (refusal && (applies?.(target) ?? true)) throw new HbindError(problems.unsupportedFlag(flag, refusal));
    const [pattern, effect] = FOLLOWED.find(([each]) => each.test(flag)) ?? [];
    if (!pattern || !effect) continue;
    const changes = effect(target, pattern.exec(flag)![1]);
    if (!changes) throw new HbindError(problems.unsupportedFlag(flag, 'selects a language that is not a known C'));
    target = { ...target, ...changes, flags: [...(target.flags ?? []), flag] };
  }
  return target;
}

/** The first flag that may define macros for a processor's extensions, without hbind's knowing which. */
export const untoldExtensions = ({ flags = [] }: Target): string | undefined =>
  flags.find(
    (flag) =>
      FOLLOWED.findIndex(([pattern]) => pattern.test(flag)) === FOLLOWED.length - 1 &&
      !/=(?:x86-64|i686|armv8-a)$/.test(flag),
  );
