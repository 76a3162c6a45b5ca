// An ELF shared object that has no code. It can need other libraries, and define symbols at absolute addresses.
import { DT, SYMBOL_SIZE } from '../host/link-maps.js';
import { host } from '../host/platform.js';

export interface Stub {
  readonly needed: readonly string[];
  readonly symbols: readonly (readonly [name: string, address: number])[];
}

const WORD = host.pointerSize;
const [HEADER_SIZE, SEGMENT_SIZE] = WORD === 8 ? [64, 56] : [52, 32];
const [ET_DYN, PT_LOAD, PT_DYNAMIC, PT_GNU_STACK, READ_WRITE] = [3, 1, 2, 0x6474e551, 6];
const [SHN_ABS, GLOBAL_SYMBOL, LARGEST_PAGE] = [0xfff1, 0x10, 0x10000];
const ELF_MAGIC = 0x464c457f;
const BUCKETS = 251;

type Field = readonly [size: number, value: number];

const [byte, half, int, word] = [1, 2, 4, WORD].map((size) => (value: number): Field => [size, value]);

function packed(fields: readonly Field[]): Uint8Array {
  const bytes: number[] = [];
  for (const [size, value] of fields) for (let i = 0; i < size; i++) bytes.push((value / 256 ** i) & 0xff);
  return new Uint8Array(bytes);
}

function header(segmentCount: number): Field[] {
  const identity = [int(ELF_MAGIC), byte(WORD / 4), byte(1), byte(1), [9, 0] as const];
  const [entry, sections, flags] = [word(0), word(0), int(0)];
  return [
    ...[...identity, half(ET_DYN), half(host.elf?.machine ?? 0), int(1), entry, word(HEADER_SIZE), sections, flags],
    ...[HEADER_SIZE, SEGMENT_SIZE, segmentCount, 0, 0, 0].map(half),
  ];
}

/** It lies at the same offset in the file and in memory. */
function segment(type: number, offset: number, size: number, align: number): Field[] {
  const extent = [offset, offset, offset, size, size].map(word);
  return [int(type), ...(WORD === 8 ? [int(READ_WRITE), ...extent] : [...extent, int(READ_WRITE)]), word(align)];
}

function symbol(nameAt: number, address: number): Field[] {
  const [kind, extent] = [[byte(GLOBAL_SYMBOL), byte(0), half(SHN_ABS)], [address, 0].map(word)];
  return [int(nameAt), ...(WORD === 8 ? [...kind, ...extent] : [...extent, ...kind])];
}

/** System V's hash function for symbol names. */
function hashOf(name: string): number {
  let hash = 0;
  for (const code of Buffer.from(name)) {
    hash = (hash << 4) + code;
    hash = (hash ^ ((hash >>> 24) & 0xf0)) & 0x0fffffff;
  }
  return hash;
}

function hashTable(names: readonly string[]): Buffer {
  const [buckets, chains] = [new Array<number>(BUCKETS).fill(0), [0]];
  for (const bucket of names.map((name) => hashOf(name) % BUCKETS)) buckets[bucket] = chains.push(buckets[bucket]) - 1;
  return Buffer.from(Uint32Array.of(BUCKETS, chains.length, ...buckets, ...chains).buffer);
}

export function elfStub(soname: string, { needed, symbols }: Stub): Buffer {
  const names = symbols.map(([name]) => name);
  const strings = Buffer.from(['', soname, ...needed, ...names, ''].join('\0'));
  const stringAt = (text: string): number => strings.indexOf(`\0${text}\0`) + 1;
  const table = [[SYMBOL_SIZE, 0] as const, ...symbols.flatMap(([name, address]) => symbol(stringAt(name), address))];
  const hash = hashTable(names);

  const dynamicAt = HEADER_SIZE + 3 * SEGMENT_SIZE;
  const tableAt = dynamicAt + (needed.length + 7) * 2 * WORD;
  const hashAt = tableAt + (symbols.length + 1) * SYMBOL_SIZE;
  const stringsAt = hashAt + hash.length;
  const dynamic = [
    ...needed.flatMap((name) => [DT.NEEDED, stringAt(name)]),
    ...[DT.SONAME, stringAt(soname), DT.SYMTAB, tableAt, DT.SYMENT, SYMBOL_SIZE, DT.HASH, hashAt],
    ...[DT.STRTAB, stringsAt, DT.STRSZ, strings.length, 0, 0],
  ];
  const start = packed([
    ...header(3),
    ...segment(PT_LOAD, 0, stringsAt + strings.length, LARGEST_PAGE),
    ...segment(PT_DYNAMIC, dynamicAt, tableAt - dynamicAt, WORD),
    // Without it, the loader would make every stack executable.
    ...segment(PT_GNU_STACK, 0, 0, 16),
    ...dynamic.map(word),
    ...table,
  ]);
  return Buffer.concat([start, hash, strings]);
}
