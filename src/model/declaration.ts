import type { Place, Problem } from './diagnostic.js';
import type { Expression, Local } from './expression.js';
import type { Statement } from './statement.js';
import type { BareType, CType, FunctionType, IntegerType, Qualifier } from './type.js';

export interface Documented {
  readonly comment?: string;
  /** The attribute's message, or the empty string. */
  readonly deprecated?: string;
}

export interface Named extends Documented {
  /** The C name. An unnamed type is named from its place. */
  readonly name: string;
  readonly place: Place;
  /** The include name of the file that declares it. */
  readonly header: string;
  /** The `#define` line, where a macro is behind it. */
  readonly definition?: string;
}

export interface Typedef extends Named {
  readonly kind: 'typedef';
  readonly type: CType;
  /** What is at the bottom of the chain, and what was met on the way; kept so that long chains stay cheap. */
  readonly bare: BareType;
  readonly qualifiers: readonly Qualifier[];
  readonly isWideCharacter: boolean;
  /** True for a pointer type that is marked `_Nonnull`, false for one with another nullability. */
  readonly isNonnull: boolean | undefined;
  /** For a macro that renames a tag: how C writes the type, such as `struct stat`. */
  readonly spelled?: string;
}

export interface Field extends Documented {
  /** Null for an unnamed bit-field and for an anonymous struct or union. */
  readonly name: string | null;
  readonly type: CType;
  /** In bytes. For a bit-field, the byte that holds its first bit. */
  readonly offset: number;
  /** `bit` is 0 to 7, counted from the low end of that byte. */
  readonly bits?: { readonly bit: number; readonly width: number };
}

export interface NamedField extends Field {
  readonly name: string;
}

export interface Layout {
  readonly size: number;
  readonly align: number;
  /** Whether an attribute, here or in a member, had a say in `align`. */
  readonly isUserAligned: boolean;
  /** Under MSVC's rules: the alignment that no packing of an outer record can lower. */
  readonly requiredAlign?: number;
  /** Under AAPCS64: what the members alone ask for, where that changes how the record is passed. */
  readonly memberAlign?: number;
  /** As declared. */
  readonly members: readonly Field[];
  /** What C code can name: the members of anonymous members are here too, at their offsets in this record. */
  readonly fields: readonly NamedField[];
}

interface Tagged extends Named {
  readonly tag: string | null;
  /** Why its definition could not be read. It then counts as incomplete. */
  readonly problem?: Problem;
}

export interface RecordType extends Tagged {
  readonly kind: 'struct' | 'union';
  /** Null while it is incomplete. */
  readonly layout: Layout | null;
  readonly isTransparent?: boolean;
}

export interface Enum extends Tagged {
  readonly kind: 'enum';
  /** Null while it is incomplete. */
  readonly underlying: IntegerType | null;
  readonly members: readonly Constant[];
}

export interface Constant extends Named {
  readonly kind: 'constant';
  readonly origin: 'macro' | 'enumerator' | 'static';
  readonly type: CType;
  /** Folded to a `value`, or else a string, a complex number or an aggregate of such. */
  readonly expression: Expression;
}

export interface Format {
  readonly style: 'printf' | 'scanf';
  /** The index of the parameter that holds it. */
  readonly param: number;
}

/** A function in a library. */
export interface CFunction extends Named {
  readonly kind: 'function';
  readonly type: FunctionType;
  /** The asm label, or else the name. Where the header picks a version, that follows an `@`. */
  readonly symbol: string;
  /** Whether its address is NULL if no library has it. */
  readonly isWeak?: boolean;
  readonly returnsTwice?: boolean;
  readonly isNoreturn?: boolean;
  /** Whether it is declared `pure` or `const`, so that a call whose result is not used may be left out. */
  readonly isPure?: boolean;
  readonly format?: Format;
  /** From the `malloc` attribute: the name of the function that frees the result. */
  readonly deallocator?: string;
  /** For a wrapper that `--shim` writes, and that no header declares: its C statement. */
  readonly shimBody?: string;
}

export interface Variable extends Named {
  readonly kind: 'variable';
  readonly type: CType;
  /** Null for a `static` one, which lives in the generated module. */
  readonly symbol: string | null;
  readonly isWeak?: boolean;
  readonly isThreadLocal?: boolean;
  readonly initializer?: Expression;
}

/** A macro that is another name for a function, a variable or a macro with parameters. */
export interface Alias extends Named {
  readonly kind: 'alias';
  readonly target: CFunction | Variable | Routine | Computed;
}

export interface Translation {
  readonly params: readonly Local[];
  readonly returns: CType;
  /** Where `returns` depends on the arguments: what it is for `int`s, or for each record that fits. */
  readonly likelyReturns?: readonly CType[];
  /** Where the body computes in `int`: the index of the parameter whose width the result takes. */
  readonly widthFrom?: number;
  readonly body: readonly Statement[];
  /** The same macro for likely arguments, where it takes its types from them: `int`s, bytes, and each kind of record that fits. */
  readonly cases?: readonly Translation[];
  /** The same macro for other numbers of arguments, where it counts its variable ones. */
  readonly overloads?: readonly Translation[];
  /** Whether the body does nothing but apply operators to operands, so that the runtime can compile it for the arguments' types. */
  readonly isTraceable?: boolean;
}

/** Code that is in no library: a macro with parameters, or an inline function. */
export interface Routine extends Named {
  readonly kind: 'macro' | 'inline';
  /** An inline function's declared type. */
  readonly type?: FunctionType;
  /** An inline function that is not `static`, so that a compiler may expect it in a library. */
  readonly isExternal?: boolean;
  readonly format?: Format;
  readonly translation: Translation;
}

/** A macro without parameters that is evaluated at each use, such as `errno`. */
export interface Computed extends Named {
  readonly kind: 'computed';
  readonly type: CType;
  readonly expression: Expression;
  readonly isAssignable: boolean;
}

export type Declaration = Typedef | RecordType | Enum | Constant | CFunction | Variable | Alias | Routine | Computed;

/** A declaration that has no binding. */
export interface Skipped extends Named {
  readonly kind: 'skipped';
  readonly what: Declaration['kind'];
  readonly reason: Problem;
  /** A function's type, where it could be read but the call can't be made. */
  readonly type?: FunctionType;
}
