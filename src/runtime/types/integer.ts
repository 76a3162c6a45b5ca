// Integers, bool and enums. An n-bit integer takes any whole number from -2^(n-1) to 2^n-1, and wraps as C does.
import { type Carrier, integerCarrier } from '../abi/carriers.js';
import { describe, mismatch } from '../errors.js';
import type { Place } from '../memory/place.js';
import { getBits, setBits, setInt64, toBigInt } from '../memory/words.js';
import { isStandIn } from '../values/stand-in.js';
import { asParameter } from '../typings.js';
import { type Codec, NO_POINTERS } from './c-type.js';

export interface IntegerTraits {
  readonly spelling: string;
  readonly size: number;
  readonly align: number;
  readonly signed: boolean;
  readonly reads: 'boolean' | 'number' | 'bigint';
  /** Set on the two types that make up strings. */
  readonly character?: 'narrow' | 'wide';
  readonly littleEndian: boolean;
}

export class IntegerType implements Codec {
  readonly kind = 'integer';
  readonly pointers = NO_POINTERS;
  readonly spelling: string;
  readonly size: number;
  readonly align: number;
  readonly signed: boolean;
  readonly carrier: Carrier | undefined;
  /** The numbers that are accepted. */
  readonly least: number;
  readonly most: number;

  constructor(readonly traits: IntegerTraits) {
    ({ spelling: this.spelling, size: this.size, align: this.align, signed: this.signed } = traits);
    this.carrier = traits.littleEndian && this.size <= 8 ? integerCarrier(this.size, this.signed) : undefined;
    this.least = traits.reads === 'boolean' ? 0 : Math.max(-(2 ** (this.size * 8 - 1)), Number.MIN_SAFE_INTEGER);
    this.most = traits.reads === 'boolean' ? 1 : Math.min(2 ** (this.size * 8) - 1, Number.MAX_SAFE_INTEGER);
  }

  /** The same type without `asNumber`. */
  get exact(): IntegerType {
    return this.size > 4 && this.traits.reads === 'number'
      ? new IntegerType({ ...this.traits, reads: 'bigint' })
      : this;
  }

  /** The value, checked but not yet wrapped. It is a number for all but wide types. */
  accept(value: unknown): number | bigint {
    if (typeof value === 'number') {
      if (value >= this.least && value <= this.most && Math.floor(value) === value) return value;
    } else if (typeof value === 'bigint' && this.size === 8 && BigInt.asIntN(64, value) === value) {
      return value;
    }
    return this.acceptBits(value, this.size * 8);
  }

  acceptBits(value: unknown, width: number): number | bigint {
    if (isStandIn(value)) return this.acceptBits(value[asParameter], width);
    if (typeof value === 'boolean' && this.size <= 4) return Number(value);
    const expected = width === this.size * 8 ? this.spelling : `${this.spelling} : ${width}`;
    if (typeof value !== 'number' && typeof value !== 'bigint') throw mismatch(expected, value);
    const refuse = (why: string): Error => new RangeError(`expected ${expected}, got ${describe(value)}, ${why}`);
    if (typeof value === 'number' && !Number.isInteger(value)) throw refuse('which is not a whole number');
    const [least, limit] = this.traits.reads === 'boolean' ? [0, 2] : [-(2 ** (width - 1)), 2 ** width];
    if (value < least || value >= limit) throw refuse('which is out of range');
    if (this.size <= 4) return Number(value);
    if (typeof value === 'bigint') return BigInt.asIntN(this.size * 8, value);
    if (!Number.isSafeInteger(value)) throw refuse('which is not a safe integer; pass a bigint');
    return value;
  }

  /** The JavaScript value for an integer that is within the type's range. */
  lift(raw: number | bigint): boolean | number | bigint {
    const { reads } = this.traits;
    if (reads === 'bigint') return toBigInt(raw);
    if (reads === 'boolean') return Boolean(raw);
    if (this.size <= 4 || Number.isSafeInteger(Number(raw))) return Number(raw);
    throw new RangeError(`the ${this.spelling} ${raw} is too large to be read as a number`);
  }

  /** What C's conversion to this type makes of any integer. */
  wrap(value: bigint, width = this.size * 8): boolean | number | bigint {
    if (this.traits.reads === 'boolean') return value !== 0n;
    return this.lift(this.signed ? BigInt.asIntN(width, value) : BigInt.asUintN(width, value));
  }

  load(at: Place, offset: number): boolean | number | bigint {
    const view = at.open();
    const index = at.offset + offset;
    const { signed, littleEndian } = this.traits;
    switch (this.size) {
      case 4:
        return signed ? view.getInt32(index, littleEndian) : view.getUint32(index, littleEndian);
      case 8:
        return this.lift(signed ? view.getBigInt64(index, littleEndian) : view.getBigUint64(index, littleEndian));
      case 2:
        return signed ? view.getInt16(index, littleEndian) : view.getUint16(index, littleEndian);
      case 1:
        return this.lift(signed ? view.getInt8(index) : view.getUint8(index));
      default:
        return this.wrap(getBits(view, index, this.size, littleEndian));
    }
  }

  store(at: Place, offset: number, value: unknown): void {
    const raw = this.accept(value);
    const view = at.open();
    const index = at.offset + offset;
    const { littleEndian } = this.traits;
    if (this.size === 4) view.setInt32(index, raw as number, littleEndian);
    else if (this.size === 8 && littleEndian) setInt64(view, index, raw);
    else if (this.size === 2) view.setInt16(index, raw as number, littleEndian);
    else if (this.size === 1) view.setInt8(index, raw as number);
    else setBits(view, index, this.size, littleEndian, BigInt(raw));
  }
}
