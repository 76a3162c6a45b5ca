// Strings to and from C: UTF-8, UTF-16 or UTF-32, by the size of the character.
import { DECODERS, moveMemory, strnlen, windowAt } from '../host/address-space.js';
import { VOID } from '../types/basic.js';
import type { CType } from '../types/c-type.js';
import { newPlace, texts } from './allocate.js';
import { allocationOf } from './allocation.js';
import { checkRange, type Place } from './place.js';
import { isShortText, LONG, readForeignText } from './short-text.js';

export function encodeText(text: string, unit: number): Uint8Array {
  if (unit !== 4) return Buffer.from(text, unit === 1 ? 'utf8' : 'utf16le');
  const points = new Uint32Array(text.length);
  let length = 0;
  for (const character of text) points[length++] = character.codePointAt(0) ?? 0;
  return new Uint8Array(points.buffer, 0, 4 * length);
}

/** Up to this length, a loop beats a call into Node.js. */
export const SHORT_TO_WRITE = 24;

/** Whether the text is ASCII, and so has been written whole. */
export function writeAscii(text: string, bytes: Uint8Array, offset: number): boolean {
  let seen = 0;
  for (let i = 0; i < text.length; i++) {
    const code = text.charCodeAt(i);
    seen |= code;
    bytes[offset + i] = code;
  }
  return seen < 0x80;
}

/** Gives the number of bytes. Half a surrogate pair becomes U+FFFD, as in a Buffer. */
export function writeUtf8(text: string, bytes: Uint8Array, offset: number): number {
  let at = offset;
  for (let i = 0; i < text.length; i++) {
    let code = text.charCodeAt(i);
    if (code < 0x80) {
      bytes[at++] = code;
      continue;
    }
    if (code >> 11 === 0x1b && (code = text.codePointAt(i) ?? 0) > 0xffff) i++;
    else if (code >> 11 === 0x1b) code = 0xfffd;
    const more = code < 0x800 ? 1 : code < 0x10000 ? 2 : 3;
    bytes[at++] = (0xff80 >> more) | (code >> (6 * more));
    for (let shift = 6 * more - 6; shift >= 0; shift -= 6) bytes[at++] = 0x80 | ((code >> shift) & 0x3f);
  }
  return at - offset;
}

/** A NUL-terminated copy. */
export function newText(text: string, character: CType, unit: number): Place {
  const short =
    unit === 1 && text.length <= 4 * SHORT_TO_WRITE ? texts.take(character, text.length + 1, 1, false) : undefined;
  if (short?.block.region && writeAscii(text, short.block.region.bytes, short.offset)) return short;
  const bytes = encodeText(text, unit);
  const place = texts.take(character, bytes.length + unit, unit, false);
  moveMemory(place.address, bytes, bytes.length);
  return place;
}

/** The characters before the first NUL, or `most` if those have none. */
function textLength({ block, address }: Place, unit: number, most: number): number {
  if (unit === 1) return strnlen(address, most);
  for (let length = 0; length < most; length++) {
    const at = address + length * unit;
    const { view, base } = block.region ?? windowAt(at, unit);
    if ((unit === 2 ? view.getUint16(at - base) : view.getUint32(at - base)) === 0) return length;
  }
  return most;
}

/** Exactly `length` characters, NULs included. */
export function readCharacters({ block, address }: Place, unit: number, length: number): string {
  checkRange(block, address, length * unit);
  return length === 0 ? '' : DECODERS[unit](address, length);
}

function readBoundedText(place: Place, unit: number, size: number): string {
  const { block, address } = place;
  checkRange(block, address, 0);
  const room = Math.min(size, block.roomAt(address));
  if (room === Infinity) return DECODERS[unit](address);
  if (unit === 1 && isShortText(block.region ?? windowAt(address, LONG), address, room))
    return readForeignText(address);
  return readCharacters(place, unit, textLength(place, unit, Math.floor(room / unit)));
}

/** The text up to its NUL, or up to the end of `size` bytes or of the block, whichever comes first. */
export function readText(place: Place, unit: number, size = Infinity): string {
  const { region, ended, source } = place.block;
  return region === undefined && ended === undefined && source === undefined && unit === 1 && size === Infinity
    ? readForeignText(place.address)
    : readBoundedText(place, unit, size);
}

/** How a parameter or field is named that says how long some text is. */
export const LENGTH_NAME = /len|size|count|avail|left|remain|bytes?$|^_*(n|l|sz|nb|cb|cch)$|^(cb|cch|n)[A-Z_]/i;

/** The latest terminated copy of each buffer and block, for C that goes on using it as long as the user keeps those. */
const copies = new WeakMap<object, Place>();

/** Whether C will find the end of this text before the end of its memory, as far as that is known. */
export function hasNul(place: Place, unit: number): boolean {
  const { block, address, room } = place;
  // What the runtime allocates is followed by zeros.
  if (room === Infinity || room < 0 || (block.source === undefined && room === block.roomAt(address))) return true;
  const most = Math.floor(room / unit);
  return textLength(place, unit, most) < most;
}

/** A copy of text that lacks a NUL, with one. Pointers into the copy read as pointers into the text. */
export function terminated(place: Place, unit: number): Place {
  const { block, address } = place;
  const most = Math.floor(place.room / unit);
  const size = (most + 1) * unit;
  const latest = copies.get(block.source ?? block);
  // C may still have that one.
  const isSame = latest?.size === size && latest.block.allocation.original?.address === address;
  const copy = isSame ? latest : newPlace(VOID, size, unit, false);
  moveMemory(copy.address, address, most * unit);
  allocationOf(copy.block).original = place;
  copies.set(block.source ?? block, copy);
  return copy;
}
