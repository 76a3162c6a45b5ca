// Floating values, rounded exactly as each format does. A literal goes straight from its digits to its own
// format, because going through `double` would round a `float` twice and lose a `long double`'s range.
import type { FloatFormat, Ratio, Value } from './scalars.js';

export const FORMATS: Record<FloatFormat, { readonly precision: number; readonly maxExponent: number }> = {
  binary16: { precision: 11, maxExponent: 15 },
  binary32: { precision: 24, maxExponent: 127 },
  binary64: { precision: 53, maxExponent: 1023 },
  x87: { precision: 64, maxExponent: 16383 },
  binary128: { precision: 113, maxExponent: 16383 },
};

export const precisionOf = (format: FloatFormat): number => FORMATS[format].precision;

export const bitLength = (value: bigint): number => (value === 0n ? 0 : value.toString(2).length);

/** `ratio` times two to the `exponent`. */
export function scaled({ numerator, denominator }: Ratio, exponent: number): Ratio {
  if (exponent >= 0) return { numerator: numerator << BigInt(exponent), denominator };
  return { numerator, denominator: denominator << BigInt(-exponent) };
}

/** To nearest, ties to even. */
export function roundRatio({ numerator, denominator }: Ratio, format: FloatFormat): number | Ratio {
  if (numerator === 0n) return 0;
  const { precision, maxExponent } = FORMATS[format];
  const sign = numerator < 0n !== denominator < 0n ? -1 : 1;
  const size = {
    numerator: numerator < 0n ? -numerator : numerator,
    denominator: denominator < 0n ? -denominator : denominator,
  };

  let exponent = bitLength(size.numerator) - bitLength(size.denominator);
  const leading = scaled(size, -exponent);
  if (leading.numerator < leading.denominator) exponent--;
  const quantum = Math.max(exponent, 1 - maxExponent) - (precision - 1);

  const units = scaled(size, -quantum);
  let significand = units.numerator / units.denominator;
  const twiceRest = (units.numerator % units.denominator) * 2n;
  if (twiceRest > units.denominator || (twiceRest === units.denominator && significand & 1n)) significand++;

  if (significand === 0n) return sign * 0;
  if (bitLength(significand) + quantum - 1 > maxExponent) return sign * Infinity;
  if (precision <= 53) return sign * Number(significand) * 2 ** quantum;
  return scaled({ numerator: BigInt(sign) * significand, denominator: 1n }, quantum);
}

/** The exact value; undefined for a floating zero, an infinity or NaN. */
export function asRatio(value: Value): Ratio | undefined {
  if (typeof value === 'bigint') return { numerator: value, denominator: 1n };
  if (typeof value !== 'number') return value;
  if (value === 0 || !Number.isFinite(value)) return undefined;
  let exponent = 0;
  for (; !Number.isInteger(value); exponent--) value *= 2;
  return scaled({ numerator: BigInt(value), denominator: 1n }, exponent);
}

export function round(value: Value, format: FloatFormat): number | Ratio {
  if (typeof value !== 'object' && format === 'binary64') return Number(value);
  // Going through `double` is safe for what that holds exactly.
  if (
    format === 'binary32' &&
    typeof value !== 'object' &&
    (typeof value === 'number' || Math.abs(Number(value)) < 2 ** 53)
  )
    return Math.fround(Number(value));
  const ratio = asRatio(value);
  return ratio ? roundRatio(ratio, format) : (value as number);
}

/** The nearest `double`. */
export function toNumber(value: Value): number {
  return typeof value === 'number' ? value : (round(value, 'binary64') as number);
}
