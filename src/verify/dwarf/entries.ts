// The types in a library's DWARF debug information, as readelf prints them. The output can be hundreds of megabytes,
// so it is read as a stream and only the attributes that describe a type are kept.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createInterface } from 'node:readline';

export interface Entry {
  /** Without its `DW_TAG_`. */
  readonly tag: string;
  readonly children: Entry[];
  name?: string;
  /** Where it is not the name. */
  symbol?: string;
  /** The offset of the entry that is its type. */
  type?: number;
  /** That of the entry which says the rest, for a definition that follows a declaration or is also inlined. */
  origin?: number;
  /** An enumerator's. */
  value?: bigint;
  readonly numbers: Partial<Record<NumericAttribute, number>>;
}

export interface DebugInfo {
  readonly units: readonly Entry[];
  readonly byOffset: ReadonlyMap<number, Entry>;
}

const NUMERIC = [
  'byte_size',
  'data_member_location',
  'bit_size',
  'bit_offset',
  'data_bit_offset',
  'upper_bound',
  'count',
  'declaration',
  'external',
  'prototyped',
  'encoding',
] as const;
type NumericAttribute = (typeof NUMERIC)[number];

const ENTRY = /^ <(\d+)><([\da-f]+)>: Abbrev Number: \d+ \(DW_TAG_(\w+)\)/;
/** Newer versions put the form before the value: `(data1) 8`. */
const ATTRIBUTE = /^ +<[\da-f]+> +DW_AT_(\w+) *: (?:\(\w+\) )?(.*)/;

function setAttribute(entry: Entry, name: string, value: string): void {
  if (name === 'name') entry.name = Buffer.from(value.replace(/^\([^)]*\): /, '')).toString();
  else if (name === 'type') entry.type = Number(/^<(0x[\da-f]+)>/.exec(value)?.[1]);
  else if (name === 'specification' || name === 'abstract_origin')
    entry.origin = Number(/^<(0x[\da-f]+)>/.exec(value)?.[1]);
  else if (name === 'linkage_name') entry.symbol = value.replace(/^\([^)]*\): /, '');
  else if (name === 'const_value' && /^(?:-?\d+|0x[\da-f]+)\s*$/.test(value)) entry.value = BigInt(value);
  else if (NUMERIC.includes(name as NumericAttribute)) {
    // Before DWARF 4, a member's location is a little program. A negative number may come as its 64 bits.
    const [, sign, digits] =
      /DW_OP_plus_uconst: ()(\d+)/.exec(value) ?? /^(-?)(0x[\da-f]+|\d+)(?:\s*$|\t)/.exec(value) ?? [];
    if (digits) entry.numbers[name as NumericAttribute] = Number(BigInt.asIntN(64, BigInt(digits))) * (sign ? -1 : 1);
  }
}

/** Rejects if readelf can't be run. It follows a link to a separate debug file, but is not let onto the network. */
export async function readDebugInfo(file: string): Promise<DebugInfo> {
  const readelf = spawn('readelf', ['--wide', '--debug-dump=info', '--dwarf-depth=3', '--', file], {
    env: { ...process.env, LC_ALL: 'C', DEBUGINFOD_URLS: '' },
    stdio: ['ignore', 'pipe', 'ignore'],
  });
  const units: Entry[] = [];
  const byOffset = new Map<number, Entry>();
  const open: Entry[] = [];
  createInterface({ input: readelf.stdout }).on('line', (line) => {
    const attribute = ATTRIBUTE.exec(line);
    if (attribute && open.length > 0) return setAttribute(open.at(-1)!, attribute[1], attribute[2]);
    const [, depth, offset, tag] = ENTRY.exec(line) ?? [];
    if (!tag) return;
    const entry: Entry = { tag, children: [], numbers: {} };
    open.length = Math.min(open.length, Number(depth));
    (open.at(-1)?.children ?? units).push(entry);
    open.push(entry);
    byOffset.set(parseInt(offset, 16), entry);
  });
  await once(readelf, 'close');
  return { units, byOffset };
}
