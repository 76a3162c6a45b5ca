// Questions about the rows of a layout table. The page's script includes this file, so it imports only types.
import type { LayoutRow } from './details-data.js';

export const isGap = ({ kind }: LayoutRow): boolean => kind === 'hole' || kind === 'padding';

export const firstBit = ({ offset, bit = 0 }: LayoutRow): number => offset * 8 + bit;

export const endBit = (row: LayoutRow): number => firstBit(row) + (row.bits ?? row.size * 8);

/** The record's own fields and gaps: an anonymous member is taken apart, and a named one counts as a whole. */
export function ownRows(rows: readonly LayoutRow[]): LayoutRow[] {
  let deepest = Infinity;
  return rows.filter(({ kind, name, depth }) => {
    if (depth > deepest) return false;
    deepest = kind === 'nested' && name !== undefined ? depth : Infinity;
    return kind !== 'nested' || name !== undefined;
  });
}
