// Reading and changing a scalar in one step, as C's other threads see it. A DataView may go byte by byte, so this goes
// through `Atomics`, which works on any buffer. All orders are sequentially consistent.
import type { Window } from '../host/address-space.js';
import { host } from '../host/platform.js';
import { getBigInt64, setInt64, toBigInt, toWord } from '../host/words.js';
import type { Block } from '../memory/block.js';
import { keep, loadPointer, pointerFrom, storePointer } from '../memory/keep.js';
import { objectPlace, type Place, windowFor } from '../memory/place.js';
import type { CType, FloatType, IntegerType, PointerType } from '../types/c-type.js';
import { codecOf } from './codec.js';

/** A pointer is the place that it points to, and a record its own place. */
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

/** The same for a pointer. */
export const POINTER_UNITS: number = kindOf(host.pointerSize, false);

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

type Scalar = IntegerType | FloatType | PointerType;

/** Reads and changes the objects of one type. An integer comes as a number up to 32 bits, and as a bigint beyond. */
export interface Shared {
  load(block: Block, address: number): Datum;
  store(block: Block, address: number, value: Datum): void;
  /**
   * Replaces the value by what `change` makes of it, if that is anything, and gives the new value or the previous one. `change` runs
   * again whenever another thread has come between.
   */
  update(
    block: Block,
    address: number,
    change: (previous: Datum) => Datum | undefined,
    yieldsPrevious?: boolean,
  ): Datum;
}

/** For an object that no other thread can use, and for what no processor could change in one step. */
function plainAccess(type: Scalar): Shared {
  const [{ size }, codec] = [type, codecOf(type.kind === 'integer' ? type.exact : type)];
  const pointer = type.kind === 'pointer' ? type : undefined;
  function load(block: Block, address: number): Datum {
    if (pointer) return loadPointer(objectPlace(type, block, address, size, false), 0, pointer.target, pointer.toConst);
    const value = codec.follow(block, address, false);
    return typeof value === 'bigint' ? value : Number(value);
  }
  function store(block: Block, address: number, value: Datum): void {
    const at = objectPlace(type, block, address, size, false);
    if (typeof value === 'object') storePointer(at, 0, value);
    else codec.store(at, 0, value);
  }
  return {
    load,
    store,
    update(block, address, change, yieldsPrevious) {
      const previous = load(block, address);
      const next = change(previous);
      if (next !== undefined) store(block, address, next);
      return yieldsPrevious ? previous : (next ?? previous);
    },
  };
}

type Bits = bigint | number;

/** From the bits of an object, as `Atomics` gives them, to its value. */
function decoder(type: Scalar): (bits: Bits, block: Block, address: number) => Datum {
  const { size } = type;
  if (type.kind === 'integer') return (bits) => bits;
  if (type.kind === 'float')
    return (bits) => {
      setInt64(scratch, 0, bits);
      return size === 4 ? scratch.getFloat32(0, true) : scratch.getFloat64(0, true);
    };
  const { target, toConst } = type;
  return (bits, block, address) =>
    pointerFrom(block, address, typeof bits === 'number' ? bits : toWord(bits), target, toConst);
}

function toBits({ kind, size }: Scalar, datum: Datum): bigint {
  let bits = typeof datum === 'object' ? datum.word : datum;
  if (kind === 'float') {
    scratch[size === 4 ? 'setFloat32' : 'setFloat64'](0, Number(bits), true);
    bits = size === 4 ? scratch.getInt32(0, true) : getBigInt64(scratch, 0);
  }
  return size === 8 ? toBigInt(bits) : (bits as bigint);
}

/** No other thread can know of an object that JavaScript made, and whose address it has not given away. */
export const isPrivate = ({ region, source, allocation }: Block): boolean =>
  region !== undefined && source === undefined && !allocation.isRecent && !allocation.wasRecent;

export function sharedAccess(type: Scalar): Shared {
  const [{ size }, plain, decode] = [type, plainAccess(type), decoder(type)];
  const isNative =
    type.kind === 'float' ? type.littleEndian && size >= 4 : type.kind === 'pointer' || type.traits.littleEndian;
  if (!isNative) return plain;
  const kind = kindOf(size, type.kind === 'integer' && type.signed);
  return {
    load(block, address) {
      const window = windowFor(block, address, size);
      const units = unitsAt(window, address, size, kind);
      if (units === undefined) return plain.load(block, address);
      return decode(Atomics.load(units, (address - window.base) / size), block, address);
    },
    store(block, address, value) {
      if (isPrivate(block)) return plain.store(block, address, value);
      const window = windowFor(block, address, size);
      const units = unitsAt(window, address, size, kind);
      if (units === undefined) return plain.store(block, address, value);
      if (typeof value === 'object') keep(objectPlace(type, block, address, size, false), 0, value);
      Atomics.store(units, (address - window.base) / size, toBits(type, value));
    },
    update(block, address, change, yieldsPrevious) {
      if (isPrivate(block)) return plain.update(block, address, change, yieldsPrevious);
      const window = windowFor(block, address, size);
      const units = unitsAt(window, address, size, kind);
      if (units === undefined) return plain.update(block, address, change, yieldsPrevious);
      for (const index = (address - window.base) / size; ;) {
        const seen = Atomics.load(units, index);
        const previous = decode(seen, block, address);
        const next = change(previous);
        if (next === undefined) return previous;
        if (Atomics.compareExchange(units, index, seen, toBits(type, next)) !== seen) continue;
        if (typeof next === 'object') keep(objectPlace(type, block, address, size, false), 0, next);
        return yieldsPrevious ? previous : next;
      }
    },
  };
}

const fenced = new Int32Array(1);

/** One such step orders what comes before it, and a second what comes after. */
export function fence(): void {
  Atomics.add(fenced, 0, 0);
  Atomics.add(fenced, 0, 0);
}
