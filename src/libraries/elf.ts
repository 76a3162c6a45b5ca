// What an ELF shared object says of itself: its soname, what it needs, and what it exports. The file is only read.
import type { Target } from '../target/target.js';
import { readBytes, unlessTruncated } from './files.js';

export interface SymbolDefinition {
  /** Its default version, or the empty string. */
  readonly version: string;
  /** Undefined for a bare label, as assembly makes. */
  readonly kind?: 'function' | 'variable' | 'thread-local variable';
  /** Zero where it is not known. */
  readonly size: number;
}

export interface SharedObject {
  readonly soname?: string;
  readonly needed: readonly string[];
  /** Folders that it names for finding what it needs. */
  readonly runPaths: readonly string[];
  /** A symbol that has versions is also there as each `name@VERSION`. */
  definitionOf(symbol: string): SymbolDefinition | undefined;
}

const MACHINES: Record<Target['arch'], number> = { i686: 3, x86_64: 62, aarch64: 183 };
const [ET_DYN, SHT_DYNAMIC, SHT_DYNSYM, SHT_GNU_VERDEF, SHT_GNU_VERSYM] = [3, 6, 11, 0x6ffffffd, 0x6fffffff];
const [DT_NEEDED, DT_SONAME, DT_RPATH, DT_RUNPATH] = [1, 14, 15, 29];
/** By `STT_` number. 10 is a function that is chosen when the library loads. */
const KINDS: Record<number, SymbolDefinition['kind']> = {
  1: 'variable',
  2: 'function',
  6: 'thread-local variable',
  10: 'function',
};
/** Set on an old version of a symbol, which only programs that were linked against it can still reach. */
const VERSION_HIDDEN = 0x8000;

function parse(path: string, header: Buffer): SharedObject {
  const word = header[4] === 2 ? 8 : 4;
  const readWord = (bytes: Buffer, at: number): number =>
    bytes.readUInt32LE(at) + (word === 8 ? bytes.readUInt32LE(at + 4) * 2 ** 32 : 0);
  const [entrySize, count] = [header.readUInt16LE(34 + 3 * word), header.readUInt16LE(36 + 3 * word)];
  const table = readBytes(path, readWord(header, 24 + 2 * word), entrySize * count);
  const sections = Array.from({ length: count }, (_, index) => table.subarray(index * entrySize));
  const ofType = (type: number): Buffer | undefined => sections.find((section) => section.readUInt32LE(4) === type);
  const contents = (section: Buffer | undefined): Buffer =>
    section ? readBytes(path, readWord(section, 8 + 2 * word), readWord(section, 8 + 3 * word)) : Buffer.alloc(0);

  const dynamic = ofType(SHT_DYNAMIC);
  const strings = contents(dynamic && sections[dynamic.readUInt32LE(8 + 4 * word)]);
  const stringAt = (at: number): string => strings.toString('utf8', at, strings.indexOf(0, at));
  const entries = contents(dynamic);
  const tagged = (...tags: number[]): string[] => {
    const found: string[] = [];
    for (let at = 0; at < entries.length; at += 2 * word) {
      if (tags.includes(readWord(entries, at))) found.push(stringAt(readWord(entries, at + word)));
    }
    return found;
  };

  /** By index. The first definition only names the library itself. */
  const readVersions = (): string[] => {
    const [definitions, names] = [contents(ofType(SHT_GNU_VERDEF)), new Array<string>()];
    for (let at = 0, next = definitions.length; next > 0; at += next = definitions.readUInt32LE(at + 16)) {
      const index = definitions.readUInt16LE(at + 4);
      if (index > 1) names[index] = stringAt(definitions.readUInt32LE(at + definitions.readUInt32LE(at + 12)));
    }
    return names;
  };

  /** A program asks for few of them, so only their names are read ahead. */
  const readExports = (): SharedObject['definitionOf'] => {
    const [symbols, indexes] = [contents(ofType(SHT_DYNSYM)), contents(ofType(SHT_GNU_VERSYM))];
    const [size, sectionAt] = word === 8 ? [24, 6] : [16, 14];
    const [versions, text] = [unlessTruncated(readVersions) ?? [], strings.toString('latin1')];
    const view = new DataView(symbols.buffer, symbols.byteOffset, symbols.length);
    // Each name leads to its last symbol, and that to the one before it of the same name.
    const [last, earlier] = [new Map<string, number>(), new Array<number | undefined>()];
    for (let index = 0; (index + 1) * size <= symbols.length; index++) {
      const start = view.getUint32(index * size, true);
      const name = text.slice(start, text.indexOf('\0', start));
      earlier.push(last.get(name));
      if (view.getUint16(index * size + sectionAt, true) !== 0) last.set(name, index);
    }
    return (symbol) => {
      const bytes = /[^ -~]/.test(symbol) ? Buffer.from(symbol).toString('latin1') : symbol;
      const at = bytes.indexOf('@');
      const name = at < 0 ? bytes : bytes.slice(0, at);
      const wanted = at < 0 ? undefined : bytes.split('@')[1];
      for (let index = last.get(name); index !== undefined; index = earlier[index]) {
        const entry = index * 2 + 2 <= indexes.length ? indexes.readUInt16LE(index * 2) : 0;
        const version = versions[entry & ~VERSION_HIDDEN] ?? '';
        if (wanted === undefined ? entry & VERSION_HIDDEN : !version || version !== wanted) continue;
        const kind = KINDS[symbols[index * size + sectionAt - 2] & 0xf];
        return { version, kind, size: readWord(symbols, index * size + 2 * word) };
      }
      return undefined;
    };
  };
  let exported: SharedObject['definitionOf'] | undefined;
  return {
    soname: tagged(DT_SONAME)[0],
    needed: tagged(DT_NEEDED),
    runPaths: tagged(DT_RPATH, DT_RUNPATH).flatMap((list) => list.split(':')),
    definitionOf: (symbol) => (exported ??= readExports())(symbol),
  };
}

/** Undefined for a file that is not a shared object for the target. */
export function readElf(path: string, target: Target): SharedObject | undefined {
  const header = readBytes(path, 0, 64);
  if (header.length < 64 || header.toString('latin1', 0, 4) !== '\x7fELF') return undefined;
  if (header.readUInt16LE(16) !== ET_DYN || header.readUInt16LE(18) !== MACHINES[target.arch]) return undefined;
  return unlessTruncated(() => parse(path, header));
}
