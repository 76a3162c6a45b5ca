// Finding a symbol by more than its plain name: by ordinal, and under the decorations of 32-bit Windows.
import koffi, { type LibraryHandle } from 'koffi';
import { roundUp } from '../abi/shapes.js';
import { host } from '../host.js';
import type { Prototype } from '../types/function.js';

/** `#12`, or `comctl32.dll#12` where it matters which of several libraries is meant. */
const ORDINAL = /^(.*)#(\d+)$/;

export function addressIn(library: LibraryHandle, symbol: string): number | undefined {
  try {
    return Number(library.symbol(symbol));
  } catch {
    return undefined;
  }
}

function addressOfOrdinal(path: string | null, ordinal: number): number | undefined {
  if (host.os !== 'windows') throw new TypeError(`only Windows has ordinals, so there is no symbol #${ordinal}`);
  const kernel = koffi.load('kernel32.dll');
  const module: unknown = kernel.func('__stdcall', 'GetModuleHandleW', 'void *', ['str16'])(path);
  const find = kernel.func('__stdcall', 'GetProcAddress', 'uintptr', ['void *', 'uintptr']);
  return (module !== null && ordinal <= 0xffff && Number(find(module, ordinal))) || undefined;
}

/** `path` is what the library was loaded by. `isAlone`: no other library could be meant. */
export function findSymbol(
  library: LibraryHandle,
  path: string | null,
  symbol: string,
  isAlone: boolean,
): number | undefined {
  const [, dll, ordinal] = ORDINAL.exec(symbol) ?? [];
  if (ordinal === undefined) return addressIn(library, symbol);
  const isMeant = isAlone || dll === '' || path?.split(/[/\\]/).at(-1)!.toLowerCase() === dll.toLowerCase();
  return isMeant ? addressOfOrdinal(path, Number(ordinal)) : undefined;
}

/** The names besides its own under which a DLL may export a function: gcc's spelling, and MSVC's. */
export function decoratedNames(symbol: string, { params, signature: { convention } }: Prototype): string[] {
  if (host.os !== 'windows' || host.pointerSize !== 4 || convention !== 'stdcall' || ORDINAL.test(symbol)) return [];
  const bytes = params.reduce((sum, { type }) => sum + roundUp(type.size, 4), 0);
  return [`${symbol}@${bytes}`, `_${symbol}@${bytes}`];
}
