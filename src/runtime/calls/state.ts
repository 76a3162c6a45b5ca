// What a thread remembers between calls. Node.js changes errno all the time, so as in ctypes we keep a
// copy of our own, and swap it with the real one around each call.
import koffi from 'koffi';
import { host } from '../host.js';
import type { Place } from '../memory/place.js';
import { externalBuffer } from '../memory/windows.js';
import { shared } from '../shared.js';
import { windowsErrors } from './windows-errors.js';

/** An exception from a callback, waiting for C to return. */
export interface Failure {
  readonly error: unknown;
  readonly source: object;
}

export interface AsyncCall {
  readonly held: readonly Place[];
  failure?: Failure;
}

export const thread = shared('thread', () => ({
  errno: 0,
  /** GetLastError, on Windows. */
  lastError: 0,
  /** Synchronous calls in progress. */
  depth: 0,
  failure: undefined as Failure | undefined,
  running: new Set<AsyncCall>(),
  waiting: [] as (() => void)[],
}));

let live: { 0: number } | undefined;
let liveAddresses: number[] | undefined;

/** Where this thread's errno is. Windows has one in each of its C libraries. */
export function errnoAddresses(): readonly number[] {
  return (liveAddresses ??= host.systemLibraries
    .slice(0, host.os === 'windows' ? undefined : 1)
    .map((library) => Number(koffi.load(library).func(host.errnoLocation, 'void *', [])())));
}

function errnoAt(address: number): { 0: number } {
  const buffer = externalBuffer(address, 4);
  if (buffer) return new Int32Array(buffer) as unknown as { 0: number };
  // On Windows, koffi's errno is that of a C library of its own.
  const isShared = host.os !== 'windows';
  return {
    get 0(): number {
      return isShared ? koffi.errno() : koffi.decode(address, 'int');
    },
    set 0(value: number) {
      if (isShared) koffi.errno(value);
      else koffi.encode(address, 'int', value);
    },
  };
}

/** The real errno, as element 0. A view of it costs far less than asking koffi. */
export function liveErrno(): { 0: number } {
  if (live) return live;
  const errnos = errnoAddresses().map(errnoAt);
  return (live = host.os === 'windows' ? windowsErrors(thread, errnos) : errnos[0]);
}

/** Throws what a callback threw. Callers pass their arguments, which keeps those alive until C has returned. */
export const rethrow: (...args: unknown[]) => never = () => {
  const { error } = thread.failure!;
  thread.failure = undefined;
  throw error;
};

/** errno as the latest call on this thread left it. After `await fn.async()`, as that call left it. */
export function errno(): number {
  return thread.errno;
}

/** Sets the errno that the next synchronous call starts with, and returns the previous one. */
export function setErrno(value: number): number {
  if ((value | 0) !== value) throw new TypeError(`errno must be an int, got ${String(value)}`);
  const previous = thread.errno;
  thread.errno = value;
  return previous;
}

/** The system's error code for the latest call: GetLastError on Windows, and errno elsewhere. */
export function lastError(): number {
  return host.os === 'windows' ? thread.lastError : thread.errno;
}

/** Sets the code that the next synchronous call starts with, and returns the previous one. */
export function setLastError(value: number): number {
  if (host.os !== 'windows') return setErrno(value);
  if (value >>> 0 !== value) throw new TypeError(`the last error must be a DWORD, got ${String(value)}`);
  const previous = thread.lastError;
  thread.lastError = value;
  return previous;
}

/** Runs the runtime's own calls, such as one that frees, so that the user does not see their errors. */
export function keepingErrors<T>(run: () => T): T {
  const { errno, lastError } = thread;
  try {
    return run();
  } finally {
    thread.errno = errno;
    thread.lastError = lastError;
  }
}
