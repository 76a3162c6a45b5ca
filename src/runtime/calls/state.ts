// What a thread remembers between calls. Node.js changes errno all the time, so as in ctypes we keep a
// copy of our own, and swap it with the real one around each call.
import koffi from 'koffi';
import { host } from '../host.js';
import type { Place } from '../memory/place.js';
import { externalBuffer } from '../memory/windows.js';
import { shared } from '../shared.js';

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
  /** Synchronous calls in progress. */
  depth: 0,
  failure: undefined as Failure | undefined,
  running: new Set<AsyncCall>(),
  waiting: [] as (() => void)[],
}));

let live: { 0: number } | undefined;
let liveAddress: number | undefined;

export function errnoAddress(): number {
  return (liveAddress ??= Number(koffi.load(host.systemLibraries[0]).func(host.errnoLocation, 'void *', [])()));
}

/** The real errno, as element 0. A view of it costs far less than asking koffi. */
export function liveErrno(): { 0: number } {
  if (live) return live;
  const buffer = externalBuffer(errnoAddress(), 4);
  const viaKoffi = {
    get 0(): number {
      return koffi.errno();
    },
    set 0(value: number) {
      koffi.errno(value);
    },
  };
  return (live = buffer ? (new Int32Array(buffer) as unknown as { 0: number }) : viaKoffi);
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

/** The system's error code for the latest call. On POSIX systems that is errno. */
export function lastError(): number {
  return thread.errno;
}
