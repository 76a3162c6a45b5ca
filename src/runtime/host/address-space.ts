// Reading and writing memory by address. A view costs microseconds to make and nanoseconds to read through, so the
// address space is cut into windows that are made once. Most of a window may be unmapped: none leaves the runtime.
import koffi from 'koffi';
import { cached } from '../shared.js';
import { ours } from './instances.js';
import { importFunction } from './native.js';
import { host } from './platform.js';

/** Memory that JavaScript can read, and the address of its first byte. */
export interface Window {
  readonly view: DataView;
  readonly base: number;
  /** The same memory as arrays of integers, for `Atomics`. */
  units?: BigInt64Array[];
}

const STRIDE = 2 ** 18;
/** Windows overlap, so that a small object always lies within one. */
const OVERLAP = 2 ** 12;
const MOST_WINDOWS = 8192;
/** No system maps its first page. Windows maps none of its first 64 KiB, and passes such numbers off as strings. */
const LOWEST_ADDRESS = host.os === 'windows' ? 2 ** 16 : 4096;

export const addressOfView = (view: ArrayBufferView): number => Number(koffi.address(view));

type Operand = number | ArrayBufferView;

export const moveMemory: (to: Operand, from: Operand, size: number) => void = importFunction(
  host.systemLibraries[0],
  'memmove',
  'void',
  ['void *', 'void *', 'size_t'],
);

export const fillMemory: (to: number, byte: number, size: number) => void = importFunction(
  host.systemLibraries[0],
  'memset',
  'void',
  ['intptr', 'int', 'size_t'],
);

export const strnlen: (address: number, most: number) => number = importFunction(
  host.systemLibraries[0],
  'strnlen',
  'size_t',
  ['intptr', 'size_t'],
);

/** `llabs` gives back an address as it is, and koffi decodes a result sooner than `decode` does its argument. */
export const decodeString: (address: number) => string = ours
  .load(host.systemLibraries[0])
  .func('llabs', 'const char *', ['int64']);

/** By the size of the character. Without a length, up to the NUL. */
export const DECODERS: Readonly<Record<number, (address: number, length?: number) => string>> = {
  1: koffi.decode.string,
  2: koffi.decode.string16,
  4: koffi.decode.string32,
};

/** Memory as an ArrayBuffer, or nothing where the engine forbids that, as Electron does. */
export function externalBuffer(address: number, size: number): ArrayBuffer | undefined {
  try {
    return koffi.view(address, size);
  } catch {
    return undefined;
  }
}

/** A DataView over memory that can only be copied. */
function copyingView(base: number): DataView {
  // It spans nothing, for those who would go by its length.
  const view = Object.defineProperty(new DataView(new ArrayBuffer(8)), 'byteLength', { value: 0 });
  for (const name of Object.getOwnPropertyNames(DataView.prototype).filter((each) => /^[gs]et/.test(each))) {
    const size = Number(/\d+$/.exec(name)) / 8;
    const access = Reflect.get(view, name).bind(view, 0);
    Reflect.set(view, name, (offset: number, ...rest: unknown[]): unknown => {
      if (name.startsWith('get')) moveMemory(view, base + offset, size);
      const value: unknown = access(...rest);
      if (name.startsWith('set')) moveMemory(base + offset, view, size);
      return value;
    });
  }
  return view;
}

function open(base: number, size: number): Window {
  const buffer = externalBuffer(base, size);
  return { view: buffer ? new DataView(buffer) : copyingView(base), base, units: undefined };
}

export const isAddress = (address: number): boolean => address >= LOWEST_ADDRESS && address <= Number.MAX_SAFE_INTEGER;

export function checkAddress(address: number): void {
  if (isAddress(address)) return;
  if (address === 0) throw new TypeError('NULL pointer access');
  throw new RangeError(`there is no memory at address 0x${BigInt.asUintN(64, BigInt(address)).toString(16)}`);
}

const windows = new Map<number, Window>();
/** In front of the map, which is slow for keys this large: the latest window for each index, modulo this length. */
const latest = new Array<Window>(256).fill({ view: new DataView(new ArrayBuffer(0)), base: 2 ** 60, units: undefined });

/** For generated code that does as `windowAt` does. */
export const QUICK_WINDOWS = { windows: latest, stride: STRIDE, span: STRIDE + OVERLAP };

function findWindow(address: number, size: number): Window {
  checkAddress(address);
  const index = Math.floor(address / STRIDE);
  const [base, end] = [Math.max(index * STRIDE, LOWEST_ADDRESS), (index + 1) * STRIDE + OVERLAP];
  if (address + size > end) return open(address, size);
  if (windows.size === MOST_WINDOWS) windows.clear();
  const window = cached(windows, index, () => open(base, end - base));
  // The first is shorter than the others.
  return index === 0 ? window : (latest[index & 255] = window);
}

export function windowAt(address: number, size: number): Window {
  const window = latest[(address / STRIDE) & 255];
  const offset = address - window.base;
  return offset >= 0 && offset + size <= STRIDE + OVERLAP ? window : findWindow(address, size);
}
