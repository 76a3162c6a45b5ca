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
  /**
   * `fit`: an enum grows to hold its values and is unsigned unless one is negative. `short`: it also shrinks to fit them.
   * `int`: it is always `int`.
   */
  readonly enums: 'fit' | 'short' | 'int';

  /** The compiler's flags that have changed this target, and that set all of what follows. */
  readonly flags?: readonly string[];
  /** Predefined macros that differ from the usual ones. Null is one that is not defined. */
  readonly macros?: Readonly<Record<string, string | null>>;
  /** An ISO standard, under which names such as `linux` are not predefined. */
  readonly isStrict?: boolean;
  /** The standard is C23, whose rules for enumerators, `u8` literals and `()` differ from the earlier ones. */
  readonly isC23?: boolean;
  /** As if each struct and union had the `packed` attribute. */
  readonly packsRecords?: boolean;
  /** The limit on members' alignment where no `#pragma pack` sets one. */
  readonly packLimit?: number;
  /** As if each record that does not say otherwise had this attribute. */
  readonly recordStyle?: 'ms_struct' | 'gcc_struct';
  /** Whether a member with a tag or a typedef, and no name, is an anonymous member. The default is so on Windows. */
  readonly embedsNamedRecords?: boolean;
  /** Whether the standard folders are left out of the search for headers. */
  readonly hasNoIncludes?: boolean;
}
