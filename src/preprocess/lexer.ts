// Translation phase 3 (C17 6.4): text to preprocessing tokens, longest match first. Most of a header's text is
// comments, inactive groups and macros that nobody uses, so the lexer can also pass over a line without making tokens.
import { problems } from '../model/catalogue/preprocess.js';
import { endOfCharacter, readExtendedIdentifier } from './identifier.js';
import { makeToken, type PPToken } from './pp-token.js';
import { errorAt, type Source } from './source.js';
import type { TokenKind } from './token.js';

const NEWLINE = 10;
const SPACE = 32;
const QUOTE = 34;
const HASH = 35;
const PERCENT = 37;
const APOSTROPHE = 39;
const STAR = 42;
const DOT = 46;
const SLASH = 47;
const COLON = 58;

const LETTER = 1;
const DIGIT = 2;
const BLANK = 3;
/** A punctuator that is never part of a longer one. */
const SEPARATOR = 4;
const OPERATOR = 5;
/** May belong to an identifier that needs decoding. */
const EXTENDED = 6;

const CLASSES = new Uint8Array(256).fill(EXTENDED, 0x80);
for (const [characters, kind] of [
  ['abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ_$', LETTER],
  ['0123456789', DIGIT],
  [' \t\f\v\0', BLANK],
  ['()[]{},;~?', SEPARATOR],
  ['+-*/%&|^!=<>.:#', OPERATOR],
  ['\\', EXTENDED],
] as const) {
  for (const character of characters) CLASSES[character.charCodeAt(0)] = kind;
}

const ASCII_WORD = /[\w$]*/y;
const NUMBER_PART = /[\w$.]*/y;
/** The quote in C23's `1'000`. No valid text of an earlier standard has one there. */
const DIGIT_SEPARATOR = /(?<=(?<![\w$.'])\.?\d[\w.']{0,200})'\w/y;
const LONG_PUNCTUATOR = /\.\.\.|<<=?|>>=?|->|\+\+|--|&&|\|\||##|%:%:|<[:%]|[:%]>|%:|[-+*/%&|^!=<>]=/y;
const DIGRAPHS: Readonly<Record<string, string>> = {
  '<:': '[',
  ':>': ']',
  '<%': '{',
  '%>': '}',
  '%:': '#',
  '%:%:': '##',
};
const PLAIN_TEXT = /[^\n"'/]*/y;
const HEADER_NAME = /<[^>\n]*>|"[^"\n]*"/y;
const ENCODING_PREFIX = /^(?:[LuU]|u8)["']$/;

function endOfMatch(pattern: RegExp, text: string, start: number): number {
  pattern.lastIndex = start;
  return pattern.test(text) ? pattern.lastIndex : start;
}

const isSeparator = (text: string, at: number): boolean =>
  text[at] === "'" && endOfMatch(DIGIT_SEPARATOR, text, at) > at;

/** The end of the literal that a quote opens, or null if its line ends first. A digit separator opens none. */
export function endOfLiteral(text: string, quote: number): number | null {
  if (isSeparator(text, quote)) return quote + 1;
  for (let at = quote + 1; text[at] !== '\n'; at++) {
    if (text[at] === text[quote]) return at + 1;
    if (text[at] === '\\' && text[at + 1] !== '\n') at++;
  }
  return null;
}

export class Lexer {
  /** Whether white space was passed since the last token. */
  private sawSpace = false;

  /** `text` ends with a newline, so that no scan has to look for the end of the text as well. */
  constructor(
    readonly file: Source,
    public offset = 0,
    private readonly text = file.text,
  ) {}

  get atEnd(): boolean {
    return this.offset >= this.text.length;
  }

  /** The next token of the current line, or null at its end. */
  next(): PPToken | null {
    const code = this.skipSpace();
    if (code === NEWLINE) return null;
    const { text, offset: start } = this;
    switch (CLASSES[code]) {
      case LETTER:
        return this.word(start);
      case SEPARATOR:
        return this.take('punctuator', start + 1, text[start]);
      case DIGIT:
        return this.number(start);
      case OPERATOR:
        return this.operator(start, code);
      case EXTENDED:
        return this.extendedWord(start);
      default:
        return code === QUOTE || code === APOSTROPHE ? this.literal(start) : this.takeUpTo('other', start + 1);
    }
  }

  /** `<name>` or `"name"`, in which comments and escapes mean nothing (6.4.7). */
  headerName(): PPToken | null {
    this.skipSpace();
    const end = endOfMatch(HEADER_NAME, this.text, this.offset);
    return end > this.offset ? this.takeUpTo('string', end) : null;
  }

  restOfLine(): PPToken[] {
    const tokens: PPToken[] = [];
    for (let token = this.next(); token; token = this.next()) tokens.push(token);
    return tokens;
  }

  /** Moves to the newline that ends the current line, making no tokens. */
  skipLine(): void {
    const { text } = this;
    let at = this.offset;
    for (let code = text.charCodeAt(at); code !== NEWLINE; code = text.charCodeAt(at)) {
      if (code === SLASH) at = Math.max(this.endOfComment(at), at + 1);
      else if (code === QUOTE || code === APOSTROPHE) at = endOfLiteral(text, at) ?? text.indexOf('\n', at);
      else at = endOfMatch(PLAIN_TEXT, text, at);
    }
    this.offset = at;
  }

  /** Passes the newline at which the lexer stands. */
  startNextLine(): void {
    this.offset++;
    this.sawSpace = true;
  }

  /** At the start of a line: passes the `#` of a directive and returns its offset, or returns -1. */
  directiveStart(): number {
    const code = this.skipSpace();
    const { text, offset } = this;
    if (code === HASH && text.charCodeAt(offset + 1) !== HASH) this.offset += 1;
    else if (code === PERCENT && text.charCodeAt(offset + 1) === COLON) this.offset += 2;
    else return -1;
    return offset;
  }

  /** The character that the next token starts with, on whichever line. */
  peekAcrossLines(): string {
    const { offset, sawSpace } = this;
    while (!this.atEnd && this.skipSpace() === NEWLINE) this.offset++;
    const character = this.text.charAt(this.offset);
    this.offset = offset;
    this.sawSpace = sawSpace;
    return character;
  }

  /** Passes blanks and comments, and returns the code of the character after them. */
  skipSpace(): number {
    const { text } = this;
    let at = this.offset;
    let code = text.charCodeAt(at);
    for (; ; code = text.charCodeAt(at)) {
      if (code === SPACE || CLASSES[code] === BLANK) at++;
      else if (code !== SLASH) break;
      else {
        const end = this.endOfComment(at);
        if (end === at) break;
        at = end;
      }
    }
    if (at !== this.offset) this.sawSpace = true;
    this.offset = at;
    return code;
  }

  /** Given a slash: the end of the comment that it starts, or its own offset. */
  private endOfComment(slash: number): number {
    const second = this.text.charCodeAt(slash + 1);
    if (second === SLASH) return this.text.indexOf('\n', slash);
    if (second !== STAR) return slash;
    const close = this.text.indexOf('*/', slash + 2);
    if (close < 0) throw errorAt({ file: this.file, offset: slash }, problems.unclosedComment());
    return close + 2;
  }

  private word(start: number): PPToken {
    const { text } = this;
    const end = endOfMatch(ASCII_WORD, text, start);
    const after = text.charCodeAt(end);
    if (CLASSES[after] === EXTENDED) return this.extendedWord(start);
    const isQuoted = after === QUOTE || after === APOSTROPHE;
    if (isQuoted && ENCODING_PREFIX.test(text.slice(start, end + 1))) return this.literal(end);
    return this.take('identifier', end, text.slice(start, end));
  }

  private extendedWord(start: number): PPToken {
    const { name, end } = readExtendedIdentifier(this.text, start);
    return name ? this.take('identifier', end, name) : this.takeUpTo('other', endOfCharacter(this.text, start));
  }

  private number(start: number): PPToken {
    const { text } = this;
    let end = endOfMatch(NUMBER_PART, text, start);
    while (((text[end] === '+' || text[end] === '-') && 'eEpP'.includes(text[end - 1])) || isSeparator(text, end)) {
      end = endOfMatch(NUMBER_PART, text, end + 1);
    }
    return this.takeUpTo('number', end);
  }

  /** As in GCC, a quote without a partner takes the rest of its line. */
  private literal(quote: number): PPToken {
    const end = endOfLiteral(this.text, quote);
    if (end === null) return this.takeUpTo('other', this.text.indexOf('\n', quote));
    return this.takeUpTo(this.text[quote] === '"' ? 'string' : 'character', end);
  }

  private operator(start: number, code: number): PPToken {
    const { text } = this;
    const following = CLASSES[text.charCodeAt(start + 1)];
    if (code === DOT && following === DIGIT) return this.number(start);
    const end = following === OPERATOR ? endOfMatch(LONG_PUNCTUATOR, text, start) : start;
    if (end === start) return this.take('punctuator', start + 1, text[start]);
    const written = text.slice(start, end);
    return this.take('punctuator', end, DIGRAPHS[written] ?? written);
  }

  private takeUpTo(kind: TokenKind, end: number): PPToken {
    return this.take(kind, end, this.text.slice(this.offset, end));
  }

  private take(kind: TokenKind, end: number, text: string): PPToken {
    const token = makeToken(kind, text, this.sawSpace, this.file, this.offset, null);
    this.offset = end;
    this.sawSpace = false;
    return token;
  }
}
