// MSVC's layout, as Clang reproduces it. Bit-fields share units as in layout-ms-struct.ts. What sets it apart is that
// an alignment that was asked for is *required*: packing can't lower it, here or in any record that holds this one.
// An attribute can't lower an alignment either, and no record is empty.
import { bare, type CType } from '../model/type.js';
import { memberExtent } from './layout-extent.js';
import { share, unitOf, type Unit } from './layout-ms-struct.js';
import { roundUp, type MemberRequest, type Placement, type RecordRequest } from './layout-request.js';
import type { Target } from './target.js';

const EMPTY_RECORD_SIZE = 4;

/** What the members of the record behind a type, or behind its elements, require. */
function requiredWithin(type: CType): number {
  const inner = bare(type);
  if (inner.kind === 'array') return requiredWithin(inner.of);
  return inner.kind === 'struct' || inner.kind === 'union' ? (inner.layout?.requiredAlign ?? 1) : 1;
}

function requiredOf({ type, extent, requestedAlign = 1 }: MemberRequest): number {
  return Math.max(requestedAlign, extent.isUserAligned ? extent.align : 1, requiredWithin(type));
}

export function placeLikeMsvc(record: RecordRequest, target: Target): Placement {
  const { isUnion, packLimit } = record;
  // A limit beyond the size of a pointer is ignored.
  const limit = packLimit !== null && packLimit <= target.pointer.size ? packLimit : Infinity;
  let [taken, align, requiredAlign] = [0, 1, record.requestedAlign ?? 1];
  let unit: Unit | undefined;

  const bitOffsets = record.members.map((member) => {
    const { bitWidth, extent, isPacked } = member;
    const previous = unit;
    const shared = isUnion ? undefined : share(previous, member, taken);
    if (shared !== undefined) return shared;
    unit = unitOf(member);
    if (bitWidth === 0 && !previous) return isUnion ? 0 : taken;

    const natural = isPacked ? 1 : Math.min(memberExtent(bare(member.type), target)!.align, limit);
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
