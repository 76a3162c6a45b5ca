// Records that are declared by hand. Their members are gathered here, and pure/layout.ts places them.
import { host } from '../host/platform.js';
import { placeMembers } from '../pure/layout.js';
import type { LayoutTarget, MemberRequest } from '../pure/layout-request.js';
import { isType, type Qualified, qualifiedOf, RecordType } from '../types/c-type.js';
import { type Field, type Layout, layoutOf } from '../types/layout.js';
import type { AnyType, FieldName, Plain, Struct, Type, TypeOf, Union, ValueOf } from '../typings.js';
import { checkAlignment, integerOf } from './derived.js';
import { unqualified } from './type.js';

/** How `defineStruct` and `defineUnion` lay a record out. */
export interface RecordOptions {
  /** As `#pragma pack(n)`. */
  readonly pack?: number;
  /** As the `aligned` attribute on the record. */
  readonly align?: number;
  /** Whose rules to follow. The default is the platform's, which on Windows is `msvc`. */
  readonly layout?: LayoutTarget['recordLayout'];
}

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

/** A bit-field of `width` bits, as a member of `defineStruct` or `defineUnion`. */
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

function requestOf(member: Member): MemberRequest & Qualified {
  const declared = isType(member) ? member : (Object(member).anonymous ?? Object(member).type ?? member);
  const { type, isConst, align } = qualifiedOf(declared);
  let element = type;
  while (element.kind === 'array') element = element.element;
  return {
    ...{ type, isConst, isNamed: !('isUnnamed' in member), isPacked: false, bareAlign: type.align },
    extent: { size: type.size, align: align ?? type.align, isUserAligned: align !== undefined },
    requiredWithin: element.kind === 'record' ? element.layout.requiredAlign : undefined,
    bitWidth: 'width' in member ? member.width : undefined,
  };
}

function targetOf({ layout: recordLayout = host.recordLayout }: RecordOptions): LayoutTarget {
  if (!['sysv', 'aapcs64', 'mingw', 'msvc'].includes(recordLayout))
    throw new TypeError(`the layout must be sysv, aapcs64, mingw or msvc, got ${String(recordLayout)}`);
  const compiler = host.os === 'darwin' && recordLayout === host.recordLayout ? 'clang' : 'gcc';
  return {
    recordLayout,
    compiler,
    os: host.os,
    arch: host.pointerSize === 4 ? 'i686' : 'x86_64',
    biggestAlignment: 16,
  };
}

function layOut(isUnion: boolean, members: Members, options: RecordOptions): Layout {
  const fields: Field[] = [];
  const unnamedBits: [number, number][] = [];
  const requests = Object.values(members).map(requestOf);
  const record = { isUnion, members: requests, requestedAlign: options.align, packLimit: options.pack ?? null };
  const { bitOffsets, ...dimensions } = placeMembers(record, targetOf(options));
  // MSVC requires all of the alignment of a record that asks for any.
  if (options.align && dimensions.requiredAlign) dimensions.requiredAlign = dimensions.align;

  Object.entries(members).forEach(([name, member], i) => {
    const [{ type, isConst, bitWidth: width = 0, isNamed }, start] = [requests[i], bitOffsets[i]];
    const offset = Math.floor(start / 8);
    if (!isNamed) {
      unnamedBits.push([start, width]);
    } else if (!('anonymous' in member)) {
      fields.push({ name, type, isConst, offset, bits: width ? { bit: start % 8, width } : undefined });
    } else if (type.kind === 'record') {
      for (const field of type.layout.fields) fields.push({ ...field, offset: offset + field.offset });
      for (const [bit, size] of type.layout.unnamedBits ?? []) unnamedBits.push([start + bit, size]);
    } else {
      throw new TypeError(`the anonymous member ${name} must be a struct or a union`);
    }
  });
  return layoutOf({ ...dimensions, unnamedBits, shared: true }, fields);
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
  return unqualified(new RecordType(keyword, name, layout));
}

/** Give the members as a function where they refer to the struct itself, or to a type that comes later. */
export function defineStruct<const Name extends string, M extends Members>(
  name: Name,
  members: M | (() => M),
  options: RecordOptions = {},
): Type<Struct<Name> & Fields<M>> {
  return define('struct', name, members, options);
}

/** As `defineStruct`, for a union. */
export function defineUnion<const Name extends string, M extends Members>(
  name: Name,
  members: M | (() => M),
  options: RecordOptions = {},
): Type<Union<Name> & Fields<M>> {
  return define('union', name, members, options);
}

/** An incomplete struct, for handles. */
export function opaque<const Name extends string>(name: Name): Type<Struct<Name>> {
  return unqualified(new RecordType('struct', name));
}
