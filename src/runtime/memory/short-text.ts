// Reading UTF-8 text from C's memory. Having koffi make the string takes a native call, which most strings can do without:
// C gives the same names, keys and tags again and again, and `String.fromCharCode` makes a short ASCII string sooner.
import { compile } from '../compile.js';
import { decodeString, type Window, windowAt } from '../host/address-space.js';

/** From this length on, koffi is as quick. */
export const LONG = 28;

/** `at` is the offset of `address` in the view. */
type Reader = (view: DataView, at: number, address: number) => string;

function newReader(length: number): Reader {
  const codes = Array.from({ length }, (_, i) => `view.getUint8(at + ${i})`);
  const reader = compile<Reader>({}, `return (view, at) => String.fromCharCode(${codes});`);
  return reader ?? ((_view, _at, address) => decodeString(address));
}

/** One for each length, since the engine is quick only with a fixed number of arguments. */
const readers = new Array<Reader | undefined>(LONG).fill(undefined);

function readAnew(view: DataView, at: number, address: number): string {
  for (let i = 0; i < LONG; i += 4) {
    const word = view.getInt32(at + i, true);
    // The lowest bit that is set here marks the first byte that is NUL or not ASCII.
    const stops = ((word - 0x01010101) | word) & 0x80808080;
    if (stops === 0) continue;
    const first = stops & -stops;
    if ((word & first) !== 0) break;
    const length = i + 3 - (Math.clz32(first) >> 3);
    return (readers[length] ??= newReader(length))(view, at, address);
  }
  return decodeString(address);
}

// Strings of under 16 bytes are remembered by those bytes, which are read as four words.
const REMEMBERED = 512;
const words = new Int32Array(4 * REMEMBERED);
const strings = new Array<string>(REMEMBERED).fill('');

/** The bytes of a word that come before its first NUL. */
function beforeNul(word: number): number {
  const nuls = (word - 0x01010101) & ~word & 0x80808080;
  return word & ((((nuls & -nuls) >>> 7) - 1) | 0);
}

/** Whether a NUL comes within `room` bytes, and so soon that looking for it here beats a native call. */
export function isShortText({ view, base }: Window, address: number, room: number): boolean {
  const end = address - base + Math.min(room, LONG);
  let at = address - base;
  // A word that lies in two pages may lie partly in none.
  if ((address & 4095) <= 4096 - LONG) while (at + 4 <= end && beforeNul(view.getInt32(at, true)) >>> 24 !== 0) at += 4;
  for (; at < end; at++) if (view.getUint8(at) === 0) return true;
  return false;
}

export function readForeignText(address: number): string {
  const { view, base } = windowAt(address, LONG);
  const at = (address - base) | 0;
  // The next page may not be there.
  if ((address & 4095) > 4096 - LONG) return decodeString(address);
  const a = beforeNul(view.getInt32(at, true));
  const b = a >>> 24 === 0 ? 0 : beforeNul(view.getInt32(at + 4, true));
  const c = b >>> 24 === 0 ? 0 : beforeNul(view.getInt32(at + 8, true));
  const d = c >>> 24 === 0 ? 0 : beforeNul(view.getInt32(at + 12, true));
  if (d >>> 24 !== 0) return readAnew(view, at, address);
  const slot = Math.imul(a ^ Math.imul(b ^ Math.imul(c ^ (d * 3), 0x2545f491), 0x2545f491), 0x9e3779b1) >>> 23;
  const i = 4 * slot;
  if (words[i] === a && words[i + 1] === b && words[i + 2] === c && words[i + 3] === d) return strings[slot];
  words[i] = a;
  words[i + 1] = b;
  words[i + 2] = c;
  words[i + 3] = d;
  return (strings[slot] = readAnew(view, at, address));
}
