// Types in a given byte order, as gcc's `scalar_storage_order` makes them: the same offsets, with each
// scalar reversed and bit-fields filled from the other end.
import {
  ArrayType,
  ComplexType,
  type CType,
  FloatType,
  IntegerType,
  qualifiedOf,
  RecordType,
} from '../types/c-type.js';
import { layoutOf } from '../types/layout.js';
import type { AnyType, Type, TypeOf } from '../typings.js';
import { derived, publish } from './type.js';

function floatInOrder(type: FloatType, littleEndian: boolean): FloatType {
  if (type.format === 'x87' && !littleEndian) throw new TypeError(`${type.spelling} has no big-endian form`);
  return new FloatType(type.spelling, type.format, type.size, type.align, littleEndian);
}

function inOrder(type: CType, littleEndian: boolean): CType {
  switch (type.kind) {
    case 'integer':
      return new IntegerType({ ...type.traits, littleEndian });
    case 'float':
      return floatInOrder(type, littleEndian);
    case 'complex':
      return new ComplexType(floatInOrder(type.part, littleEndian));
    case 'array':
      return new ArrayType(inOrder(type.element, littleEndian), type.length, type.isVector);
    case 'record': {
      const fields = type.layout.fields.map((field) => ({ ...field, type: inOrder(field.type, littleEndian) }));
      return new RecordType(type.keyword, type.name, () => layoutOf(type.layout, fields));
    }
    default:
      throw new TypeError(`${type.spelling} has no byte order: only types without pointers do`);
  }
}

function ordered<V>(declared: TypeOf<V>, littleEndian: boolean): Type<V>;
function ordered(declared: AnyType, littleEndian: boolean): AnyType {
  const qualified = qualifiedOf(declared);
  return derived(declared, littleEndian ? 'little' : 'big', () =>
    publish({ ...qualified, type: inOrder(qualified.type, littleEndian) }),
  );
}

/** The same type, stored with its most significant byte first. */
export function bigEndian<V>(type: TypeOf<V>): Type<V> {
  return ordered(type, false);
}

/** The same type, stored with its least significant byte first. */
export function littleEndian<V>(type: TypeOf<V>): Type<V> {
  return ordered(type, true);
}
