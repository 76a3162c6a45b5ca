// Real and complex floating types. Whatever their precision, they read as numbers.
import { type Carrier, DOUBLE, FLOAT } from '../abi/carriers.js';
import { mismatch } from '../errors.js';
import type { Place } from '../memory/place.js';
import { getBits, setBits } from '../memory/words.js';
import { asParameter, type Complex } from '../typings.js';
import { isStandIn } from '../values/stand-in.js';
import { type Codec, NO_POINTERS } from './c-type.js';
import { bytesIn, decodeFloat, encodeFloat, type FloatFormat } from './float-formats.js';

export class FloatType implements Codec {
  readonly kind = 'float';
  readonly pointers = NO_POINTERS;
  readonly carrier: Carrier | undefined;

  constructor(
    readonly spelling: string,
    readonly format: FloatFormat,
    readonly size: number,
    readonly align: number,
    readonly littleEndian = true,
  ) {
    if (littleEndian) this.carrier = format === 'binary64' ? DOUBLE : format === 'binary32' ? FLOAT : undefined;
  }

  accept(value: unknown): number {
    if (typeof value === 'number') return value;
    if (isStandIn(value)) return this.accept(value[asParameter]);
    throw mismatch(this.spelling, value);
  }

  lift(raw: number | bigint): number {
    return raw as number;
  }

  load(at: Place, offset: number): number {
    const { format, littleEndian } = this;
    if (format === 'binary64') return at.open().getFloat64(at.offset + offset, littleEndian);
    if (format === 'binary32') return at.open().getFloat32(at.offset + offset, littleEndian);
    return decodeFloat(getBits(at.open(), at.offset + offset, bytesIn(format), littleEndian), format);
  }

  store(at: Place, offset: number, value: unknown): void {
    const { format, littleEndian } = this;
    const number = this.accept(value);
    if (format === 'binary64') at.open().setFloat64(at.offset + offset, number, littleEndian);
    else if (format === 'binary32') at.open().setFloat32(at.offset + offset, number, littleEndian);
    else setBits(at.open(), at.offset + offset, bytesIn(format), littleEndian, encodeFloat(number, format));
  }
}

export class ComplexType implements Codec {
  readonly kind = 'complex';
  readonly pointers = NO_POINTERS;
  declare readonly carrier: undefined;
  readonly spelling: string;
  readonly size: number;
  readonly align: number;

  constructor(readonly part: FloatType) {
    this.spelling = `${part.spelling} _Complex`;
    this.size = 2 * part.size;
    this.align = part.align;
  }

  load(at: Place, offset: number): Complex {
    return { re: this.part.load(at, offset), im: this.part.load(at, offset + this.part.size) };
  }

  store(at: Place, offset: number, value: unknown): void {
    const { re, im } = (value ?? {}) as Partial<Complex>;
    if (typeof re !== 'number' || typeof im !== 'number') throw mismatch(`${this.spelling} as { re, im }`, value);
    this.part.store(at, offset, re);
    this.part.store(at, offset + this.part.size, im);
  }
}
