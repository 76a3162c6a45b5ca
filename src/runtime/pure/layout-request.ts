// What the layout rules are asked, and what they answer.

/** What the rules need to know of a platform. */
export interface LayoutTarget {
  readonly recordLayout: 'sysv' | 'aapcs64' | 'mingw' | 'msvc';
  /** The compiler whose rules decide where compilers differ. */
  readonly compiler: 'gcc' | 'clang';
  readonly arch: 'x86_64' | 'aarch64' | 'i686';
  readonly os: 'linux' | 'windows' | 'darwin';
  /** The alignment that a bare `__attribute__((aligned))` asks for. */
  readonly biggestAlignment: number;
}

export interface Extent {
  readonly size: number;
  /** What `_Alignof` gives, and what a member of the type gets. */
  readonly align: number;
  /** What `__alignof__` gives, where that is more (`double` on i686 Linux). */
  readonly preferredAlign?: number;
  /** Whether an attribute had a say in `align`. */
  readonly isUserAligned?: boolean;
}

export interface MemberRequest {
  readonly extent: Extent;
  /** The alignment of its type without the typedefs around it. */
  readonly bareAlign: number;
  /** Of its type, or of that type's elements: the size of a number, and what a record's members require under MSVC. */
  readonly numberSize?: number;
  readonly requiredWithin?: number;
  readonly isNamed: boolean;
  readonly bitWidth?: number;
  /** From `aligned` or `_Alignas` on the member. */
  readonly requestedAlign?: number;
  /** From `packed` on the member or on the record. */
  readonly isPacked: boolean;
}

export interface RecordRequest {
  readonly isUnion: boolean;
  readonly members: readonly MemberRequest[];
  readonly requestedAlign?: number;
  /** From `#pragma pack`. */
  readonly packLimit: number | null;
  /** From the `ms_struct` and `gcc_struct` attributes, or `#pragma ms_struct`. */
  readonly style?: 'ms_struct' | 'gcc_struct';
}

export interface Placement {
  readonly size: number;
  readonly align: number;
  readonly isUserAligned: boolean;
  readonly requiredAlign?: number;
  readonly memberAlign?: number;
  /** For each member. */
  readonly bitOffsets: readonly number[];
}

export interface Placed {
  readonly bitOffset: number;
  /** The bit after the last that the member takes up. */
  readonly end: number;
  /** The alignment, in bytes, that the member asks of the record. */
  readonly recordAlign: number;
}

/** Makes the function that places one record's members, each after the bits that are `taken` so far. */
export type Rules = (record: RecordRequest, target: LayoutTarget) => (member: MemberRequest, taken: number) => Placed;

export const roundUp = (value: number, unit: number): number => Math.ceil(value / unit) * unit;

/** `packed` overrules the type's alignment but not the member's own; `#pragma pack` overrules both. */
export function ordinaryAlign(member: MemberRequest, limit: number, typeAlign = member.extent.align): number {
  return Math.min(Math.max(member.isPacked ? 1 : typeAlign, member.requestedAlign ?? 1), limit);
}

export function placeWhole({ extent }: MemberRequest, taken: number, align: number): Placed {
  const bitOffset = roundUp(taken, align * 8);
  return { bitOffset, end: bitOffset + extent.size * 8, recordAlign: align };
}

/** GCC aligns a bit-field that is as wide as an integer type, and already placed for it, as that type. 0 for others. */
export function wholeWidthAlign(
  { bitWidth = 0, isPacked }: MemberRequest,
  taken: number,
  target: LayoutTarget,
): number {
  if (![8, 16, 32, 64, 128].includes(bitWidth) || taken % bitWidth !== 0 || isPacked) return 0;
  return bitWidth === 64 && target.arch === 'i686' && target.os === 'linux' ? 4 : bitWidth / 8;
}

export const blockSize = (record: RecordRequest, target: LayoutTarget): number =>
  Math.max(record.requestedAlign ?? 1, target.biggestAlignment);

/**
 * GCC keeps a position as a count of large blocks and the bits beyond them, and aligns a bit-field to its type by
 * rounding only those bits. That shows where the type is more aligned than a block. `from` is where it last counted.
 */
export function roundUpInBlock(
  bitOffset: number,
  from: number,
  align: number,
  record: RecordRequest,
  target: LayoutTarget,
): number {
  const block = blockSize(record, target) * 8;
  const base = from - (from % block);
  return base + roundUp(bitOffset - base, align * 8);
}
