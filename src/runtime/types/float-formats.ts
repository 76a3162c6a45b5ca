// The floating-point formats that a DataView lacks. A finite value is significand × 2^exponent; going
// from one format to another is rounding that significand, once, to the nearest and ties to even.
import type { FloatFormat } from '../host/platform.js';

interface Encoding {
  readonly exponentBits: number;
  /** Not counting the leading bit, which only x87 stores. */
  readonly fractionBits: number;
  readonly storesLeadingBit?: true;
}

const ENCODINGS: Readonly<Record<FloatFormat, Encoding>> = {
  binary16: { exponentBits: 5, fractionBits: 10 },
  binary32: { exponentBits: 8, fractionBits: 23 },
  binary64: { exponentBits: 11, fractionBits: 52 },
  binary128: { exponentBits: 15, fractionBits: 112 },
  x87: { exponentBits: 15, fractionBits: 63, storesLeadingBit: true },
};

function significandBits({ fractionBits, storesLeadingBit }: Encoding): number {
  return fractionBits + (storesLeadingBit ? 1 : 0);
}

/** The bytes that hold the value; the rest of the object is padding. */
export function bytesIn(format: FloatFormat): number {
  return (1 + ENCODINGS[format].exponentBits + significandBits(ENCODINGS[format])) / 8;
}

function shiftRounding(value: bigint, places: number): bigint {
  if (places <= 0) return value << BigInt(-places);
  const kept = value >> BigInt(places);
  const [dropped, half] = [BigInt.asUintN(places, value), 1n << BigInt(places - 1)];
  return dropped > half || (dropped === half && kept & 1n) ? kept + 1n : kept;
}

/** The biased exponent and the fraction of a magnitude, as one integer. A carry out of the fraction is right as it is. */
function round(significand: bigint, exponent: number, { exponentBits, fractionBits }: Encoding): bigint {
  if (significand === 0n) return 0n;
  const bias = 2 ** (exponentBits - 1) - 1;
  const leading = Math.max(exponent + significand.toString(2).length - 1, 1 - bias);
  const rounded = shiftRounding(significand, leading - fractionBits - exponent);
  const magnitude = (BigInt(leading + bias - 1) << BigInt(fractionBits)) + rounded;
  const infinity = BigInt(2 ** exponentBits - 1) << BigInt(fractionBits);
  return magnitude < infinity ? magnitude : infinity;
}

function recode(bits: bigint, from: Encoding, to: Encoding): bigint {
  const fraction = BigInt.asUintN(from.fractionBits, bits);
  const biased = Number(BigInt.asUintN(from.exponentBits, bits >> BigInt(significandBits(from))));
  const sign = bits >> BigInt(significandBits(from) + from.exponentBits);
  let magnitude: bigint;
  if (biased === 2 ** from.exponentBits - 1) {
    magnitude = ((BigInt(2 ** to.exponentBits - 1) << 1n) | (fraction ? 1n : 0n)) << BigInt(to.fractionBits - 1);
  } else {
    const significand = biased === 0 ? fraction : fraction | (1n << BigInt(from.fractionBits));
    magnitude = round(significand, Math.max(biased, 1) - (2 ** (from.exponentBits - 1) - 1) - from.fractionBits, to);
  }
  const exponent = magnitude >> BigInt(to.fractionBits);
  const leadingBit = to.storesLeadingBit && exponent > 0n ? 1n << BigInt(to.fractionBits) : 0n;
  const head = (sign << BigInt(to.exponentBits)) | exponent;
  return (head << BigInt(significandBits(to))) | leadingBit | BigInt.asUintN(to.fractionBits, magnitude);
}

const double = new Float64Array(1);
const doubleBits = new BigUint64Array(double.buffer);

export function encodeFloat(value: number, format: FloatFormat): bigint {
  double[0] = value;
  return recode(doubleBits[0], ENCODINGS.binary64, ENCODINGS[format]);
}

export function decodeFloat(bits: bigint, format: FloatFormat): number {
  doubleBits[0] = recode(bits, ENCODINGS[format], ENCODINGS.binary64);
  return double[0];
}
