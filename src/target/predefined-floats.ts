// The macros behind <float.h> (C17 5.2.4.2.2), computed exactly from each format's precision and exponent range.
import type { FloatFormat, FloatName } from '../runtime/pure/scalars.js';
import type { Target } from './target.js';

/** In C's model, a finite value is 0.ddd (with `precision` binary digits) times 2 to a power of at most `maxExponent`. */
const FORMATS: Readonly<Record<FloatFormat, { precision: number; maxExponent: number }>> = {
  binary16: { precision: 11, maxExponent: 16 },
  binary32: { precision: 24, maxExponent: 128 },
  binary64: { precision: 53, maxExponent: 1024 },
  x87: { precision: 64, maxExponent: 16384 },
  binary128: { precision: 113, maxExponent: 16384 },
};

const LOG10_2 = Math.log10(2);
const decimalDigits = (format: FloatFormat): number => Math.ceil(1 + FORMATS[format].precision * LOG10_2);

/** `mantissa` times 2 to the `exponent`, rounded half to even to `digits` significant decimal digits. */
function scientific(mantissa: bigint, exponent: number, digits: number): string {
  const power = Math.floor(Math.log10(Number(mantissa)) + exponent * LOG10_2);
  const scale = digits - 1 - power;
  const numerator = (mantissa << BigInt(Math.max(exponent, 0))) * 10n ** BigInt(Math.max(scale, 0));
  const denominator = (10n ** BigInt(Math.max(-scale, 0))) << BigInt(Math.max(-exponent, 0));
  const quotient = numerator / denominator;
  const rounded = String(quotient + BigInt(2n * (numerator % denominator) + (quotient % 2n) > denominator));
  return `${rounded[0]}.${rounded.slice(1)}e${power < 0 ? '' : '+'}${power}`;
}

function family(prefix: string, format: FloatFormat, suffix: string, isGcc: boolean): string[] {
  const { precision, maxExponent } = FORMATS[format];
  const minExponent = 3 - maxExponent;
  const constant = (mantissa: bigint, exponent: number): string => {
    if (isGcc) {
      const number = scientific(mantissa, exponent, decimalDigits('binary128'));
      return suffix ? number + suffix : `((double)${number}L)`;
    }
    // Clang gives as many digits as identify the value, and for the narrowest type all of them.
    if (format !== 'binary16') return scientific(mantissa, exponent, decimalDigits(format)) + suffix;
    return scientific(mantissa, exponent, decimalDigits('binary128')).replace(/0+e/, 'e') + suffix;
  };
  const greatest = constant(2n ** BigInt(precision) - 1n, maxExponent - precision);
  const values = {
    MANT_DIG: precision,
    DIG: Math.floor((precision - 1) * LOG10_2),
    DECIMAL_DIG: decimalDigits(format),
    MIN_EXP: `(${minExponent})`,
    MIN_10_EXP: `(${Math.ceil((minExponent - 1) * LOG10_2)})`,
    MAX_EXP: maxExponent,
    MAX_10_EXP: Math.floor(maxExponent * LOG10_2),
    MAX: greatest,
    MIN: constant(1n, minExponent - 1),
    EPSILON: constant(1n, 1 - precision),
    DENORM_MIN: constant(1n, minExponent - precision),
    HAS_DENORM: 1,
    HAS_INFINITY: 1,
    HAS_QUIET_NAN: 1,
    ...(isGcc && { NORM_MAX: greatest, IS_IEC_60559: 2 }),
  };
  return Object.entries(values).map(([name, value]) => `__${prefix}_${name}__ ${value}`);
}

function decimalFamily(bits: number, suffix: string): string[] {
  const digits = (9 * bits) / 32 - 2;
  const greatest = 3 * 2 ** (bits / 16 + 3);
  return [
    `MANT_DIG__ ${digits}`,
    `MIN_EXP__ (${2 - greatest})`,
    `MAX_EXP__ ${greatest + 1}`,
    `MIN__ 1E${1 - greatest}${suffix}`,
    `MAX__ 9.${'9'.repeat(digits - 1)}E${greatest}${suffix}`,
    `EPSILON__ 1E${1 - digits}${suffix}`,
    `SUBNORMAL_MIN__ 0.${'0'.repeat(digits - 2)}1E${1 - greatest}${suffix}`,
  ].map((macro) => `__DEC${bits}_${macro}`);
}

export function floatMacros(target: Target): string[] {
  const isGcc = target.compiler === 'gcc';
  const types: [FloatName, string, FloatFormat, string][] = [
    ['float', 'FLT', 'binary32', 'F'],
    ['double', 'DBL', 'binary64', ''],
    ['long double', 'LDBL', target.longDouble, 'L'],
    ['_Float16', 'FLT16', 'binary16', 'F16'],
    ['_Float32', 'FLT32', 'binary32', 'F32'],
    ['_Float64', 'FLT64', 'binary64', 'F64'],
    ['_Float128', 'FLT128', 'binary128', 'F128'],
    ['_Float32x', 'FLT32X', 'binary64', 'F32x'],
    ['_Float64x', 'FLT64X', target.longDouble, 'F64x'],
  ];
  // The x87 computes everything in `long double`.
  const method = target.arch === 'i686' ? 2 : 0;
  const macros = ['__FLT_RADIX__ 2', `__FLT_EVAL_METHOD__ ${method}`];
  for (const [type, prefix, format, suffix] of types) {
    if (target.scalars[type]) macros.push(...family(prefix, format, suffix, isGcc));
  }
  if (!isGcc) return [...macros, '__DECIMAL_DIG__ __LDBL_DECIMAL_DIG__'];

  macros.push(`__DECIMAL_DIG__ ${decimalDigits(target.longDouble)}`, `__FLT_EVAL_METHOD_TS_18661_3__ ${method}`);
  if (target.arch === 'aarch64') return macros;
  return [...macros, ...decimalFamily(32, 'DF'), ...decimalFamily(64, 'DD'), ...decimalFamily(128, 'DL')];
}
