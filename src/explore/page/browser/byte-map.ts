// A record drawn as rows of bytes, on a grid with a column for each bit. Members that overlap, as a union's do, go
// in lanes under one another. Where nothing starts or ends for several rows, one row stands for them all.
import { counted } from '../../../model/counted.js';
import type { LayoutRow, LayoutTable } from '../../details-data.js';
import { endBit, firstBit, isGap, ownRows } from '../../layout-rows.js';
import { rowLabel, rowOffset } from '../../wording.js';
import { h, isNarrow } from './dom.js';

interface Stretch {
  readonly row: LayoutRow;
  /** In bits. */
  readonly start: number;
  readonly end: number;
  readonly lane: number;
}

const HUES = 6;

/** Neighbours get different colours, and the table repeats them. */
export function colorClasses({ rows }: LayoutTable): Map<LayoutRow, string> {
  let fields = 0;
  return new Map(ownRows(rows).map((row) => [row, isGap(row) ? row.kind : `hue${fields++ % HUES}`]));
}

function stretchesOf({ rows }: LayoutTable): Stretch[] {
  const laneEnds: number[] = [];
  let lane = 0;
  return ownRows(rows).flatMap((row) => {
    const [start, end] = [firstBit(row), endBit(row)];
    if (start === end) return [];
    // What follows on from the member before it stays beside that.
    if (laneEnds[lane] !== start) lane = [...laneEnds, 0].findIndex((laneEnd) => laneEnd <= start);
    laneEnds[lane] = end;
    return { row, start, end, lane };
  });
}

function cellOf({ row, start, end, lane }: Stretch, from: number, width: number, color: string): HTMLElement {
  const name = isGap(row) ? row.kind : (row.name ?? '');
  const size = row.bits === undefined ? counted(row.size, 'byte') : counted(row.bits, 'bit');
  const title = `${rowLabel(row)}: ${size} at ${rowOffset(row)}`;
  const cell = h('div', { class: `cell ${color}${start < from ? ' continued' : ''}`, title }, h('span', {}, name));
  cell.style.gridArea = `${lane + 1} / ${Math.max(0, start - from) + 1} / auto / ${Math.min(width, end - from) + 1}`;
  return cell;
}

function mapRow(label: string, columns: number, cells: readonly HTMLElement[]): HTMLElement {
  const grid = h('div', { class: 'bytes' }, cells);
  grid.style.gridTemplateColumns = `repeat(${columns}, minmax(0, 1fr))`;
  return h('div', { class: 'map-row' }, h('span', { class: 'offset' }, label), grid);
}

export function byteMap(layout: LayoutTable, colors: ReadonlyMap<LayoutRow, string>): HTMLElement {
  const bytesPerRow = Math.min(layout.size, layout.size > 64 && !isNarrow.matches ? 16 : 8);
  const width = bytesPerRow * 8;
  const stretches = stretchesOf(layout);
  const edges = new Set(stretches.flatMap(({ start, end }) => [start, end - 1].map((bit) => Math.floor(bit / width))));
  const drawn = (index: number, label: string): HTMLElement => {
    const from = index * width;
    const within = stretches.filter(({ start, end }) => start < from + width && end > from);
    const row = mapRow(
      label,
      width,
      within.map((each) => cellOf(each, from, width, colors.get(each.row)!)),
    );
    row.classList.toggle(
      'overlaid',
      within.some(({ lane }) => lane !== within[0].lane),
    );
    return row;
  };

  const rows = [...edges]
    .sort((a, b) => a - b)
    .flatMap((index, at, all) => {
      const passed = at === 0 ? 0 : index - all[at - 1] - 1;
      const between = passed > 0 ? [drawn(index - 1, passed > 1 ? '⋮' : String((index - 1) * bytesPerRow))] : [];
      return [...between, drawn(index, String(index * bytesPerRow))];
    });
  const ticks = Array.from({ length: bytesPerRow }, (_, byte) => h('span', { class: 'tick' }, `+${byte}`));
  const label = 'Byte map. The table that follows has the same figures.';
  return h('div', { class: 'map', role: 'img', 'aria-label': label }, mapRow('', bytesPerRow, ticks), rows);
}
