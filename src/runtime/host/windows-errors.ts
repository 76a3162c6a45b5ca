// Windows' two error states. GetLastError belongs to the thread, and koffi keeps Node.js from changing it between
// calls. errno belongs to a C library, and a process has two: mingw's DLLs use msvcrt.dll, and MSVC's ucrtbase.dll.
import { type Imported, importFunction } from './native.js';

export interface ErrorStates {
  errno: number;
  /** GetLastError, on Windows. */
  lastError: number;
}

/** A real errno, as element 0. */
export type Live = Record<number, number>;

const FROM_SYSTEM_WITHOUT_INSERTS = 0x1200;
const MESSAGE_LENGTH = 1024;

export function kernelFunction(name: string, returns: string, params: string[]): Imported {
  return importFunction('kernel32.dll', name, returns, params, '__stdcall');
}

/**
 * Stands in for the one real errno, as element 0. Setting it, before a call, also sets the last error from `kept`.
 * Reading it, after the call, saves the last error there, and gives the errno of whichever library changed its own.
 */
export function windowsErrors(kept: ErrorStates, errnos: readonly Live[]): Live {
  const getLastError = kernelFunction('GetLastError', 'uint32', []);
  const setLastError = kernelFunction('SetLastError', 'void', ['uint32']);
  let given = 0;
  return {
    get 0(): number {
      kept.lastError = getLastError();
      for (const errno of errnos) if (errno[0] !== given) return errno[0];
      return given;
    },
    set 0(value: number) {
      setLastError(kept.lastError);
      for (const errno of errnos) errno[0] = given = value;
    },
  };
}

const MESSAGE_PARAMS = ['uint32', 'void *', 'uint32', 'uint32', 'void *', 'uint32', 'void *'];
const formatMessage = kernelFunction('FormatMessageW', 'uint32', MESSAGE_PARAMS);

/** The system's text for a Win32 error or an HRESULT, in the user's language. */
export function windowsMessage(code: number): string | undefined {
  const text = Buffer.alloc(2 * MESSAGE_LENGTH);
  const length = formatMessage(FROM_SYSTEM_WITHOUT_INSERTS, null, code >>> 0, 0, text, MESSAGE_LENGTH, null);
  return text.toString('utf16le', 0, 2 * length).trim() || undefined;
}
