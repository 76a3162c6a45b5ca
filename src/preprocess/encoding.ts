// Translation phase 1. Source text is held as a byte string, one byte to a UTF-16 unit, because that is what a
// compiler puts in a string literal whatever the file's encoding. Only identifiers, comments and file names are decoded.
import { isUtf8 } from 'node:buffer';

const NON_ASCII = /[\x80-\uffff]/;
const SAMPLE_BYTES = 4096;
const CTRL_Z = 0x1a;

/** Reads a byte string as UTF-8, or as Latin-1 where it is not. */
export function decodeBytes(bytes: string): string {
  if (!NON_ASCII.test(bytes)) return bytes;
  const buffer = Buffer.from(bytes, 'latin1');
  return isUtf8(buffer) ? buffer.toString('utf8') : bytes;
}

/** Text as a UTF-8 byte string. */
export function encodeBytes(text: string): string {
  return NON_ASCII.test(text) ? Buffer.from(text, 'utf8').toString('latin1') : text;
}

/** A file's content as a byte string with `\n` line ends, or null if it is not text. */
export function sourceText(content: Buffer): string | null {
  const order = utf16Order(content);
  const bytes = order ? utf16ToUtf8(content, order) : content;
  const start = bytes[0] === 0xef && bytes[1] === 0xbb && bytes[2] === 0xbf ? 3 : 0;
  if (isBinary(bytes)) return null;
  const text = bytes.toString('latin1', start, endOfText(bytes));
  return text.includes('\r') ? text.replace(/\r\n?/g, '\n') : text;
}

/** Without a byte order mark, UTF-16 shows in C's ASCII characters: every other byte is zero. */
function utf16Order(bytes: Buffer): 'little' | 'big' | null {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return 'little';
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return 'big';
  const sample = bytes.subarray(0, SAMPLE_BYTES);
  if (bytes.length % 2 !== 0 || !sample.includes(0)) return null;
  const zeros = [0, 0];
  sample.forEach((byte, index) => (zeros[index % 2] += Number(byte === 0)));
  const [even, odd] = zeros;
  if (Math.max(even, odd) < sample.length / 8) return null;
  return odd > even * 4 ? 'little' : even > odd * 4 ? 'big' : null;
}

function utf16ToUtf8(bytes: Buffer, order: 'little' | 'big'): Buffer {
  const units = Buffer.from(bytes.subarray(0, bytes.length - (bytes.length % 2)));
  return Buffer.from((order === 'big' ? units.swap16() : units).toString('utf16le'), 'utf8');
}

/** Compilers tolerate a stray control character, so it takes several, and more than one in fifty. */
function isBinary(bytes: Buffer): boolean {
  const sample = bytes.toString('latin1', 0, SAMPLE_BYTES);
  const controls = sample.match(/[^\t-\r\cZ -\xff]/g)?.length ?? 0;
  return controls > Math.max(2, sample.length / 50);
}

/** DOS editors end a file with Ctrl-Z, at times with a line end after it. */
function endOfText(bytes: Buffer): number {
  let end = bytes.length;
  for (let index = end - 1; index >= 0 && bytes[index] <= 0x20; index--) if (bytes[index] === CTRL_Z) end = index;
  return end;
}
