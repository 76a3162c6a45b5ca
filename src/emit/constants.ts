import type { Constant } from '../model/declaration.js';
import type { Expression, ExpressionOf } from '../model/expression.js';
import { pointedString } from '../model/inspect.js';
import { asArithmetic, asInteger, bare, pointee, type CType } from '../model/type.js';
import { array, huggingCall, quoted, type Doc } from './doc.js';
import type { Item } from './item.js';
import { withoutQualifiers, type Types } from './types.js';
import { initialValue, staticText, takesString, textOf, unitsDoc } from './values.js';

type Parts = Pick<Item, 'annotation' | 'value'>;

/** A string that is not text comes as its units. */
function stringConstant(literal: ExpressionOf<'string'>, types: Types): Parts {
  const text = textOf(literal);
  if (text !== undefined) return { value: quoted(text) };
  const element = (bare(literal.type) as { of: CType }).of;
  if (asInteger(element)!.bits === 8) {
    return { annotation: 'Uint8Array', value: huggingCall('Uint8Array.from', array(literal.units.map(String))) };
  }
  return {
    annotation: types.value(literal.type),
    value: huggingCall('$.constant', types.runtime(literal.type), unitsDoc(literal)),
  };
}

/** Inside data, all that `initialValue` leaves over is a pointer to a string. */
function stringPointer(expression: Expression, types: Types): Doc {
  const literal = pointedString(expression)!;
  const text = textOf(literal);
  const isNarrow = asInteger((bare(literal.type) as { of: CType }).of)!.bits === 8;
  return text !== undefined && isNarrow && takesString(expression.type)
    ? quoted(text)
    : staticText(literal, expression.type, types);
}

export function constantItem({ expression, type }: Constant, types: Types): Parts {
  const literal = expression.kind === 'string' ? expression : pointedString(expression);
  if (literal && (literal === expression || takesString(type))) return stringConstant(literal, types);

  const value = initialValue(expression, types, (part) => stringPointer(part, types));
  if (asArithmetic(type)) return { annotation: /Infinity|NaN/.test(value as string) ? 'number' : undefined, value };
  if (expression.kind === 'braces') return { annotation: '$.Braces', value };
  if (expression.kind === 'complex') return { annotation: '$.Complex', value };
  if (expression.kind !== 'aggregate')
    return { annotation: value === 'null' ? 'null' : types.pointer(pointee(type)!), value };
  return {
    annotation: types.value(type),
    value: huggingCall('$.constant', types.runtime(withoutQualifiers(type)), value),
  };
}
