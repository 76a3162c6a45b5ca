// Record layout. Members go in order, each at the next position that its alignment allows. A bit-field takes the
// next free bits, unless that would spread it over more units of its type than the type has; packing lifts that
// rule. Each oddity is a row of test/layout.test.js, where the compiler gives the answer.
import type { TypeExtent } from './layout-extent.js';
import type { Target } from './target.js';

export interface MemberRequest {
  readonly extent: TypeExtent;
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
}

export interface Placement {
  readonly size: number;
  readonly align: number;
  readonly isUserAligned: boolean;
  /** For each member. */
  readonly bitOffsets: readonly number[];
}

interface Placed {
  readonly bitOffset: number;
  /** The alignment, in bytes, that the member asks of the record. */
  readonly recordAlign: number;
}

export const roundUp = (value: number, unit: number): number => Math.ceil(value / unit) * unit;

/** `packed` overrules the type's alignment but not the member's own; `#pragma pack` overrules both. */
function placeOrdinary(member: MemberRequest, free: number, limit: number): Placed {
  const wanted = Math.max(member.isPacked ? 1 : member.extent.align, member.requestedAlign ?? 1);
  const align = Math.min(wanted, limit);
  return { bitOffset: roundUp(free, align * 8), recordAlign: align };
}

function placeBitField(member: MemberRequest, width: number, free: number, limit: number, target: Target): Placed {
  const { extent, isPacked, requestedAlign } = member;
  const countsForRecord = member.isNamed || target.recordLayout === 'aapcs64';
  if (width === 0) {
    // It closes the current unit, whatever the packing.
    const align = Math.max(extent.align, requestedAlign ?? 1);
    return { bitOffset: roundUp(free, align * 8), recordAlign: countsForRecord ? align : 1 };
  }

  // GCC treats one that is as wide as an integer type, and aligned for it, as an ordinary member of that type.
  const isWhole = target.compiler === 'gcc' && [8, 16, 32, 64, 128].includes(width) && free % width === 0 && !isPacked;
  const wholeAlign = isWhole ? (width === 64 ? target.scalars['long long']!.align : width / 8) : 0;
  const own = Math.min(Math.max(requestedAlign ?? 0, wholeAlign), limit);
  let bitOffset = own > 0 ? roundUp(free, own * 8) : free;

  const unit = extent.align * 8;
  const straddles = Math.ceil(((bitOffset % unit) + width) / unit) > Math.floor((extent.size * 8) / unit);
  if (straddles && !isWhole && !isPacked && limit === Infinity) bitOffset = roundUp(bitOffset, unit);

  const typeAlign = limit < Infinity ? Math.min(extent.align, limit) : isPacked ? 1 : extent.align;
  return { bitOffset, recordAlign: countsForRecord ? Math.max(own, typeAlign) : 1 };
}

export function placeMembers(record: RecordRequest, target: Target): Placement {
  const limit = record.packLimit ?? Infinity;
  let align = record.requestedAlign ?? 1;
  let end = 0;
  const bitOffsets = record.members.map((member) => {
    const free = record.isUnion ? 0 : end;
    const { bitOffset, recordAlign } =
      member.bitWidth === undefined
        ? placeOrdinary(member, free, limit)
        : placeBitField(member, member.bitWidth, free, limit, target);
    align = Math.max(align, recordAlign);
    end = Math.max(end, bitOffset + (member.bitWidth ?? member.extent.size * 8));
    return bitOffset;
  });
  const isUserAligned =
    record.requestedAlign !== undefined ||
    record.members.some(({ requestedAlign = 0, extent }) => requestedAlign >= extent.align || extent.isUserAligned);
  return { size: roundUp(end, align * 8) / 8, align, isUserAligned, bitOffsets };
}
