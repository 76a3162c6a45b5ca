// Reading and changing a scalar in one step, as C's other threads see it. A DataView may go byte by byte, so this goes
// through `Atomics`, which works on any buffer. All orders are sequentially consistent.
import type { Window } from '../host/address-space.js';
import { getBigInt64, narrowed, setInt64, toBigInt, toWord } from '../host/words.js';
import { keep, loadPointer, storePointer } from '../memory/keep.js';
import { objectPlace, type Place, windowFor } from '../memory/place.js';
import { placeAt } from '../memory/recent.js';
import type { CType, FloatType, IntegerType, PointerType } from '../types/c-type.js';
import { codecOf } from './codec.js';

/** An integer is a number if it is a safe one; a pointer is the place that it points to, and a record its own place. */
export type Datum = bigint | number | Place;

/** Typed as the widest, since `Atomics` takes each array with its own kind of number. */
type Units = BigInt64Array;

/** Signed, then unsigned, by size. */
const UNITS = [
  [Int8Array, Int16Array, Int32Array, BigInt64Array],
  [Uint8Array, Uint16Array, Uint32Array, BigUint64Array],
].flat() as (typeof BigInt64Array)[];

const kindOf = (size: number, signed: boolean): number => 31 - Math.clz32(size) + (signed ? 0 : 4);

/** The place in a window's `units` for an integer of this type, unless it is of an unusual kind. */
export const unitKind = (type: CType): number | undefined =>
  type.kind === 'integer' && type.size <= 8 && type.traits.littleEndian && type.traits.reads !== 'boolean'
    ? kindOf(type.size, type.signed)
    : undefined;

/** The array that has the object at `address` as an element, if there can be one. */
function unitsAt(window: Window, address: number, size: number, kind: number): Units | undefined {
  const offset = address - window.base;
  if (size > 8 || ((size | address | offset) & (size - 1)) !== 0) return undefined;
  const known = (window.units ??= []);
  if (offset < known[kind]?.length * size) return known[kind];
  const { buffer, byteLength } = window.view;
  return offset + size > byteLength
    ? undefined
    : (known[kind] = new UNITS[kind](buffer, 0, Math.floor(byteLength / size)));
}

/** An integer as `Atomics` takes it, in its own kind of number. */
export type Unit = readonly [units: Units, index: number];

/** Nothing if the object is of an unusual kind, or is not aligned. */
export function unitAt({ type, block, address }: Place): Unit | undefined {
  const kind = unitKind(type);
  if (kind === undefined) return undefined;
  const size = 1 << (kind % 4);
  const window = windowFor(block, address, size);
  const units = unitsAt(window, address, size, kind);
  return units && [units, (address - window.base) / size];
}

const scratch = new DataView(new ArrayBuffer(8));

export type Scalar = IntegerType | FloatType | PointerType;

const objectAt = (type: Scalar, { block, address, isConst }: Place): Place =>
  objectPlace(type, block, address, type.size, isConst);

/** `bits` are as `Atomics` gives them. */
function fromBits(type: Scalar, at: Place, bits: bigint | number): Datum {
  if (type.kind === 'integer') return typeof bits === 'number' ? bits : narrowed(bits);
  if (type.kind === 'pointer') {
    const word = typeof bits === 'number' ? bits : toWord(bits);
    const stored = loadPointer(objectAt(type, at), 0, type.target, type.toConst);
    return stored.word === word ? stored : placeAt(type.target, word, type.toConst);
  }
  setInt64(scratch, 0, bits);
  return type.size === 4 ? scratch.getFloat32(0, true) : scratch.getFloat64(0, true);
}

function toBits({ kind, size }: Scalar, datum: Datum): bigint {
  let bits = typeof datum === 'object' ? datum.word : datum;
  if (kind === 'float') {
    scratch[size === 4 ? 'setFloat32' : 'setFloat64'](0, Number(bits), true);
    bits = size === 4 ? scratch.getInt32(0, true) : getBigInt64(scratch, 0);
  }
  return size === 8 ? toBigInt(bits) : (bits as bigint);
}

type Change = (previous: Datum) => Datum | undefined;

/** For what no processor could change in one step. */
function changePlainly(type: Scalar, at: Place, change?: Change): Datum {
  const codec = codecOf(type.kind === 'integer' ? type.exact : type);
  const value = type.kind === 'pointer' ? loadPointer(at, 0, type.target, type.toConst) : (codec.load(at, 0) as number);
  const previous = type.kind === 'integer' ? narrowed(BigInt(value as number)) : value;
  const next = change?.(previous);
  if (next !== undefined) at.checkWritable();
  if (typeof next === 'object') storePointer(at, 0, next);
  else if (next !== undefined) codec.store(at, 0, next);
  return previous;
}

/**
 * Gives the value of the object that `at` leads to, and replaces it by what `change` makes of it, if that is anything. `change` runs
 * again whenever another thread has come between.
 */
export function changeShared(type: Scalar, at: Place, change?: Change): Datum {
  const { size } = type;
  const { block, address } = at;
  const isNative =
    type.kind === 'float' ? type.littleEndian && size >= 4 : type.kind !== 'integer' || type.traits.littleEndian;
  const window = windowFor(block, address, size);
  const units = isNative && unitsAt(window, address, size, kindOf(size, type.kind === 'integer' && type.signed));
  if (!units) return changePlainly(type, objectAt(type, at), change);
  for (const index = (address - window.base) / size; ;) {
    const seen = Atomics.load(units, index);
    const previous = fromBits(type, at, seen);
    const next = change?.(previous);
    if (next === undefined) return previous;
    at.checkWritable();
    if (Atomics.compareExchange(units, index, seen, toBits(type, next)) !== seen) continue;
    if (typeof next === 'object') keep(objectAt(type, at), 0, next);
    return previous;
  }
}

const fenced = new Int32Array(1);

/** One such step orders what comes before it, and a second what comes after. */
export function fence(): void {
  Atomics.add(fenced, 0, 0);
  Atomics.add(fenced, 0, 0);
}
