// The arguments that a printf or scanf format asks for.
import * as c from '../declare/scalars.js';
import { host } from '../host/platform.js';
import { cached } from '../shared.js';
import { type CType, PointerType, typeOf } from '../types/c-type.js';
import type { AnyType } from '../typings.js';

export interface Wanted {
  readonly type: CType;
  /** The text of the conversion, for messages. */
  readonly conversion: string;
  /** For a pointer that C follows: the bytes that must be there. */
  readonly room?: number;
}

export interface FormatArguments {
  /** By position. There are holes where a format with `n$` skips one. */
  readonly wanted: readonly (Wanted | undefined)[];
  /** False if it stopped at a conversion that some library added, whose arguments are unknown. */
  readonly isComplete: boolean;
}

const IS_WINDOWS = host.os === 'windows';
/** `I` is a flag to glibc, and a length to Microsoft's C libraries. */
const [FLAGS, LENGTH] = IS_WINDOWS ? ["[-+ #0']", 'hh|ll|I64|I32|[hlLjztIw]'] : ["[-+ #0'I]", 'hh|ll|[hlLqjzZt]'];
const POSITION = String.raw`(?:(\d+)\$)?`;
const PRINTF = new RegExp(
  String.raw`%${POSITION}${FLAGS}*(?:\d+|(\*)${POSITION})?(?:\.(?:(\*)${POSITION}|\d*))?(${LENGTH})?(.?)`,
  'gs',
);
const SCANF = new RegExp(String.raw`%${POSITION}'?(\*)?'?(\d+)?(m)?(${LENGTH})?(\[\^?\]?[^\]]*\]|.?)`, 'gs');
const MICROSOFT_LENGTHS: Readonly<Record<string, string>> = { I64: 'll', I32: '', I: 'z', w: 'l' };

/** In ISO C's terms. In Microsoft's wide formats, `%s` and `%c` are wide too, and `%S` and `%C` narrow. */
function standardConversion(length: string, letter: string, isWide: boolean): [length: string, letter: string] {
  if (!IS_WINDOWS) return [length, letter];
  const standard = MICROSOFT_LENGTHS[length] ?? length;
  if (!/[cCsS[]/.test(letter)) return [standard, letter];
  const takesWide = standard === '' ? isWide !== /[CS]/.test(letter) : standard === 'l';
  return [takesWide ? 'l' : '', letter.toLowerCase()];
}

function integerFor(length: string, signed: boolean): CType {
  const pair = (yes: AnyType, no: AnyType): CType => typeOf(signed ? yes : no);
  if (length === '') return pair(c.c_int, c.c_uint);
  if (length === 'hh') return pair(c.c_byte, c.c_ubyte);
  if (length === 'h') return pair(c.c_short, c.c_ushort);
  if (length === 'l') return pair(c.c_long, c.c_ulong);
  return 'zZt'.includes(length) ? pair(c.c_ssize_t, c.c_size_t) : pair(c.c_longlong, c.c_ulonglong);
}

function characterFor(length: string, letter: string): CType {
  return typeOf(length === 'l' || letter === 'S' || letter === 'C' ? c.c_wchar : c.c_char);
}

function into(target: CType, elements = 1): Omit<Wanted, 'conversion'> {
  return { type: new PointerType(target, false), room: elements * target.size };
}

function printed(length: string, letter: string): Omit<Wanted, 'conversion'> | undefined {
  if (/[diouxXbB]/.test(letter)) return { type: integerFor(length.replace(/h/g, ''), 'di'.includes(letter)) };
  if (/[aAeEfFgG]/.test(letter)) return { type: typeOf(/L|ll|q/.test(length) ? c.c_longdouble : c.c_double) };
  if (/[cC]/.test(letter)) return { type: typeOf(c.c_int) };
  if (/[sS]/.test(letter)) return { type: new PointerType(characterFor(length, letter), true), room: 0 };
  if (letter === 'p') return { type: typeOf(c.c_void_p) };
  return letter === 'n' ? into(integerFor(length, true)) : undefined;
}

function scanned(
  length: string,
  letter: string,
  width: number,
  allocates: boolean,
): Omit<Wanted, 'conversion'> | undefined {
  if (/[dinouxX]/.test(letter)) return into(integerFor(length, 'din'.includes(letter)));
  if (/[aAeEfFgG]/.test(letter))
    return into(typeOf(length === '' ? c.c_float : length === 'l' ? c.c_double : c.c_longdouble));
  if (letter === 'p') return into(typeOf(c.c_void_p));
  if (!/[cCsS[]/.test(letter)) return undefined;
  const character = characterFor(length, letter);
  if (allocates) return into(new PointerType(character, false));
  return into(character, /[cC]/.test(letter) ? width || 1 : width + 1);
}

const MOST_REMEMBERED = 256;
/** Equal conversions are one object, so that formats which differ only in their text make the same call. */
const known = new Map<string, Wanted>();

function parse(style: 'printf' | 'scanf', format: string, isWide: boolean): FormatArguments {
  const wanted: (Wanted | undefined)[] = [];
  const add = (position: string | undefined, each: Wanted): void => {
    const index = position ? Number(position) - 1 : wanted.length;
    if (index < 0 || index > 4096) throw new RangeError(`${each.conversion} has no valid position`);
    if (known.size > MOST_REMEMBERED) known.clear();
    wanted[index] = cached(known, `${style} ${isWide} ${each.type.spelling} ${each.conversion}`, () => each);
  };
  for (const [conversion, position, ...groups] of format.matchAll(style === 'printf' ? PRINTF : SCANF)) {
    const [length, letter] = standardConversion(groups.at(-2) ?? '', groups[groups.length - 1].charAt(0), isWide);
    if (letter === '%' || (style === 'scanf' && groups[0])) continue;
    if (style === 'printf') {
      for (const star of [0, 2]) if (groups[star]) add(groups[star + 1], { type: typeOf(c.c_int), conversion });
      if (letter === 'm') continue;
    }
    const each =
      style === 'printf' ? printed(length, letter) : scanned(length, letter, Number(groups[1] ?? 0), !!groups[2]);
    if (!each) return { wanted, isComplete: false };
    add(position, { ...each, conversion });
  }
  return { wanted, isComplete: true };
}

/** Reads the formats of one function. A program may make a new format for each call, and those mostly have the same conversions. */
export function formatReader(style: 'printf' | 'scanf', isWide: boolean): (format: string) => FormatArguments {
  const parsed = new Map<string, FormatArguments>();
  const remembered = (text: string, read: () => FormatArguments): FormatArguments => {
    if (parsed.size > MOST_REMEMBERED) parsed.clear();
    return cached(parsed, text, read);
  };
  function readAnew(format: string): FormatArguments {
    // C stops at a NUL.
    const end = format.indexOf('\0');
    const conversions =
      (end < 0 ? format : format.slice(0, end)).match(style === 'printf' ? PRINTF : SCANF)?.join('') ?? '';
    return parsed.get(conversions) ?? remembered(conversions, () => parse(style, conversions, isWide));
  }
  return (format) => parsed.get(format) ?? remembered(format, () => readAnew(format));
}
