// The System V rules, which AAPCS64 and Apple share. A bit-field takes the next free bits, unless that would spread it
// over more units of its type than the type has; packing lifts that rule. GCC and Clang part ways only where a
// bit-field has an alignment of its own.
import { blockSize, ordinaryAlign, placeWhole, roundUp, roundUpInBlock, wholeWidthAlign } from './layout-request.js';
import type { LayoutTarget, MemberRequest, RecordRequest, Rules } from './layout-request.js';

type Position = readonly [bitOffset: number, align: number];

function gccBitField(
  member: MemberRequest,
  width: number,
  free: number,
  record: RecordRequest,
  target: LayoutTarget,
): Position {
  const limit = record.packLimit ?? Infinity;
  const { extent, isPacked, requestedAlign = 0 } = member;
  const wholeAlign = wholeWidthAlign(member, free, target);
  const own = Math.min(Math.max(requestedAlign, wholeAlign), limit);
  let bitOffset = own > 0 ? roundUp(free, own * 8) : free;

  const unit = extent.align * 8;
  const straddles = Math.ceil(((bitOffset % unit) + width) / unit) > Math.floor((extent.size * 8) / unit);
  if (straddles && !wholeAlign && !isPacked && limit === Infinity) {
    bitOffset = roundUpInBlock(
      bitOffset,
      own < blockSize(record, target) ? free : bitOffset,
      extent.align,
      record,
      target,
    );
  }

  const typeAlign = limit < Infinity ? Math.min(extent.align, limit) : isPacked ? 1 : extent.align;
  return [bitOffset, Math.max(own, typeAlign)];
}

function clangBitField(member: MemberRequest, width: number, free: number, record: RecordRequest): Position {
  const limit = record.packLimit ?? Infinity;
  const { extent, isPacked, requestedAlign = 0 } = member;
  const align = Math.min(Math.max(isPacked && limit === Infinity ? 0 : extent.align, requestedAlign), limit);
  if (limit === Infinity && align > 0 && (free % (align * 8)) + width > extent.size * 8) {
    return [roundUp(free, align * 8), align];
  }
  return [requestedAlign > 0 && requestedAlign <= limit ? roundUp(free, requestedAlign * 8) : free, align];
}

export const sysvRules: Rules = (record, target) => {
  const limit = record.packLimit ?? Infinity;
  const bitField = target.compiler === 'gcc' ? gccBitField : clangBitField;
  return (member, taken) => {
    const { bitWidth, extent, requestedAlign = 1 } = member;
    if (bitWidth === undefined) return placeWhole(member, taken, ordinaryAlign(member, limit));
    // One of no width closes the current unit, whatever the packing.
    const closing = Math.max(extent.align, requestedAlign);
    const [bitOffset, align] =
      bitWidth === 0 ? [roundUp(taken, closing * 8), closing] : bitField(member, bitWidth, taken, record, target);
    const countsForRecord = member.isNamed || target.recordLayout === 'aapcs64';
    return { bitOffset, end: bitOffset + bitWidth, recordAlign: countsForRecord ? align : 1 };
  };
};
