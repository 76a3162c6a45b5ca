// A string that is an argument is copied to a ring, which is far cheaper than new memory. The ring goes round only if
// no call is using it and no pointer into it has been made; otherwise it is left to those, and another begins.
import { VOID } from '../types/basic.js';
import type { CType } from '../types/c-type.js';
import { newRegion } from './allocate.js';
import { allocationOf } from './allocation.js';
import { FullBlock, type Region } from './block.js';
import { Place } from './place.js';
import { hasHolders, settle } from './settle.js';
import { newText, SHORT_TO_WRITE, writeUtf8 } from './text.js';

const RING_SIZE = 1 << 18;
export const LONGEST_IN_RING = RING_SIZE / 8;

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

/** There is no room in the first, so that a program without strings pays nothing. */
export const current = { ring: Object.assign(new Ring(newRegion(8)), { used: RING_SIZE }) };

function turn(): void {
  if (hasHolders()) settle();
  const { home, isFound } = current.ring.region;
  if (home.to === RING_SIZE && !isFound && home.allocation.uses === 0) current.ring.used = 0;
  else current.ring = new Ring(newRegion(RING_SIZE));
}

/** Gives the offset of `size` bytes. The ring must be held before more is taken from it. */
export function reserve(size: number): number {
  if (current.ring.used + size + 16 > RING_SIZE) turn();
  const start = (current.ring.used + 7) & ~7;
  current.ring.used = start + size + 1;
  return start;
}

/** Copies text as UTF-8 with a NUL, and gives its offset. */
export function toRing(text: string): number {
  const start = reserve(3 * text.length + 1);
  const { bytes } = current.ring;
  const size =
    text.length <= SHORT_TO_WRITE
      ? writeUtf8(text, bytes, start)
      : (bytes.utf8Write?.(text, start) ?? Buffer.from(bytes.buffer).write(text, start));
  bytes[start + size] = 0;
  current.ring.used = start + size + 2;
  return start;
}

/** The same for UTF-16 and UTF-32. */
export function wideToRing(text: string, unit: number): number {
  const start = reserve(unit * (text.length + 1));
  const { view } = current.ring.region;
  let offset = start;
  for (let i = 0; i < text.length; i++, offset += unit) {
    let code = text.charCodeAt(i);
    if (unit === 4 && code >= 0xd800 && (code = text.codePointAt(i) ?? 0) > 0xffff) i++;
    // In UTF-16, the next unit overwrites the upper half.
    view.setInt32(offset, code, true);
  }
  view.setInt32(offset, 0, true);
  return start;
}

/** The copy of `text` at `address` in a ring, as a pointer that knows its bounds. */
export function textIn(region: Region, address: number, text: string, character: CType, unit: number): Place {
  const length = unit === 1 ? Buffer.byteLength(text) : unit === 2 ? text.length : [...text].length;
  const from = address - region.base;
  const block = new FullBlock(region.home.allocation, region, from, from + unit * (length + 1));
  return new Place(character, block, address, false);
}

export function passingText(text: string, character: CType, unit: number): Place {
  if (text.length > LONGEST_IN_RING) return newText(text, character, unit);
  const from = unit === 1 ? toRing(text) : wideToRing(text, unit);
  const { region } = current.ring;
  return textIn(region, region.base + from, text, character, unit);
}
