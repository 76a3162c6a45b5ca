// Memory for machine code. It is written once, then made executable, and never freed.
import { moveMemory } from './address-space.js';
import { perThread } from './instances.js';
import { BUILDS, ENTRIES } from './machine-code.js';
import { importFunction } from './native.js';
import { host } from './platform.js';
import { kernelFunction } from './windows-errors.js';

const [READ_WRITE, READ_EXECUTE] = host.os === 'windows' ? [0x04, 0x20] : [3, 5];
const PRIVATE_AND_ANONYMOUS = host.os === 'darwin' ? 0x1002 : 0x22;
const COMMIT_AND_RESERVE = 0x3000;

const mmap = importFunction(null, 'mmap', 'intptr', ['intptr', 'size_t', 'int', 'int', 'int', 'int64']);
const mprotect = importFunction(null, 'mprotect', 'int', ['intptr', 'size_t', 'int']);
const invalidateCache = importFunction(null, 'sys_icache_invalidate', 'void', ['intptr', 'size_t']);
const virtualAlloc = kernelFunction('VirtualAlloc', 'intptr', ['intptr', 'size_t', 'uint32', 'uint32']);
const virtualProtect = kernelFunction('VirtualProtect', 'int', ['intptr', 'size_t', 'uint32', 'void *']);

/** The largest page of any system. Writable data starts this far after the code. */
export const DATA_DISTANCE = 0x10000;

/** The address of a copy of `code`. Nothing if the system forbids that. */
export function mapCode(code: Uint8Array): number | undefined {
  const size = 2 * DATA_DISTANCE;
  const address =
    host.os === 'windows'
      ? virtualAlloc(0, size, COMMIT_AND_RESERVE, READ_WRITE)
      : mmap(0, size, READ_WRITE, PRIVATE_AND_ANONYMOUS, -1, 0);
  if (address === 0 || address === -1) return undefined;
  moveMemory(address, code, code.length);
  const isExecutable =
    host.os === 'windows'
      ? virtualProtect(address, DATA_DISTANCE, READ_EXECUTE, new Uint32Array(1)) !== 0
      : mprotect(address, DATA_DISTANCE, READ_EXECUTE) === 0;
  if (isExecutable && host.os === 'darwin') invalidateCache(address, code.length);
  return isExecutable ? address : undefined;
}

export type Entry = (typeof ENTRIES)[number];

/** A copy of what native/ compiles to. */
export interface Code {
  /** The address of its data. */
  readonly data: number;
  entry(name: Entry): number;
}

function newCode(): Code | undefined {
  const build = host.gateCode && BUILDS[host.gateCode];
  // macOS kills a hardened application that runs code which is not signed, and Electron's are usually hardened.
  if (!build || (host.os === 'darwin' && 'electron' in process.versions)) return undefined;
  const start = mapCode(Buffer.from(build.code, 'base64'));
  if (start === undefined) return undefined;
  return { data: start + DATA_DISTANCE, entry: (name) => start + build.offsets[ENTRIES.indexOf(name)] };
}

/** This thread's. Nothing where there is none for the machine, or the system forbids it. */
export const theCode = (): Code | undefined => perThread('code', newCode);
