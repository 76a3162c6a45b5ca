// What a target's compiler defines before it reads a file, as GCC 12 or Clang 14 with -std=gnu17 and no optimisation.
// The tests compare every target with `-dM -E` of the real compiler.
import { MACOS_MACRO, OS_MACRO, USUAL_MACOS } from './macos.js';
import { floatMacros } from './predefined-floats.js';
import { integerMacros } from './predefined-integers.js';
import type { Target } from './target.js';

/** `A B=2 C=` stands for `A 1`, `B 2` and an empty `C`, as with -D. */
function flags(text: string): string[] {
  const words = text.trim().split(/\s+/);
  return words.map((word) => (word.includes('=') ? word.replace('=', ' ') : `${word} 1`));
}

function lockFree(compiler: string): string {
  const types = ['BOOL', 'CHAR', 'CHAR16_T', 'CHAR32_T', 'WCHAR_T', 'SHORT', 'INT', 'LONG', 'LLONG', 'POINTER'];
  return types.map((type) => `__${compiler}_ATOMIC_${type}_LOCK_FREE=2`).join(' ');
}

const EVERYWHERE = `__STDC_VERSION__=201710L __STDC_HOSTED__ __STDC_UTF_16__ __STDC_UTF_32__ __CHAR_BIT__=8
  __ORDER_LITTLE_ENDIAN__=1234 __ORDER_BIG_ENDIAN__=4321 __ORDER_PDP_ENDIAN__=3412 __BYTE_ORDER__=__ORDER_LITTLE_ENDIAN__
  __ATOMIC_RELAXED=0 __ATOMIC_CONSUME=1 __ATOMIC_ACQUIRE=2 __ATOMIC_RELEASE=3 __ATOMIC_ACQ_REL=4 __ATOMIC_SEQ_CST=5
  __GCC_HAVE_SYNC_COMPARE_AND_SWAP_1 __GCC_HAVE_SYNC_COMPARE_AND_SWAP_2 __GCC_HAVE_SYNC_COMPARE_AND_SWAP_4
  __GCC_HAVE_SYNC_COMPARE_AND_SWAP_8 __FINITE_MATH_ONLY__=0 __NO_INLINE__ __PRAGMA_REDEFINE_EXTNAME`;
const GNU_C = `__REGISTER_PREFIX__= __STDC__ __GNUC_STDC_INLINE__ __GCC_ATOMIC_TEST_AND_SET_TRUEVAL ${lockFree('GCC')}`;

const X86 = '__GCC_ASM_FLAG_OUTPUTS__ __SEG_FS __SEG_GS';
const ARCHITECTURES: Readonly<Record<Target['arch'], string>> = {
  x86_64: `${X86} __x86_64 __x86_64__ __amd64 __amd64__ __MMX__ __FXSR__ __SSE__ __SSE2__ __SSE_MATH__ __SSE2_MATH__`,
  i686: `${X86} i386 __i386 __i386__ __i686 __i686__ __pentiumpro __pentiumpro__ __LAHF_SAHF__ __code_model_32__
    _ILP32 __ILP32__`,
  aarch64: `__aarch64__ __AARCH64EL__ __AARCH64_CMODEL_SMALL__ __ARM_64BIT_STATE __ARM_ARCH=8 __ARM_ARCH_ISA_A64 __ARM_NEON
    __ARM_FEATURE_CLZ __ARM_FEATURE_FMA __ARM_FEATURE_IDIV __ARM_FEATURE_NUMERIC_MAXMIN __ARM_FEATURE_UNALIGNED
    __ARM_FP16_ARGS __ARM_FP16_FORMAT_IEEE __ARM_PCS_AAPCS64 __ARM_SIZEOF_MINIMAL_ENUM=4 __ARM_SIZEOF_WCHAR_T=4`,
};

const GCC = `${GNU_C} __GNUC__=12 __GNUC_MINOR__=2 __GNUC_PATCHLEVEL__=0 __VERSION__="12.2.0" __GXX_ABI_VERSION=1017
  __GNUC_EXECUTION_CHARSET_NAME="UTF-8" __GCC_IEC_559=2 __GCC_IEC_559_COMPLEX=2 __GCC_CONSTRUCTIVE_SIZE=64
  __FLOAT_WORD_ORDER__=__ORDER_LITTLE_ENDIAN__ __DEC_EVAL_METHOD__=2 __HAVE_SPECULATION_SAFE_VALUE __SIG_ATOMIC_TYPE__=int`;
const GCC_X86 = `__ATOMIC_HLE_ACQUIRE=65536 __ATOMIC_HLE_RELEASE=131072 __DECIMAL_BID_FORMAT__ __GCC_DESTRUCTIVE_SIZE=64
  __SIZEOF_FLOAT128__=16`;
const GCC_ARCHITECTURES: Readonly<Record<Target['arch'], string>> = {
  x86_64: `${GCC_X86} __SIZEOF_FLOAT80__=16 __k8 __k8__ __MMX_WITH_SSE__`,
  i686: `${GCC_X86} __SIZEOF_FLOAT80__=12`,
  aarch64: `__ARM_ALIGN_MAX_PWR=28 __ARM_ALIGN_MAX_STACK_PWR=16 __ARM_ARCH_8A __ARM_ARCH_PROFILE=65 __ARM_FP=14
    __FLT_EVAL_METHOD_C99__=0 __FP_FAST_FMA __FP_FAST_FMAF __FP_FAST_FMAF32 __FP_FAST_FMAF32x __FP_FAST_FMAF64
    __GCC_ASM_FLAG_OUTPUTS__ __GCC_DESTRUCTIVE_SIZE=256 __GCC_HAVE_SYNC_COMPARE_AND_SWAP_16`,
};

const CLANG = `__clang__ __llvm__ __clang_major__=14 __clang_minor__=0 __clang_patchlevel__=6 __clang_version__="14.0.6"
  __VERSION__="14.0.6" __clang_literal_encoding__="UTF-8" __BITINT_MAXWIDTH__=128 __BOOL_WIDTH__=8 __LLONG_WIDTH__=64
  __POINTER_WIDTH__=64 __LITTLE_ENDIAN__ __CONSTANT_CFSTRINGS__ __STDC_NO_THREADS__ __PIC__=2 __pic__=2 ${lockFree('CLANG')}`;
const CLANG_X86_64 = `__code_model_small__ __NO_MATH_INLINES __seg_fs=__attribute__((address_space(257)))
  __seg_gs=__attribute__((address_space(256)))`;

const LINUX = `linux __linux __linux__ __gnu_linux__ unix __unix __unix__ __ELF__ __PIC__=2 __pic__=2 __PIE__=2 __pie__=2
  __GCC_HAVE_DWARF2_CFI_ASM __GNUC_WIDE_EXECUTION_CHARSET_NAME="UTF-32LE"`;

const CONVENTIONS = ['cdecl', 'stdcall', 'fastcall', 'thiscall'].map(
  (name) => `_${name}=__attribute__((__${name}__)) __${name}=__attribute__((__${name}__))`,
);
const MINGW = `WIN32 _WIN32 __WIN32 __WIN32__ WINNT __WINNT __WINNT__ __MINGW32__ __MSVCRT__ _INTEGRAL_MAX_BITS=64
  __GNUC_WIDE_EXECUTION_CHARSET_NAME="UTF-16LE" __GXX_MERGED_TYPEINFO_NAMES=0 __GXX_TYPEINFO_EQUALITY_INLINE=0
  __declspec(x)=__attribute__((x)) ${CONVENTIONS.join(' ')}`;

const MSVC = `_WIN32 _WIN64 _MSC_VER=1920 _MSC_FULL_VER=192000000 _MSC_BUILD _MSC_EXTENSIONS _INTEGRAL_MAX_BITS=64
  _MSVC_EXECUTION_CHARACTER_SET=65001 __clang_wide_literal_encoding__="UTF-16" __OBJC_BOOL_IS_BOOL=0`;

const CLANG_ARM64 = `__ARM_ACLE=200 __ARM_ARCH_PROFILE='A' __ARM_ALIGN_MAX_STACK_PWR=4 __ARM_FP=0xE __ARM_NEON_FP=0xE
  __ARM_FEATURE_DIRECTED_ROUNDING __ARM_FEATURE_DIV __ARM_FEATURE_LDREX=0xF`;

const DARWIN = `${GNU_C} __GNUC__=4 __GNUC_MINOR__=2 __GNUC_PATCHLEVEL__=1 __GXX_ABI_VERSION=1002 __APPLE__ __MACH__
  __APPLE_CC__=6000 __DYNAMIC__ ${MACOS_MACRO}=${USUAL_MACOS} ${OS_MACRO}=${MACOS_MACRO} __NO_MATH_ERRNO__ __SSP__
  __clang_wide_literal_encoding__="UTF-32" __nonnull=_Nonnull __nullable=_Nullable __null_unspecified=_Null_unspecified
  __BLOCKS__ __block=__attribute__((__blocks__(byref))) __strong= __unsafe_unretained= __weak=__attribute__((objc_gc(weak)))`;

const PLATFORMS: Readonly<Record<string, string>> = {
  'x86_64 linux': `${LINUX} __code_model_small__`,
  'aarch64 linux': LINUX,
  'i686 linux': LINUX,
  'x86_64 mingw': `${MINGW} WIN64 _WIN64 __WIN64 __WIN64__ __MINGW64__ __SEH__ __PIC__ __pic__ __code_model_medium__`,
  'i686 mingw': `${MINGW} _X86_ __GCC_HAVE_DWARF2_CFI_ASM`,
  'x86_64 msvc': `${CLANG_X86_64} ${MSVC} __REGISTER_PREFIX__= _M_X64=100 _M_AMD64=100 __k8 __k8__ __tune_k8__`,
  'aarch64 msvc': `${CLANG_ARM64} ${MSVC} _M_ARM64`,
  'x86_64 darwin': `${DARWIN} ${CLANG_X86_64} __core2 __core2__ __tune_core2__ __SSE3__ __SSSE3__ __SSE4_1__ __LAHF_SAHF__
    __GCC_HAVE_SYNC_COMPARE_AND_SWAP_16 __GCC_HAVE_DWARF2_CFI_ASM __OBJC_BOOL_IS_BOOL=0`,
  'aarch64 darwin': `${DARWIN} ${CLANG_ARM64} __arm64 __arm64__ __AARCH64_SIMD__ __ARM64_ARCH_8__ __ARM_NEON__
    __ARM_FEATURE_AES __ARM_FEATURE_CRYPTO __ARM_FEATURE_SHA2 __GCC_HAVE_DWARF2_CFI_ASM
    __ARM_FEATURE_ATOMICS __ARM_FEATURE_COMPLEX __ARM_FEATURE_CRC32 __ARM_FEATURE_DOTPROD __ARM_FEATURE_FP16_FML
    __ARM_FEATURE_FP16_SCALAR_ARITHMETIC __ARM_FEATURE_FP16_VECTOR_ARITHMETIC __ARM_FEATURE_FRINT __ARM_FEATURE_JCVT
    __ARM_FEATURE_QRDMX __OBJC_BOOL_IS_BOOL`,
};

function sizeMacros(target: Target): string[] {
  const { scalars, pointer } = target;
  const sizes = {
    SHORT: scalars.short,
    INT: scalars.int,
    LONG: scalars.long,
    LONG_LONG: scalars['long long'],
    INT128: scalars.__int128,
    FLOAT: scalars.float,
    DOUBLE: scalars.double,
    LONG_DOUBLE: scalars['long double'],
    POINTER: pointer,
    SIZE_T: scalars[target.sizeType],
    PTRDIFF_T: scalars[target.ptrdiffType],
    WCHAR_T: scalars[target.wcharType],
    WINT_T: scalars[target.wintType],
  };
  // On Apple's arm64 this is less than what a bare `aligned` attribute gives.
  const biggest = target.os === 'darwin' ? scalars['long double']!.align : target.biggestAlignment;
  return [
    ...Object.entries(sizes).flatMap(([name, extent]) => (extent ? [`__SIZEOF_${name}__ ${extent.size}`] : [])),
    ...(scalars.long!.size === 8 ? flags('_LP64 __LP64__') : []),
    `__BIGGEST_ALIGNMENT__ ${biggest}`,
  ];
}

/** Each entry is what follows `#define`. */
export function predefinedMacros(target: Target): string[] {
  const { arch, os, environment } = target;
  const compiler =
    target.compiler === 'gcc'
      ? [...flags(`${GCC} ${GCC_ARCHITECTURES[arch]}`), '__SIG_ATOMIC_MIN__ (-__SIG_ATOMIC_MAX__ - 1)']
      : flags(CLANG);
  const usual = [
    ...compiler,
    ...flags(`${EVERYWHERE} ${ARCHITECTURES[arch]} ${PLATFORMS[`${arch} ${os === 'windows' ? environment : os}`]}`),
    `__USER_LABEL_PREFIX__ ${target.symbolPrefix}`,
    ...sizeMacros(target),
    ...integerMacros(target),
    ...floatMacros(target),
  ];
  if (!target.flags) return usual;
  const { macros = {}, isStrict } = target;
  const stays = (name: string): boolean => !Object.hasOwn(macros, name) && !(isStrict && !/^_[_A-Z]/.test(name));
  return [
    ...usual.filter((definition) => stays(/^\w+/.exec(definition)![0])),
    ...Object.entries(macros).flatMap(([name, body]) => (body === null ? [] : `${name} ${body}`)),
  ];
}
