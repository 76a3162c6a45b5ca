// The ABI lock: what was bound, as plain data that outlives the headers. docs/verify.md describes the file.
//
// Each declaration has a key, by which the others refer to it: its C name (`size_t`, `struct stat`). Where C code
// can't name it, the name is in angle brackets: an unnamed type (`union <event_data>`), a declaration that a macro
// hides (`<tolower>`), or one that is local to a macro or an inline function.
import type { Inputs } from '../pipeline/read.js';
import { withFlags } from '../target/flags.js';
import type { Target } from '../target/target.js';
import { targetNamed } from '../target/targets.js';

export const FORMAT_VERSION = 2;

/** A C type name in which declarations appear by their keys. `parseType` reads it. */
export type TypeText = string;

export type LockedValue =
  /** An integer or an address in decimal; a floating value as C writes it, or `inf`, `-inf` or `nan`. */
  | string
  | LockedString
  | { readonly re: LockedValue; readonly im: LockedValue }
  /** The parts of an initialiser, each with its designators, if it has any. */
  | { readonly items: readonly { readonly at?: readonly (string | number)[]; readonly value: LockedValue }[] };

/** `wide` is the bits in a code unit, where that is not 8. What is not valid Unicode has `units`. */
export type LockedString = ({ readonly text: string } | { readonly units: readonly number[] }) & {
  readonly wide?: 16 | 32;
};

interface Common {
  /** The name of its export, where that is not the name in its key. */
  readonly as?: string;
  /** The attribute's message, or the empty string. */
  readonly deprecated?: string;
  /** It is declared inside a macro or an inline function. */
  readonly local?: true;
  /** It comes from beyond the named headers' reach, and is here only because something needs it. */
  readonly borrowed?: true;
  /** What a config's rules made of it, such as `errors negative`. */
  readonly rules?: readonly string[];
}

export interface LockedTypedef extends Common {
  readonly kind: 'typedef';
  readonly type: TypeText;
  /** It is a macro that expands to the type. */
  readonly macro?: true;
  /** It is a macro that renames a tag, and this is how C writes the type. */
  readonly spelled?: string;
}

export interface LockedField {
  readonly name: string;
  readonly type: TypeText;
  /** In bytes. For a bit-field, the byte that holds its first bit. */
  readonly offset: number;
  readonly bit?: number;
  readonly width?: number;
  readonly deprecated?: string;
}

/** An incomplete one has no `size`, `align` or `fields`. */
export interface LockedRecord extends Common {
  readonly kind: 'struct' | 'union';
  readonly size?: number;
  readonly align?: number;
  /** As declared, with the members of anonymous members in their places. */
  readonly fields?: readonly LockedField[];
  /** A union that is passed as its first member. */
  readonly transparent?: true;
  /** The macros that are short for a member, such as `st_mtime = st_mtim.tv_sec`. */
  readonly aliases?: readonly string[];
}

export interface LockedEnum extends Common {
  readonly kind: 'enum';
  /** The underlying type. An incomplete enum has none. */
  readonly type?: TypeText;
  /** The keys of its members that are bound, as declared. */
  readonly enumerators: readonly string[];
}

export interface LockedConstant extends Common {
  readonly kind: 'constant';
  /** Absent for a macro. */
  readonly origin?: 'enumerator' | 'static';
  readonly type: TypeText;
  /** Absent where it comes from `__LINE__` or `__FILE__`. */
  readonly value?: LockedValue;
}

export interface LockedExternal extends Common {
  readonly kind: 'function' | 'variable';
  readonly type: TypeText;
  /** Where it is not the C name: the asm label, or null for a `static` variable. */
  readonly symbol?: string | null;
  /** None of the libraries had the symbol. */
  readonly missing?: true;
  readonly threadLocal?: true;
  /** From the `malloc` attribute: the function that frees the result. */
  readonly deallocator?: string;
  /** A `static` variable's initialiser, in the form of a body. */
  readonly initializer?: string;
}

export interface LockedAlias extends Common {
  readonly kind: 'alias';
  readonly target: string;
}

/** A macro with parameters, an inline function, or a macro such as `errno` that is computed at each use. */
export interface LockedCode extends Common {
  readonly kind: 'macro' | 'inline' | 'computed';
  /** A function type, except for `computed`. `auto` is a type that depends on the arguments. */
  readonly type: TypeText;
  /** A statement a line. Parameters are `$1`, `$2`…, locals `$v1`…, and `__LINE__` and `__FILE__` stay so. */
  readonly body: readonly string[];
  /** The keys of all that it refers to directly, sorted. */
  readonly uses?: readonly string[];
}

export type LockedDeclaration =
  LockedTypedef | LockedRecord | LockedEnum | LockedConstant | LockedExternal | LockedAlias | LockedCode;

/** Relative paths start from the lock's folder. */
export type LockedInputs = Pick<
  Inputs,
  | 'headers'
  | 'includeDirs'
  | 'systemIncludeDirs'
  | 'quoteIncludeDirs'
  | 'afterIncludeDirs'
  | 'frameworkDirs'
  | 'compilerFlags'
  | 'requires'
  | 'forcedIncludes'
  | 'defines'
  | 'undefines'
  | 'libraries'
  | 'libraryDirs'
  | 'packages'
  | 'sysroot'
  | 'only'
  | 'exclude'
  | 'all'
  | 'signatures'
  | 'shim'
  | 'opaque'
>;

export interface LockedModule {
  readonly path: string;
  readonly digest: string;
}

export interface Lock {
  /** That of the file. A lock of format 1 has fewer kinds of fact; see `inFormatOf`. */
  readonly formatVersion: 1 | typeof FORMAT_VERSION;
  readonly target: string;
  readonly inputs: LockedInputs;
  /** What the bindings load, in order: sonames, or paths. */
  readonly libraries: readonly string[];
  /** The names that those libraries give themselves, apart from the C library's. */
  readonly sonames?: readonly string[];
  /** The files of bindings that were written with it, each with its `digestOf`. */
  readonly modules?: readonly LockedModule[];
  /** False where the libraries could not be read, so that no symbol is known to be present or missing. */
  readonly symbolsChecked: boolean;
  /** By key, sorted, and closed: whatever one of them refers to is here too. */
  readonly declarations: ReadonlyMap<string, LockedDeclaration>;
}

export const targetOf = ({ target, inputs }: Lock): Target => withFlags(targetNamed(target), inputs.compilerFlags);

/** The name in a key, without its keyword or brackets. */
export const nameIn = (key: string): string => key.replace(/^(?:struct|union|enum) |[<>]/g, '');

/** Whether C code can write the key as it is. */
export const isNameable = (key: string): boolean => !key.endsWith('>');

/** Null for a `static` variable. */
export const symbolOf = (key: string, { symbol }: LockedExternal): string | null =>
  symbol === undefined ? nameIn(key) : symbol;
