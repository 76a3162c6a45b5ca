// Records that are declared by hand, and laid out here as gcc would. A member starts at the next multiple
// of its alignment. A bit-field takes the next free bit, unless it would then span more aligned units
// than its type has. `pack` caps every alignment, and lets bit-fields straddle.
import type { AnyType, FieldName, Plain, Struct, Type, TypeOf, Union, ValueOf } from '../typings.js';
import { checkAlignment, integerOf } from './derived.js';
import { type Field, type Layout, RecordType } from './record.js';
import { isType, publish, qualifiedOf } from './type.js';

export interface BitsMember<V> {
  readonly type: TypeOf<V>;
  readonly width: number;
}

export interface PaddingMember extends BitsMember<unknown> {
  readonly isUnnamed: true;
}

export interface AnonymousMember<V> {
  readonly anonymous: TypeOf<V>;
}

export interface RecordOptions {
  /** As `#pragma pack(n)`. */
  readonly pack?: number;
  /** As the `aligned` attribute on the record. */
  readonly align?: number;
}

type Member = AnyType | BitsMember<unknown> | AnonymousMember<unknown>;
type Members = Readonly<Record<string, Member>>;

type Intersect<U> = (U extends unknown ? (each: U) => void : never) extends (all: infer I) => void ? I : never;
type Flattened<M> = M extends AnonymousMember<infer V> ? Pick<V, FieldName<V>> : never;
type Fields<M> = {
  -readonly [K in keyof M as M[K] extends AnonymousMember<unknown> | PaddingMember ? never : K]: Plain<
    M[K] extends BitsMember<infer V> ? V : ValueOf<M[K]>
  >;
} & Intersect<Flattened<M[keyof M]>>;

function checkWidth(type: AnyType, width: number, least: number): number {
  const { size, traits, spelling } = integerOf(type);
  if (Number.isInteger(width) && width >= least && width <= (traits.reads === 'boolean' ? 1 : size * 8)) return width;
  throw new RangeError(`a bit-field of ${spelling} cannot be ${width} bits wide`);
}

export function bits<V extends number | bigint | boolean>(type: TypeOf<V>, width: number): BitsMember<V> {
  return { type, width: checkWidth(type, width, 1) };
}

/** An unnamed bit-field; its key is ignored. */
export function padding(type: TypeOf<number | bigint | boolean>, width: number): PaddingMember {
  return { type, width: checkWidth(type, width, 0), isUnnamed: true };
}

/** A struct or union whose members count as the outer record's; its key is ignored. */
export function anonymous<V>(type: TypeOf<V>): AnonymousMember<V> {
  return { anonymous: type };
}

function roundUp(value: number, multiple: number): number {
  return Math.ceil(value / multiple) * multiple;
}

function layOut(isUnion: boolean, members: Members, { pack = Infinity, align: least = 1 }: RecordOptions): Layout {
  const fields: Field[] = [];
  const unnamedBits: [number, number][] = [];
  let [end, recordAlign] = [0, least];

  for (const [name, member] of Object.entries(members)) {
    const declared = isType(member) ? member : (Object(member).anonymous ?? Object(member).type ?? member);
    const { type, isConst, align: natural = type.align } = qualifiedOf(declared);
    const align = Math.min(natural, pack);
    const width = 'width' in member ? member.width : undefined;
    let start = isUnion ? 0 : end;

    if (width === undefined) start = roundUp(start, align * 8);
    else if (width === 0 || (pack === Infinity && (start % (natural * 8)) + width > type.size * 8)) {
      start = roundUp(start, natural * 8);
    }
    end = Math.max(end, start + (width ?? type.size * 8));

    const offset = Math.floor(start / 8);
    if ('isUnnamed' in member) {
      unnamedBits.push([start, width!]);
      continue;
    }
    recordAlign = Math.max(recordAlign, align);
    if (!('anonymous' in member)) {
      fields.push({ name, type, isConst, offset, bits: width ? { bit: start % 8, width } : undefined });
    } else if (type.kind === 'record') {
      for (const field of type.layout.fields) fields.push({ ...field, offset: offset + field.offset });
      for (const [bit, size] of type.layout.unnamedBits ?? []) unnamedBits.push([start + bit, size]);
    } else {
      throw new TypeError(`the anonymous member ${name} must be a struct or a union`);
    }
  }
  return { size: roundUp(end, recordAlign * 8) / 8, align: recordAlign, fields, unnamedBits };
}

function define<V>(
  keyword: 'struct' | 'union',
  name: string,
  members: Members | (() => Members),
  options: RecordOptions,
): Type<V> {
  for (const align of [options.pack, options.align]) if (align !== undefined) checkAlignment(align);
  const layout = (): Layout =>
    layOut(keyword === 'union', typeof members === 'function' ? members() : members, options);
  return publish({ type: new RecordType(keyword, name, layout), isConst: false });
}

/** Give the members as a function where they refer to the struct itself, or to a type that comes later. */
export function defineStruct<const Name extends string, M extends Members>(
  name: Name,
  members: M | (() => M),
  options: RecordOptions = {},
): Type<Struct<Name> & Fields<M>> {
  return define('struct', name, members, options);
}

export function defineUnion<const Name extends string, M extends Members>(
  name: Name,
  members: M | (() => M),
  options: RecordOptions = {},
): Type<Union<Name> & Fields<M>> {
  return define('union', name, members, options);
}

/** An incomplete struct, for handles. */
export function opaque<const Name extends string>(name: Name): Type<Struct<Name>> {
  return publish({ type: new RecordType('struct', name), isConst: false });
}
