// What lies where in a struct or union.
import { type CType, holdsPointers, type RecordType } from './c-type.js';

export interface Bits {
  /** 0 to 7, within the field's first byte. */
  readonly bit: number;
  readonly width: number;
}

export interface Field {
  readonly name: string;
  readonly type: CType;
  readonly isConst: boolean;
  readonly offset: number;
  readonly bits?: Bits;
}

export interface Member extends Field {
  /** Whether it may run past the end of the record. */
  readonly isTrailing: boolean;
}

/** The members' names in order, with those of each anonymous member nested. */
export type Nesting = readonly (string | { readonly struct?: Nesting; readonly union?: Nesting })[];

export interface Dimensions {
  readonly size: number;
  readonly align: number;
  /** What the members alone ask for, where it is less than `align`. Arm passes a record by this. */
  readonly memberAlign?: number;
  /** By MSVC's rules, the alignment that `pack` can't lower. Only records declared by hand have it. */
  readonly requiredAlign?: number;
  readonly transparent?: boolean;
  /** Whether a member may be `volatile` or `_Atomic`, or point to such an object. */
  readonly shared?: boolean;
  readonly nesting?: Nesting;
  /** The macros that abbreviate a member, each with its path, as `st_mtime` does `st_mtim.tv_sec`. */
  readonly aliases?: Readonly<Record<string, string>>;
  readonly unnamedBits?: readonly (readonly [bitOffset: number, width: number])[];
}

export interface Layout extends Dimensions {
  /** With the members of anonymous records among them. */
  readonly fields: readonly Member[];
  readonly byName: ReadonlyMap<string, Member>;
  readonly trailing: Member | undefined;
  readonly pointers: readonly number[];
  readonly holdsPointers: boolean;
}

/** A flexible array, its older spellings `[0]` and `[1]`, or a record that ends in one of these. */
function isOpenEnded(type: CType): boolean {
  if (type.kind === 'array') return !type.isVector && (type.length ?? 0) <= 1;
  return type.kind === 'record' && type.layout.trailing !== undefined;
}

/** `a.b[2]` is `a`, `b` and 2. */
export const stepsIn = (path: string): (string | number)[] =>
  path.split(/\.|->|(?=\[)/).map((step) => (/^\[\d+\]$/.test(step) ? Number(step.slice(1, -1)) : step));

/** Nothing if the path follows a pointer. */
function memberAt(fields: readonly Member[], name: string, path: string): Member | undefined {
  const [first, ...rest] = stepsIn(path);
  let member = fields.find((field) => field.name === first);
  for (const step of rest) {
    if (!member || member.type.kind === 'pointer') return undefined;
    const { type, offset, isConst } = member;
    const inner: Member =
      type.kind === 'array'
        ? { ...member, type: type.element, offset: Number(step) * type.element.size }
        : (type as RecordType).member(String(step));
    member = { ...inner, offset: offset + inner.offset, isConst: isConst || inner.isConst };
  }
  return member && { ...member, name, isTrailing: false };
}

export function layoutOf(dimensions: Dimensions, declared: readonly Field[]): Layout {
  const fields = declared.map(({ name, type, isConst, offset, bits }): Member => {
    if (bits && type.kind !== 'integer') throw new TypeError(`the bit-field ${name} must have an integer type`);
    const isTrailing = isOpenEnded(type) && declared.every((other) => other.offset <= offset);
    return { name, type, isConst, offset, bits, isTrailing };
  });
  const abbreviated = Object.entries(dimensions.aliases ?? {}).flatMap(
    ([name, path]) => memberAt(fields, name, path) ?? [],
  );
  // Each is named, so that all layouts have one shape.
  const {
    size,
    align,
    memberAlign,
    requiredAlign,
    transparent,
    shared,
    nesting,
    unnamedBits,
    aliases = {},
  } = dimensions;
  return {
    size,
    align,
    memberAlign,
    requiredAlign,
    transparent,
    shared,
    nesting,
    unnamedBits,
    aliases,
    fields,
    byName: new Map([...fields, ...abbreviated].map((field) => [field.name, field])),
    trailing: fields.find((field) => field.isTrailing),
    pointers: [...new Set(fields.flatMap(({ type, offset }) => type.pointers.map((at) => offset + at)))],
    holdsPointers: fields.some(({ type }) => holdsPointers(type)),
  };
}
