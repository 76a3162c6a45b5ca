// Identifiers beyond ASCII, in UTF-8, in Latin-1 or as universal character names. All three decode to the same name.

/** The code points that C17's Annex D.1 allows in an identifier, as first and last of each range. */
const ALLOWED = [
  0x24, 0x24, 0xa8, 0xa8, 0xaa, 0xaa, 0xad, 0xad, 0xaf, 0xaf, 0xb2, 0xb5, 0xb7, 0xba, 0xbc, 0xbe, 0xc0, 0xd6, 0xd8,
  0xf6, 0xf8, 0x167f, 0x1681, 0x180d, 0x180f, 0x1fff, 0x200b, 0x200d, 0x202a, 0x202e, 0x203f, 0x2040, 0x2054, 0x2054,
  0x2060, 0x218f, 0x2460, 0x24ff, 0x2776, 0x2793, 0x2c00, 0x2dff, 0x2e80, 0x2fff, 0x3004, 0x3007, 0x3021, 0x302f,
  0x3031, 0xd7ff, 0xf900, 0xfd3d, 0xfd40, 0xfdcf, 0xfdf0, 0xfe44, 0xfe47, 0xfffd, 0x10000, 0xefffd,
];

const PIECE =
  /[\w$]+|\\u[\da-fA-F]{4}|\\U[\da-fA-F]{8}|[\xc2-\xdf][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}|[\xf0-\xf4][\x80-\xbf]{3}|[\x80-\xff]/y;

function isAllowed(code: number): boolean {
  for (let index = 0; index < ALLOWED.length; index += 2) {
    if (code <= ALLOWED[index + 1]) return code >= ALLOWED[index];
  }
  return false;
}

function codePointOf(piece: string): number {
  if (piece[0] === '\\') return parseInt(piece.slice(2), 16);
  if (piece.length === 1) return piece.charCodeAt(0);
  let code = piece.charCodeAt(0) & (0x7f >> piece.length);
  for (let index = 1; index < piece.length; index++) code = (code << 6) | (piece.charCodeAt(index) & 0x3f);
  return code;
}

/** The identifier at `start`, which is empty if none starts there. */
export function readExtendedIdentifier(text: string, start: number): { name: string; end: number } {
  const pieces: string[] = [];
  let end = start;
  for (;;) {
    PIECE.lastIndex = end;
    const piece = PIECE.exec(text)?.[0];
    if (piece === undefined) break;
    if (piece[0] === '\\' || piece[0] >= '\x80') {
      const code = codePointOf(piece);
      if (!isAllowed(code)) break;
      pieces.push(String.fromCodePoint(code));
    } else pieces.push(piece);
    end += piece.length;
  }
  return { name: pieces.join(''), end };
}

/** Where the character at `start` ends. */
export function endOfCharacter(text: string, start: number): number {
  PIECE.lastIndex = start;
  return text[start] >= '\x80' && PIECE.test(text) ? PIECE.lastIndex : start + 1;
}
