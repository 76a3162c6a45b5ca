import type { RuleExpression } from '../model/api.js';
import type { ErrorCheck } from '../model/adjustments.js';

/** A parameter's name, or its position from 1. Where a rule can be about the result too, that is `return`. */
export type Parameter = string | number;

type ByParameter<T> = Readonly<Record<string, T>>;

/** How one function is called from JavaScript. docs/friendly.md explains each rule. */
export interface FunctionRules {
  /** Pointer parameters whose values are returned instead. */
  readonly out?: readonly Parameter[];
  /** Outputs that are arrays, each with its number of elements as a C expression. */
  readonly outSize?: ByParameter<string | number>;
  /** Pointer parameters that take a value, and return the one that C leaves. */
  readonly inout?: readonly Parameter[];
  /** Each length, and the array or arrays that it is the length of. */
  readonly length?: ByParameter<Parameter | readonly Parameter[]>;
  /** An array that is returned, after a first call has asked for its length. */
  readonly askTwice?: Parameter | false;
  /** Arrays that end at a NULL or a zero. */
  readonly terminated?: readonly Parameter[];
  /** Outputs that are returned as strings. */
  readonly text?: readonly Parameter[];
  /** Arguments that are always the same C expression. */
  readonly fixed?: ByParameter<string>;
  /** `parameter.field` of an output, and the C expression that it is set to before the call. */
  readonly initial?: ByParameter<string>;
  /** Whether an output can be NULL after a call that worked. */
  readonly nullable?: ByParameter<boolean>;

  /** Which results make the call throw. False undoes an earlier pattern. */
  readonly errors?: ErrorCheck | false;
  /** A C expression of `result` and the parameters that is true of a failure. */
  readonly failsIf?: string | false;
  /** The only results that are no failure. */
  readonly succeeds?: readonly (string | number)[];
  /** The parameter through which C describes a failure. */
  readonly error?: Parameter | false;
  /** Where that is a buffer for text: its length, as a C expression. */
  readonly errorSize?: string;
  /** A C expression for the library's own message. */
  readonly message?: string | false;
  /** Whether the result only says that the call worked, and so is left out. */
  readonly status?: boolean;

  /** The function that frees the result. False undoes an earlier pattern, or the header's `malloc` attribute. */
  readonly free?: string | false;
  /** Outputs that the caller must free, each with its deallocator; true is the type's destructor. */
  readonly owns?: ByParameter<string | boolean>;
  /** The same for the elements of arrays. */
  readonly ownsItems?: ByParameter<string | boolean>;
  /** Each output, and the argument that must outlive it. */
  readonly parent?: ByParameter<Parameter>;
  /** Arguments that C takes over. */
  readonly takes?: readonly Parameter[];
  /** Arrays of pointers whose objects C takes over. */
  readonly takesItems?: readonly Parameter[];
  /** Arguments that C destroys. */
  readonly ends?: readonly Parameter[];
  /** The same, where C takes the address of the pointer. The caller gives the pointer itself. */
  readonly endsByAddress?: readonly Parameter[];

  /** Each parameter for user data, and the callback or callbacks that get it. */
  readonly closure?: ByParameter<Parameter | readonly Parameter[]>;
  /** Each destroy function, and the callback whose user data it is given. */
  readonly destroy?: ByParameter<Parameter>;
  /** Arguments that C keeps, each for as long as another value lives, or with true for good. */
  readonly keeps?: ByParameter<Parameter | true>;
  /** The same, where C then forgets what it was given before. */
  readonly replaces?: ByParameter<Parameter | true>;
  /** Callbacks that C calls once, later. */
  readonly once?: readonly Parameter[];
}

/** What a header can't say. Every name is the one that the bindings would export without these rules. */
export interface Rules {
  /** Names, and what to export them as. */
  readonly rename?: Readonly<Record<string, string>>;
  /** Taken off the start of every name that `rename` leaves alone. */
  readonly stripPrefixes?: readonly string[];
  /** Applies the rules that the headers and `gir` state. */
  readonly friendly?: boolean;
  /** GObject-Introspection files that describe the library. */
  readonly gir?: readonly string[];
  /** Types, and the function that frees each. False undoes one that is stated. */
  readonly destructors?: Readonly<Record<string, string | false>>;
  /** By name or glob. Where several entries set the same thing for a function, the last decides. */
  readonly functions?: Readonly<Record<string, FunctionRules>>;
  /** Where a `const char *` stays a pointer: in all of `name`, or in `name.parameter`, `name.return` or `name.field`. */
  readonly keepPointers?: readonly string[];
  /** Typedefs of wide integers that are read as numbers, and throw where that would not be exact. */
  readonly asNumber?: readonly string[];
}

/** What the rules call on, which has to be bound whether or not the named headers declare it. */
export function namesNeededBy({ functions = {}, destructors = {} }: Rules): string[] {
  const named = Object.values(functions).flatMap(({ free, owns = {}, ownsItems = {} }) => [
    free,
    ...Object.values(owns),
    ...Object.values(ownsItems),
  ]);
  return [...named, ...Object.values(destructors)].filter((name) => typeof name === 'string');
}

/** The expression that `succeeds` stands for. */
export const failureAmong = (codes: readonly (string | number)[]): string =>
  codes.map((code) => `result != ${/^-?\w+$/.test(String(code)) ? code : `(${code})`}`).join(' && ');

/** The C expressions in the rules, which analysis has to translate. */
export function expressionsOf({ functions = {} }: Rules): RuleExpression[] {
  return Object.entries(functions).flatMap(
    ([pattern, { failsIf, succeeds = [], errorSize, message, fixed = {}, initial = {}, outSize = {} }]) => {
      const texts = [
        failsIf,
        failureAmong(succeeds),
        errorSize,
        ...[fixed, initial, outSize].flatMap(Object.values).map(String),
      ];
      return [
        ...texts.flatMap((text) => (text ? { pattern, text } : [])),
        ...(message ? [{ pattern, text: message, isMessage: true }] : []),
      ];
    },
  );
}
