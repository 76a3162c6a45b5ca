// Types in a given byte order, as gcc's `scalar_storage_order` makes them: the same offsets, with each
// scalar reversed and bit-fields filled from the other end.
import type { Type, TypeOf } from '../typings.js';
import { ArrayType } from './array.js';
import type { CType } from './c-type.js';
import { ComplexType, FloatType } from './floating.js';
import { IntegerType } from './integer.js';
import { RecordType } from './record.js';
import { publish, qualifiedOf } from './type.js';

function inOrder(type: CType, littleEndian: boolean): CType {
  switch (type.kind) {
    case 'integer':
      return new IntegerType({ ...type.traits, littleEndian });
    case 'float':
      if (type.format === 'x87' && !littleEndian) throw new TypeError(`${type.spelling} has no big-endian form`);
      return new FloatType(type.spelling, type.format, type.size, type.align, littleEndian);
    case 'complex':
      return new ComplexType(inOrder(type.part, littleEndian) as FloatType);
    case 'array':
      return new ArrayType(inOrder(type.element, littleEndian), type.length, type.isVector);
    case 'record': {
      const fields = type.layout.fields.map((field) => ({ ...field, type: inOrder(field.type, littleEndian) }));
      return new RecordType(type.keyword, type.name, () => ({ ...type.layout, fields }));
    }
    default:
      throw new TypeError(`${type.spelling} has no byte order: only types without pointers do`);
  }
}

function ordered<V>(declared: TypeOf<V>, littleEndian: boolean): Type<V> {
  const qualified = qualifiedOf(declared);
  return publish({ ...qualified, type: inOrder(qualified.type, littleEndian) });
}

export function bigEndian<V>(type: TypeOf<V>): Type<V> {
  return ordered(type, false);
}

export function littleEndian<V>(type: TypeOf<V>): Type<V> {
  return ordered(type, true);
}
