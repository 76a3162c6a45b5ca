// Strings to and from C: UTF-8, UTF-16 or UTF-32, by the size of the character.
import { DECODERS, moveMemory, strnlen, windowAt } from '../host/address-space.js';
import { VOID } from '../types/basic.js';
import type { CType } from '../types/c-type.js';
import { newPlace, newRegion, texts } from './allocate.js';
import { allocationOf } from './allocation.js';
import { FullBlock, type Region } from './block.js';
import { checkRange, Place } from './place.js';
import { settle, touched } from './settle.js';
import { readForeignText } from './short-text.js';

export function encodeText(text: string, unit: number): Uint8Array {
  if (unit !== 4) return Buffer.from(text, unit === 1 ? 'utf8' : 'utf16le');
  const points = new Uint32Array(text.length);
  let length = 0;
  for (const character of text) points[length++] = character.codePointAt(0) ?? 0;
  return new Uint8Array(points.buffer, 0, 4 * length);
}

/** Up to this length, a loop beats a call into Node.js. */
const SHORT_TO_WRITE = 24;

/** Whether the text is ASCII, and so has been written whole. */
function writeAscii(text: string, bytes: Uint8Array, offset: number): boolean {
  let seen = 0;
  for (let i = 0; i < text.length; i++) {
    const code = text.charCodeAt(i);
    seen |= code;
    bytes[offset + i] = code;
  }
  return seen < 0x80;
}

/** Writes UTF-16 or UTF-32 with a NUL, and gives the offset after that. */
function writeWide(text: string, view: DataView, offset: number, unit: number): number {
  for (let i = 0; i < text.length; i++, offset += unit) {
    let code = text.charCodeAt(i);
    if (unit === 4 && code >= 0xd800 && (code = text.codePointAt(i) ?? 0) > 0xffff) i++;
    // In UTF-16, the next unit overwrites the upper half.
    view.setInt32(offset, code, true);
  }
  view.setInt32(offset, 0, true);
  return offset + unit;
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

// A string that is an argument is copied to a ring, which is far cheaper than new memory. The ring goes round only if
// no call is using it and no pointer into it has been made; otherwise it is left to those, and another begins.
const RING_SIZE = 1 << 18;

class Ring {
  /** A pointer to the whole of it. */
  readonly place: Place;
  readonly bytes: Uint8Array & { utf8Write?(text: string, offset: number): number };
  used = 0;

  constructor(readonly region: Region) {
    this.place = new Place(VOID, region.home, region.base, false);
    this.bytes = region.bytes;
    region.isText = true;
    allocationOf(region.home);
  }
}

/** Each lap has a Ring of its own. There is no room in the first, so that a program without strings pays nothing. */
export const current = { ring: Object.assign(new Ring(newRegion(8)), { used: RING_SIZE }) };

function turn({ region }: Ring): Ring {
  if (touched.hasHolders) settle();
  const isFree = region.home.to === RING_SIZE && !region.isFound && region.home.allocation.uses === 0;
  return (current.ring = new Ring(isFree ? region : newRegion(RING_SIZE)));
}

export const LONGEST_IN_RING = RING_SIZE / 8;

/** Copies text to the ring as UTF-8 with a NUL, and gives its offset. The ring must be held before more is copied. */
export function toRing(text: string): number {
  const ring = current.ring.used + 3 * text.length + 16 > RING_SIZE ? turn(current.ring) : current.ring;
  const { bytes } = ring;
  const used = (ring.used + 7) & ~7;
  const isWritten = text.length <= SHORT_TO_WRITE && writeAscii(text, bytes, used);
  const end =
    used + (isWritten ? text.length : (bytes.utf8Write?.(text, used) ?? Buffer.from(bytes.buffer).write(text, used)));
  bytes[end] = 0;
  ring.used = end + 2;
  return used;
}

export function wideToRing(text: string, unit: number): number {
  const ring = current.ring.used + unit * text.length + 16 > RING_SIZE ? turn(current.ring) : current.ring;
  const used = (ring.used + 7) & ~7;
  ring.used = writeWide(text, ring.region.view, used, unit) + 1;
  return used;
}

/** The same, as a pointer that knows its bounds. */
export function passingText(text: string, character: CType, unit: number): Place {
  if (text.length > LONGEST_IN_RING) return newText(text, character, unit);
  const from = unit === 1 ? toRing(text) : wideToRing(text, unit);
  const { region, used } = current.ring;
  return new Place(character, new FullBlock(region.home.allocation, region, from, used - 1), region.base + from, false);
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
  return readCharacters(place, unit, textLength(place, unit, Math.floor(room / unit)));
}

/** The text up to its NUL, or up to the end of `size` bytes or of the block, whichever comes first. */
export function readText(place: Place, unit: number, size = Infinity): string {
  const { region, ended } = place.block;
  return region === undefined && ended === undefined && unit === 1 && size === Infinity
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
  const copy = newPlace(VOID, (most + 1) * unit, unit, false);
  moveMemory(copy.address, address, most * unit);
  allocationOf(copy.block).original = place;
  copies.set(block.source ?? block, copy);
  return copy;
}
