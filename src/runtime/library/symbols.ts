// Finding a symbol by more than its plain name: by ordinal, and under the decorations of 32-bit Windows.
import { addressIn, type NativeLibrary } from '../host/native.js';
import { host } from '../host/platform.js';
import { kernelFunction } from '../host/windows-errors.js';
import { roundUp } from '../types/layout.js';
import type { Prototype } from '../types/prototype.js';

/** `#12`, or `comctl32.dll#12` where it matters which of several libraries is meant. */
const ORDINAL = /^(.*)#(\d+)$/;

const getModuleHandle = kernelFunction('GetModuleHandleW', 'uintptr', ['str16']);
const getProcAddress = kernelFunction('GetProcAddress', 'uintptr', ['uintptr', 'uintptr']);

function addressOfOrdinal(path: string | null, ordinal: number): number | undefined {
  if (host.os !== 'windows') throw new TypeError(`only Windows has ordinals, so there is no symbol #${ordinal}`);
  const module = getModuleHandle(path);
  return (module !== 0 && ordinal <= 0xffff && getProcAddress(module, ordinal)) || undefined;
}

/** `path` is what the library was loaded by. `isAlone`: no other library could be meant. */
export function findSymbol(
  library: NativeLibrary,
  path: string | null,
  symbol: string,
  isAlone: boolean,
): number | undefined {
  const [, dll, ordinal] = ORDINAL.exec(symbol) ?? [];
  if (ordinal === undefined) return addressIn(library, symbol);
  const isMeant = isAlone || dll === '' || path?.split(/[/\\]/).at(-1)?.toLowerCase() === dll.toLowerCase();
  return isMeant ? addressOfOrdinal(path, Number(ordinal)) : undefined;
}

/** The names besides its own under which a DLL may export a function: gcc's spelling, and MSVC's. */
export function decoratedNames(symbol: string, { params, signature: { convention } }: Prototype): string[] {
  if (host.os !== 'windows' || host.pointerSize !== 4 || convention !== 'stdcall' || ORDINAL.test(symbol)) return [];
  const bytes = params.reduce((sum, { type }) => sum + roundUp(type.size, 4), 0);
  return [`${symbol}@${bytes}`, `_${symbol}@${bytes}`];
}
