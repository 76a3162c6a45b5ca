// Calling, through koffi. test/runtime/koffi.test.js names each undocumented behaviour of koffi
// that this folder relies on.
import type { LibraryHandle, TypeObject } from 'koffi';
import { cached } from '../shared.js';
import { engine, type Koffi, ours, perThread } from './instances.js';

/** A scalar by koffi's name for it, a struct of one array, or a struct of two members that are `gap` bytes apart. */
export type NativeType =
  | string
  | { readonly element: string; readonly length: number }
  | { readonly low: NativeType; readonly high: NativeType; readonly gap: number };

export interface NativeSignature {
  readonly returns: NativeType;
  readonly params: readonly NativeType[];
  /** koffi's name for the convention, where it is not the default. */
  readonly convention?: string;
}

export interface Native {
  (...raw: unknown[]): unknown;
  async(...rawAndCallback: unknown[]): void;
}

const systemLibraries = perThread('system libraries', () => new Map<string | null, LibraryHandle>());

/** One that the process has already. Null stands for the process itself. */
const systemLibrary = (name: string | null): LibraryHandle => cached(systemLibraries, name, () => ours.load(name));

export function addressIn(library: string | null, symbol: string): number | undefined {
  try {
    return Number(systemLibrary(library).symbol(symbol));
  } catch {
    return undefined;
  }
}

export type Imported<R = number> = (...args: unknown[]) => R;

/** One of the system's functions, for the runtime's own use. It is found on its first call, and nothing is checked. */
export function importFunction<R = number>(
  library: string | null,
  name: string,
  returns: string,
  params: string[],
  convention = '__cdecl',
): Imported<R> {
  let native: Imported<R> | undefined;
  return (...args) => (native ??= systemLibrary(library).func(convention, name, returns, params))(...args);
}

function koffiType(type: NativeType, koffi: Koffi): string | TypeObject {
  if (typeof type === 'string') return type;
  if ('element' in type) return koffi.struct({ elements: koffi.array(type.element, type.length, 'Typed') });
  return koffi.struct({ low: koffiType(type.low, koffi), high: [type.gap, koffiType(type.high, koffi)] });
}

// koffi never frees a type, so equal signatures share one.
const protos = perThread('prototypes', () => new Map<string, TypeObject>());

export function protoOf(
  { returns, params, convention = '__cdecl' }: NativeSignature,
  koffi: Koffi = engine(),
): TypeObject {
  const typeOf = (type: NativeType): string | TypeObject => koffiType(type, koffi);
  return cached(protos, JSON.stringify([koffi === ours, convention, returns, params]), () =>
    koffi.proto(convention, null, typeOf(returns), params.map(typeOf)),
  );
}

export function nativeAt(address: number, signature: NativeSignature, koffi: Koffi = engine()): Native {
  return koffi.decode(address, protoOf(signature, koffi));
}
