// All that is known of one declaration, as plain data. `show --json` prints it, `show` lays it out as text, and the
// page draws it. This file imports nothing, because the page's script is compiled against it too.

export interface LayoutRow {
  /** `nested` is a struct or union that is declared in place, whose members follow it one level deeper. */
  readonly kind: 'field' | 'nested' | 'hole' | 'padding';
  readonly depth: number;
  readonly name?: string;
  readonly declaration?: string;
  /** In bytes, from the start of the outermost record. */
  readonly offset: number;
  /** How many bytes it touches. */
  readonly size: number;
  /** For a bit-field or a gap of bits: the first, counted from the low end of the byte at `offset`, and how many. */
  readonly bit?: number;
  readonly bits?: number;
  readonly comment?: string;
}

export interface LayoutTable {
  readonly size: number;
  readonly align: number;
  /** What no field covers, between the fields and after the last. */
  readonly holeBits: number;
  readonly paddingBits: number;
  readonly rows: readonly LayoutRow[];
}

/** Numbers are strings here, since JSON has no 64-bit integers. */
export interface ConstantValue {
  readonly type: string;
  /** In decimal, or a string in quotes. */
  readonly text: string;
  /** The bits of an integer or a pointer; a negative number's are in two's complement. */
  readonly hex?: string;
  /** Only where the header writes it so. */
  readonly octal?: string;
}

export interface Enumerator extends ConstantValue {
  readonly name: string;
  readonly comment?: string;
}

/** Functions and macros, each as a `Reference`. */
export interface Usage<Reference> {
  /** They return it, hand it out through a `T **`, or set it up in place. */
  readonly makes: readonly Reference[];
  readonly takes: readonly Reference[];
  readonly frees: readonly Reference[];
}

export interface Details {
  readonly name: string;
  /** With its keyword, where C needs one: `struct stat`. */
  readonly title: string;
  readonly kind: string;
  readonly header: string;
  readonly line: number;
  /** Its name in the bindings. */
  readonly export?: string;
  /** The reason that it has no binding. */
  readonly skipped?: string;
  /** What a user should know first, such as that it is deprecated or not in the library. */
  readonly notes?: readonly string[];
  readonly isDeprecated?: true;
  readonly comment?: string;

  readonly c?: string;
  /** An inline function's, in C. */
  readonly body?: string;
  /** Where it says more than the definition does. */
  readonly expansion?: string;
  readonly typescript?: string;
  /** The code that a macro or an inline function becomes. */
  readonly translation?: string;

  /** For a function: a call to copy, and the same with the suggested rules. */
  readonly call?: string;
  readonly friendlyCall?: string;
  /** Those rules, each as it would stand in a config, with its evidence. */
  readonly rules?: readonly string[];

  /** For a typedef: itself, and each type under it down to the bottom. */
  readonly chain?: readonly string[];
  /** For a function: the typedefs in its signature, each with what is at its bottom. */
  readonly glossary?: readonly (readonly [name: string, meaning: string])[];
  readonly value?: ConstantValue;
  /** For an enumerator: the title of its enum. */
  readonly memberOf?: string;
  readonly enumerators?: readonly Enumerator[];
  /** For a record, and for a typedef of one. */
  readonly layout?: LayoutTable;
  readonly isOpaque?: true;
}
