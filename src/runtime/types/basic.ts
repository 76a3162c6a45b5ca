// The types that the runtime itself computes with.
import { host } from '../host/platform.js';
import type { FloatFormat } from '../pure/scalars.js';
import { FloatType, type IntegerTraits, IntegerType, PointerType, VoidType } from './c-type.js';

export function integer(spelling: string, size: number, signed: boolean, traits?: Partial<IntegerTraits>): IntegerType {
  const align = Math.min(size, host.maxScalarAlign);
  const reads = size > 4 ? 'bigint' : 'number';
  return new IntegerType({ spelling, size, align, signed, reads, littleEndian: true, character: undefined, ...traits });
}

export function floating(spelling: string, format: FloatFormat, size: number, align?: number): FloatType {
  return new FloatType(spelling, format, size, align ?? Math.min(size, host.maxScalarAlign));
}

export const VOID: VoidType = new VoidType();
export const VOID_POINTER: PointerType = new PointerType(VOID, false);
export const CHAR: IntegerType = integer('char', 1, host.charIsSigned, { character: 'narrow' });
export const WCHAR: IntegerType = integer('wchar_t', host.wchar.size, host.wchar.signed, { character: 'wide' });
export const INT: IntegerType = integer('int', 4, true);
export const LONG_LONG: IntegerType = integer('long long', 8, true);
export const DOUBLE: FloatType = floating('double', 'binary64', 8);
