// The layouts that a library was built with. A library may use one tag for several private types, so only those
// compilation units count that define something which is bound.
import type { DebugInfo, Entry } from './entries.js';

export interface BuiltField {
  /** In bits from the start of the record. */
  readonly position: number;
  readonly width?: number;
  readonly size?: number;
  readonly type?: Entry;
}

const KEYWORDS: Record<string, string | undefined> = {
  structure_type: 'struct',
  union_type: 'union',
  enumeration_type: 'enum',
};
const WRAPPERS = ['typedef', 'const_type', 'volatile_type', 'restrict_type', 'atomic_type'];
/** Damaged information could have a type contain itself. */
const MAX_DEPTH = 256;

export class BuiltLayouts {
  /** The definitions of each tag (`struct stat`) and of each typedef, and the enums that have each `enumerator NAME`. */
  readonly definitions = new Map<string, Entry[]>();

  /** The functions and variables that it defines for others, by symbol. */
  readonly externals = new Map<string, Entry>();

  constructor(
    private readonly info: DebugInfo,
    isBound: (name: string) => boolean,
  ) {
    const definesBound = (entry: Entry): boolean => {
      if ((entry.tag !== 'variable' && entry.tag !== 'subprogram') || entry.numbers.declaration) return false;
      const origin = info.byOffset.get(entry.origin!) ?? entry;
      const symbol = entry.symbol ?? origin.symbol ?? origin.name;
      if (symbol === undefined || !isBound(symbol) || !origin.numbers.external) return false;
      this.externals.set(symbol, entry.tag === 'variable' && entry.type !== undefined ? entry : origin);
      return true;
    };
    const relevant = info.units.filter(
      ({ tag, children }) => tag !== 'compile_unit' || children.filter(definesBound).length > 0,
    );
    const define = (key: string, entry: Entry): unknown =>
      (this.definitions.get(key) ?? this.definitions.set(key, []).get(key)!).push(entry);
    for (const entry of relevant.flatMap(({ children }) => children)) {
      const keyword = KEYWORDS[entry.tag];
      if (keyword === 'enum') for (const { name } of entry.children) define(`enumerator ${name}`, entry);
      if (entry.name && !entry.numbers.declaration && (keyword || entry.tag === 'typedef'))
        define(keyword ? `${keyword} ${entry.name}` : entry.name, entry);
    }
  }

  private inner(entry: Entry | undefined, passes: readonly string[]): Entry | undefined {
    for (let depth = 0; entry && passes.includes(entry.tag) && depth < MAX_DEPTH; depth++)
      entry = this.info.byOffset.get(entry.type!);
    return entry;
  }

  /** The complete record or enum behind typedefs, pointers and arrays. */
  tagged(entry: Entry | undefined): Entry | undefined {
    const inner = this.inner(entry, [...WRAPPERS, 'pointer_type', 'array_type']);
    return inner && KEYWORDS[inner.tag] && inner.numbers.byte_size !== undefined ? inner : undefined;
  }

  typeOf(entry: Entry): Entry | undefined {
    return this.info.byOffset.get(entry.type!);
  }

  /** Without typedefs and qualifiers. Undefined for `void`. */
  bare(entry: Entry | undefined): Entry | undefined {
    return this.inner(entry, WRAPPERS);
  }

  sizeOf(type: Entry | undefined, depth = 0): number | undefined {
    const inner = this.inner(type, WRAPPERS);
    if (inner?.tag !== 'array_type' || depth > MAX_DEPTH) return inner?.numbers.byte_size;
    const lengths = inner.children.map(({ numbers }) => numbers.count ?? (numbers.upper_bound ?? NaN) + 1);
    const element = this.sizeOf(this.info.byOffset.get(inner.type!), depth + 1) ?? NaN;
    const size = lengths.reduce((product, length) => product * length, element);
    return Number.isNaN(size) ? undefined : size;
  }

  /** With the members of anonymous members, as in a lock. */
  fieldsOf(record: Entry, start = 0, depth = 0): [string, BuiltField][] {
    return record.children.flatMap(({ tag, name, type: offset, numbers }): [string, BuiltField][] => {
      if (tag !== 'member' || depth > MAX_DEPTH) return [];
      const type = this.info.byOffset.get(offset!);
      const { data_member_location: byte = 0, data_bit_offset: bits, bit_offset: fromTop, bit_size: width } = numbers;
      const size = this.sizeOf(type);
      // Before DWARF 5, a bit-field is counted from the most significant bit of its storage unit.
      const inUnit = fromTop === undefined ? 0 : (numbers.byte_size ?? size!) * 8 - fromTop - width!;
      const position = start + (bits ?? byte * 8 + inUnit);
      if (name) return [[name, { position, width, size, type }]];
      const anonymous = width === undefined && this.tagged(type);
      return anonymous ? this.fieldsOf(anonymous, position, depth + 1) : [];
    });
  }
}
