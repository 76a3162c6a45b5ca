// The system's dynamic loader. Nothing is ever unloaded, since C may still have threads in a library, or pointers into it.
import { koffiPath, ours } from './instances.js';
import { importFunction } from './native.js';
import { host } from './platform.js';
import { kernelFunction } from './windows-errors.js';

export interface OpenOptions {
  /** Offer the library's symbols to those that are loaded later (`RTLD_GLOBAL`). */
  readonly global?: boolean;
  /** Resolve its functions when they are first called (`RTLD_LAZY`). */
  readonly lazy?: boolean;
  /** Prefer its own dependencies to what Node.js exports, such as OpenSSL and zlib (`RTLD_DEEPBIND`). On by default. */
  readonly deep?: boolean;
}

const [LAZY, NOW] = [1, 2];
const { DEEPBIND, GLOBAL, LOCAL, NOLOAD, NODELETE } =
  host.os === 'darwin'
    ? { DEEPBIND: 0, GLOBAL: 8, LOCAL: 4, NOLOAD: 0x10, NODELETE: 0x80 }
    : { DEEPBIND: host.isGlibc ? 8 : 0, GLOBAL: 0x100, LOCAL: 0, NOLOAD: 4, NODELETE: 0x1000 };
const PIN_MODULE = 1;

/** A sanitizer replaces the process's `dlopen` with one that refuses deep binding, so the loader's own is used. */
const LOADER = host.isGlibc ? 'libdl.so.2' : null;
const dlopen = importFunction(LOADER, 'dlopen', 'uintptr', ['str', 'int']);
const dlsym = importFunction(LOADER, 'dlsym', 'uintptr', ['uintptr', 'str']);
const dlvsym = importFunction(LOADER, 'dlvsym', 'uintptr', ['uintptr', 'str', 'str']);
const dlerror = importFunction<string | null>(LOADER, 'dlerror', 'str', []);
const getModuleHandleEx = kernelFunction('GetModuleHandleExW', 'int', ['uint32', 'str16', 'void *']);
const getProcAddress = kernelFunction('GetProcAddress', 'uintptr', ['uintptr', 'str']);
const getOrdinalAddress = kernelFunction('GetProcAddress', 'uintptr', ['uintptr', 'uintptr']);

/** The handle of a library that is loaded already, which then stays for good; or zero. Null is the executable. */
export function loadedLibrary(path: string | null): number {
  if (host.os !== 'windows') return dlopen(path, LAZY | LOCAL | (path === null ? 0 : NOLOAD | NODELETE));
  const handle = new BigUint64Array(1);
  getModuleHandleEx(PIN_MODULE, path?.replaceAll('/', '\\') ?? null, handle);
  return Number(handle[0]);
}

function openOnWindows(path: string): number {
  // koffi also looks for what a DLL needs in the DLL's own folder.
  const library = ours.load(path);
  const handle = loadedLibrary(path);
  if (handle === 0) throw new Error('Windows has loaded it under another name');
  library.unload();
  return handle;
}

/** Gives the handle, or throws with the loader's reason. */
export function openLibrary(path: string, { global, lazy, deep }: OpenOptions): number {
  // Node.js unloads an addon when the last worker that had it ends, and C may still hold its callbacks.
  if (koffiPath) loadedLibrary(koffiPath);
  if (host.os === 'windows') return openOnWindows(path);
  dlerror();
  const handle = dlopen(path, (lazy ? LAZY : NOW) | (global ? GLOBAL : LOCAL) | (deep ? DEEPBIND : 0) | NODELETE);
  if (handle === 0) throw new Error(dlerror() ?? 'the loader gives no reason');
  return handle;
}

/** A number is an ordinal, which only Windows has. Only glibc has versions. */
export function symbolIn(handle: number, symbol: string | number, version?: string): number | undefined {
  if (typeof symbol === 'number') return (symbol <= 0xffff && getOrdinalAddress(handle, symbol)) || undefined;
  if (host.os === 'windows') return getProcAddress(handle, symbol) || undefined;
  return (version === undefined ? dlsym(handle, symbol) : dlvsym(handle, symbol, version)) || undefined;
}
