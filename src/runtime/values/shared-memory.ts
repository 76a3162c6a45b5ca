// Reading and changing a scalar in one step, as C's other threads see it. A DataView may go byte by byte, so this goes
// through `Atomics`, which works on any buffer. All orders are sequentially consistent.
import { toWord } from '../host/words.js';
import { keep, loadPointer, storePointer } from '../memory/keep.js';
import type { Place } from '../memory/place.js';
import { placeAt } from '../memory/recent.js';
import { cached } from '../shared.js';
import { codecOf } from './codec.js';

/** An integer is a bigint; a pointer is the place that it points to, and a record its own place. */
export type Datum = bigint | number | Place;

const UNITS = { 1: Int8Array, 2: Int16Array, 4: Int32Array, 8: BigInt64Array };
const unitsByView = new WeakMap<DataView, BigInt64Array[]>();

/** The array that has the object as an element. Typed as the widest, since `Atomics` takes each with its own kind of number. */
function unitsAt(at: Place, size: number): BigInt64Array | undefined {
  const view = at.open();
  const Units = UNITS[size as 8];
  if (!Units || at.offset % size !== 0 || at.address % size !== 0) return undefined;
  if (at.offset + size > view.byteLength) return undefined;
  const known = cached(unitsByView, view, () => []);
  if (!(at.offset < known[size]?.byteLength))
    known[size] = new Units(view.buffer, 0, Math.floor(view.byteLength / size));
  return known[size];
}

const scratch = new DataView(new ArrayBuffer(8));

function fromBits(at: Place, bits: bigint): Datum {
  const { type } = at;
  if (type.kind === 'integer') return type.signed ? bits : BigInt.asUintN(8 * type.size, bits);
  if (type.kind === 'pointer') {
    const [word, stored] = [toWord(BigInt.asUintN(8 * type.size, bits)), loadPointer(at, 0, type.target, type.toConst)];
    return stored.word === word ? stored : placeAt(type.target, word, type.toConst);
  }
  scratch.setBigInt64(0, bits, true);
  return type.size === 4 ? scratch.getFloat32(0, true) : scratch.getFloat64(0, true);
}

function toBits(datum: Datum, size: number): bigint {
  if (typeof datum !== 'number') return typeof datum === 'bigint' ? datum : BigInt(datum.word);
  scratch[size === 4 ? 'setFloat32' : 'setFloat64'](0, datum, true);
  return scratch.getBigInt64(0, true);
}

export type Change = (previous: Datum) => Datum | undefined;

/** For what no processor could change in one step. */
function changePlainly(at: Place, change?: Change): Datum {
  const { type } = at;
  const codec = codecOf(type.kind === 'integer' ? type.exact : type);
  const value = type.kind === 'pointer' ? loadPointer(at, 0, type.target, type.toConst) : (codec.load(at, 0) as number);
  const previous = type.kind === 'integer' ? BigInt(value as number) : value;
  const next = change?.(previous);
  if (typeof next === 'object') storePointer(at, 0, next);
  else if (next !== undefined) codec.store(at, 0, next);
  return previous;
}

/**
 * Gives the value of an integer, a floating number or a pointer, and replaces it by what `change` makes of it, if that is
 * anything. `change` runs again whenever another thread has come between.
 */
export function changeShared(at: Place, change?: Change): Datum {
  const { type } = at;
  const { size } = type;
  const isNative =
    type.kind === 'float' ? type.littleEndian && size >= 4 : type.kind !== 'integer' || type.traits.littleEndian;
  const units = isNative ? unitsAt(at, size) : undefined;
  if (!units) return changePlainly(at, change);
  const unit = (bits: bigint): bigint => (size === 8 ? bits : (Number(BigInt.asIntN(32, bits)) as never));
  for (const index = at.offset / size; ;) {
    const seen = Atomics.load(units, index);
    const previous = fromBits(at, BigInt(seen));
    const next = change?.(previous);
    if (next === undefined) return previous;
    at.checkWritable();
    if (Atomics.compareExchange(units, index, seen, unit(toBits(next, size))) !== seen) continue;
    if (typeof next === 'object') keep(at, 0, next);
    return previous;
  }
}

const fenced = new Int32Array(1);

/** One such step orders what comes before it, and a second what comes after. */
export function fence(): void {
  Atomics.add(fenced, 0, 0);
  Atomics.add(fenced, 0, 0);
}
