// Loading a list of libraries as glibc's loader would for a C program that links them. A stub that needs them all stands in
// for the program, and is bound deeply, so that a symbol is looked for in this order, and only then in Node.js:
//
//   1. the preloaded libraries
//   2. the listed ones, in order, which may thus need each other
//   3. a second stub, with the variables that Node.js has copied out of the C and C++ libraries, and its allocator
//   4. what the listed ones need
//
// Plain deep binding would miss 1 and 3. No deep binding would put Node's own OpenSSL and zlib before the system's.
import { readlinkSync, writeSync } from 'node:fs';
import { hasGlibcHeap } from '../host/heap.js';
import { copiedVariables, preloadedLibraries } from '../host/link-maps.js';
import { loadedLibrary, openLibrary, type OpenOptions } from '../host/loader.js';
import { addressIn, importFunction } from '../host/native.js';
import { elfStub, type Stub } from './elf-stub.js';

const ALLOCATOR =
  'malloc calloc realloc reallocarray free aligned_alloc posix_memalign memalign valloc pvalloc malloc_usable_size';
const MFD_CLOEXEC = 1;
const memfdCreate = importFunction(null, 'memfd_create', 'int', ['str', 'uint']);
const close = importFunction(null, 'close', 'int', ['int']);

/** The file stays open, since the loader knows the stub by its path. Nothing if the system has no such files. */
function openStub(soname: string, describe: () => Stub, options: OpenOptions): number | undefined {
  if (loadedLibrary(soname) !== 0) return openLibrary(soname, options);
  const file = memfdCreate('hbind', MFD_CLOEXEC);
  let path: string;
  try {
    // Not /proc/self, which a debugger would take for itself.
    path = `/proc/${readlinkSync('/proc/self')}/fd/${file}`;
    readlinkSync(path);
    writeSync(file, elfStub(soname, describe()));
  } catch {
    return void close(file);
  }
  try {
    openLibrary(path, options);
  } catch (error) {
    close(file);
    throw error;
  }
  return loadedLibrary(soname) || undefined;
}

function liveSymbols(): Stub {
  const allocator = hasGlibcHeap() ? [] : ALLOCATOR.split(' ');
  const functions = allocator.map((name): [string, number] => [name, addressIn(null, name) ?? 0]);
  return { needed: [], symbols: [...copiedVariables(), ...functions.filter(([, address]) => address !== 0)] };
}

const LIVE = 'hbind: live symbols';

/** One handle for all the libraries. Nothing where stubs can't be made. */
export function openAsProgram(paths: readonly string[], options: OpenOptions): number | undefined {
  const live = openStub(LIVE, liveSymbols, {});
  if (live === undefined) return undefined;
  const describe = (): Stub => {
    // The second stub has to come before the libraries that the process has already, even where those are listed.
    const at = paths.findIndex((path) => loadedLibrary(path) !== 0);
    return { needed: [...preloadedLibraries(), ...paths.toSpliced(at < 0 ? paths.length : at, 0, LIVE)], symbols: [] };
  };
  return openStub(`hbind: ${encodeURIComponent(JSON.stringify(paths))}`, describe, options);
}
