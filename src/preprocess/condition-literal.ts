// Integer and character constants as `#if` sees them: every type acts as intmax_t or uintmax_t (C17 6.10.1p4).
import { hasC23Literals } from '../target/flags.js';
import type { Target } from '../target/target.js';
import { decodeBytes, encodeBytes } from './encoding.js';

export interface Value {
  readonly value: bigint;
  readonly isUnsigned: boolean;
}

export function wrap(value: bigint, isUnsigned: boolean): Value {
  return { value: isUnsigned ? BigInt.asUintN(64, value) : BigInt.asIntN(64, value), isUnsigned };
}

const INTEGER = /^(0x[\da-f]+|0b[01]+|0[0-7]*|[1-9]\d*)(u?(?:ll?|i(?:8|16|32|64))?|ll?u)$/i;
const LONGEST_INTEGER = 200;

export function integerValue(text: string): Value | null {
  const match = text.length <= LONGEST_INTEGER ? INTEGER.exec(text) : null;
  if (!match) return null;
  const [, digits, suffix] = match;
  const value = BigInt(/^0\d/.test(digits) ? `0o${digits}` : digits);
  return wrap(value, /u/i.test(suffix) || BigInt.asUintN(64, value) >= 2n ** 63n);
}

const ESCAPES: Readonly<Record<string, number>> = { a: 7, b: 8, t: 9, n: 10, v: 11, f: 12, r: 13, e: 27, E: 27 };
const CHARACTER =
  /\\(?:([0-7]{1,3})|x([\da-fA-F]{1,16})|(u[\da-fA-F]{4}|U00(?:0[\da-fA-F]|10)[\da-fA-F]{4})|(.))|(.)/gsu;

function codeUnits(body: string, isWide: boolean): bigint[] {
  return [...(isWide ? decodeBytes(body) : body).matchAll(CHARACTER)].flatMap(
    ([, octal, hex, name, escaped, plain]) => {
      if (octal) return [BigInt(`0o${octal}`)];
      if (hex) return [BigInt(`0x${hex}`)];
      if (!name) return [BigInt(ESCAPES[escaped] ?? (escaped ?? plain).codePointAt(0))];
      const character = String.fromCodePoint(parseInt(name.slice(1), 16));
      return [...(isWide ? character : encodeBytes(character))].map((unit) => BigInt(unit.codePointAt(0)!));
    },
  );
}

export function characterValue(text: string, target: Target): Value | null {
  const prefix = text.slice(0, text.indexOf("'"));
  const units = codeUnits(text.slice(prefix.length + 1, -1), prefix !== '');
  if (units.length === 0) return null;
  const narrowed = (bits: number, isUnsigned: boolean, value = units.at(-1)!): Value =>
    wrap(isUnsigned ? BigInt.asUintN(bits, value) : BigInt.asIntN(bits, value), isUnsigned);

  if (prefix === 'L') return narrowed(target.scalars[target.wcharType]!.size * 8, target.wcharType.startsWith('u'));
  if (prefix === 'u8') return hasC23Literals(target) ? narrowed(8, true) : null;
  if (prefix) return narrowed(prefix === 'u' ? 16 : 32, true);
  if (units.length === 1) return narrowed(8, !target.charIsSigned);
  const packed = units.slice(-4).reduce((value, unit) => (value << 8n) | (unit & 0xffn), 0n);
  return narrowed(32, false, packed);
}
