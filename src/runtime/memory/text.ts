// Strings to and from C: UTF-8, UTF-16 or UTF-32, by the size of the character.
import { DECODERS, moveMemory, strnlen, windowAt } from '../host/address-space.js';
import { VOID } from '../types/basic.js';
import type { CType } from '../types/c-type.js';
import { newPlace, newRegion } from './allocate.js';
import { allocationOf, Block, type Region } from './block.js';
import { checkRange, Place } from './place.js';
import { settle, touched } from './settle.js';

export function encodeText(text: string, unit: number): Uint8Array {
  if (unit === 4) return new Uint8Array(Uint32Array.from(text, (character) => character.codePointAt(0) ?? 0).buffer);
  return Buffer.from(text, unit === 1 ? 'utf8' : 'utf16le');
}

/** Up to this length, a loop beats a call into Node.js. */
const SHORT_TO_WRITE = 24;

/** Whether the text is ASCII, and so has been written whole. */
function writeAscii(text: string, view: DataView, offset: number): boolean {
  let seen = 0;
  for (let i = 0; i < text.length; i++) {
    const code = text.charCodeAt(i);
    seen |= code;
    view.setUint8(offset + i, code);
  }
  return seen < 0x80;
}

/** A NUL-terminated copy. */
export function newText(text: string, character: CType, unit: number): Place {
  const ascii =
    unit === 1 && text.length <= 4 * SHORT_TO_WRITE ? newPlace(character, text.length + 1, 1, false) : undefined;
  if (ascii && writeAscii(text, ascii.view, ascii.offset)) return ascii;
  const bytes = encodeText(text, unit);
  const place = newPlace(character, bytes.length + unit, unit, false);
  moveMemory(place.address, bytes, bytes.length);
  return place;
}

// A string that is an argument is copied to a ring, which is far cheaper than new memory. The ring goes round only if
// no call is using it and no pointer into it has been made; otherwise it is left to those, and another begins.
const RING_SIZE = 1 << 18;

interface Ring {
  readonly region: Region;
  readonly bytes: Buffer & { utf8Write?(text: string, offset: number): number };
  used: number;
}

function turn(old: Ring | undefined): Ring {
  if (old && touched.hasHolders) settle();
  const isFree = old !== undefined && !old.region.isFound && old.region.home.allocation.uses === 0;
  const region = isFree ? old.region : newRegion(RING_SIZE);
  allocationOf(region.home);
  return { region, bytes: Buffer.from(region.buffer), used: 0 };
}

let ring: Ring | undefined;

/** A NUL-terminated UTF-8 copy, which must be held before another is made. */
export function passingText(text: string, character: CType): Place {
  const most = 3 * text.length + 16;
  if (most > RING_SIZE) return newText(text, character, 1);
  if (ring === undefined || ring.used + most > RING_SIZE) ring = turn(ring);
  const { region, bytes, used } = ring;
  const isWritten = text.length <= SHORT_TO_WRITE && writeAscii(text, region.view, used);
  const end =
    used + (isWritten ? text.length : bytes.utf8Write ? bytes.utf8Write(text, used) : bytes.write(text, used));
  bytes[end] = 0;
  ring.used = (end + 9) & ~7;
  return new Place(character, new Block(region.home.allocation, region, used, end + 1), region.base + used, false);
}

/** The characters before the first NUL, or `most` if those have none. */
export function textLength({ block, address }: Place, unit: number, most: number): number {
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

/** The text up to its NUL, or up to the end of `size` bytes or of the block, whichever comes first. */
export function readText(place: Place, unit: number, size = Infinity): string {
  const { block, address } = place;
  checkRange(block, address, 0);
  const room = Math.min(size, block.roomAt(address));
  if (room === Infinity) return DECODERS[unit](address);
  return readCharacters(place, unit, textLength(place, unit, Math.floor(room / unit)));
}

/** The latest terminated copy of each buffer and block, for C that goes on using it as long as the user keeps those. */
const copies = new WeakMap<object, Place>();

/** The same text with a NUL: itself if it has one, or else a copy. Pointers into the copy read as pointers into the text. */
export function terminated(place: Place, unit: number): Place {
  const { block, address, isPointer, extent } = place;
  const room = Math.min(
    block.roomAt(address),
    isPointer || place.type.kind !== 'array' ? Infinity : (extent ?? Infinity),
  );
  // What the runtime allocates is followed by zeros.
  if (room === Infinity || room < 0 || (block.source === undefined && room === block.roomAt(address))) return place;
  const most = Math.floor(room / unit);
  if (textLength(place, unit, most) < most) return place;
  const copy = newPlace(VOID, (most + 1) * unit, unit, false);
  moveMemory(copy.address, address, most * unit);
  allocationOf(copy.block).original = place;
  copies.set(block.source ?? block, copy);
  return copy;
}
