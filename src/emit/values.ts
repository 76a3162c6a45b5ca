// Constant values as JavaScript: numbers, strings, pointers with fixed bits, and the data of records and arrays.
import type { Expression, ExpressionOf, Value } from '../model/expression.js';
import { pointedString, radixOf } from '../model/inspect.js';
import { toNumber } from '../runtime/pure/floats.js';
import { asArithmetic, asInteger, bare, isRecord, pointee, wrap, type CType } from '../model/type.js';
import { array, huggingCall, object, quoted, type Doc } from './doc.js';
import { primitiveOf, type Types } from './types.js';

export function integerText(value: bigint, isBig: boolean, radix?: 8 | 16): string {
  const size = value < 0n ? -value : value;
  const digits =
    !radix || (size < 8n && radix === 8) || value <= 0n
      ? String(size)
      : `${radix === 8 ? '0o' : '0x'}${size.toString(radix)}`;
  return `${value < 0n ? '-' : ''}${digits}${isBig ? 'n' : ''}`;
}

/** A folded value of an arithmetic type. */
export function arithmeticText(value: Value, type: CType, radix?: 8 | 16): string {
  const primitive = primitiveOf(asArithmetic(type)!);
  if (primitive === 'boolean') return String(value !== 0n);
  if (typeof value === 'bigint') return integerText(value, primitive === 'bigint', radix);
  return Object.is(value, -0) ? '-0' : String(toNumber(value));
}

const STRICT_UTF8 = new TextDecoder('utf-8', { fatal: true, ignoreBOM: true });

/** A string literal as text; undefined where its units are not valid in their encoding. */
export function textOf({ units, type }: ExpressionOf<'string'>): string | undefined {
  const { bits } = asInteger((bare(type) as { of: CType }).of)!;
  if (units.length < 1024 && units.every((unit) => unit < 0x80)) return String.fromCharCode(...units);
  try {
    return bits === 8
      ? STRICT_UTF8.decode(Uint8Array.from(units))
      : units.map((unit) => String.fromCodePoint(unit)).join('');
  } catch {
    return undefined;
  }
}

/** A string literal's units as an array's elements. */
export function unitsDoc({ units, type }: ExpressionOf<'string'>): Doc {
  const element = asInteger((bare(type) as { of: CType }).of)!;
  return array(units.map((unit) => String(wrap(BigInt(unit), element))));
}

/** Whether a pointer of this type takes a JavaScript string. */
export function takesString(type: CType): boolean {
  const to = bare(pointee(type)!);
  return to.kind === 'void' || (to.kind === 'integer' && (to.name === 'char' || to.bits > 8));
}

/** A pointer with fixed bits, such as `MAP_FAILED`. */
export function sentinel(address: bigint, type: CType, types: Types): Doc {
  if (address === 0n) return 'null';
  const signed = BigInt.asIntN(types.target.pointer.size * 8, address);
  return huggingCall(
    '$.pointerAt',
    signed < 0n && signed > -65536n ? String(signed) : integerText(address, true, 16),
    types.runtime(type),
  );
}

function zeroOf(type: CType): Doc {
  const inner = bare(type);
  if (inner.kind === 'complex') return '{ re: 0, im: 0 }';
  return inner.kind === 'pointer' ? 'null' : isRecord(inner) ? '{}' : asArithmetic(inner) ? '0' : '[]';
}

/**
 * What initialises an object of the expression's type: a plain object for a record, an array for an array.
 * `other` writes the parts that are not data.
 */
export function initialValue(expression: Expression, types: Types, other: (part: Expression) => Doc): Doc {
  const { type, value } = expression;
  const part = (inner: Expression): Doc => initialValue(inner, types, other);
  if (value !== undefined) {
    return asArithmetic(type)
      ? arithmeticText(value, type, radixOf(expression))
      : sentinel(value as bigint, type, types);
  }
  if (expression.kind === 'string') {
    const text = textOf(expression);
    const isPlain =
      text !== undefined && !text.includes('\0') && asInteger((bare(type) as { of: CType }).of)!.bits === 8;
    return isPlain ? quoted(text) : unitsDoc(expression);
  }
  if (expression.kind === 'complex')
    return object([
      ['re', part(expression.re)],
      ['im', part(expression.im)],
    ]);
  if (expression.kind === 'braces') return bracesDoc(expression, types, other);
  if (expression.kind !== 'aggregate') return other(expression);

  const inner = bare(type);
  if (isRecord(inner))
    return object(expression.entries.map(({ key, value: each }) => [(key as { name: string }).name, part(each)]));
  const items: Doc[] = [];
  for (const { key, value: each } of expression.entries) {
    while (items.length < (key as number)) items.push(zeroOf((inner as { of: CType }).of));
    items.push(part(each));
  }
  return array(items);
}

/** An initialiser without a type. The runtime applies it to whichever record it is given for. */
function bracesDoc({ items }: ExpressionOf<'braces'>, types: Types, other: (part: Expression) => Doc): Doc {
  const docs = items.map(({ designators, value }) => {
    const literal = value.kind === 'string' ? value : pointedString(value);
    const text = literal && textOf(literal);
    const doc = text === undefined ? initialValue(value, types, other) : quoted(text);
    const path = designators.map((each) => (typeof each === 'string' ? quoted(each) : String(each)));
    return path.length > 0 ? huggingCall('$.designated', array(path), doc) : doc;
  });
  return huggingCall('$.braces', array(docs));
}

/** A string literal with static storage, as a pointer of the given type. */
export function staticText(literal: ExpressionOf<'string'>, type: CType, types: Types): Doc {
  const to = pointee(type)!;
  const element = (bare(literal.type) as { of: CType }).of;
  const text = textOf(literal);
  const isNarrow = asInteger(element)!.name === 'char';
  const args = [
    text === undefined || !isNarrow ? unitsDoc(literal) : quoted(text),
    ...(isNarrow ? [] : [types.runtime(element)]),
  ];
  const pointer = huggingCall('$.text', ...args);
  return bare(to) === bare(element) && isNarrow
    ? pointer
    : huggingCall('$.cast', pointer, huggingCall('$.plainPointerTo', types.runtime(to)));
}
