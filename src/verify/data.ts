// Reads a constant's bytes back into a value, in the shape of the one that the lock has, so that the two compare.
import type { LockedString, LockedValue } from '../lock/lock.js';
import type { LockTypes } from '../lock/resolve.js';
import type { LockedType } from '../lock/type-text.js';
import { numberText, stringOfUnits, unitsOf } from '../lock/values.js';
import type { Value } from '../model/expression.js';
import { precisionOf, roundRatio, scaled } from '../runtime/pure/floats.js';
import type { FloatFormat } from '../runtime/pure/scalars.js';
import type { Assembly, Data } from './assembly.js';

type Items = Extract<LockedValue, { items: unknown }>['items'];

const EXPONENT_BITS: Record<FloatFormat, number> = { binary16: 5, binary32: 8, binary64: 11, x87: 15, binary128: 15 };

/** IEEE 754, section 3.4. The x87's format alone stores the leading bit. */
function floatOf(bits: bigint, format: FloatFormat): Value {
  const [precision, exponentBits] = [precisionOf(format), EXPONENT_BITS[format]];
  const stored = format === 'x87' ? precision : precision - 1;
  const fraction = BigInt.asUintN(precision - 1, bits);
  const exponent = Number(BigInt.asUintN(exponentBits, bits >> BigInt(stored)));
  const sign = (bits >> BigInt(stored + exponentBits)) & 1n ? -1 : 1;
  if (exponent === 2 ** exponentBits - 1) return fraction ? NaN : sign * Infinity;
  const significand = exponent === 0 ? fraction : fraction | (1n << BigInt(precision - 1));
  if (significand === 0n) return sign * 0;
  const power = Math.max(exponent, 1) - (2 ** (exponentBits - 1) - 1) - (precision - 1);
  return roundRatio(scaled({ numerator: BigInt(sign) * significand, denominator: 1n }, power), format);
}

/** Zeros at the end count only as far as `like` has them: an array may be longer than its text. */
function stringIn(data: Data, start: number, end: number, like: LockedString): LockedString {
  const size = (like.wide ?? 8) / 8;
  const last = [...data.nonzero.keys()].findLast((at) => at >= start && at < end) ?? start - 1;
  const expected = unitsOf(like);
  const used = Math.ceil((last + 1 - start) / size);
  const length = used === expected.findLastIndex(Boolean) + 1 ? expected.length : used;
  const unitAt = (at: number): number => (at < end ? Number(data.unsigned(at, size)) : 0);
  return stringOfUnits(
    Array.from({ length }, (_, index) => unitAt(start + index * size)),
    like.wide,
  );
}

export class ValueReader {
  /** The bytes that are not zero, and that no part of the value has accounted for. */
  private readonly unread: Set<number>;

  constructor(
    private readonly data: Data,
    private readonly assembly: Assembly,
    private readonly types: LockTypes,
  ) {
    this.unread = new Set([...data.nonzero.keys(), ...data.addresses.keys()]);
  }

  whole(type: LockedType, like: LockedValue): LockedValue {
    const isArray = this.types.bare(type).kind === 'array';
    if (isArray && typeof like !== 'string' && ('text' in like || 'units' in like))
      return stringIn(this.data, 0, this.data.size, like);
    const value = this.value(type, 0, like);
    if (typeof value === 'string' || !('items' in value) || this.unread.size === 0) return value;
    return { items: [...value.items, { value: `more at byte ${[...this.unread][0]}` }] };
  }

  private take(offset: number, size: number): void {
    if (size > this.unread.size) {
      for (const at of this.unread) if (at >= offset && at < offset + size) this.unread.delete(at);
    } else for (let at = offset; at < offset + size; at++) this.unread.delete(at);
  }

  private number(type: LockedType, offset: number, bit = 0, width?: number): string {
    const scalar = this.types.arithmeticOf(type);
    const size = width === undefined ? Math.min(this.types.sizeOf(type) ?? 0, 16) : Math.ceil((bit + width) / 8);
    const bits = this.data.unsigned(offset, size) >> BigInt(bit);
    this.take(offset, size);
    if (this.data.addresses.has(offset)) return `the address of ${this.data.addresses.get(offset)}`;
    if (scalar?.kind === 'float') return numberText(floatOf(bits, scalar.format));
    return String((scalar?.isSigned ? BigInt.asIntN : BigInt.asUintN)(width ?? size * 8, bits));
  }

  private item(type: LockedType, offset: number, { at, value }: Items[number]): LockedValue {
    const [step] = at ?? [];
    if (typeof step === 'number' && 'of' in type)
      return this.value(type.of, offset + step * (this.types.sizeOf(type.of) ?? 0), value);
    const field = this.types.recordOf(type)?.fields?.find(({ name }) => name === step);
    if (!field) return 'nothing';
    const [of, start] = [this.types.parse(field.type), offset + field.offset];
    return field.width === undefined ? this.value(of, start, value) : this.number(of, start, field.bit, field.width);
  }

  private value(whole: LockedType, offset: number, like: LockedValue): LockedValue {
    const type = this.types.bare(whole);
    if (typeof like === 'string') return this.number(type, offset);
    if ('items' in like)
      return { items: like.items.map((item) => ({ ...item, value: this.item(type, offset, item) })) };
    const size = this.types.sizeOf(type) ?? this.data.size - offset;
    if ('re' in like) {
      const part = 'of' in type ? type.of : type;
      return { re: this.number(part, offset), im: this.number(part, offset + size / 2) };
    }
    this.take(offset, size);
    if (type.kind !== 'pointer') return stringIn(this.data, offset, offset + size, like);
    const literal = this.assembly.get(this.data.addresses.get(offset)!);
    return literal ? stringIn(literal, 0, literal.size, like) : this.number(type, offset);
  }
}
