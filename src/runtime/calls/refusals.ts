// Calls that could only crash. They are known by their addresses, so it does not matter how the function was found, and a
// library's own function of the same name is left alone.
import { loadedLibrary, symbolIn } from '../host/loader.js';
import { cLibraries, host } from '../host/platform.js';
import { RETURNS_TWICE, UNCALLABLE } from '../pure/special-functions.js';
import type { FunctionType } from '../types/c-type.js';

let reasons: Map<number | undefined, string> | undefined;

function findReasons(): Map<number | undefined, string> {
  const handles = (host.os === 'windows' ? cLibraries : [null, ...cLibraries]).map(loadedLibrary).filter(Boolean);
  return new Map(handles.flatMap((handle) => [...UNCALLABLE].map(([symbol, why]) => [symbolIn(handle, symbol), why])));
}

/** Why the function at `address` can't be called, if it can't. */
export function refusalOf(type: FunctionType, address: number): string | undefined {
  return type.prototype.signature.returnsTwice ? RETURNS_TWICE : (reasons ??= findReasons()).get(address);
}
