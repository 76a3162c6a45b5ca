/// <reference lib="esnext.disposable" preserve="true" />
// The runtime as the type checker sees it. Every type parameter is a value as it comes from C; what C
// accepts for it (`In`) and what a read gives (`Plain`) are derived.
//
// Members that start with `@` exist only here. They are strings, which no C name can equal, rather than
// symbols, so that two copies of this file agree. `@to` spells what a value's address points to
// ('int32', 'struct stat', 'char*'), which turns matching pointers into comparing short strings.

type Flavour<Name> = { readonly '@scalar'?: Name };
/** An integer that reads as a `number`. `Name` tells C types apart behind a pointer. */
export type Narrow<Name> = number & Flavour<Name>;
/** An integer that reads as a `bigint`. `Name` tells C types apart behind a pointer. */
export type Wide<Name> = bigint & Flavour<Name>;
/** What `asNumber` makes of a wide integer. */
export type AsNumber<V> = V extends Flavour<infer Name> ? Narrow<Name> : never;

/** A complex number. */
export interface Complex {
  re: number;
  im: number;
}

/** Anything that has, or is, an address. */
export interface Addressed<To = string> {
  readonly '@to': To;
}

/** An instance of the struct with this tag. */
export interface Struct<Name extends string> extends Addressed<`struct ${Name}`> {
  readonly '@is': 'record';
}

/** An instance of the union with this tag. */
export interface Union<Name extends string> extends Addressed<`union ${Name}`> {
  readonly '@is': 'record';
}

/** An instance of any struct or union. */
export interface Instance extends Addressed {
  readonly '@is': 'record';
}

interface Holder<Kind, T> {
  readonly '@is': Kind;
  readonly '@of': T;
}

/** One C object: a variable, an out-parameter. */
export interface Cell<T> extends Holder<'cell', T> {
  readonly '@to': T extends Holder<'array', infer Element> ? Key<Element> : Key<T>;
  get value(): Plain<T>;
  set value(value: In<T>);
}

/** `T *`. It is never NULL, which is `null`. */
export interface Pointer<T> extends Holder<'pointer', T> {
  readonly '@to': Key<T>;
  [index: number]: Item<T>;
  get contents(): Plain<T>;
  set contents(value: In<T>);
  /** `p->`: as `contents`, but only the fields that are used have to lie within the memory. */
  readonly fields: Plain<T> & Paths;
  /** `p[index]`, several times as fast. A negative index is before the pointer, as in C. */
  at(index: number | bigint): Plain<T>;
  /** `p[index] = value`, typed for all that C accepts. */
  set(index: number | bigint, value: In<T>): void;
  /** `p + count`, in elements; in bytes for `void *`. */
  add(count: number | bigint): Pointer<T>;
  /** `p - other`, in elements. */
  diff(other: Addressed): number;
  equals(other: Addressed | null): boolean;
  /** The `length` elements that start here, over the same memory. */
  array(length: number | bigint): CArray<T>;
  /** The text up to the NUL, or of exactly `length` elements. */
  string(length?: number | bigint): string;
  /** For characters, the same as `string()`. */
  toString(): string;
}

/** For translated code, which follows `'a.b->c'` in one step. `'a[].b'` takes an index, and reads, or with a value writes. */
interface Paths {
  /** The same fields, for a stretch of code that has no call. */
  readonly '*': this;
  [path: `${string}${'.' | '->' | 'atomic '}${string}`]: unknown;
  [array: `${string}[]${string}`]: (index: number | bigint, value?: unknown) => unknown;
}

/** A C array, whose indexes are checked. */
export interface CArray<T> extends Holder<'array', T>, Iterable<Plain<T>> {
  readonly '@to': Key<T>;
  [index: number]: Item<T>;
  readonly length: number;
  /** `a[index]`, ten times as fast. An index out of bounds throws, a negative one too. */
  at(index: number | bigint): Plain<T>;
  /** `a[index] = value`, typed for all that C accepts. */
  set(index: number | bigint, value: In<T>): void;
  /** The text up to the first NUL, or the end. */
  string(): string;
  /** A TypedArray over the same memory. */
  typed(): TypedArrayOf<Key<T>>;
}

export interface Disposer extends Disposable {
  dispose(): void;
}

/** What `own` makes: a pointer that is freed by `dispose()` or `using`. */
export interface Owned<T> extends Pointer<T>, Disposer {
  /** Gives up ownership without freeing, for when C takes it over. */
  release(): Pointer<T>;
}

export type AnyFunction = (...args: never) => unknown;
// With null taken out first, an editor shows `TextArg | null` and not `In<string | null>`.
type Accepted<P> = { [K in keyof P]: null extends P[K] ? In<Exclude<P[K], null>> | null : In<P[K]> };
type Received<P> = { [K in keyof P]: Plain<P[K]> };

/** What a C function has besides being callable. */
export interface Code<F> extends Holder<'function', F>, Addressed<'function'> {
  /** Runs the call on another thread. */
  readonly async: F extends (...args: infer P) => infer R ? (...args: Accepted<P>) => Promise<Plain<R>> : never;
  /** The function without the rules of a config. */
  readonly raw: this;
  /** Whether the function can be found. */
  readonly available: boolean;
  equals(other: Addressed | null): boolean;
}

/** A C function, written as `(labelled parameters) => result` in from-C types. */
export type Fn<F> = (F extends (...args: infer P) => infer R ? (...args: Accepted<P>) => Plain<R> : never) & Code<F>;
/** The value of a pointer to a function. It can be called. */
export type FunctionPointer<F> = Fn<F>;
/** The types of a function's callbacks, by name, for `signatureOf`. */
export interface Callbacks<P> {
  readonly '@callbacks'?: P;
}
/** What a variable that holds a function pointer `V` has besides its value. */
export type Callable<V> =
  NonNullable<V> extends Holder<'function', infer F extends AnyFunction>
    ? ((...args: Accepted<Parameters<F>>) => Plain<ReturnType<F>>) & Pick<Code<F>, 'async' | 'available'>
    : never;
/** What `callback` makes: a function pointer that lasts until it is disposed of. */
export type Callback<F> = FunctionPointer<F> & Disposer & Referable;

interface Referable {
  /** Keeps the event loop alive, so that C can still call from another thread, until `unref()` or `dispose()`. */
  ref(): this;
  /** Lets the program end while C may still call. That is the default. */
  unref(): this;
  hasRef(): boolean;
}

/** Variable arguments: what `vaList` makes, or those of a callback, until it returns. It can be passed as a `va_list`. */
export interface VaList extends Addressed<'void'> {
  readonly '@is': 'va_list';
  /** Reads the next one, as `va_arg` does. */
  next<V>(type: TypeOf<V>): Plain<V>;
}

/** A JavaScript function that C can call as an `F`. */
export type Implementation<F> = F extends (...args: infer P) => infer R
  ? (...args: number extends P['length'] ? WithVaList<Received<P>> : Received<P>) => In<R>
  : never;

type WithVaList<P extends unknown[], Fixed extends unknown[] = []> = P extends [infer First, ...infer Rest]
  ? WithVaList<Rest, [...Fixed, First]>
  : Fixed extends []
    ? P
    : [...Fixed, args: VaList, ...P];

/** An object with this property is passed as the property's value. */
export const asParameter: unique symbol = Symbol.for('hbind.asParameter');

/** An object that passes to C as its `[asParameter]` property. */
export interface StandIn<T> {
  readonly [asParameter]: T;
}

/** The value of a type that `adapt` made: reads as `V`, and takes a `From`. */
export interface Adapted<V, From> extends Holder<'adapted', V> {
  readonly '@from': From;
}

/** What can be passed for `...`. */
export type Vararg = number | bigint | boolean | string | null | Addressed | Bytes | StandIn<unknown>;
/** A Buffer, a typed array, a DataView or an ArrayBuffer. */
export type Bytes = ArrayBufferView | ArrayBufferLike;

/** A value as it is read. */
export type Plain<V> = V extends number
  ? number
  : V extends bigint
    ? bigint
    : V extends Holder<'adapted', infer Inner>
      ? Plain<Inner>
      : V;

// An index signature has one type for reading and writing, so it is the one that is read.
type Item<T> = Plain<T>;

/** What C accepts where it would give a `V`. */
export type In<V> = V extends number
  ? Key<V> extends 'float' | 'double' | 'longdouble' | 'float16' | 'float128'
    ? number
    : IntegerArg
  : V extends bigint
    ? WideIntegerArg
    : V extends boolean
      ? boolean | 0 | 1
      : V extends string
        ? TextArg
        : V extends Holder<infer Kind, infer T>
          ? HolderIn<V, Kind, T>
          : V extends Instance
            ? RecordArg<V>
            : V;

// Each of these is a union at its top, which is what makes TypeScript show it by its name.

/** An integer of up to 32 bits. */
export type IntegerArg = number | bigint | boolean | StandIn<number | bigint>;
/** An integer of 64 bits or more. */
export type WideIntegerArg = number | bigint | StandIn<number | bigint>;
/** `const char *`: a string, bytes, or a pointer to characters. */
export type TextArg = string | PointerIn<'char' | 'wchar'>;
/** `void *`: bytes, a string, or anything with an address. */
export type MemoryArg = Addressed | Bytes | string | StandIn<Addressed | null>;
/** `T *`: a pointer to a `T`, or an instance, cell, array or typed array of it. */
export type PointerArg<T> = Addressed<'void'> | PointerIn<T extends string ? 'char*' | 'wchar*' : Key<T>>;
/** A struct or union by value: an instance, or a plain object with its fields. */
export type RecordArg<V extends Instance> =
  (Instance & Addressed<V['@to']>) | Init<V> | Braces | (V['@to'] extends 'struct __va_list' ? VaList : never);
/** A pointer to a function: a JavaScript function, or a C one. */
export type CallbackArg<F> = Implementation<F> | Addressed<'void'>;

type HolderIn<V, Kind, T> = Kind extends 'pointer'
  ? [Key<T>] extends ['void']
    ? MemoryArg
    : PointerArg<T>
  : Kind extends 'array'
    ? ArrayIn<T>
    : Kind extends 'function'
      ? CallbackArg<T>
      : V extends { readonly '@from': infer From }
        ? From
        : V;

type PointerIn<To> = To extends 'void'
  ? MemoryArg
  : To extends `${infer Element}[]`
    ? Addressed<To | Element | 'void'> | TypedArrayIn<Element>
    : AddressOf<To> | TypedArrayIn<To> | (To extends 'char' | 'wchar' ? string : never) | StandInFor<To>;

// These two are interfaces so that an error message names them, and does not spell them out.
interface AddressOf<To> {
  readonly '@to': Alike<To> | 'void';
}

interface StandInFor<To> {
  readonly [asParameter]: AddressOf<To> | null;
}

/** An initialiser macro. It fits any record or array that C would let it initialise. */
export interface Braces {
  readonly '@is': 'braces';
}

type ArrayIn<T> =
  | Braces
  | readonly In<T>[]
  | (Addressed<Alike<Key<T>>> & { readonly '@is': 'array' })
  | TypedArrayIn<Key<T>>
  | (Key<T> extends 'char' | 'int8' | 'uint8' | 'wchar' ? string : never);

export type FieldName<V> = Exclude<keyof V, '@is' | '@to' | '@aliases'>;

/** The fields that are short for others. */
type AliasName<V> = V extends { readonly '@aliases': infer Name } ? Name : never;

/** A record as a plain object; members that are left out are zero. */
export type Init<V> = { -readonly [K in FieldName<V>]?: In<V[K]> } & { readonly '@is'?: never };

/** What `toObject` gives. */
export type PlainObject<V> = V extends Instance
  ? { -readonly [K in Exclude<FieldName<V>, AliasName<V>>]: PlainObject<V[K]> }
  : V extends Holder<'array', infer T>
    ? Key<T> extends 'char' | 'wchar'
      ? string
      : PlainObject<T>[]
    : V extends Holder<'cell', infer T>
      ? PlainObject<T>
      : Plain<V>;

type Key<V> = V extends null
  ? never
  : V extends number | bigint
    ? V extends Flavour<infer Name extends string>
      ? string extends Name
        ? 'void'
        : Name
      : never
    : V extends boolean
      ? 'bool'
      : V extends string
        ? 'char*'
        : V extends Addressed<infer To extends string>
          ? V extends Instance
            ? To
            : `${To}${V extends { readonly '@is': 'array' } ? '[]' : '*'}`
          : V extends Complex
            ? 'complex'
            : 'void';

// The sign of `char` and the size of `wchar_t` vary by target, and these declarations do not.
type Alike<To> = To extends `${infer Target}*`
  ? `${Alike<Target> & string}*`
  : To extends 'char'
    ? 'char' | 'int8' | 'uint8'
    : To extends 'int8' | 'uint8'
      ? To | 'char'
      : To extends 'wchar'
        ? 'wchar' | 'int32' | 'uint32' | 'uint16'
        : To extends 'int32' | 'uint32' | 'uint16'
          ? To | 'wchar'
          : To;

interface TypedArrays {
  bool: Uint8Array;
  char: Int8Array | Uint8Array;
  wchar: Int32Array | Uint32Array | Uint16Array;
  int8: Int8Array;
  uint8: Uint8Array;
  int16: Int16Array;
  uint16: Uint16Array;
  int32: Int32Array;
  uint32: Uint32Array;
  int64: BigInt64Array;
  uint64: BigUint64Array;
  float: Float32Array;
  double: Float64Array;
}

type TypedArrayOf<To> = To extends keyof TypedArrays ? TypedArrays[To] : never;
type TypedArrayIn<To> = To extends 'char' | 'int8' | 'uint8'
  ? Int8Array | Uint8Array | Uint8ClampedArray | DataView | ArrayBufferLike
  : TypedArrayOf<To>;

/** What `new` gives: an instance or array, or a cell for all other types. */
export type Made<V> = [V] extends [{ readonly '@is': 'record' | 'array' }] ? V : Cell<V>;

/** A run-time type, where only its value matters. */
export interface TypeOf<V> {
  readonly '@value': V;
}

/** Any run-time type. */
export type AnyType = TypeOf<unknown>;
/** The TypeScript type of a run-time type's values. */
export type ValueOf<T> = T extends TypeOf<infer V> ? V : never;

/** A C type at run time. */
export interface Type<V> extends TypeOf<V> {
  new (initial?: In<V>): Made<V>;
  /** The object that lies in `bytes`, sharing their memory. */
  fromBuffer(bytes: Bytes, offset?: number): Made<V>;
  fromBufferCopy(bytes: Bytes, offset?: number): Made<V>;
  fromAddress(address: number | bigint): Made<V>;
  /** `((T *) memory)->`, for a struct or a union: the same as `cast(memory, pointerTo(T)).fields`, and several times as fast. */
  fieldsAt(memory: Addressed | Bytes | number | bigint | null): Plain<V> & Paths;
}

/** What `constOf` makes. */
export interface ConstType<V> extends Type<V> {
  readonly '@const': true;
}

/** An enum's run-time type, which knows its enumerators. */
export interface EnumType<V> extends Type<V> {
  readonly members: Readonly<Record<string, Plain<V>>>;
  /** The first enumerator that has this value. */
  nameOf(value: number | bigint | boolean): string | undefined;
}

/** The value of a pointer to `V` that is not read as a string. */
export type PointerTo<V> = [V] extends [Holder<'function', unknown>]
  ? Pointer<V>
  : [V] extends [AnyFunction]
    ? FunctionPointer<V>
    : Pointer<V>;

/** The value of a pointer to a `const V`. */
export type PointerToConst<V> = [Key<V>] extends ['char' | 'wchar'] ? string : PointerTo<V>;
