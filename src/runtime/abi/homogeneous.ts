// Homogeneous aggregates, from section 5.9.5 of AAPCS64: one to four floating values of one format, with no padding at
// any level. Each of the values travels in a vector register of its own.
import type { CType } from '../types/c-type.js';
import { disputed, holds, inVectorRegister, isEmpty, isVector } from './shapes.js';

const MOST_MEMBERS = 4;

export interface Homogeneous {
  /** Of each value. */
  readonly size: number;
  readonly count: number;
}

/** The type of all the values, where they fill the object. Undefined if it is mixed, null if it has no size. */
function baseOf(type: CType): CType | null | undefined {
  if (type.size === 0) return null;
  if (type.kind === 'float' || isVector(type)) return type;
  if (type.kind === 'complex') return type.part;
  if (type.kind === 'array') return baseOf(type.element);
  if (type.kind !== 'record') return undefined;

  const { fields, unnamedBits = [] } = type.layout;
  if (unnamedBits.some(([, width]) => width > 0 || type.keyword === 'union')) return undefined;
  let [base, filled]: [CType | undefined, number] = [undefined, 0];
  for (const field of fields.toSorted((a, b) => a.offset - b.offset)) {
    const own = field.type.kind === 'array' && field.type.length === null ? null : baseOf(field.type);
    if (own === null) continue;
    base ??= own;
    if (!own || own.kind !== base?.kind || own.size !== base.size || field.offset > filled) return undefined;
    filled = Math.max(filled, field.offset + field.type.size);
  }
  return filled === type.size ? base : undefined;
}

/** Undefined for any other type. A lone floating value counts as an aggregate of one. */
export function homogeneous(type: CType): Homogeneous | undefined {
  if (type.size > 0 && isEmpty(type)) throw disputed(type);
  const base = baseOf(type);
  if (!base || type.size > MOST_MEMBERS * base.size) return undefined;
  if (holds(type, (part) => part.kind === 'array' && !part.length)) throw disputed(type);
  if (isVector(base) || base.size > 8) throw inVectorRegister(type);
  return { size: base.size, count: type.size / base.size };
}
