// The values of constants, exactly.
import type { Expression, ExpressionOf, Value } from '../model/expression.js';
import { pointedString } from '../model/inspect.js';
import { bitLength } from '../runtime/pure/floats.js';
import { asInteger, bare, type ArrayType } from '../model/type.js';
import type { LockedString, LockedValue } from './lock.js';

/** A value that is wider than `double` is in hexadecimal; its denominator is a power of two. */
export function numberText(value: Value): string {
  if (typeof value === 'bigint') return String(value);
  if (typeof value === 'number') {
    if (!Number.isFinite(value)) return Number.isNaN(value) ? 'nan' : value > 0 ? 'inf' : '-inf';
    return Object.is(value, -0) ? '-0.0' : String(value).replace(/^-?\d+$/, '$&.0');
  }
  const { numerator, denominator } = value;
  const zeros = bitLength(numerator & -numerator) - 1;
  const digits = (numerator >> BigInt(zeros)).toString(16).replace(/^-?/, '$&0x');
  return `${digits}p${zeros - (bitLength(denominator) - 1)}`;
}

export function unitsOf(string: LockedString): readonly number[] {
  if ('units' in string) return string.units;
  if (!string.wide) return [...Buffer.from(string.text)];
  return (string.wide === 16 ? string.text.split('') : [...string.text]).map((unit) => unit.codePointAt(0)!);
}

export function stringOfUnits(units: readonly number[], wide: LockedString['wide']): LockedString {
  const text = wide
    ? units.map((unit) => (unit <= 0x10ffff ? String.fromCodePoint(unit) : '?')).join('')
    : Buffer.from(units).toString();
  const again = unitsOf({ text, wide });
  const isText = again.length === units.length && again.every((unit, index) => unit === units[index]);
  return { ...(isText ? { text } : { units }), ...(wide && { wide }) };
}

export function lockedString({ units, type }: ExpressionOf<'string'>): LockedString {
  const { bits } = asInteger((bare(type) as ArrayType).of)!;
  const unsigned = units.map((unit) => (unit < 0 ? unit + 2 ** bits : unit));
  return stringOfUnits(unsigned, bits === 8 ? undefined : (bits as 16 | 32));
}

/** `expression` is plain data. */
export function lockedValue(expression: Expression): LockedValue {
  if (expression.value !== undefined) return numberText(expression.value);
  switch (expression.kind) {
    case 'string':
      return lockedString(expression);
    case 'complex':
      return { re: lockedValue(expression.re), im: lockedValue(expression.im) };
    case 'aggregate':
      return {
        items: expression.entries.map(({ key, value }) => ({
          at: [typeof key === 'number' ? key : key.name],
          value: lockedValue(value),
        })),
      };
    case 'braces':
      return {
        items: expression.items.map(({ designators, value }) => ({
          ...(designators.length > 0 && { at: designators }),
          value: lockedValue(value),
        })),
      };
    default:
      return lockedString(pointedString(expression)!);
  }
}

export const designatorText = (path: readonly (string | number)[]): string =>
  path.map((step) => (typeof step === 'number' ? `[${step}]` : `.${step}`)).join('');

/** For people, much as C would write it. Equal values give equal texts. */
export function valueText(value: LockedValue): string {
  if (typeof value === 'string') return value;
  if ('re' in value) return `${valueText(value.re)} + ${valueText(value.im)}i`;
  if ('items' in value) {
    const items = value.items.map(({ at, value }) => (at ? `${designatorText(at)} = ` : '') + valueText(value));
    return `{ ${items.join(', ')} }`;
  }
  const prefix = value.wide ? { 16: 'u', 32: 'U' }[value.wide] : '';
  if ('text' in value) return prefix + JSON.stringify(value.text);
  return `${prefix}"${value.units.map((unit) => `\\x${unit.toString(16).padStart(2, '0')}`).join('')}"`;
}
