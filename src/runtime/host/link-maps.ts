// What glibc's loader knows of the objects in this process. Its handle for an object is the address of a `struct
// link_map`, which leads to the object's dynamic section.
import { basename } from 'node:path';
import { decodeString, externalBuffer, moveMemory, windowAt } from './address-space.js';
import { wordAt } from './heap.js';
import { loadedLibrary } from './loader.js';
import { importFunction } from './native.js';
import { host } from './platform.js';

const WORD = host.pointerSize;

export const DT = {
  NEEDED: 1,
  HASH: 4,
  STRTAB: 5,
  SYMTAB: 6,
  RELA: 7,
  RELASZ: 8,
  STRSZ: 10,
  SYMENT: 11,
  SONAME: 14,
  REL: 17,
  RELSZ: 18,
  GNU_HASH: 0x6ffffef5,
  RELACOUNT: 0x6ffffff9,
  RELCOUNT: 0x6ffffffa,
  VERDEF: 0x6ffffffc,
} as const;

export const SYMBOL_SIZE: number = WORD === 8 ? 24 : 16;
const [RTLD_DL_SYMENT, RTLD_DL_LINKMAP] = [1, 2];
const [STT_OBJECT, STT_FUNC] = [1, 2];

function uint32At(address: number): number {
  const { view, base } = windowAt(address, 4);
  return view.getUint32(address - base, true);
}

function bufferAt(address: number, size: number): ArrayBuffer {
  const direct = size > 0 && externalBuffer(address, size);
  if (direct) return direct;
  const copy = new Uint8Array(size);
  moveMemory(copy, address, size);
  return copy.buffer;
}

/** The values in an object's dynamic section that have a tag. */
function tagged(map: number, tag: number): number[] {
  const values: number[] = [];
  for (let at = wordAt(map + 2 * WORD); wordAt(at) !== 0; at += 2 * WORD)
    if (wordAt(at) === tag) values.push(wordAt(at + WORD));
  return values;
}

/** The address of one of an object's tables, or zero. The loader has relocated it, unless the section is read-only. */
function tableOf(map: number, tag: number): number {
  const [address = 0] = tagged(map, tag);
  return address > 0 && address < wordAt(map) ? address + wordAt(map) : address;
}

/** The paths of what the process started with besides the executable's own needs, as with `LD_PRELOAD`. */
export function preloadedLibraries(): string[] {
  const executable = loadedLibrary(null);
  const needed = new Set(namesTagged(executable, DT.NEEDED));
  const paths: string[] = [];
  for (let map = wordAt(executable + 3 * WORD); map !== 0; map = wordAt(map + 3 * WORD))
    paths.push(decodeString(wordAt(map + WORD)));
  // They come before what the executable needs. The loader itself can stand later, and the kernel's object has no path.
  const isNeeded = (path: string): boolean => needed.has(basename(path)) && !basename(path).startsWith('ld-');
  return paths.slice(0, paths.findLastIndex(isNeeded) + 1).filter((path) => path.includes('/') && !isNeeded(path));
}

/** Only a hash table says how many symbols there are. GNU's has a chain for each bucket, whose last entry is odd. */
function symbolCount(map: number): number {
  const [hash, gnuHash] = [tableOf(map, DT.HASH), tableOf(map, DT.GNU_HASH)];
  if (hash !== 0) return uint32At(hash + 4);
  const [bucketCount, first, bloomWords] = [0, 4, 8].map((at) => uint32At(gnuHash + at));
  const buckets = gnuHash + 16 + bloomWords * WORD;
  let last = 0;
  for (let i = bucketCount - 1; i >= 0 && last === 0; i--) last = uint32At(buckets + 4 * i);
  if (last < first) return first;
  while (uint32At(buckets + 4 * (bucketCount + last - first)) % 2 === 0) last++;
  return last + 1;
}

/**
 * The variables that the executable has copied out of its libraries, such as `stdout` and `std::cout`, under each of their
 * names. The copies are the ones in use, and the originals are dead.
 */
export function copiedVariables(): Map<string, number> {
  const map = loadedLibrary(null);
  const tags = WORD === 8 ? [DT.RELA, DT.RELASZ, DT.RELACOUNT] : [DT.REL, DT.RELSZ, DT.RELCOUNT];
  const [table, size, relative, strings, symbols] = [...tags, DT.STRTAB, DT.SYMTAB].map(
    (tag) => tagged(map, tag)[0] ?? 0,
  );
  const stride = WORD === 8 ? 24 : 8;
  const copies = new Set<number>();
  for (let at = table + relative * stride; at < table + size; at += stride)
    if ((uint32At(at + WORD) & (WORD === 8 ? 0xffff : 0xff)) === host.elf?.copyRelocation) copies.add(uint32At(at));

  const variables = new Map<string, number>();
  const count = copies.size > 0 ? symbolCount(map) : 0;
  // Node.js has tens of thousands of symbols. The copies lie close together, so a native search for the upper half of
  // their addresses leaves few to look at.
  const halves = new Uint16Array(bufferAt(symbols, count * SYMBOL_SIZE));
  for (const upper of new Set([...copies].map((value) => value >>> 16)))
    for (let i = halves.indexOf(upper); i >= 0; i = halves.indexOf(upper, i + 1)) {
      const at = 2 * (i - 1) - WORD;
      const value = at % SYMBOL_SIZE === 0 ? uint32At(symbols + at + WORD) : 0;
      if (copies.has(value)) variables.set(decodeString(strings + uint32At(symbols + at)), wordAt(map) + value);
    }
  return variables;
}

const dladdr1 = importFunction('libdl.so.2', 'dladdr1', 'int', ['uintptr', 'void *', 'void *', 'int']);

/** The object that an address lies in, or zero. */
export function objectAt(address: number): number {
  const map = new BigUint64Array(1);
  return dladdr1(address, new BigUint64Array(4), map, RTLD_DL_LINKMAP) === 0 ? 0 : Number(map[0]);
}

/** The path of the object that an address lies in. */
export function fileAt(address: number): string {
  const map = objectAt(address);
  return (map !== 0 && decodeString(wordAt(map + WORD))) || process.execPath;
}

/** The symbol that starts at an address, or one of them, if it says what it is. */
export function definitionAt(address: number): { name: string; isFunction: boolean; size: number } | undefined {
  const [info, entry] = [new BigUint64Array(4), new BigUint64Array(1)];
  if (dladdr1(address, info, entry, RTLD_DL_SYMENT) === 0 || entry[0] === 0n) return undefined;
  const [, , name, start] = WORD === 8 ? info : new Uint32Array(info.buffer);
  const type = uint32At(Number(entry[0]) + (WORD === 8 ? 4 : 12)) & 0xf;
  if (Number(start) !== address || (type !== STT_OBJECT && type !== STT_FUNC)) return undefined;
  return { name: decodeString(Number(name)), isFunction: type === STT_FUNC, size: wordAt(Number(entry[0]) + 2 * WORD) };
}

/** Whether the object that an address lies in gives its symbols versions. */
export function hasVersions(address: number): boolean {
  const map = objectAt(address);
  return map === 0 || tagged(map, DT.VERDEF).length > 0;
}

function namesTagged(map: number, tag: number): string[] {
  const strings = tableOf(map, DT.STRTAB);
  return tagged(map, tag).map((at) => decodeString(strings + at));
}

export const neededBy = (map: number): number[] => namesTagged(map, DT.NEEDED).map(loadedLibrary).filter(Boolean);

/** The symbols that an object takes from others. With GNU's hash table they are the ones before those in the table. */
export function importsOf(map: number): string[] {
  const [strings, symbols, gnuHash] = [DT.STRTAB, DT.SYMTAB, DT.GNU_HASH].map((tag) => tableOf(map, tag));
  const end = symbols + SYMBOL_SIZE * (gnuHash === 0 ? symbolCount(map) : uint32At(gnuHash + 4));
  const names: string[] = [];
  for (let at = symbols; at < end; at += SYMBOL_SIZE) names.push(decodeString(strings + uint32At(at)));
  return names;
}
