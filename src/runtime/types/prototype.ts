// The signatures that users and generated code write, and the prototypes that they resolve to.
import type { AnyFunction, AnyType } from '../typings.js';
import { type CType, FunctionType, PointerType, type Qualified, qualifiedOf, typeOf } from './c-type.js';
import { standardFormat, standardNonnull } from './standard-functions.js';

/** What an `errcheck` hook learns about the call. */
export interface CallInfo {
  readonly name: string;
  readonly args: readonly unknown[];
  readonly errno: number;
  readonly lastError: number;
}

export interface Format {
  readonly style: 'printf' | 'scanf';
  readonly param: string | number;
}

/** How a function or a variable is found. */
export interface SymbolOptions<Name = string | number> {
  /** The name in the library, where an asm label makes it differ; or an ordinal, on Windows. */
  readonly symbol?: Name;
  /** The symbol's version, such as `GLIBC_2.14`. Without one, the library's default is taken. */
  readonly version?: string;
  /** Whether its address is NULL if no library has it. */
  readonly weak?: boolean;
}

/** Parameters are referred to by name, or by their index from 0. */
export interface SignatureOptions extends SymbolOptions {
  readonly variadic?: boolean;
  readonly nonnull?: readonly (string | number)[];
  readonly format?: Format;
  readonly convention?: string;
  /** Like `setjmp`, and so it can't be called. */
  readonly returnsTwice?: boolean;
  /** Frees the result: a pointer is then owned, and a string is freed once it is decoded. */
  readonly free?: AnyFunction;
}

/** A C function's result and parameters, and what its calls do besides. */
export interface Signature extends SignatureOptions {
  readonly returns: AnyType;
  readonly params: Readonly<Record<string, AnyType>> | readonly AnyType[];
  /** Pointer parameters that the runtime allocates, and whose values it returns after the result. */
  readonly out?: readonly (string | number)[];
  /** Sees each result, and throws or returns what the call should give. */
  readonly errcheck?: (result: never, call: CallInfo) => unknown;
}

export interface Parameter extends Pick<Qualified, 'type' | 'adapter'> {
  readonly name: string;
  /** Before an array decays to a pointer. */
  readonly declared?: CType;
  readonly nonnull?: boolean;
  readonly isOut?: boolean;
  /** For an argument after `...`, the conversion in the format that asks for it. */
  readonly conversion?: string;
}

export interface Prototype {
  readonly returns: CType;
  readonly params: readonly Parameter[];
  readonly variadic: boolean;
  readonly format?: { readonly style: Format['style']; readonly index: number };
  readonly signature: Signature;
}

/** As in C, a parameter that is declared as an array or a function is a pointer. */
export function decay({ type, isConst }: Qualified): CType {
  if (type.kind === 'function') return new PointerType(type, false);
  return type.kind === 'array' && !type.isVector ? new PointerType(type.element, isConst) : type;
}

function resolve(signature: Signature, owner = 'the function type'): Prototype {
  const entries: [string, AnyType][] = Array.isArray(signature.params)
    ? signature.params.map((type: AnyType, i) => [`#${i + 1}`, type])
    : Object.entries(signature.params);
  const indexOf = (param: string | number): number => {
    const index = typeof param === 'number' ? param : entries.findIndex(([name]) => name === param);
    if (index in entries) return index;
    throw new TypeError(`${owner} has no parameter ${param}`);
  };
  const { variadic = false, format } = signature;
  const [nonnull, out] = [signature.nonnull, signature.out].map((params = []) => params.map(indexOf));
  const qualified = entries.map(([, declared]) => qualifiedOf(declared));
  const types = qualified.map(decay);
  const known = format
    ? { style: format.style, index: indexOf(format.param) }
    : standardFormat(owner, types.length - 1);
  nonnull.push(...standardNonnull(owner, types));
  const params = qualified.map(({ type: declared, adapter }, i): Parameter => ({
    name: entries[i][0],
    type: types[i],
    declared,
    adapter,
    nonnull: nonnull.includes(i),
    isOut: out.includes(i),
  }));
  return { returns: typeOf(signature.returns), params, variadic, format: known, signature };
}

export function functionOf(signature: () => Signature, name?: string): FunctionType {
  return new FunctionType(() => resolve(signature(), name), name);
}
