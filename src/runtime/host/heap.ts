// What can be learnt about memory that C allocated, without the risk of a crash: whether it is there, and where it ends.
import { readFileSync } from 'node:fs';
import { isAddress, windowAt } from './address-space.js';
import { liveErrno } from './errno.js';
import { addressIn, importFunction } from './native.js';
import { cLibraries, host } from './platform.js';
import { kernelFunction } from './windows-errors.js';
import { getWord, setWord } from './words.js';

export const PAGE = 4096;
const EFAULT = 14;
const WORD = host.pointerSize;

export function wordAt(address: number): number {
  const { view, base } = windowAt(address, WORD);
  return Number(getWord(view, address - base));
}

export function setWordAt(address: number, word: number): void {
  const { view, base } = windowAt(address, WORD);
  setWord(view, address - base, word);
}

/** Where glibc's main heap starts, and the variable that says where it ends. */
function findHeap(): { start: number; view: DataView; endsAt: number } | null {
  try {
    const endsAt = host.isGlibc ? addressIn(null, '__curbrk') : undefined;
    // Field 47, counted from the end of the command's name, which is field 2 and may hold anything.
    const start = endsAt && Number(readFileSync('/proc/self/stat', 'latin1').split(') ').pop()?.split(' ')[44]);
    if (!endsAt || !start) return null;
    const { view, base } = windowAt(endsAt, WORD);
    return { start, view, endsAt: (endsAt - base) | 0 };
  } catch {
    return null;
  }
}

let heap: ReturnType<typeof findHeap> | undefined;
const access = importFunction(host.systemLibraries[0], 'access', 'int', ['intptr', 'int']);
const isBadReadPtr = kernelFunction('IsBadReadPtr', 'int', ['intptr', 'size_t']);

/** True for most of what `malloc` gives the main thread, with glibc. Such memory can be read even once it has been freed. */
export function isInHeap(address: number, size: number): boolean {
  if (heap === undefined) heap = findHeap();
  return heap !== null && address >= heap.start && address + size <= getWord(heap.view, heap.endsAt);
}

/** Outside the heap this asks the kernel, which answers a bad address with an error where a read would crash. */
export function isReadable(address: number): boolean {
  if (!isAddress(address)) return false;
  if (isInHeap(address, 1)) return true;
  if (host.os === 'windows') return isBadReadPtr(address, 1) === 0;
  const errno = liveErrno();
  return access(address, 0) === 0 || errno[0] !== EFAULT;
}

// glibc keeps each allocation's size in the word before it, with three flags in the low bits.
const PREVIOUS_IN_USE = 1;
const MAPPED = 2;
const OTHER_ARENA = 4;
const GRAIN = 16;

/** The size in a header, if the header is well formed. */
function sizeIn(header: number): number {
  const size = header - (header % 8);
  return size >= 4 * WORD && size < 2 ** 40 && size % GRAIN === 0 ? size : 0;
}

const headerAt = (address: number): number => (isReadable(address - WORD) ? wordAt(address - WORD) : 0);

/** Zero unless glibc's headers stand on both sides, with the second saying that what lies between is in use. */
function glibcSize(address: number): number {
  const header = address % GRAIN === 0 ? headerAt(address) : 0;
  const size = sizeIn(header);
  if (size === 0) return 0;
  if (header & MAPPED) {
    const fillsPages = address % PAGE === GRAIN && (address - 2 * WORD + size) % PAGE === 0;
    return fillsPages && (header & OTHER_ARENA) === 0 ? size - 2 * WORD : 0;
  }
  const next = headerAt(address + size);
  return sizeIn(next) > 0 && (next & (PREVIOUS_IN_USE | MAPPED)) === PREVIOUS_IN_USE ? size - WORD : 0;
}

let sizers: Map<number | undefined, (address: number) => number> | undefined;

/** If `deallocator` is the address of a C library's own `free`, that library's way to measure an allocation. */
export function sizerFor(deallocator: number | undefined): ((address: number) => number) | undefined {
  sizers ??= new Map(
    // On Linux, another allocator may have been preloaded. What the program calls `free` may also be only its jump to that.
    (host.os === 'linux' ? [null, ...cLibraries] : cLibraries).map((name) => [
      addressIn(name, 'free'),
      importFunction(name, host.usableSize, 'size_t', ['intptr']),
    ]),
  );
  return deallocator === undefined ? undefined : sizers.get(deallocator);
}

const malloc = importFunction(null, 'malloc', 'intptr', ['size_t']);
const free = importFunction(null, 'free', 'void', ['intptr']);
let isGlibcHeap: boolean | undefined;

/** Told by trial: the address of `malloc` says nothing, since it may be that of the executable's jump to it. */
export function hasGlibcHeap(): boolean {
  if (isGlibcHeap !== undefined || !host.isGlibc) return isGlibcHeap ?? false;
  const address = malloc(1000);
  const spare = glibcSize(address) - 1000;
  free(address);
  return (isGlibcHeap = spare >= 0 && spare <= 2 * GRAIN);
}

/** The bytes that `malloc` gave at `address`; zero where it gave none, or can't be asked safely. */
export function allocatedSize(address: number, deallocator: number | undefined): number {
  if (hasGlibcHeap()) return glibcSize(address);
  return sizerFor(deallocator)?.(address) ?? 0;
}
