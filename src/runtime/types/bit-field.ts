// Bit-fields. Bits count from the low end of the first byte, or from the high end in big-endian order.
// Only the bytes that a field overlaps are touched, since a packed record may end with them.
import type { Place } from '../memory/place.js';
import { getBits, setBits } from '../memory/words.js';
import type { IntegerType } from './integer.js';

export interface Bits {
  /** 0 to 7, within the field's first byte. */
  readonly bit: number;
  readonly width: number;
}

export class BitField {
  private readonly span: number;
  private readonly shift: number;
  /** Whether 32-bit arithmetic will do. */
  private readonly isSmall: boolean;

  constructor(
    private readonly type: IntegerType,
    private readonly bits: Bits,
  ) {
    this.span = Math.ceil((bits.bit + bits.width) / 8);
    this.shift = type.traits.littleEndian ? bits.bit : this.span * 8 - bits.bit - bits.width;
    this.isSmall = this.span <= 4 && bits.width < 32 && type.traits.littleEndian;
  }

  load(at: Place, offset: number): unknown {
    const { type, span, shift } = this;
    const { width } = this.bits;
    const view = at.open();
    const index = at.offset + offset;
    if (!this.isSmall) {
      const unit = getBits(view, index, span, type.traits.littleEndian);
      return type.wrap(BigInt.asUintN(width, unit >> BigInt(shift)), width);
    }
    let unit = 0;
    for (let i = 0; i < span; i++) unit |= view.getUint8(index + i) << (8 * i);
    const top = unit << (32 - shift - width);
    return type.lift(type.signed ? top >> (32 - width) : top >>> (32 - width));
  }

  store(at: Place, offset: number, value: unknown): void {
    const { width } = this.bits;
    const { littleEndian } = this.type.traits;
    const shift = BigInt(this.shift);
    const bits = BigInt.asUintN(width, BigInt(this.type.acceptBits(value, width))) << shift;
    const mask = BigInt.asUintN(width, -1n) << shift;
    const view = at.open();
    const unit = getBits(view, at.offset + offset, this.span, littleEndian);
    setBits(view, at.offset + offset, this.span, littleEndian, (unit & ~mask) | bits);
  }
}
