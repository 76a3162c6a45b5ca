// Signatures written by hand. Parameters are a list here, since TypeScript knows the order of a tuple
// and not of an object's keys.
import { functionType, pointerTo } from '../declare/derived.js';
import { mismatch } from '../errors.js';
import { cached } from '../shared.js';
import { isType } from '../types/c-type.js';
import type { CallInfo, Signature, SignatureOptions } from '../types/prototype.js';
import type { AnyType, FunctionPointer, Plain, Type, TypeOf, ValueOf, Vararg } from '../typings.js';

export interface Out<V> {
  readonly out: TypeOf<V>;
}

export type ParameterList = readonly (AnyType | Out<unknown>)[];

export interface DeclareOptions<R, Variadic extends boolean, Checked> extends SignatureOptions {
  readonly variadic?: Variadic;
  readonly errcheck?: (result: Plain<R>, call: CallInfo) => Checked;
}

type Inputs<P> = P extends readonly [infer First, ...infer Rest]
  ? First extends Out<unknown>
    ? Inputs<Rest>
    : [ValueOf<First>, ...Inputs<Rest>]
  : [];

type Outputs<P> = P extends readonly [infer First, ...infer Rest]
  ? First extends Out<infer V>
    ? [Plain<V>, ...Outputs<Rest>]
    : Outputs<Rest>
  : [];

type Returned<R, Outs extends unknown[]> = Outs extends []
  ? R
  : [R] extends [void]
    ? Outs extends [infer Only]
      ? Only
      : Outs
    : [R, ...Outs];

export type Declared<P, Variadic, R> = (
  ...args: [...Inputs<P>, ...(Variadic extends true ? Vararg[] : [])]
) => Returned<R, Outputs<P>>;

/** A `T *` parameter that the runtime allocates, and whose value it returns. */
export function out<V>(type: TypeOf<V>): Out<V> {
  return { out: type };
}

export function signatureFrom(returns: AnyType, params: ParameterList, options?: SignatureOptions): Signature {
  if (!Array.isArray(params)) throw mismatch("an array of the parameters' types, after the result's type", params);
  const isOut = (param: ParameterList[number]): param is Out<unknown> => !isType(param) && 'out' in Object(param);
  return {
    out: params.flatMap((param, i) => (isOut(param) ? [i] : [])),
    ...options,
    returns,
    params: params.map((param) => (isOut(param) ? pointerTo(param.out) : param)),
  };
}

/** The function pointer types that start with the same result and parameters. */
class Known {
  type: AnyType | undefined;
  readonly next = new WeakMap<AnyType, Known>();
}

const known = new Known();

/** The type of a pointer to a function. Without options it is the same one each time, as in ctypes. */
export function functionPointer<R, const P extends readonly AnyType[], const Variadic extends boolean = false>(
  returns: TypeOf<R>,
  params: P,
  options?: SignatureOptions & { readonly variadic?: Variadic },
): Type<FunctionPointer<Declared<P, Variadic, R>> | null>;
export function functionPointer(returns: AnyType, params: readonly AnyType[], options?: SignatureOptions): AnyType {
  const make = (): AnyType => {
    const signature = signatureFrom(returns, params, options);
    return pointerTo(functionType(() => signature));
  };
  const types = Array.isArray(params) && [returns, ...params];
  if (options || !types || !types.every(isType)) return make();
  return (types.reduce(({ next }, type) => cached(next, type, () => new Known()), known).type ??= make());
}
