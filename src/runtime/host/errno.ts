// Node.js changes errno all the time, so as in ctypes each thread keeps a copy of its own, and swaps it with the real
// one around each call.
import koffi from 'koffi';
import { shared } from '../shared.js';
import { externalBuffer } from './address-space.js';
import { importFunction } from './native.js';
import { cLibraries, host } from './platform.js';
import { type ErrorStates, type Live, windowsErrors } from './windows-errors.js';

export const errors: ErrorStates = shared('errors', () => ({ errno: 0, lastError: 0 }));

const wanted: ErrorStates = shared('wanted errors', () => ({ errno: 0, lastError: 0 }));

let live: Live | undefined;
let liveAddresses: number[] | undefined;

/** Where this thread's errno is. Windows has one in each of its C libraries. */
export function errnoAddresses(): readonly number[] {
  return (liveAddresses ??= cLibraries.map((library) => importFunction(library, host.errnoLocation, 'uintptr', [])()));
}

function errnoAt(address: number): Live {
  const buffer = externalBuffer(address, 4);
  if (buffer) return new Int32Array(buffer);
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
export function liveErrno(): Live {
  if (live) return live;
  const errnos = errnoAddresses().map(errnoAt);
  return (live = host.os === 'windows' ? windowsErrors(errors, errnos) : errnos[0]);
}

/** errno as the latest call on this thread left it. After `await fn.async()`, as that call left it. */
export function errno(): number {
  return errors.errno;
}

/** What the program has set, and no call has changed since; or else zero, so that one call's error is not another's. */
export function errorsForAsyncCall(): ErrorStates {
  const { errno, lastError } = wanted;
  wanted.errno = wanted.lastError = 0;
  return { errno: errno === errors.errno ? errno : 0, lastError: lastError === errors.lastError ? lastError : 0 };
}

/** Sets the errno that the next call starts with, and returns the previous one. */
export function setErrno(value: number): number {
  if ((value | 0) !== value) throw new TypeError(`errno must be an int, got ${String(value)}`);
  const previous = errors.errno;
  errors.errno = wanted.errno = value;
  return previous;
}

/** The system's error code for the latest call: GetLastError on Windows, and errno elsewhere. */
export function lastError(): number {
  return host.os === 'windows' ? errors.lastError : errors.errno;
}

/** Sets the code that the next call starts with, and returns the previous one. */
export function setLastError(value: number): number {
  if (host.os !== 'windows') return setErrno(value);
  if (value >>> 0 !== value) throw new TypeError(`the last error must be a DWORD, got ${String(value)}`);
  const previous = errors.lastError;
  errors.lastError = wanted.lastError = value;
  return previous;
}

/** Runs the runtime's own calls, such as one that frees, so that the user does not see their errors. */
export function keepingErrors<T>(run: (argument?: object) => T, argument?: object): T {
  const { errno, lastError } = errors;
  try {
    return run(argument);
  } finally {
    errors.errno = errno;
    errors.lastError = lastError;
  }
}
