// The names that a DLL exports, from the export table of the PE format. The file is only read.
import type { Target } from '../target/target.js';
import { readBytes, stringAt, unlessTruncated } from './files.js';

export const COFF_MACHINES: Record<Target['arch'], number> = { i686: 0x14c, x86_64: 0x8664, aarch64: 0xaa64 };
export const COFF_HEADER_SIZE = 20;
export const SECTION_HEADER_SIZE = 40;
const PE32_PLUS = 0x20b;
const MOST_HEADER_BYTES = 8192;

/** On 32-bit x86, `f@8`, `_f@8` and `@f@8` are all the C function `f`. */
export const undecorated = (name: string): string => /^[_@]?(.+)@\d+$/.exec(name)?.[1] ?? name;

function readNames(path: string, header: Buffer): string[] {
  const optional = header.subarray(COFF_HEADER_SIZE);
  const table = optional.readUInt32LE(optional.readUInt16LE(0) === PE32_PLUS ? 112 : 96);
  if (table === 0) return [];
  const section = Array.from({ length: header.readUInt16LE(2) }, (_, index) =>
    optional.subarray(header.readUInt16LE(16) + index * SECTION_HEADER_SIZE),
  ).findLast((each) => each.readUInt32LE(12) <= table);
  if (!section) return [];

  // Addresses are relative to the loaded image. Linkers keep the table and its names in one section.
  const start = section.readUInt32LE(12);
  const bytes = readBytes(path, section.readUInt32LE(20), section.readUInt32LE(16));
  const wordAt = (address: number): number => bytes.readUInt32LE(address - start);
  const [count, pointers] = [wordAt(table + 24), wordAt(table + 32)];
  const names: string[] = [];
  while (names.length < count) names.push(stringAt(bytes, wordAt(pointers + 4 * names.length) - start));
  return names;
}

/** Undefined for a file that is not an image for the target. */
export function readDllExports(path: string, target: Target): string[] | undefined {
  return unlessTruncated(() => {
    const stub = readBytes(path, 0, 64);
    if (stub.toString('latin1', 0, 2) !== 'MZ') return undefined;
    const header = readBytes(path, stub.readUInt32LE(60), MOST_HEADER_BYTES);
    const isImage =
      header.toString('latin1', 0, 4) === 'PE\0\0' && header.readUInt16LE(4) === COFF_MACHINES[target.arch];
    return isImage ? readNames(path, header.subarray(4)) : undefined;
  });
}
