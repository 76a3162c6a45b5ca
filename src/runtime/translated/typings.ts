// Translated macros and inline functions, as the type checker sees them. Outside, one takes and gives what a C
// function does. Inside, each pointer is a pointer, even one that would be read as a string.
import type { c_char, c_wchar } from '../declare/scalars.js';
import type {
  Adapted,
  Addressed,
  AnyType,
  Bytes,
  CArray,
  In,
  Plain,
  Pointer,
  PointerTo,
  StandIn,
  TypeOf,
  VaList,
} from '../typings.js';
import type { Operand, Path } from './operand.js';

/** All that C could cast. */
export type Castable = number | bigint | boolean | string | null | Addressed | Bytes | StandIn<unknown>;

type Open = { readonly '@open': true };

/** A parameter that takes its C type from the argument, as a literal would. */
export type AnyValue = Adapted<Operand, Castable | AnyType | ((...args: never) => unknown)> & Open;
/** A parameter that is only ever cast to the pointer `V`. */
export type AnyAddress<V> = Adapted<V, AnyValue['@from']> & Open;
/** The same for an integer type. */
export type AnyNumber<V> = AnyAddress<V>;
/** A parameter of any integer type. */
export type AnyInteger = Adapted<number, number | bigint | boolean> & Open;
/** A parameter that the macro assigns to, or takes the address of: a cell, an instance or an array. */
export type AnyObject = Adapted<Operand, Addressed> & Open;
/** A parameter that is a type name. */
export type TypeArgument = Adapted<Operand, AnyType> & Open;
/** A parameter that is the name of a member, or a path to one such as `'links[1].next'`. */
export type MemberName = Adapted<Path, string>;
/** A parameter that takes any of several unlike records. */
export type OneOf<V> = Adapted<Operand, In<V>>;
/** A parameter of one C type, which the body takes as an operand. */
export type Typed<V> = Adapted<Operand, In<V>> & ([V] extends [Open] ? Open : unknown);
/** `const wchar_t *`. */
export type WideText = string & { readonly '@wide'?: true };

/** A result whose type follows the arguments' types. `Likely` is what it is when they are `int`s. */
export interface Promoted<Likely = unknown> {
  readonly '@promoted': Likely;
}

/** A result that has the type of the argument at `Index`, or that is a pointer to such, `Depth` times over. */
export interface Like<Index extends number, Depth extends 0 | 1 | 2> extends Promoted {
  readonly '@like': [Index, Depth];
}

/** A result that is reached from the argument at `Index` by these members. A number stands for the argument that names one. */
export interface MemberOf<Index extends number, Names extends readonly (string | number)[]> extends Promoted {
  readonly '@member': [Index, Names];
}

type Reached<V, Names, A> = Names extends [infer First, ...infer Rest]
  ? Reached<Field<NonNullable<V>, First extends number ? A[First & keyof A] : First>, Rest, A>
  : V extends CArray<infer Element>
    ? Pointer<Element>
    : Plain<V>;

type Field<V, Name> = Name extends `${infer Outer}.${infer Inner}`
  ? Field<Field<V, Outer>, Inner>
  : V extends Pointer<infer Record>
    ? Field<Record, Name>
    : Name extends keyof V
      ? V[Name]
      : unknown;

type Named<Argument, Depth> =
  Argument extends TypeOf<infer V>
    ? [Plain<V>, PointerTo<V> | null, Pointer<PointerTo<V> | null> | null][Depth & number]
    : [Argument, Depth] extends [{ readonly '@is': 'pointer' } | null, 0]
      ? Argument
      : unknown;

type OpenArguments<P, A> = { [K in keyof P]: P[K] extends Open ? A[K & keyof A] : never }[number & keyof P];

type Promotion<Likely, Given> = [Given] extends [number | boolean]
  ? Plain<Likely>
  : [Likely] extends [number | bigint]
    ? [Given] extends [bigint]
      ? [Likely] extends [{ readonly '@scalar'?: 'float' | 'double' }]
        ? number
        : bigint
      : [Given] extends [number | bigint | boolean | { readonly '@is': 'cell' }]
        ? number | bigint
        : unknown
    : Plain<Likely>;

type Accepted<P> = { [K in keyof P]: In<P[K]> };

type Called<F> = F extends (...args: infer P) => infer R
  ? [R] extends [Like<infer Index, infer Depth>]
    ? <A extends Accepted<P>>(...args: A) => Named<A[Index & keyof A], Depth>
    : [R] extends [MemberOf<infer Index, infer Names>]
      ? <A extends Accepted<P>>(...args: A) => Reached<A[Index & keyof A], Names, A>
      : [R] extends [Promoted<infer Likely>]
        ? <A extends Accepted<P>>(...args: A) => Promotion<Likely, OpenArguments<P, A>>
        : (...args: Accepted<P>) => Plain<R>
  : never;

/** A macro or an inline function, written as `(labelled parameters) => result` in from-C types. */
export type Macro<F> = Called<F> & { readonly '@is': 'macro'; readonly '@of': F };

/** A macro `M`, with all that the function which it hides has besides its call. */
export type Hiding<M, Hidden> = Called<M> & Pick<Hidden, keyof Hidden> & { readonly '@hiding': [M, Hidden] };

/** Whether `asNumber` made it. */
type IsNarrowed<V> = V extends number & { readonly '@scalar'?: infer Name }
  ? Name extends `${string}int${64 | 128}`
    ? true
    : false
  : false;

export type Inside<V> = V extends string
  ? Pointer<'@wide' extends keyof V ? c_wchar : c_char>
  : IsNarrowed<V> extends true
    ? bigint
    : Plain<V>;

type Given<P> = { [K in keyof P]: Inside<P[K]> };
type Result<R> = [R] extends [Promoted] ? unknown : Inside<R>;
type Listed<P> = P extends [infer First, ...infer Rest] ? [First, ...Listed<Rest>] : P extends [] ? [] : [VaList];

export type Body<F, TakesList = false> = F extends (...args: infer P) => infer R
  ? [TakesList, number] extends [true, P['length']]
    ? (...args: Given<Listed<P>>) => Result<R>
    : (...args: Given<P>) => Result<R>
  : never;

/** A function with a pointer for a result that would be a string. */
export type Raw<F> = F extends (...args: infer P) => infer R ? (...args: Accepted<P>) => Inside<R> : never;

/** A macro that is evaluated each time its `value` is read. Passed as an argument, it stands for that value. */
export interface Computed<V> extends StandIn<Plain<V>> {
  readonly value: Plain<V>;
}

export interface Assignable<V> extends StandIn<Plain<V>> {
  get value(): Plain<V>;
  set value(value: In<V>);
}
