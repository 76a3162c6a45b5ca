// Win32's ways of reporting failure, as an error class and as ready-made `errcheck` hooks.
import { lastError } from '../host/errno.js';
import { host } from '../host/platform.js';
import { windowsMessage } from '../host/windows-errors.js';
import { placeOf } from '../memory/place.js';
import type { CallInfo } from '../types/prototype.js';

/** An HRESULT that wraps a Win32 error has this in its upper half. */
const FACILITY_WIN32_FAILURE = 0x8007;

const showCode = (code: number): string =>
  code >>> 16 ? `0x${(code >>> 0).toString(16).toUpperCase()}` : String(code);

/** The system's message for a Win32 error or an HRESULT. */
export function formatError(code: number = lastError()): string {
  const plain = code >>> 16 === FACILITY_WIN32_FAILURE ? code & 0xffff : code;
  return (host.os === 'windows' && windowsMessage(plain)) || `Unknown error ${showCode(code)}.`;
}

/** A Win32 error or a failed HRESULT, with the system's message. */
export class WinError extends Error {
  override readonly name = 'WinError';

  /** `winerror` compares with the header's constant: an `ERROR_` code, or an HRESULT, which is negative. */
  constructor(
    readonly winerror: number = lastError(),
    what?: string,
  ) {
    super(`${what ? `${what} failed: ` : ''}${formatError(winerror)} (${showCode(winerror)})`);
  }
}

/** Zero, FALSE, NULL and INVALID_HANDLE_VALUE are failures, and GetLastError says which. */
export function failWithLastError<R>(result: R, call: CallInfo): NonNullable<R> {
  const word = placeOf(result)?.word;
  const isInvalidHandle = word === (host.pointerSize === 8 ? -1 : 0xffffffff);
  if ((!result && result !== '') || isInvalidHandle) throw new WinError(call.lastError, call.name);
  return result as NonNullable<R>;
}

/** For a result that is itself a Win32 error, as the registry's are. Like `failIfNonzero`, it returns nothing. */
export function failWithWinError(result: number, call: CallInfo): undefined {
  if (result !== 0) throw new WinError(result, call.name);
}

/** An HRESULT with its top bit set is a failure. Others are returned, since S_FALSE means something too. */
export function failWithHresult(result: number, call: CallInfo): number {
  if ((result | 0) < 0) throw new WinError(result | 0, call.name);
  return result;
}
