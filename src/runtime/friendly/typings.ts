// Functions with rules, and handles, as the type checker sees them.
import type { Disposer, In, Pointer } from '../typings.js';

/** A function `F` that wraps `Raw`. Unlike a C function's, its parameters are written as what they accept. */
export type Friendly<F, Raw> = F &
  Omit<Pick<Raw, keyof Raw>, 'async' | 'raw'> & {
    /** The function without its rules. */
    readonly raw: Raw;
  } & (Raw extends { readonly async: unknown } ? Awaitable<F> : unknown);

interface Awaitable<F> {
  /** Runs the call on another thread. */
  readonly async: F extends (...args: infer P) => infer R ? (...args: P) => Promise<R> : never;
}

/** A pointer to a type that has a destructor. Disposing of one that is only borrowed does nothing. */
export interface Handle<T> extends Pointer<T>, Disposer {
  /** Gives up ownership without freeing, for when C takes it over. */
  release(): this;
}

/** A function, less the handle that it takes first. */
export type Method<F> = F extends (self: never, ...args: infer P) => infer R ? (...args: P) => R : never;

/** What a `const T *` with a length takes. */
export type ItemsArg<T> = In<Pointer<T>> | readonly In<T>[];

/** A Buffer where Node's types are installed. */
export type ByteBuffer = typeof globalThis extends { Buffer: { alloc(size: number): infer B } } ? B : Uint8Array;

/** A C function, or a callback that has been made already. */
export interface FunctionAddress {
  readonly '@to': 'function' | 'void';
}
