// A constant's value, for a reader.
import { textOf } from '../emit/values.js';
import type { Constant } from '../model/declaration.js';
import { pointedString, radixOf } from '../model/inspect.js';
import { toNumber } from '../runtime/pure/floats.js';
import { spell } from '../model/spell.js';
import { asInteger } from '../model/type.js';
import type { ConstantValue } from './details-data.js';

/** Undefined for what has no short form: a struct, an array, or a string that is not text. */
export function valueOf({ expression, type }: Constant): ConstantValue | undefined {
  const { value } = expression;
  const typed = { type: spell(type) };
  if (typeof value === 'bigint') {
    const bits = value < 0n ? BigInt.asUintN(asInteger(type)?.bits ?? 64, value) : value;
    const octal = radixOf(expression) === 8 && bits > 7n ? `0${bits.toString(8)}` : undefined;
    return { ...typed, text: String(value), hex: `0x${bits.toString(16)}`, octal };
  }
  if (value !== undefined) return { ...typed, text: Object.is(value, -0) ? '-0' : String(toNumber(value)) };
  const literal = expression.kind === 'string' ? expression : pointedString(expression);
  const text = literal && textOf(literal);
  return text === undefined ? undefined : { ...typed, text: JSON.stringify(text) };
}
