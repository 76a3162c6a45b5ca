// Loading, finding and calling, through koffi. test/runtime/koffi.test.js names each undocumented behaviour of koffi
// that this folder relies on.
import koffi, { type LibraryHandle, type TypeObject } from 'koffi';
import { cached } from '../shared.js';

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

export type NativeLibrary = Pick<LibraryHandle, 'symbol'>;

/** C runs on stacks that koffi allocates, and expects them to be as large as the system's. */
function enlargeStacks(): void {
  const { sync_stack_size = 0, async_stack_size = 0 } = koffi.config();
  try {
    koffi.config({
      sync_stack_size: Math.max(sync_stack_size, 8 << 20),
      async_stack_size: Math.max(async_stack_size, 2 << 20),
    });
  } catch {
    // Another user of koffi has already made a call, which fixes the sizes.
  }
}

enlargeStacks();

/** Half of koffi's limit, since each callback from another thread counts against it too. */
export const MOST_ASYNC_CALLS: number = Math.ceil((koffi.config().max_async_calls ?? 2) / 2);

/** Null stands for the process itself. */
export function openLibrary(
  path: string | null,
  options: { global?: boolean; lazy?: boolean; deep?: boolean } = {},
): NativeLibrary {
  return koffi.load(path, options);
}

export function addressIn(library: NativeLibrary, symbol: string): number | undefined {
  try {
    return Number(library.symbol(symbol));
  } catch {
    return undefined;
  }
}

export type Imported = (...args: unknown[]) => number;

/** One of the system's functions, for the runtime's own use. It is found on its first call, and nothing is checked. */
export function importFunction(
  library: string | null,
  name: string,
  returns: string,
  params: string[],
  convention = '__cdecl',
): Imported {
  let native: Imported | undefined;
  return (...args) => (native ??= koffi.load(library).func(convention, name, returns, params))(...args);
}

function koffiType(type: NativeType): string | TypeObject {
  if (typeof type === 'string') return type;
  if ('element' in type) return koffi.struct({ elements: koffi.array(type.element, type.length, 'Typed') });
  return koffi.struct({ low: koffiType(type.low), high: [type.gap, koffiType(type.high)] });
}

// koffi never frees a type, so equal signatures share one.
const protos = new Map<string, TypeObject>();

export function protoOf({ returns, params, convention = '__cdecl' }: NativeSignature): TypeObject {
  return cached(protos, JSON.stringify([convention, returns, params]), () =>
    koffi.proto(convention, null, koffiType(returns), params.map(koffiType)),
  );
}

export function nativeAt(address: number, signature: NativeSignature): Native {
  return koffi.decode(address, protoOf(signature));
}
