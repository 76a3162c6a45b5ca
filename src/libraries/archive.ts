// Static archives. Only their index is read, which is the first member: a count, that many offsets, and the symbols' names.
import { isFile, readBytes, unlessTruncated } from './files.js';

const MAGIC_SIZE = 8;
const MEMBER_HEADER_SIZE = 60;

export const isArchive = (path: string): boolean =>
  isFile(path) && /^!<(arch|thin)>\n/.test(readBytes(path, 0, MAGIC_SIZE).toString('latin1'));

export function archiveSymbols(path: string): ReadonlySet<string> {
  const header = readBytes(path, MAGIC_SIZE, MEMBER_HEADER_SIZE).toString('latin1');
  const width = header.startsWith('/ ') ? 4 : header.startsWith('/SYM64/') ? 8 : 0;
  const index = readBytes(path, MAGIC_SIZE + MEMBER_HEADER_SIZE, width ? parseInt(header.slice(48)) || 0 : 0);
  const count = unlessTruncated(() => index.readUInt32BE(Math.max(0, width - 4))) ?? 0;
  return new Set(index.toString('utf8', width * (count + 1)).split('\0', count));
}
