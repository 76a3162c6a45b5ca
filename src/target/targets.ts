import { existsSync, readFileSync } from 'node:fs';
import { problems } from '../model/catalogue/preprocess.js';
import { HbindError } from '../model/diagnostic.js';
import { BLOCK_TAG } from './macos.js';
import type { Extent, Target } from './target.js';

type Scalars = Target['scalars'];

const natural = (size: number): Extent => ({ size, align: size });

function standardScalars(long: Extent, eightBytes: Extent, longDouble: Extent): Scalars {
  return {
    _Bool: natural(1),
    char: natural(1),
    'signed char': natural(1),
    'unsigned char': natural(1),
    short: natural(2),
    'unsigned short': natural(2),
    int: natural(4),
    'unsigned int': natural(4),
    long,
    'unsigned long': long,
    'long long': eightBytes,
    'unsigned long long': eightBytes,
    float: natural(4),
    double: eightBytes,
    'long double': longDouble,
  };
}

/** GCC adds the `_FloatN` types, of which Clang has only `_Float16`. */
function gccScalars(long: Extent, eightBytes: Extent, longDouble: Extent): Scalars {
  return {
    ...standardScalars(long, eightBytes, longDouble),
    _Float32: natural(4),
    _Float64: eightBytes,
    _Float32x: eightBytes,
    _Float64x: longDouble,
    _Float128: natural(16),
  };
}

const INT128: Scalars = { __int128: natural(16), 'unsigned __int128': natural(16) };
const FLOAT16: Scalars = { _Float16: natural(2) };
const I686_LONG_DOUBLE: Extent = { size: 12, align: 4 };

const POINTER_VA_LIST = 'typedef char *__builtin_va_list;';
const SYSV_VA_LIST = `
  typedef struct __va_list_tag {
    unsigned int gp_offset, fp_offset;
    void *overflow_arg_area, *reg_save_area;
  } __builtin_va_list[1];`;
const AAPCS64_VA_LIST = `
  typedef struct __va_list {
    void *__stack, *__gr_top, *__vr_top;
    int __gr_offs, __vr_offs;
  } __builtin_va_list;`;
const SYSV_VA_LIST_NAME = 'typedef __builtin_va_list __builtin_sysv_va_list;';
const MS_VA_LIST = 'typedef char *__builtin_ms_va_list;';
const INT128_NAMES = 'typedef __int128 __int128_t; typedef unsigned __int128 __uint128_t;';
const BLOCK = `struct ${BLOCK_TAG};`;
const X86_FLOAT_NAMES = 'typedef _Float128 __float128; typedef long double __float80;';

const X86_64_LINUX_GNU: Target = {
  triple: 'x86_64-linux-gnu',
  arch: 'x86_64',
  os: 'linux',
  environment: 'gnu',
  compiler: 'gcc',
  scalars: { ...gccScalars(natural(8), natural(8), natural(16)), ...INT128, ...FLOAT16 },
  pointer: natural(8),
  charIsSigned: true,
  longDouble: 'x87',
  sizeType: 'unsigned long',
  ptrdiffType: 'long',
  int64Type: 'long',
  wcharType: 'int',
  wintType: 'unsigned int',
  fastTypes: ['long', 'long'],
  symbolPrefix: '',
  builtinDeclarations: SYSV_VA_LIST + SYSV_VA_LIST_NAME + MS_VA_LIST + INT128_NAMES + X86_FLOAT_NAMES,
  biggestAlignment: 16,
  recordLayout: 'sysv',
  enums: 'fit',
};

const X86_64_LINUX_MUSL: Target = { ...X86_64_LINUX_GNU, triple: 'x86_64-linux-musl', environment: 'musl' };

const AARCH64_LINUX_GNU: Target = {
  ...X86_64_LINUX_GNU,
  triple: 'aarch64-linux-gnu',
  arch: 'aarch64',
  charIsSigned: false,
  longDouble: 'binary128',
  wcharType: 'unsigned int',
  builtinDeclarations: AAPCS64_VA_LIST + INT128_NAMES,
  maxVectorAlign: 16,
  recordLayout: 'aapcs64',
};

const AARCH64_LINUX_MUSL: Target = { ...AARCH64_LINUX_GNU, triple: 'aarch64-linux-musl', environment: 'musl' };

const I686_LINUX_GNU: Target = {
  ...X86_64_LINUX_GNU,
  triple: 'i686-linux-gnu',
  arch: 'i686',
  scalars: gccScalars(natural(4), { size: 8, align: 4, preferredAlign: 8 }, I686_LONG_DOUBLE),
  pointer: natural(4),
  sizeType: 'unsigned int',
  ptrdiffType: 'int',
  int64Type: 'long long',
  wcharType: 'long',
  fastTypes: ['int', 'int'],
  builtinDeclarations: POINTER_VA_LIST + X86_FLOAT_NAMES,
};

const X86_64_MINGW: Target = {
  ...X86_64_LINUX_GNU,
  triple: 'x86_64-w64-mingw32',
  os: 'windows',
  environment: 'mingw',
  scalars: { ...gccScalars(natural(4), natural(8), natural(16)), ...INT128, ...FLOAT16 },
  sizeType: 'unsigned long long',
  ptrdiffType: 'long long',
  int64Type: 'long long',
  wcharType: 'unsigned short',
  wintType: 'unsigned short',
  fastTypes: ['short', 'int'],
  builtinDeclarations: POINTER_VA_LIST + MS_VA_LIST + INT128_NAMES + X86_FLOAT_NAMES,
  recordLayout: 'mingw',
};

const I686_MINGW: Target = {
  ...X86_64_MINGW,
  triple: 'i686-w64-mingw32',
  arch: 'i686',
  scalars: gccScalars(natural(4), natural(8), I686_LONG_DOUBLE),
  pointer: natural(4),
  sizeType: 'unsigned int',
  ptrdiffType: 'int',
  symbolPrefix: '_',
  builtinDeclarations: POINTER_VA_LIST + X86_FLOAT_NAMES,
};

const X86_64_MSVC: Target = {
  ...X86_64_MINGW,
  triple: 'x86_64-pc-windows-msvc',
  environment: 'msvc',
  compiler: 'clang',
  scalars: { ...standardScalars(natural(4), natural(8), natural(8)), ...INT128 },
  longDouble: 'binary64',
  builtinDeclarations: `${POINTER_VA_LIST}${MS_VA_LIST}${INT128_NAMES} typedef unsigned long long size_t;`,
  recordLayout: 'msvc',
  enums: 'int',
};

const AARCH64_MSVC: Target = {
  ...X86_64_MSVC,
  triple: 'aarch64-pc-windows-msvc',
  arch: 'aarch64',
  scalars: { ...X86_64_MSVC.scalars, ...FLOAT16 },
  maxVectorAlign: 16,
};

const X86_64_DARWIN: Target = {
  ...X86_64_LINUX_GNU,
  triple: 'x86_64-apple-darwin',
  os: 'darwin',
  environment: 'apple',
  compiler: 'clang',
  scalars: { ...standardScalars(natural(8), natural(8), natural(16)), ...INT128 },
  int64Type: 'long long',
  wintType: 'int',
  fastTypes: ['short', 'int'],
  symbolPrefix: '_',
  builtinDeclarations: SYSV_VA_LIST + MS_VA_LIST + INT128_NAMES + BLOCK,
  maxVectorAlign: 16,
};

/** Apple departs from AAPCS64: `char` is signed, `long double` is `double`, and unnamed bit-fields don't align a record. */
const AARCH64_DARWIN: Target = {
  ...X86_64_DARWIN,
  triple: 'aarch64-apple-darwin',
  arch: 'aarch64',
  scalars: { ...standardScalars(natural(8), natural(8), natural(8)), ...INT128, ...FLOAT16 },
  longDouble: 'binary64',
  builtinDeclarations: POINTER_VA_LIST + MS_VA_LIST + INT128_NAMES + BLOCK,
};

export const TARGETS: readonly Target[] = [
  X86_64_LINUX_GNU,
  AARCH64_LINUX_GNU,
  I686_LINUX_GNU,
  X86_64_LINUX_MUSL,
  AARCH64_LINUX_MUSL,
  X86_64_MINGW,
  I686_MINGW,
  X86_64_MSVC,
  AARCH64_MSVC,
  AARCH64_DARWIN,
  X86_64_DARWIN,
];

const TRIPLES = TARGETS.map(({ triple }) => triple);

const ARCH_SPELLINGS: Readonly<Record<Target['arch'], RegExp>> = {
  x86_64: /^(?:x86_64|amd64|x64)-/,
  aarch64: /^(?:aarch64|arm64)-/,
  i686: /^(?:i[3-6]86|x86|ia32)-/,
};

const ENVIRONMENT_SPELLINGS: Readonly<Record<Target['environment'], RegExp>> = {
  gnu: /(?<!-alpine)-linux(?:-gnu)?$/,
  musl: /-linux-musl$/,
  mingw: /-(?:mingw32|mingw64|windows-gnu)$/,
  msvc: /-(?:windows|win32)(?:-msvc[\d.]*)?$/,
  apple: /-(?:darwin|macosx?)[\d.]*$/,
};

function findTarget(triple: string): Target | undefined {
  return TARGETS.find(
    ({ arch, environment }) => ARCH_SPELLINGS[arch].test(triple) && ENVIRONMENT_SPELLINGS[environment].test(triple),
  );
}

/** The target of a triple as GCC, Clang or Rust spell it. */
export function targetNamed(triple: string): Target {
  const target = findTarget(triple.toLowerCase());
  if (!target) throw new HbindError(problems.unknownTarget(triple, TRIPLES));
  return target;
}

/** The target of the running Node.js. On Windows that is MSVC's, unless the shell is MSYS2's or there is no 64-bit one. */
export function hostTarget(): Target {
  const { arch, platform, env } = process;
  let system: string = platform;
  if (platform === 'linux' && runsOnMusl()) system = 'linux-musl';
  if (platform === 'win32' && (arch === 'ia32' || (env.MINGW_PREFIX && !env.INCLUDE))) system = 'mingw32';
  const target = findTarget(`${arch}-${system}`);
  if (!target) throw new HbindError(problems.unknownHost(`${arch}-${system}`, TRIPLES));
  return target;
}

/** A glibc system can have musl installed as well, so what counts is the loader that this process has mapped. */
function runsOnMusl(): boolean {
  try {
    return readFileSync('/proc/self/maps', 'latin1').includes('/ld-musl-');
  } catch {
    return existsSync('/etc/alpine-release');
  }
}

/** Whether it is this machine's, whatever flags have changed it. */
export function isHost({ triple }: Target): boolean {
  try {
    return hostTarget().triple === triple;
  } catch {
    return false;
  }
}
