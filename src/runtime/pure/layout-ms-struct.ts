// Microsoft's bit-fields as GCC and Clang imitate them: under `ms_struct`, and on mingw always. A bit-field opens a
// unit of its type's whole size, which only bit-fields of that same size may share. One of no width closes the unit,
// and is passed over if none is open. The two imitations differ, from each other and from layout-msvc.ts, in unions
// and under packing.
import { blockSize, ordinaryAlign, placeWhole, roundUp, roundUpInBlock, wholeWidthAlign } from './layout-request.js';
import type { MemberRequest, Placed, Rules } from './layout-request.js';

/** The bit-fields that were placed last: the size of their type, and how many bits of the unit are left. */
export interface Unit {
  readonly size: number;
  left: number;
}

/** Places a bit-field in the open unit, which ends at `taken`, if it may go there. */
export function share(unit: Unit | undefined, member: MemberRequest, taken: number): number | undefined {
  const { bitWidth, extent } = member;
  if (!bitWidth || unit?.size !== extent.size || bitWidth > unit.left) return undefined;
  unit.left -= bitWidth;
  return taken - unit.left - bitWidth;
}

export function unitOf({ bitWidth, extent: { size } }: MemberRequest): Unit | undefined {
  return bitWidth ? { size, left: size * 8 - bitWidth } : undefined;
}

export const gccMsRules: Rules = (record, target) => {
  const { isUnion, packLimit } = record;
  const limit = packLimit ?? Infinity;
  let unit: Unit | undefined;

  return (member, taken): Placed => {
    const { bitWidth, extent, isPacked, requestedAlign = 0 } = member;
    const typeAlign = extent.preferredAlign ?? extent.align;
    const previous = unit;
    const free = taken - (previous?.left ?? 0);
    const own =
      bitWidth === undefined
        ? ordinaryAlign(member, limit)
        : Math.min(Math.max(requestedAlign, wholeWidthAlign(member, free, target), 1), limit);
    const counts = bitWidth === 0 ? previous !== undefined : !isPacked;
    const recordAlign = counts ? Math.min(Math.max(typeAlign, own), limit) : bitWidth === undefined ? own : 1;
    if (isUnion) return { bitOffset: 0, end: bitWidth ?? extent.size * 8, recordAlign };

    const shared = share(previous, member, taken);
    if (shared !== undefined) return { bitOffset: shared, end: taken, recordAlign };
    unit = unitOf(member);

    // GCC asks whether the member needs aligning before it has skipped the rest of the unit.
    let bitOffset = free % (own * 8) === 0 ? taken : roundUp(taken, own * 8);
    const startsRun = bitWidth === undefined || (previous ? previous.size !== extent.size : bitWidth > 0);
    const from = previous || own >= blockSize(record, target) ? bitOffset : taken;
    if (startsRun)
      bitOffset = roundUpInBlock(bitOffset, from, Math.min(isPacked ? 1 : typeAlign, limit), record, target);
    return { bitOffset, end: bitOffset + (bitWidth === 0 ? 0 : extent.size * 8), recordAlign };
  };
};

/** Clang aligns an arithmetic member, or an array of such, to its size, even where a typedef asks for less. */
const leastAlign = ({ numberSize = 1 }: MemberRequest): number =>
  Number.isInteger(Math.log2(numberSize)) ? numberSize : 1;

export const clangMsRules: Rules = ({ isUnion, packLimit }) => {
  const limit = packLimit ?? Infinity;
  let unit: Unit | undefined;

  return (member, taken): Placed => {
    const { bitWidth, extent, requestedAlign = 1 } = member;
    const previous = unit;
    if (bitWidth === undefined) {
      unit = undefined;
      const typeAlign = Math.max(extent.align, leastAlign(member));
      return placeWhole(member, taken, ordinaryAlign(member, limit, typeAlign));
    }
    if (isUnion) return { bitOffset: 0, end: bitWidth > 0 ? extent.size * 8 : 8, recordAlign: 1 };

    const wanted = Math.max(bitWidth > 0 || previous ? extent.size : 1, requestedAlign);
    const align = bitWidth > 0 ? Math.min(wanted, limit) : wanted;
    const shared = share(previous, member, taken);
    if (shared !== undefined) return { bitOffset: shared, end: taken, recordAlign: align };
    unit = unitOf(member);
    if (bitWidth > 0) return placeWhole(member, taken, align);
    // After a packed unit of its own size, it counts from the last bit in use, and so may give bytes back.
    const bitOffset = roundUp(previous?.size === extent.size ? taken - previous.left : taken, align * 8);
    return { bitOffset, end: bitOffset, recordAlign: align };
  };
};
