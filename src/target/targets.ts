import type { Extent, Target } from './target.js';

const natural = (size: number): Extent => ({ size, align: size });

const LP64: Target['scalars'] = {
  _Bool: natural(1),
  char: natural(1),
  'signed char': natural(1),
  'unsigned char': natural(1),
  short: natural(2),
  'unsigned short': natural(2),
  int: natural(4),
  'unsigned int': natural(4),
  long: natural(8),
  'unsigned long': natural(8),
  'long long': natural(8),
  'unsigned long long': natural(8),
  __int128: natural(16),
  'unsigned __int128': natural(16),
  _Float16: natural(2),
  float: natural(4),
  _Float32: natural(4),
  double: natural(8),
  _Float64: natural(8),
  _Float32x: natural(8),
  'long double': natural(16),
  _Float64x: natural(16),
  _Float128: natural(16),
};

export const X86_64_LINUX_GNU: Target = {
  triple: 'x86_64-linux-gnu',
  arch: 'x86_64',
  os: 'linux',
  environment: 'gnu',
  compiler: 'gcc',
  scalars: LP64,
  pointer: natural(8),
  charIsSigned: true,
  longDouble: 'x87',
  sizeType: 'unsigned long',
  ptrdiffType: 'long',
  int64Type: 'long',
  wcharType: 'int',
  wintType: 'unsigned int',
  builtinDeclarations: `
    typedef struct __va_list_tag {
      unsigned int gp_offset, fp_offset;
      void *overflow_arg_area, *reg_save_area;
    } __builtin_va_list[1];
    typedef __builtin_va_list __builtin_sysv_va_list;
    typedef char *__builtin_ms_va_list;
    typedef __int128 __int128_t;
    typedef unsigned __int128 __uint128_t;
    typedef _Float128 __float128;
    typedef long double __float80;`,
  biggestAlignment: 16,
  recordLayout: 'sysv',
  enums: 'fit',
};

export const TARGETS: readonly Target[] = [X86_64_LINUX_GNU];
