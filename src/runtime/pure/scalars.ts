/** C's arithmetic types, by their shortest spelling. */
export const INTEGER_NAMES = [
  '_Bool',
  'char',
  'signed char',
  'unsigned char',
  'short',
  'unsigned short',
  'int',
  'unsigned int',
  'long',
  'unsigned long',
  'long long',
  'unsigned long long',
  '__int128',
  'unsigned __int128',
] as const;

export const FLOAT_NAMES = [
  '_Float16',
  'float',
  '_Float32',
  'double',
  '_Float64',
  '_Float32x',
  'long double',
  '_Float64x',
  '_Float128',
] as const;

export type IntegerName = (typeof INTEGER_NAMES)[number];
export type FloatName = (typeof FLOAT_NAMES)[number];
export type ScalarName = IntegerName | FloatName;

/** How a floating type is stored: an IEEE 754 interchange format, or the x87's 80 bits. */
export type FloatFormat = 'binary16' | 'binary32' | 'binary64' | 'x87' | 'binary128';

export interface IntegerType {
  readonly kind: 'integer';
  readonly name: IntegerName;
  /** The value bits, the sign included: 1 for `_Bool`. */
  readonly bits: number;
  readonly isSigned: boolean;
}

export interface FloatType {
  readonly kind: 'float';
  readonly name: FloatName;
  readonly format: FloatFormat;
}

export type ArithmeticType = IntegerType | FloatType;

/** A finite floating value, other than zero, of a type that is wider than `double`. */
export interface Ratio {
  readonly numerator: bigint;
  readonly denominator: bigint;
}

/** A bigint for an integer or a pointer; otherwise floating. */
export type Value = bigint | number | Ratio;
