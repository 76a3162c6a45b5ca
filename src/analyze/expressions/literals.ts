// Constants and string literals, with the types that C gives them (C11 6.4.4 and 6.4.5).
import type { Ratio } from '../../runtime/pure/scalars.js';
import { skips } from '../../model/catalogue/skips.js';
import type { Expression } from '../../model/expression.js';
import { roundRatio, scaled } from '../../runtime/pure/floats.js';
import { refuse } from '../../model/refusal.js';
import { INTEGER_NAMES } from '../../runtime/pure/scalars.js';
import { wrap, type CType, type FloatType, type IntegerType } from '../../model/type.js';
import type { Token } from '../../preprocess/token.js';
import { hasC23Literals } from '../../target/flags.js';
import type { Unit } from '../unit.js';

export const literal = (value: bigint | number, type: CType): Expression => ({ kind: 'literal', type, value });

const INTEGER = /^(0x[\da-f]+|0b[01]+|0[0-7]*|[1-9]\d*)(u?(?:ll?|i64|i32)?|ll?u)$/;
const SMALL_DECIMAL = /^[1-9]\d{0,8}$/;
const SMALL_HEX = /^0x[\da-f]{1,7}$/i;
const LITERAL_TYPES = INTEGER_NAMES.slice(INTEGER_NAMES.indexOf('int'), INTEGER_NAMES.indexOf('__int128'));
const DECIMAL_FLOAT = /^(\d*)(?:\.(\d*))?(?:e([-+]?\d+))?([a-z]\w*)?$/;
const HEX_FLOAT = /^0x([\da-f]*)(?:\.([\da-f]*))?p([-+]?\d+)([a-z]\w*)?$/;
const FLOAT_SUFFIXES: Record<string, string> = {
  '': 'double',
  d: 'double',
  f: 'float',
  l: 'long double',
  w: 'long double',
  q: '_Float128',
};
/** Beyond the range of every format, yet cheap to compute with. */
const MAX_EXPONENT = 20_000;

function integerLiteral(digits: string, suffix: string, { types }: Unit): Expression {
  const isOctal = /^0\d/.test(digits);
  const value = BigInt(isOctal ? `0o${digits}` : digits);
  const isDecimal = digits[0] !== '0';
  const radix = isOctal ? 8 : isDecimal || digits === '0' ? undefined : 16;
  if (suffix === '' && value <= 0x7fffffffn) return { kind: 'literal', type: types.int, value, radix };

  const isUnsigned = suffix.includes('u');
  const leastRank = /ll|i64/.test(suffix) ? 2 : suffix.includes('l') ? 1 : 0;
  const isCandidate = (type: IntegerType): boolean => (type.isSigned ? !isUnsigned : isUnsigned || !isDecimal);
  const holds = (type: IntegerType | undefined): boolean => type !== undefined && wrap(value, type) === value;
  const type =
    LITERAL_TYPES.slice(2 * leastRank)
      .map((name) => types.integer(name))
      .find((each) => isCandidate(each) && holds(each)) ??
    [types.integer('__int128'), types.integer('unsigned long long')].find(holds);
  if (!type || value >> 64n) refuse(skips.invalid(`the integer ${digits} is too large for any type`));
  return { kind: 'literal', type, value, radix };
}

function floatLiteral(text: string, { types }: Unit): Expression {
  const hex = HEX_FLOAT.exec(text);
  const [, whole, fraction, exponent, suffix = ''] = hex ?? DECIMAL_FLOAT.exec(text) ?? refuse(skips.syntaxError(text));
  const size = suffix.replace(/^[ij]|[ij]$/, '');
  const type = types.find(/^f\d/.test(size) ? `_Float${size.slice(1)}` : FLOAT_SUFFIXES[size]) as FloatType | undefined;
  if (!type || (fraction === undefined && exponent === undefined)) refuse(skips.syntaxError(text));

  const digits = whole + (fraction ?? '');
  const shift = Number(exponent ?? 0) - (fraction?.length ?? 0) * (hex ? 4 : 1);
  const power = Math.max(-MAX_EXPONENT - 4 * digits.length, Math.min(MAX_EXPONENT, shift));
  const ten = (count: number): bigint => 10n ** BigInt(Math.max(count, 0));
  const exact: Ratio = hex
    ? scaled({ numerator: BigInt(`0x0${digits}`), denominator: 1n }, power)
    : { numerator: BigInt(digits) * ten(power), denominator: ten(-power) };
  const real: Expression = { kind: 'literal', type, value: roundRatio(exact, type.format) };
  return size === suffix
    ? real
    : { kind: 'complex', type: { kind: 'complex', of: type }, re: literal(0, type), im: real };
}

export function numberLiteral(spelling: string, unit: Unit): Expression {
  if (SMALL_DECIMAL.test(spelling))
    return { kind: 'literal', type: unit.types.int, value: BigInt(spelling), radix: undefined };
  if (SMALL_HEX.test(spelling)) return { kind: 'literal', type: unit.types.int, value: BigInt(spelling), radix: 16 };
  if (spelling.includes("'") && !hasC23Literals(unit.target)) refuse(skips.needsC23(spelling));
  const text = spelling.toLowerCase().replaceAll("'", '');
  const integer = INTEGER.exec(text);
  return integer ? integerLiteral(integer[1], integer[2], unit) : floatLiteral(text, unit);
}

const SIMPLE_ESCAPES: Record<string, number> = { a: 7, b: 8, t: 9, n: 10, v: 11, f: 12, r: 13, e: 27, E: 27 };
const PIECE = /\\(?:x([\da-fA-F]+)|([0-7]{1,3})|u([\da-fA-F]{4})|U([\da-fA-F]{8})|(.))|[^\\]+/gs;

/** Source bytes as text: UTF-8 where they are valid as that, or else Latin-1. */
function decoded(bytes: string): string {
  const text = Buffer.from(bytes, 'latin1').toString();
  return Buffer.from(text).toString('latin1') === bytes ? text : bytes;
}

function encode(text: string, bits: number): Iterable<number> {
  if (bits === 8) return Buffer.from(text);
  return (bits === 16 ? text.split('') : [...text]).map((character) => character.codePointAt(0)!);
}

/** The code units between a literal's quotes. */
function unitsOf(spelling: string, bits: number, units: number[] = []): number[] {
  const open = spelling.search(/['"]/);
  if (open === 0 && bits === 8 && !spelling.includes('\\')) {
    for (let index = 1; index < spelling.length - 1; index++) units.push(spelling.charCodeAt(index));
    return units;
  }
  const add = (more: Iterable<number>): void => {
    for (const unit of more) units.push(unit);
  };
  const addBytes = (bytes: string): void =>
    add(bits === 8 ? Buffer.from(bytes, 'latin1') : encode(decoded(bytes), bits));
  for (const [piece, hex, octal, short, long, simple] of spelling.slice(open + 1, -1).matchAll(PIECE)) {
    if (hex ?? octal) units.push(Number(BigInt.asUintN(bits, BigInt(hex ? `0x${hex}` : `0o${octal}`))));
    else if (short ?? long) {
      const point = parseInt(short ?? long, 16);
      add(encode(point > 0x10ffff ? refuse(skips.syntaxError(piece)) : String.fromCodePoint(point), bits));
    } else if (simple) units.push(SIMPLE_ESCAPES[simple] ?? simple.charCodeAt(0));
    else addBytes(piece);
  }
  return units;
}

function elementType(spelling: string, { types, target }: Unit): IntegerType {
  const prefix = /^(u8|[LuU]|)/.exec(spelling)![0];
  if (prefix === 'L') return types.integer(target.wcharType);
  if (prefix === 'u8' && (target.isC23 || spelling[2] === "'")) return types.integer('unsigned char');
  return types.integer(prefix === 'u' ? 'unsigned short' : prefix === 'U' ? 'unsigned int' : 'char');
}

export function characterLiteral(spelling: string, unit: Unit): Expression {
  const element = elementType(spelling, unit);
  const units = unitsOf(spelling, element.bits).map(BigInt);
  if (units.length === 0) refuse(skips.syntaxError(spelling));
  const isUtf8 = spelling.startsWith('u8');
  if (isUtf8 && !hasC23Literals(unit.target)) refuse(skips.needsC23(spelling));
  if (isUtf8 && units.length > 1) refuse(skips.invalid(`${spelling} has more than one byte`));
  if (element.bits > 8 || isUtf8) return literal(wrap(units[units.length - 1], element), element);
  const { int } = unit.types;
  if (units.length === 1) return literal(wrap(units[0], element), int);
  return {
    kind: 'literal',
    type: int,
    value: wrap(
      units.reduce((all, each) => (all << 8n) | each),
      int,
    ),
    radix: 16,
  };
}

export function stringOfUnits(units: readonly number[], element: CType): Expression {
  return { kind: 'string', units, type: { kind: 'array', of: element, length: units.length + 1 } };
}

/** Escapes are resolved before the parts are joined, and one wide part makes the whole wide. */
export function stringLiteral(parts: readonly Token[], unit: Unit): Expression {
  const elements = parts.map((part) => elementType(part.text, unit));
  const element = elements.find(({ name }) => name !== 'char') ?? elements[0];
  const units: number[] = [];
  for (const part of parts) unitsOf(part.text, element.bits, units);
  return stringOfUnits(units, element);
}

/** The text of an asm label or an attribute's message. */
export function stringText(tokens: readonly Token[]): string {
  if (tokens.every(({ text }) => /^"[ -[\]-~]*"$/.test(text)))
    return tokens.map(({ text }) => text.slice(1, -1)).join('');
  const units = tokens.filter((token) => token.kind === 'string').flatMap((token) => unitsOf(token.text, 8));
  return decoded(Buffer.from(units).toString('latin1'));
}
