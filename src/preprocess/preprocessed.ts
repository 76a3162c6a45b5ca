import type { Diagnostic, HbindError, Place } from '../model/diagnostic.js';
import type { HeaderOptions } from '../model/header-options.js';
import type { Target } from '../target/target.js';
import type { SourceFile, Token } from './token.js';

export interface PreprocessOptions extends HeaderOptions {
  readonly target: Target;
  /** What relative paths start from. */
  readonly cwd: string;
}

export interface Macro {
  readonly name: string;
  /** The name in its `#define` line. */
  readonly nameToken: Token;
  /** Null for an object-like macro. The last one of a variadic macro is `__VA_ARGS__` or its GNU name. */
  readonly params: readonly string[] | null;
  readonly isVariadic: boolean;
  readonly body: readonly Token[];
  /** Whether the target or the command line defined it, and no header. */
  readonly isPredefined: boolean;
  /** How many tokens had been written when it was defined: its place among the declarations. */
  readonly position: number;
}

/** From the token at `position` on, `#pragma pack` limits alignment to `limit` bytes; null lifts the limit. */
export interface PackChange {
  readonly position: number;
  readonly limit: number | null;
}

/** From the token at `position` on, a pragma is on or off. */
export interface Switch {
  readonly position: number;
  readonly isOn: boolean;
}

/** `scalar_storage_order` is on for `big-endian`. Only what the target's compiler obeys is listed. */
export type Switches = Readonly<Record<'scalar_storage_order' | 'ms_struct' | 'assume_nonnull', Switch[]>>;

/** A pragma before the token at `position`, which might change what the code around it computes. */
export interface UnknownPragma {
  readonly position: number;
  readonly text: string;
}

/** A translation unit after phase 4. */
export interface Preprocessed {
  /** Starts with the target's built-in declarations. Holds no directives or pragmas. */
  readonly tokens: readonly Token[];
  /** The macros still defined at the end, in the order of their last definition. */
  readonly macros: ReadonlyMap<string, Macro>;
  readonly packChanges: readonly PackChange[];
  readonly switches: Switches;
  readonly unknownPragmas: readonly UnknownPragma[];
  /** `#pragma redefine_extname`: the symbol that each C name links to, unless it has an asm label. */
  readonly externalNames: ReadonlyMap<string, string>;
  /** `#pragma weak` */
  readonly weakNames: ReadonlySet<string>;
  /** The files of `options.headers`. */
  readonly roots: readonly SourceFile[];
  /** What a C file would include to get the same: paths and include names, and the text that came on standard input. */
  readonly included: readonly (string | { readonly text: string })[];
  /** Set if one of the named headers is no C at all. */
  readonly notC: HbindError | undefined;
  /** Every file read, once each. */
  readonly files: readonly SourceFile[];
  /** `#warning` and the like. */
  readonly warnings: readonly Diagnostic[];

  placeOf(token: Token): Place;
  /** The `#include` lines that first led to a file, innermost first. */
  includeChain(file: SourceFile): Place[];
  /**
   * The comment that documents the text from `first` to `last`: the one that trails it on its last line,
   * or else the one directly above it. Decoded, without its comment markers, line breaks kept.
   */
  commentFor(first: Token, last: Token): string | undefined;
  commentForMacro(macro: Macro): string | undefined;
  /** The bytes from `first` to the end of the line of `last`, with the macros before it that expand to nothing. */
  textOf(first: Token, last: Token): string;
  /**
   * Expands tokens as if they followed the translation unit, or throws an `HbindError`. `__FILE__` gives the
   * `name` of the invoking token's file. Object-like macros that `keep` accepts stay as their names, unless
   * that would change what `#` or `##` produce; `keep` may itself call `expand`. No pragma is run, and
   * `passedOver` gets the names of those that might have mattered.
   */
  expand(tokens: readonly Token[], keep?: (macro: Macro) => boolean, passedOver?: string[]): Token[];
}
