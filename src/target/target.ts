import type { FloatFormat, IntegerName, ScalarName } from '../model/scalar.js';

export interface Extent {
  readonly size: number;
  /** What `_Alignof` gives, and what a member of the type gets. */
  readonly align: number;
  /** What `__alignof__` gives, where that is more (`double` on i686 Linux). */
  readonly preferredAlign?: number;
}

/** Everything that differs between platforms, as data. */
export interface Target {
  readonly triple: string;
  readonly arch: 'x86_64' | 'aarch64' | 'i686';
  readonly os: 'linux' | 'windows' | 'darwin';
  readonly environment: 'gnu' | 'musl' | 'mingw' | 'msvc' | 'apple';
  /** The compiler that the profile presents itself as, and whose rules decide where compilers differ. */
  readonly compiler: 'gcc' | 'clang';

  /** A type that the target lacks has no entry. */
  readonly scalars: Readonly<Partial<Record<ScalarName, Extent>>>;
  readonly pointer: Extent;
  readonly charIsSigned: boolean;
  readonly longDouble: FloatFormat;
  readonly sizeType: IntegerName;
  readonly ptrdiffType: IntegerName;
  readonly int64Type: IntegerName;
  readonly wcharType: IntegerName;
  readonly wintType: IntegerName;
  /** What `int_fast16_t` and `int_fast32_t` are to the compiler. */
  readonly fastTypes: readonly [IntegerName, IntegerName];
  /** What the assembler's name of a C symbol starts with, and so an asm label too: `__USER_LABEL_PREFIX__`. */
  readonly symbolPrefix: '' | '_';
  /** C declarations that the compiler has built in, `__builtin_va_list` among them. */
  readonly builtinDeclarations: string;

  /** The alignment that a bare `__attribute__((aligned))` asks for. */
  readonly biggestAlignment: number;
  /** A vector is aligned to its size, up to this. */
  readonly maxVectorAlign?: number;
  readonly recordLayout: 'sysv' | 'aapcs64' | 'mingw' | 'msvc';
  /** `fit`: an enum grows to hold its values and is unsigned unless one is negative. `int`: it is always `int`. */
  readonly enums: 'fit' | 'int';
}
