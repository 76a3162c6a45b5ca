// The bits of the floating formats that a DataView lacks: a sign, a biased exponent and a significand. Only the x87's
// format stores the significand's leading bit.
import { asRatio, bitLength, FORMATS, round, scaled, toNumber } from './floats.js';
import type { FloatFormat } from './scalars.js';

function fieldsOf(format: FloatFormat): { stored: bigint; exponentBits: number; leading: bigint } {
  const { precision, maxExponent } = FORMATS[format];
  const stored = BigInt(format === 'x87' ? precision : precision - 1);
  return { stored, exponentBits: Math.log2(maxExponent + 1) + 1, leading: 1n << BigInt(precision - 1) };
}

/** The bytes that hold the value; the rest of the object is padding. */
export function bytesIn(format: FloatFormat): number {
  const { stored, exponentBits } = fieldsOf(format);
  return (1 + exponentBits + Number(stored)) / 8;
}

export function encodeFloat(value: number, format: FloatFormat): bigint {
  const { precision, maxExponent } = FORMATS[format];
  const { stored, exponentBits, leading } = fieldsOf(format);
  const magnitude = round(Math.abs(value), format);
  const ratio = asRatio(magnitude);
  let [biased, significand] =
    magnitude === 0 ? [0, 0n] : [2 * maxExponent + 1, Number.isNaN(value) ? leading + leading / 2n : leading];
  if (ratio) {
    const exponent = Math.max(bitLength(ratio.numerator) - bitLength(ratio.denominator), 1 - maxExponent);
    const { numerator, denominator } = scaled(ratio, precision - 1 - exponent);
    significand = numerator / denominator;
    biased = significand < leading ? 0 : exponent + maxExponent;
  }
  const sign = value < 0 || Object.is(value, -0) ? 2 ** exponentBits : 0;
  return (BigInt(sign + biased) << stored) | BigInt.asUintN(Number(stored), significand);
}

export function decodeFloat(bits: bigint, format: FloatFormat): number {
  const { precision, maxExponent } = FORMATS[format];
  const { stored, exponentBits, leading } = fieldsOf(format);
  const [fraction, biased] = [bits & (leading - 1n), Number(BigInt.asUintN(exponentBits, bits >> stored))];
  const sign = bits >> (stored + BigInt(exponentBits)) ? -1 : 1;
  if (biased === 2 * maxExponent + 1) return fraction ? NaN : sign * Infinity;
  const significand = { numerator: biased === 0 ? fraction : fraction | leading, denominator: 1n };
  return sign * toNumber(scaled(significand, Math.max(biased, 1) - maxExponent - (precision - 1)));
}
