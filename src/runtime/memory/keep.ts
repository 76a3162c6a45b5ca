// Whatever is stored in a pointer lives as long as the memory that holds the pointer. Each block has a
// table from the address of a slot to the place that was stored there, and copying an object copies its
// entries. A borrowed block's table goes with its buffer. Nobody tells us when C frees foreign memory,
// so those entries last until the slot is overwritten, or its owner is disposed.
import { shared } from '../shared.js';
import type { Block } from './block.js';
import type { Place } from './place.js';
import { moveMemory } from './windows.js';

type Table = Map<number, Place>;

const foreignTable = shared('kept by C', (): Table => new Map());
const bufferTables = shared('kept by buffers', () => new WeakMap<ArrayBufferLike, Table>());

export function tableOf(block: Block): Table | undefined {
  if (block.isForeign) return foreignTable;
  return block.source === undefined ? block.kept : bufferTables.get(block.source.buffer);
}

function newTable(block: Block): Table {
  const table: Table = new Map();
  if (block.source === undefined) block.kept = table;
  else bufferTables.set(block.source.buffer, table);
  return table;
}

function needsKeeping({ block }: Place): boolean {
  return !block.isForeign || block.owner !== undefined || block.script !== undefined;
}

/** Records what the pointer at `slot` now holds. */
export function keep(holder: Block, slot: number, target: Place | undefined): void {
  const table = tableOf(holder);
  const replaced = table?.get(slot)?.block.script;
  if (replaced) replaced.holders--;
  if (target === undefined || (holder.isForeign && !needsKeeping(target))) return void table?.delete(slot);
  if (target.block.script) target.block.script.holders++;
  holder.owner?.slots.add(slot);
  (table ?? newTable(holder)).set(slot, target);
}

/** The block that the pointer at `slot` points into, if it is still the one that was stored. C may have moved on. */
export function keptBlock(holder: Block, slot: number, address: number): Block | undefined {
  const target = tableOf(holder)?.get(slot);
  return target && (target.address === address || target.block.contains(address)) ? target.block : undefined;
}

/** What the pointers of an object keep alive. */
export function keptBy({ block, address, type }: Place): Place[] {
  const table = tableOf(block);
  return table?.size ? type.pointers.flatMap((offset) => table.get(address + offset) ?? []) : [];
}

/** The offsets of the entries within a range, by whichever is shorter to walk. */
function offsetsIn(table: Table | undefined, address: number, size: number): number[] {
  if (!table?.size) return [];
  if (table.size > size) return [...Array(size).keys()].filter((offset) => table.has(address + offset));
  return [...table.keys()].map((slot) => slot - address).filter((offset) => offset >= 0 && offset < size);
}

/** Copies bytes, and with them the duty to keep their pointers' targets alive. The ranges may overlap. */
export function copyMemory(to: Place, from: Place, size: number, pointers?: readonly number[]): void {
  to.block.check();
  from.block.check();
  moveMemory(to.address, from.address, size);
  const [source, destination] = [tableOf(from.block), tableOf(to.block)];
  if (!source?.size && !destination?.size) return;
  const offsets = pointers ?? [...offsetsIn(source, from.address, size), ...offsetsIn(destination, to.address, size)];
  const targets = offsets.map((offset) => source?.get(from.address + offset));
  offsets.forEach((offset, i) => keep(to.block, to.address + offset, targets[i]));
}
