// Function types, and the signatures that users and generated code write them with.
import type { AnyFunction, AnyType } from '../typings.js';
import { type CType, Objectless, type Qualified } from './c-type.js';
import { PointerType } from './pointer.js';
import { qualifiedOf } from './type.js';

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

/** Parameters are referred to by name, or by their index from 0. */
export interface SignatureOptions {
  readonly variadic?: boolean;
  readonly nonnull?: readonly (string | number)[];
  readonly format?: Format;
  /** The name in the library, where an asm label makes it differ; or an ordinal, on Windows. */
  readonly symbol?: string | number;
  readonly convention?: string;
  /** Frees the result: a pointer is then owned, and a string is freed once it is decoded. */
  readonly free?: AnyFunction;
}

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
  readonly nonnull: boolean;
  readonly isOut: boolean;
}

/** A signature, resolved. */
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

function standardFormat(name: string, last: number): Prototype['format'] {
  const style = /^(?:f|s|sn|d|as|w|fw|sw)?(printf|scanf)$/.exec(name)?.[1];
  return style && last >= 0 ? { style: style as Format['style'], index: last } : undefined;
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
  const params = entries.map(([name, declared], i): Parameter => {
    const qualified = qualifiedOf(declared);
    return {
      name,
      type: decay(qualified),
      declared: qualified.type,
      adapter: qualified.adapter,
      nonnull: nonnull.includes(i),
      isOut: out.includes(i),
    };
  });
  return {
    returns: qualifiedOf(signature.returns).type,
    params,
    variadic,
    format: format ? { style: format.style, index: indexOf(format.param) } : standardFormat(owner, params.length - 1),
    signature,
  };
}

export class FunctionType extends Objectless {
  readonly kind = 'function';
  private resolved: Prototype | undefined;

  constructor(
    private readonly define: () => Signature,
    /** Set when this is the type of one named function. */
    readonly name?: string,
  ) {
    super();
  }

  get prototype(): Prototype {
    return (this.resolved ??= resolve(this.define(), this.name));
  }

  get spelling(): string {
    return this.spell('');
  }

  /** For the start of a message. */
  get title(): string {
    return this.name ?? this.spell('(*)');
  }

  spell(declarator: string): string {
    const { returns, params, variadic } = this.prototype;
    const list = [...params.map(({ type }) => type.spelling), ...(variadic ? ['...'] : [])].join(', ') || 'void';
    return `${returns.spelling}${returns.kind === 'pointer' ? '' : ' '}${declarator}(${list})`;
  }
}
