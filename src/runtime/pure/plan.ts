// What a config's rules make of one function, as the generator writes it and the runtime reads it. Parameters go by their
// keys in the signature, and the result by `RESULT`.

export const RESULT = 'return';

/** What becomes of a parameter. Without a mode, the caller gives it. */
export type Mode =
  /** C writes one object, or an array of `value` elements, which is returned. */
  | 'out'
  /** The caller gives a value, and gets the one that C leaves. */
  | 'inout'
  /** An array that is returned. A first call asks how long it must be. */
  | 'twice'
  /** C describes a failure here. */
  | 'error'
  /** The length of the arrays `of`. */
  | 'length'
  /** The same through a pointer, where C leaves how much it has used, which is returned. */
  | 'used'
  /** C gives the length of an array that is returned. */
  | 'count'
  | 'fixed'
  /** The user data of the callbacks `of`. */
  | 'data'
  /** What C calls when it is done with the callbacks `of`. */
  | 'destroy'
  /** A result that only says that the call worked. */
  | 'status';

/** `Free` frees a pointer, and `Code` evaluates a C expression. */
export interface ValuePlan<Free, Code> {
  readonly mode?: Mode;
  readonly of?: readonly string[];
  /** For an array that is returned: where its length is. */
  readonly length?: string;
  /** It is an array that ends at a NULL or a zero. */
  readonly terminated?: true;
  /** It is returned as a string. */
  readonly text?: true;
  /** Whether it may be NULL after a call that worked. Without a word, only if no rule says what a failure is. */
  readonly nullable?: boolean;
  readonly free?: Free;
  readonly freeItems?: Free;
  /** Its `free` may also free what its elements point to, so the array is the caller's to dispose of. */
  readonly lendsItems?: true;
  /** The argument that must outlive it. For one that C takes over, that may be an output too. */
  readonly parent?: string;
  /** C takes the argument over, or destroys it. */
  readonly fate?: 'taken' | 'ended';
  /** What C takes over is each object that the array points to, and not the array. */
  readonly ofItems?: true;
  /** The parameter that ends an object, or that of the deallocator, is the address of a pointer to the object. */
  readonly byAddress?: true;
  /** C keeps the argument for as long as this other value lives, or else for good. */
  readonly keptBy?: string | true;
  /** C then forgets the one that it was given before. */
  readonly replaces?: true;
  /** C calls this callback once, at some later time. */
  readonly once?: true;
  /** The index of the user data among this callback's parameters. */
  readonly dataAt?: number;
  /** A fixed argument's value, or the length of an array: of an output, or for an error's text. */
  readonly value?: Code;
  /** Fields that are set before C fills the rest. */
  readonly initial?: Readonly<Record<string, Code>>;
}

export interface CallPlan<Free, Code, Check> {
  readonly values: Readonly<Record<string, ValuePlan<Free, Code>>>;
  readonly errcheck?: Check;
  readonly failsIf?: Code;
  readonly message?: Code;
}

export const isInput = ({ mode }: { readonly mode?: Mode } = {}): boolean => mode === undefined || mode === 'inout';

export const isOutput = ({ mode }: { readonly mode?: Mode } = {}): boolean =>
  mode === 'out' || mode === 'inout' || mode === 'twice' || mode === 'used';

/** Whether the call supplies one object for it, or the array that it is declared as. */
export const isWholeObject = ({ mode, value }: { readonly mode?: Mode; readonly value?: unknown } = {}): boolean =>
  (mode === 'out' || mode === 'inout' || mode === 'error') && !value;

/** The number of elements of an output that a rule gives a size. */
export const outSizeOf = <Code>({ mode, value }: { readonly mode?: Mode; readonly value?: Code }): Code | undefined =>
  mode === 'out' ? value : undefined;

/** Whether it is an array that the call supplies, and returns the elements of. */
export const isFilledArray = (rule: { readonly mode?: Mode; readonly value?: unknown }): boolean =>
  rule.mode === 'twice' || outSizeOf(rule) !== undefined;

export const canFail = ({ errcheck, failsIf, values }: CallPlan<unknown, unknown, unknown>): boolean =>
  Boolean(errcheck ?? failsIf) || Object.values(values).some(({ mode }) => mode === 'error');

/** The members of a pointer that no method may hide. A method of such a name gets a `_` after it. */
export const RESERVED_METHODS: readonly string[] = [
  'constructor',
  'contents',
  'dispose',
  'fields',
  'release',
  'then',
  'toString',
];
