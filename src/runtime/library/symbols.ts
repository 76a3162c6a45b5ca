// Finding a symbol: by name and version, by ordinal, and under the decorations of 32-bit Windows.
import { hasVersions } from '../host/link-maps.js';
import { symbolIn } from '../host/loader.js';
import { addressIn } from '../host/native.js';
import { cLibraries, host } from '../host/platform.js';
import { roundUp } from '../pure/layout-request.js';
import type { Prototype } from '../types/prototype.js';
import type { Loaded } from './load.js';

/** `#12`, or `comctl32.dll#12` where it matters which of several libraries is meant. */
const ORDINAL = /^(.*)#(\d+)$/;

/** As for the loader, a library that has no versions serves for any: a preloaded one, or another build. */
function atVersion(handle: number, symbol: string, version: string | undefined): number | undefined {
  const latest = symbolIn(handle, symbol);
  if (version === undefined || !host.isGlibc) return latest;
  const exact = symbolIn(handle, symbol, version);
  return latest === undefined || latest === exact || hasVersions(latest) ? exact : latest;
}

const warned = new Set<string>();

/** Without deep binding, a library's calls to its own functions go to those of Node.js. */
function warnOfClash(path: string, symbol: string, address: number): void {
  if (warned.has(path) || (addressIn(null, symbol) ?? address) === address) return;
  warned.add(path);
  process.emitWarning(
    `Node.js exports ${symbol} too, and this system cannot keep the two apart: ${path} may misbehave. ` +
      'Use a Node.js that is linked against the same library.',
  );
}

/** The copy of a variable that is in use, where the C library was loaded alone. An executable may have its own. */
export function liveCopy(symbol: string, address: number): number {
  return (host.os === 'linux' && addressIn(cLibraries[0], symbol) === address && addressIn(null, symbol)) || address;
}

export function findSymbol(libraries: readonly Loaded[], symbol: string, version?: string): number | undefined {
  const [, dll, ordinal] = ORDINAL.exec(symbol) ?? [];
  if (ordinal !== undefined && host.os !== 'windows')
    throw new TypeError(`only Windows has ordinals, so there is no symbol #${ordinal}`);
  for (const { handle, path } of libraries) {
    const isMeant = !dll || libraries.length === 1 || path?.split(/[/\\]/).at(-1)?.toLowerCase() === dll.toLowerCase();
    if (!isMeant) continue;
    const address = ordinal === undefined ? atVersion(handle, symbol, version) : symbolIn(handle, Number(ordinal));
    if (address === undefined) continue;
    if (!host.deepBinding && path) warnOfClash(path, symbol, address);
    return address;
  }
  return undefined;
}

/** The names besides its own under which a DLL may export a function: gcc's spelling, and MSVC's. */
export function decoratedNames(symbol: string, { params, signature: { convention } }: Prototype): string[] {
  if (host.os !== 'windows' || host.pointerSize !== 4 || convention !== 'stdcall' || ORDINAL.test(symbol)) return [];
  const bytes = params.reduce((sum, { type }) => sum + roundUp(type.size, 4), 0);
  return [`${symbol}@${bytes}`, `_${symbol}@${bytes}`];
}
