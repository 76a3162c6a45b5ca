import type { Extent, LayoutTarget } from '../runtime/pure/layout-request.js';
import type { FloatFormat, IntegerName, ScalarName } from '../runtime/pure/scalars.js';

export type { Extent };

/** Everything that differs between platforms, as data. */
export interface Target extends LayoutTarget {
  readonly triple: string;
  readonly environment: 'gnu' | 'musl' | 'mingw' | 'msvc' | 'apple';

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

  /** A vector is aligned to its size, up to this. */
  readonly maxVectorAlign?: number;
  /** `fit`: an enum grows to hold its values and is unsigned unless one is negative. `int`: it is always `int`. */
  readonly enums: 'fit' | 'int';
}
