// Import libraries: archives that say, for each C symbol, which DLL has it and under what name or ordinal. The two
// need not agree: C's `getpid` is the DLL's `_getpid`. Microsoft's and LLVM's tools write one short record for each
// symbol. GNU's write a small object file for each, which refers to a head object, which refers to the DLL's name.
import { readFileSync } from 'node:fs';
import type { Target } from '../target/target.js';
import { readBytes, stringAt, unlessTruncated } from './files.js';
import { COFF_HEADER_SIZE, COFF_MACHINES, SECTION_HEADER_SIZE } from './pe.js';

export interface Import {
  /** As the assembler names it. */
  readonly symbol: string;
  readonly dll: string;
  /** A name or an ordinal. */
  readonly exported: string | number;
}

interface CoffObject {
  readonly sections: ReadonlyMap<string, Buffer>;
  /** The external symbols that it defines, each with its section's name. */
  readonly defined: ReadonlyMap<string, string>;
  readonly wanted: readonly string[];
  /** Weak symbols, each with the one that it stands for if nothing defines it. */
  readonly aliases: readonly (readonly [string, string])[];
}

const MAGIC = '!<arch>\n';
const [MEMBER_HEADER_SIZE, SYMBOL_SIZE, EXTERNAL, WEAK] = [60, 18, 2, 105];
const POINTER_PREFIX = '__imp_';

function* membersOf(archive: Buffer): Generator<Buffer> {
  for (let at = MAGIC.length; at + MEMBER_HEADER_SIZE <= archive.length;) {
    const size = parseInt(archive.toString('latin1', at + 48, at + 58));
    if (!(size >= 0)) return;
    const isIndex = /^\/(?!\d)/.test(archive.toString('latin1', at, at + 2));
    at += MEMBER_HEADER_SIZE;
    if (!isIndex) yield archive.subarray(at, at + size);
    at += size + (size % 2);
  }
}

function readShortImport(member: Buffer): Import {
  const [symbol, dll, exportedAs] = member.toString('utf8', COFF_HEADER_SIZE).split('\0');
  const unprefixed = symbol.replace(/^[?@_]/, '');
  const byNameType = [member.readUInt16LE(16), symbol, unprefixed, unprefixed.split('@')[0], exportedAs];
  return { symbol, dll, exported: byNameType[(member.readUInt16LE(18) >> 2) & 7] ?? symbol };
}

function readObject(member: Buffer): CoffObject {
  const sections = Array.from({ length: member.readUInt16LE(2) }, (_, index) => {
    const at = COFF_HEADER_SIZE + member.readUInt16LE(16) + index * SECTION_HEADER_SIZE;
    const start = member.readUInt32LE(at + 20);
    const contents = member.subarray(start, start + member.readUInt32LE(at + 16));
    return [stringAt(member.subarray(at, at + 8), 0), contents] as const;
  });
  const [defined, wanted] = [new Map<string, string>(), new Array<string>()];
  const strings = member.readUInt32LE(8) + member.readUInt32LE(12) * SYMBOL_SIZE;
  const aliases: [string, string][] = [];
  const nameAt = (at: number): string =>
    member.readUInt32LE(at) !== 0
      ? stringAt(member.subarray(at, at + 8), 0)
      : stringAt(member, strings + member.readUInt32LE(at + 4));
  for (let at = member.readUInt32LE(8); at < strings; at += SYMBOL_SIZE * (1 + member.readUInt8(at + 17))) {
    if (member[at + 16] === WEAK)
      aliases.push([nameAt(at), nameAt(member.readUInt32LE(8) + member.readUInt32LE(at + SYMBOL_SIZE) * SYMBOL_SIZE)]);
    if (member[at + 16] !== EXTERNAL) continue;
    const section = sections[member.readInt16LE(at + 12) - 1];
    if (section) defined.set(nameAt(at), section[0]);
    else wanted.push(nameAt(at));
  }
  return { sections: new Map(sections), defined, wanted, aliases };
}

function gnuImports(objects: readonly CoffObject[]): Import[] {
  const definers = new Map(objects.flatMap((object) => [...object.defined.keys()].map((name) => [name, object])));
  const referent = (object: CoffObject | undefined): CoffObject | undefined => object && definers.get(object.wanted[0]);
  return objects.flatMap((object) => {
    const [pointer] =
      [...object.defined].find(([name, at]) => name.startsWith(POINTER_PREFIX) && at === '.idata$5') ?? [];
    const dll = pointer && referent(referent(object))?.sections.get('.idata$7');
    if (!dll) return [];
    const [slot, hintAndName] = [object.sections.get('.idata$5')!, object.sections.get('.idata$6')];
    const isByOrdinal = !hintAndName || slot[slot.length - 1] >= 0x80;
    const exported = isByOrdinal ? slot.readUInt16LE(0) : stringAt(hintAndName, 2);
    return { symbol: pointer.slice(POINTER_PREFIX.length), dll: stringAt(dll, 0), exported };
  });
}

/** Nothing for a file that is no import library for the target, such as a static library. */
export function readImports(path: string, target: Target): Import[] {
  if (readBytes(path, 0, MAGIC.length).toString('latin1') !== MAGIC) return [];
  const machine = COFF_MACHINES[target.arch];
  const members = [...membersOf(readFileSync(path))].filter((member) => member.length >= COFF_HEADER_SIZE);
  const isShort = (member: Buffer): boolean =>
    member.readUInt32LE(0) === 0xffff0000 && member.readUInt16LE(4) === 0 && member.readUInt16LE(6) === machine;
  const objects = members.filter((member) => member.readUInt16LE(0) === machine);
  const long = unlessTruncated(() => gnuImports(objects.map(readObject))) ?? [];
  return [
    ...members
      .filter(isShort)
      .map(readShortImport)
      .filter(({ dll }) => dll),
    ...long,
  ];
}

/** What a library such as oldnames.lib leads each of its names to. Its objects may be for no processor in particular. */
export function readAliases(path: string, target: Target): Map<string, string> {
  const members = [...membersOf(readFileSync(path))].filter((member) => member.length >= COFF_HEADER_SIZE);
  const objects = members.filter(
    (member) =>
      member.readUInt32LE(0) !== 0xffff0000 && [0, COFF_MACHINES[target.arch]].includes(member.readUInt16LE(0)),
  );
  return new Map(unlessTruncated(() => objects.flatMap((member) => readObject(member).aliases)));
}
