// MSVC's layout, as Clang reproduces it. Bit-fields share units as in layout-ms-struct.ts. What sets it apart is that
// an alignment that was asked for is *required*: packing can't lower it, here or in any record that holds this one.
// An attribute can't lower an alignment either, and no record is empty.
import { share, unitOf, type Unit } from './layout-ms-struct.js';
import {
  type LayoutTarget,
  roundUp,
  type MemberRequest,
  type Placement,
  type RecordRequest,
} from './layout-request.js';

const EMPTY_RECORD_SIZE = 4;

function requiredOf({ extent, requestedAlign = 1, requiredWithin = 1 }: MemberRequest): number {
  return Math.max(requestedAlign, extent.isUserAligned ? extent.align : 1, requiredWithin);
}

export function placeLikeMsvc(record: RecordRequest, target: LayoutTarget): Placement {
  const { isUnion, packLimit } = record;
  // A limit beyond the size of a pointer is ignored.
  const limit = packLimit !== null && packLimit <= (target.arch === 'i686' ? 4 : 8) ? packLimit : Infinity;
  let [taken, align, requiredAlign] = [0, 1, record.requestedAlign ?? 1];
  let unit: Unit | undefined;

  const bitOffsets = record.members.map((member) => {
    const { bitWidth, extent, isPacked } = member;
    const previous = unit;
    const shared = isUnion ? undefined : share(previous, member, taken);
    if (shared !== undefined) return shared;
    unit = unitOf(member);
    if (bitWidth === 0 && !previous) return isUnion ? 0 : taken;

    const natural = isPacked ? 1 : Math.min(member.bareAlign, limit);
    const own = Math.max(natural, requiredOf(member));
    if (bitWidth === undefined) requiredAlign = Math.max(requiredAlign, requiredOf(member));
    if (bitWidth === undefined || !isUnion) align = Math.max(align, own);
    const bitOffset = isUnion ? 0 : roundUp(taken, own * 8);
    taken = Math.max(taken, bitOffset + (bitWidth === 0 && !isUnion ? 0 : extent.size * 8));
    return bitOffset;
  });

  align = Math.max(align, requiredAlign);
  const size = roundUp(taken / 8, align) || (requiredAlign >= EMPTY_RECORD_SIZE ? align : EMPTY_RECORD_SIZE);
  return { size, align, requiredAlign, isUserAligned: record.requestedAlign !== undefined, bitOffsets };
}
