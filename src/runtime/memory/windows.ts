// Reading C's memory. A view costs microseconds to make and nanoseconds to read through, so the address
// space is cut into windows that are made once. Most of a window may be unmapped: none leaves the runtime.
import koffi from 'koffi';
import { host } from '../host.js';
import type { Block, Region } from './block.js';

const STRIDE = 2 ** 18;
/** Windows overlap, so that a small object always lies within one. */
const OVERLAP = 2 ** 12;
const MOST_WINDOWS = 8192;
/** No system maps its first page. Windows maps none of its first 64 KiB, and passes such numbers off as strings. */
const LOWEST_ADDRESS = process.platform === 'win32' ? 2 ** 16 : 4096;

const windows = new Map<number, Region>();
let latest: Region | undefined;
let latestEnd = 0;

type Move = (to: number | ArrayBufferView, from: number | ArrayBufferView, size: number) => void;
let memmove: Move | undefined;

export function moveMemory(to: number | ArrayBufferView, from: number | ArrayBufferView, size: number): void {
  memmove ??= koffi.load(host.systemLibraries[0]).func('memmove', 'void', ['void *', 'void *', 'size_t']);
  memmove(to, from, size);
}

/** Memory as an ArrayBuffer, or nothing where the engine forbids that, as Electron does. */
export function externalBuffer(address: number, size: number): ArrayBuffer | undefined {
  try {
    return koffi.view(address, size);
  } catch {
    return undefined;
  }
}

/** The accessors of a DataView, over memory that can only be copied. */
function copyingView(base: number): DataView {
  type Accessors = Record<string, (offset: number, ...rest: unknown[]) => unknown>;
  const scratch = new DataView(new ArrayBuffer(8));
  const real = scratch as unknown as Accessors;
  const view: Accessors = {};
  for (const name of Object.getOwnPropertyNames(DataView.prototype)) {
    const size = Number(/\d+$/.exec(name)) / 8;
    if (name.startsWith('get')) {
      view[name] = (offset, littleEndian) => {
        moveMemory(scratch, base + offset, size);
        return real[name](0, littleEndian);
      };
    } else if (name.startsWith('set')) {
      view[name] = (offset, value, littleEndian) => {
        real[name](0, value, littleEndian);
        moveMemory(base + offset, scratch, size);
      };
    }
  }
  return view as unknown as DataView;
}

function open(base: number, size: number): Region {
  const buffer = externalBuffer(base, size);
  return { view: buffer ? new DataView(buffer) : copyingView(base), base };
}

export function checkAddress(address: number): void {
  if (address >= LOWEST_ADDRESS && address <= Number.MAX_SAFE_INTEGER) return;
  if (address === 0) throw new TypeError('NULL pointer access');
  throw new RangeError(`there is no memory at address 0x${BigInt.asUintN(64, BigInt(address)).toString(16)}`);
}

function windowAt(address: number, size: number): Region {
  if (latest !== undefined && address >= latest.base && address + size <= latestEnd) return latest;
  checkAddress(address);
  const index = Math.floor(address / STRIDE);
  const end = (index + 1) * STRIDE + OVERLAP;
  if (address + size > end) return open(address, size);
  latest = windows.get(index);
  latestEnd = end;
  if (latest === undefined) {
    if (windows.size === MOST_WINDOWS) windows.clear();
    const base = Math.max(index * STRIDE, LOWEST_ADDRESS);
    windows.set(index, (latest = open(base, end - base)));
  }
  return latest;
}

/** A region through which `size` bytes at `address` in `block` can be reached. */
export function regionOf(block: Block, address: number, size: number): Region {
  if (block.region !== undefined) return block.region;
  if (block.source === undefined) return windowAt(address, size);
  const { buffer, byteOffset, byteLength } = block.source;
  return (block.region = { view: new DataView(buffer, byteOffset, byteLength), base: block.start });
}
