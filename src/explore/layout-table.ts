// A record's layout in the manner of pahole: each member in order, with the gaps between them as rows of their own.
// Positions are reckoned in bits, so that a bit-field and the hole after it need no rules of their own.
import type { Field, RecordType } from '../model/declaration.js';
import { spellField } from '../model/spell.js';
import { memberExtent, standardAlign } from '../target/layout-extent.js';
import type { Target } from '../target/target.js';
import { nestedRecord } from './c-text.js';
import type { LayoutRow, LayoutTable } from './details-data.js';
import { endBit, firstBit, isGap, ownRows } from './layout-rows.js';

/** A gap that starts inside a byte is two rows: the rest of that byte, and then whole bytes. */
function gapRows(kind: 'hole' | 'padding', from: number, to: number, depth: number): LayoutRow[] {
  if (from >= to) return [];
  const [offset, bit] = [Math.floor(from / 8), from % 8];
  const bytes = bit === 0 ? Math.floor((to - from) / 8) : 0;
  if (bytes > 0) return [{ kind, depth, offset, size: bytes }, ...gapRows(kind, from + bytes * 8, to, depth)];
  const bits = Math.min(to - from, 8 - bit);
  return [{ kind, depth, offset, size: 1, bit, bits }, ...gapRows(kind, from + bits, to, depth)];
}

function memberRow(member: Field, base: number, depth: number, target: Target): LayoutRow {
  const { name, type, bits, comment } = member;
  return {
    kind: nestedRecord(member) ? 'nested' : 'field',
    depth,
    name: name ?? undefined,
    declaration: spellField(member),
    offset: base + member.offset,
    size: bits ? Math.ceil((bits.bit + bits.width) / 8) : (memberExtent(type, target)?.size ?? 0),
    ...(bits && { bit: bits.bit, bits: bits.width }),
    comment: comment || undefined,
  };
}

function rowsOf({ layout }: RecordType, base: number, depth: number, target: Target): LayoutRow[] {
  let end = base * 8;
  const rows = layout!.members.flatMap((member) => {
    // It only moves the next member, which shows as a hole.
    if (member.bits?.width === 0) return [];
    const row = memberRow(member, base, depth, target);
    const hole = gapRows('hole', end, firstBit(row), depth);
    const inner = nestedRecord(member);
    end = Math.max(end, endBit(row));
    return [...hole, row, ...(inner ? rowsOf(inner, row.offset, depth + 1, target) : [])];
  });
  return [...rows, ...gapRows('padding', end, (base + layout!.size) * 8, depth)];
}

/** Undefined for an incomplete record. */
export function layoutTable(record: RecordType, target: Target): LayoutTable | undefined {
  const { layout } = record;
  if (!layout) return undefined;
  const rows = rowsOf(record, 0, 0, target);

  // Members overlap in a union, so only what none of them covers is unused.
  let [end, holeBits] = [0, 0];
  for (const row of ownRows(rows)
    .filter((each) => !isGap(each))
    .sort((a, b) => firstBit(a) - firstBit(b))) {
    holeBits += Math.max(0, firstBit(row) - end);
    end = Math.max(end, endBit(row));
  }
  return {
    size: layout.size,
    align: standardAlign(layout, target),
    holeBits,
    paddingBits: layout.size * 8 - end,
    rows,
  };
}
