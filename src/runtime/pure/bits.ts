// GCC's built-in functions on bits. A number is a 32-bit integer here, and a bigint a 64-bit one.
type Integer = number | bigint;

const low = (value: bigint): number => Number(BigInt.asIntN(32, value));
// Without the wrap, Node.js 20 can end the process when it optimises the shift.
const high = (value: bigint): number => low(BigInt.asIntN(64, value) >> 32n);

export function clz(value: Integer): number {
  if (typeof value === 'number') return Math.clz32(value);
  return high(value) === 0 ? 32 + Math.clz32(low(value)) : Math.clz32(high(value));
}

export function ctz(value: Integer): number {
  if (typeof value === 'number') return value === 0 ? 32 : 31 - Math.clz32(value & -value);
  return low(value) === 0 ? 32 + ctz(high(value)) : ctz(low(value));
}

function ones(word: number): number {
  const pairs = word - ((word >>> 1) & 0x55555555);
  const nibbles = (pairs & 0x33333333) + ((pairs >>> 2) & 0x33333333);
  return Math.imul((nibbles + (nibbles >>> 4)) & 0x0f0f0f0f, 0x01010101) >>> 24;
}

export const popcount = (value: Integer): number =>
  typeof value === 'number' ? ones(value | 0) : ones(low(value)) + ones(high(value));
export const ffs = (value: Integer): number => (value ? ctz(value) + 1 : 0);
export const parity = (value: Integer): number => popcount(value) & 1;
export const clrsb = (value: Integer): number => clz(value < 0 ? ~value : value) - 1;

export const bswap16 = (value: number): number => ((value & 0xff) << 8) | ((value >> 8) & 0xff);
export const bswap32 = (value: number): number => ((bswap16(value) << 16) | bswap16(value >>> 16)) >>> 0;

const scratch = new DataView(new ArrayBuffer(8));

export function bswap64(value: bigint): bigint {
  scratch.setBigUint64(0, value, true);
  return scratch.getBigUint64(0, false);
}
