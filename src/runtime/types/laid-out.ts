// Records whose layout is already known, as generated code declares them.
import type { AnyType, Type } from '../typings.js';
import type { Bits } from './bit-field.js';
import { type Field, type Layout, RecordType } from './record.js';
import { publish, qualifiedOf } from './type.js';

export type Placed = Omit<Field, 'name'>;
export type Dimensions = Omit<Layout, 'fields'>;
type Members = () => Readonly<Record<string, Placed>>;

/** A member at a byte offset; for a bit-field, also its first bit within that byte and its width. */
export function at(offset: number, declared: AnyType, bits?: Bits): Placed {
  const { type, isConst } = qualifiedOf(declared);
  return { type, isConst, offset, bits };
}

function record<V>(keyword: RecordType['keyword'], name: string, dimensions?: Dimensions, members?: Members): Type<V> {
  const define =
    dimensions &&
    ((): Layout => ({
      size: dimensions.size,
      align: dimensions.align,
      memberAlign: dimensions.memberAlign,
      transparent: dimensions.transparent,
      nesting: dimensions.nesting,
      unnamedBits: dimensions.unnamedBits,
      fields: Object.entries(members?.() ?? {}).map(([field, placed]) => ({ name: field, ...placed })),
    }));
  return publish({ type: new RecordType(keyword, name, define), isConst: false });
}

/** With a name alone, an incomplete struct. */
export function struct<V>(name: string, dimensions?: Dimensions, members?: Members): Type<V> {
  return record('struct', name, dimensions, members);
}

export function union<V>(name: string, dimensions?: Dimensions, members?: Members): Type<V> {
  return record('union', name, dimensions, members);
}
