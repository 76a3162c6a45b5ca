// Strings to and from C: UTF-8, UTF-16 or UTF-32, by the size of the character.
import koffi from 'koffi';
import type { CType } from '../types/c-type.js';
import type { Block } from './block.js';
import { checkRange, newPlace, type Place } from './place.js';
import { moveMemory } from './windows.js';

export function encodeText(text: string, unit: number): Uint8Array {
  if (unit === 4) return new Uint8Array(Uint32Array.from(text, (character) => character.codePointAt(0)!).buffer);
  return Buffer.from(text, unit === 1 ? 'utf8' : 'utf16le');
}

/** Up to this length, a loop beats a call into Node.js. */
const SHORT = 64;

function newAscii(text: string, character: CType): Place | undefined {
  const place = newPlace(character, text.length + 1, 1);
  const { view, offset } = place;
  for (let i = 0; i < text.length; i++) {
    const code = text.charCodeAt(i);
    if (code > 0x7f) return undefined;
    view.setUint8(offset + i, code);
  }
  return place;
}

/** A NUL-terminated copy. */
export function newText(text: string, character: CType, unit: number): Place {
  const ascii = unit === 1 && text.length <= SHORT ? newAscii(text, character) : undefined;
  if (ascii) return ascii;
  const bytes = encodeText(text, unit);
  const place = newPlace(character, bytes.length + unit, unit);
  moveMemory(place.address, bytes, bytes.length);
  return place;
}

const DECODERS: Record<number, (address: number, length?: number) => string> = {
  1: koffi.decode.string,
  2: koffi.decode.string16,
  4: koffi.decode.string32,
};

/** Exactly `length` characters, NULs included. */
export function readCharacters(block: Block, address: number, unit: number, length: number): string {
  checkRange(block, address, length * unit);
  return length === 0 ? '' : DECODERS[unit](address, length);
}

/** The text up to its NUL, or up to the end of `size` bytes or of the block, whichever comes first. */
export function readText(block: Block, address: number, unit: number, size = Infinity): string {
  checkRange(block, address, 0);
  const most = Math.floor(Math.min(size, block.end - address) / unit);
  if (most === Infinity) return DECODERS[unit](address);
  // Growing steps, since a short string often lies at the start of a large buffer.
  for (let step = 256; ; step *= 8) {
    const text = readCharacters(block, address, unit, Math.min(step, most));
    const end = text.indexOf('\0');
    if (end >= 0) return text.slice(0, end);
    if (step >= most) return text;
  }
}
