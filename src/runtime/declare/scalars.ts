// C's scalar types under their ctypes names. Each name is a run-time type, and the TypeScript type of its values.
import { host } from '../host/platform.js';
import type { FloatFormat } from '../pure/scalars.js';
import * as basic from '../types/basic.js';
import type { IntegerTraits } from '../types/c-type.js';
import type { Complex, Narrow, Pointer, Type, Wide } from '../typings.js';
import { complexOf, constOf, pointerTo } from './derived.js';
import { unqualified } from './type.js';

function integer<V>(spelling: string, size: number, signed: boolean, traits?: Partial<IntegerTraits>): Type<V> {
  return unqualified(basic.integer(spelling, size, signed, traits));
}

function floating<V>(spelling: string, format: FloatFormat, size: number, align?: number): Type<V> {
  return unqualified(basic.floating(spelling, format, size, align));
}

const { longDouble, longSize, pointerSize } = host;

export type c_void = void;
export const c_void: Type<c_void> = unqualified(basic.VOID);
export type c_bool = boolean;
export const c_bool: Type<c_bool> = integer('bool', 1, false, { reads: 'boolean' });
export type c_char = Narrow<'char'>;
export const c_char: Type<c_char> = unqualified(basic.CHAR);
/** Plain `char` in a library that was built with `-fsigned-char` or `-funsigned-char`. */
export type c_char_signed = c_char;
export const c_char_signed: Type<c_char> = integer('char', 1, true, { character: 'narrow' });
export type c_char_unsigned = c_char;
export const c_char_unsigned: Type<c_char> = integer('char', 1, false, { character: 'narrow' });
export type c_wchar = Narrow<'wchar'>;
export const c_wchar: Type<c_wchar> = unqualified(basic.WCHAR);

export type c_byte = Narrow<'int8'>;
export const c_byte: Type<c_byte> = integer('signed char', 1, true);
export type c_ubyte = Narrow<'uint8'>;
export const c_ubyte: Type<c_ubyte> = integer('unsigned char', 1, false);
export type c_short = Narrow<'int16'>;
export const c_short: Type<c_short> = integer('short', 2, true);
export type c_ushort = Narrow<'uint16'>;
export const c_ushort: Type<c_ushort> = integer('unsigned short', 2, false);
export type c_int = Narrow<'int32'>;
export const c_int: Type<c_int> = unqualified(basic.INT);
export type c_uint = Narrow<'uint32'>;
export const c_uint: Type<c_uint> = integer('unsigned int', 4, false);
export type c_long = Wide<'int64'>;
export const c_long: Type<c_long> = integer('long', longSize, true);
export type c_ulong = Wide<'uint64'>;
export const c_ulong: Type<c_ulong> = integer('unsigned long', longSize, false);
/** `long` where it has 32 bits, as on Windows. `c_long` is the same type there, but TypeScript takes it for a bigint. */
export type c_long32 = Narrow<'int32'>;
export const c_long32: Type<c_long32> = integer('long', 4, true);
export type c_ulong32 = Narrow<'uint32'>;
export const c_ulong32: Type<c_ulong32> = integer('unsigned long', 4, false);
export type c_longlong = Wide<'int64'>;
export const c_longlong: Type<c_longlong> = unqualified(basic.LONG_LONG);
export type c_ulonglong = Wide<'uint64'>;
export const c_ulonglong: Type<c_ulonglong> = integer('unsigned long long', 8, false);
export type c_int128 = Wide<'int128'>;
export const c_int128: Type<c_int128> = integer('__int128', 16, true);
export type c_uint128 = Wide<'uint128'>;
export const c_uint128: Type<c_uint128> = integer('unsigned __int128', 16, false);

export type c_uchar = c_ubyte;
export const c_uchar: Type<c_uchar> = c_ubyte;
export type c_int8 = c_byte;
export const c_int8: Type<c_int8> = c_byte;
export type c_uint8 = c_ubyte;
export const c_uint8: Type<c_uint8> = c_ubyte;
export type c_int16 = c_short;
export const c_int16: Type<c_int16> = c_short;
export type c_uint16 = c_ushort;
export const c_uint16: Type<c_uint16> = c_ushort;
export type c_int32 = c_int;
export const c_int32: Type<c_int32> = c_int;
export type c_uint32 = c_uint;
export const c_uint32: Type<c_uint32> = c_uint;
export type c_int64 = Wide<'int64'>;
export const c_int64: Type<c_int64> = integer('int64_t', 8, true);
export type c_uint64 = Wide<'uint64'>;
export const c_uint64: Type<c_uint64> = integer('uint64_t', 8, false);
export type c_size_t = Wide<'uint64'>;
export const c_size_t: Type<c_size_t> = integer('size_t', pointerSize, false);
export type c_ssize_t = Wide<'int64'>;
export const c_ssize_t: Type<c_ssize_t> = integer('ssize_t', pointerSize, true);
export type c_intptr = Wide<'int64'>;
export const c_intptr: Type<c_intptr> = integer('intptr_t', pointerSize, true);
export type c_uintptr = Wide<'uint64'>;
export const c_uintptr: Type<c_uintptr> = integer('uintptr_t', pointerSize, false);
export type c_time_t = Wide<'int64'>;
export const c_time_t: Type<c_time_t> = integer('time_t', host.os === 'windows' ? 8 : pointerSize, true);

export type c_float16 = Narrow<'float16'>;
export const c_float16: Type<c_float16> = floating('_Float16', 'binary16', 2);
export type c_float = Narrow<'float'>;
export const c_float: Type<c_float> = floating('float', 'binary32', 4);
export type c_double = Narrow<'double'>;
export const c_double: Type<c_double> = unqualified(basic.DOUBLE);
export type c_float128 = Narrow<'float128'>;
export const c_float128: Type<c_float128> = floating('_Float128', 'binary128', 16, 16);
export type c_longdouble = Narrow<'longdouble'>;
export const c_longdouble: Type<c_longdouble> = floating(
  'long double',
  longDouble.format,
  longDouble.size,
  longDouble.align,
);
/** The x87's format, which is mingw's `long double` and not MSVC's. */
export type c_float80 = c_longdouble;
export const c_float80: Type<c_float80> = floating('long double', 'x87', pointerSize + 8, pointerSize === 8 ? 16 : 4);
export type c_float_complex = Complex;
export const c_float_complex: Type<c_float_complex> = complexOf(c_float);
export type c_double_complex = Complex;
export const c_double_complex: Type<c_double_complex> = complexOf(c_double);
export type c_longdouble_complex = Complex;
export const c_longdouble_complex: Type<c_longdouble_complex> = complexOf(c_longdouble);

export type c_void_p = Pointer<c_void> | null;
export const c_void_p: Type<c_void_p> = pointerTo(c_void);
export type c_char_p = string | null;
export const c_char_p: Type<c_char_p> = pointerTo(constOf(c_char));
export type c_wchar_p = string | null;
export const c_wchar_p: Type<c_wchar_p> = pointerTo(constOf(c_wchar));
