// The System V rules, which AAPCS64 and Apple share. A bit-field takes the next free bits, unless that would spread it
// over more units of its type than the type has; packing lifts that rule. GCC and Clang part ways only where a
// bit-field has an alignment of its own.
import { ordinaryAlign, placeWhole, roundUp, wholeWidthAlign } from './layout-request.js';
import type { MemberRequest, Rules } from './layout-request.js';
import type { Target } from './target.js';

type Position = readonly [bitOffset: number, align: number];

/** GCC counts a position from the start of the current `block` of bits, which shows if a type is aligned beyond that. */
function gccBitField(
  member: MemberRequest,
  width: number,
  free: number,
  limit: number,
  target: Target,
  block: number,
): Position {
  const { extent, isPacked, requestedAlign = 0 } = member;
  const wholeAlign = wholeWidthAlign(member, free, target);
  const own = Math.min(Math.max(requestedAlign, wholeAlign), limit);
  let bitOffset = own > 0 ? roundUp(free, own * 8) : free;

  const unit = extent.align * 8;
  const straddles = Math.ceil(((bitOffset % unit) + width) / unit) > Math.floor((extent.size * 8) / unit);
  const start = own * 8 >= block ? bitOffset : free - (free % block);
  if (straddles && !wholeAlign && !isPacked && limit === Infinity) bitOffset = start + roundUp(bitOffset - start, unit);

  const typeAlign = limit < Infinity ? Math.min(extent.align, limit) : isPacked ? 1 : extent.align;
  return [bitOffset, Math.max(own, typeAlign)];
}

function clangBitField(member: MemberRequest, width: number, free: number, limit: number): Position {
  const { extent, isPacked, requestedAlign = 0 } = member;
  const align = Math.min(Math.max(isPacked && limit === Infinity ? 0 : extent.align, requestedAlign), limit);
  if (limit === Infinity && align > 0 && (free % (align * 8)) + width > extent.size * 8) {
    return [roundUp(free, align * 8), align];
  }
  return [requestedAlign > 0 && requestedAlign <= limit ? roundUp(free, requestedAlign * 8) : free, align];
}

export const sysvRules: Rules = ({ packLimit, requestedAlign: recordAlign = 1 }, target) => {
  const limit = packLimit ?? Infinity;
  const block = Math.max(target.biggestAlignment, recordAlign) * 8;
  const bitField = target.compiler === 'gcc' ? gccBitField : clangBitField;
  return (member, taken) => {
    const { bitWidth, extent, requestedAlign = 1 } = member;
    if (bitWidth === undefined) return placeWhole(member, taken, ordinaryAlign(member, limit));
    // One of no width closes the current unit, whatever the packing.
    const closing = Math.max(extent.align, requestedAlign);
    const [bitOffset, align] =
      bitWidth === 0 ? [roundUp(taken, closing * 8), closing] : bitField(member, bitWidth, taken, limit, target, block);
    const countsForRecord = member.isNamed || target.recordLayout === 'aapcs64';
    return { bitOffset, end: bitOffset + bitWidth, recordAlign: countsForRecord ? align : 1 };
  };
};
