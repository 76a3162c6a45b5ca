// Records whose layout is already known, as generated code declares them.
import { qualifiedOf, RecordType } from '../types/c-type.js';
import { type Bits, type Dimensions, type Field, layoutOf } from '../types/layout.js';
import type { AnyType, Type } from '../typings.js';
import { unqualified } from './type.js';

export type Placed = Omit<Field, 'name'>;
type Members = () => Readonly<Record<string, Placed>>;

/** A member at a byte offset; for a bit-field, also its first bit within that byte and its width. @forGeneratedCode */
export function at(offset: number, declared: AnyType, bits?: Bits): Placed {
  const { type, isConst } = qualifiedOf(declared);
  return { type, isConst, offset, bits };
}

function record<V>(keyword: RecordType['keyword'], name: string, dimensions?: Dimensions, members?: Members): Type<V> {
  const fields = (): Field[] =>
    Object.entries(members?.() ?? {}).map(([field, placed]) => ({ name: field, ...placed }));
  return unqualified(new RecordType(keyword, name, dimensions && (() => layoutOf(dimensions, fields()))));
}

/** With a name alone, an incomplete struct. @forGeneratedCode */
export function struct<V>(name: string, dimensions?: Dimensions, members?: Members): Type<V> {
  return record('struct', name, dimensions, members);
}

/** As `struct`, for a union. @forGeneratedCode */
export function union<V>(name: string, dimensions?: Dimensions, members?: Members): Type<V> {
  return record('union', name, dimensions, members);
}
