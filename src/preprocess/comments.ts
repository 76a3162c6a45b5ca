// Which comment documents a declaration, decided as a reader would. In order:
//
//  1. the one that trails it on its last line;
//  2. the one that ends directly above it or above its `#if`, unless that is a licence or belongs to the line before;
//  3. the one that starts directly below it and has a blank line after it, as in zlib.h.
//
// A comment between two declarations, with no blank line on either side, goes with the second.
import { type Comment, CommentIndex } from './comment-index.js';
import { commentText } from './comment-text.js';
import { Lexer } from './lexer.js';
import { LIMITS } from './limits.js';
import type { Definition } from './macro.js';
import type { Position, Source } from './source.js';

const LICENCE =
  /\bcopyright\b.{0,40}(?:\d{4}|\(c\)|©)|SPDX-License|all rights reserved|permission is hereby|licen[sc]ed under|public licen[sc]e|in(?:to)? the public domain/is;
/** A licence shows itself within this many characters. */
const LICENCE_OPENING = 2000;
/** A directive or a fold marker that is commented out. */
const DISABLED = /^#\s*(?:undef|define|include|if|endif)|^[{}]{3}/;
/** Doxygen's mark for a comment on what precedes it. */
const POINTS_BACK = /^\/[*/][*/!]</;
/** Doxygen's blocks about a file or a group. */
const STRUCTURAL = /^[@\\](?:file|defgroup|addtogroup|name|page|mainpage)\b|^[@\\][{}]$/;
const CONDITION_LINES = /(?:[ \t]{0,200}\n[ \t]{0,200}#[ \t]{0,200}if.{0,400}){1,4}/y;

export class Comments {
  private readonly indexes = new Map<Source, CommentIndex>();

  forTokens(first: Position, last: Position): string | undefined {
    const start = startOfVanished(first.file, first.offset);
    const end = last.file === first.file ? endOfToken(last) : null;
    const index = this.indexOf(first.file);
    return (end === null ? undefined : trailing(index, end)) ?? above(index, start) ?? below(index, end);
  }

  forMacro(macro: Definition): string | undefined {
    if (macro.isPredefined) return undefined;
    const index = this.indexOf(macro.nameToken.file);
    const comment = index.before(macro.end);
    const endsLine = comment && comment.start > macro.start && (comment.end > macro.end || comment.endsLine);
    return (endsLine ? textOf(index, comment) : undefined) ?? above(index, macro.start) ?? below(index, macro.end);
  }

  private indexOf(source: Source): CommentIndex {
    let index = this.indexes.get(source);
    if (!index) this.indexes.set(source, (index = new CommentIndex(source)));
    return index;
  }
}

export function textBetween(first: Position, last: Position): string {
  const { text } = first.file;
  return last.file === first.file
    ? text.slice(startOfVanished(first.file, first.offset), text.indexOf('\n', endOfToken(last)))
    : '';
}

const isSpace = (character: string): boolean => character === ' ' || character === '\t';

/** Steps back over macros that expanded to nothing, such as `EXPORT` in `EXPORT int f(void);`. */
function startOfVanished({ text, vanishedStarts }: Source, offset: number): number {
  for (let start = offset; ;) {
    let end = start;
    while (isSpace(text[end - 1])) end--;
    if (text[end - 1] === '\n') end--;
    while (isSpace(text[end - 1])) end--;
    const vanished = vanishedStarts.get(end);
    if (vanished === undefined) return start;
    start = vanished;
  }
}

/** The end of a token or of the invocation that made it, and of any separator or vanished macro after it. */
function endOfToken({ file, offset }: Position): number {
  const { text, invocationEnds, vanishedStarts } = file;
  let end = text[offset] === ';' ? offset + 1 : invocationEnds.get(offset);
  if (end === undefined) {
    const lexer = new Lexer(file, offset);
    lexer.next();
    end = lexer.offset;
  }
  for (;;) {
    while (isSpace(text[end]) || text[end] === ',' || text[end] === ';') end++;
    const next: number | undefined = invocationEnds.get(end);
    if (next === undefined || !vanishedStarts.has(next)) return end;
    end = next;
  }
}

function trailing(index: CommentIndex, end: number): string | undefined {
  const comment = index.after(end);
  if (comment?.start !== end) return undefined;
  // In `/* first */ A, /* second */ B`, the comments lead.
  return comment.endsLine || pointsBack(index, comment) || !index.lineStartsWithComment(comment)
    ? textOf(index, comment)
    : undefined;
}

function above(index: CommentIndex, start: number): string | undefined {
  const comment = index.before(start);
  if (!comment) return undefined;
  CONDITION_LINES.lastIndex = comment.end;
  const gapStart = CONDITION_LINES.test(index.text) ? CONDITION_LINES.lastIndex : comment.end;
  const lines = index.newlinesInGap(gapStart, start);
  if (lines === null || pointsBack(index, comment)) return undefined;
  if (!comment.startsLine && (lines === 1 || !index.lineStartsWithComment(comment))) return undefined;
  return documentation(index, comment);
}

function below(index: CommentIndex, end: number | null): string | undefined {
  const comment = end === null ? undefined : index.after(end);
  if (!comment || index.newlinesInGap(end!, comment.start) !== 1) return undefined;
  return pointsBack(index, comment) || index.hangsBelow(comment) ? documentation(index, comment) : undefined;
}

/** The text of a comment on lines of its own, unless it is about something other than its neighbour. */
function documentation(index: CommentIndex, comment: Comment): string | undefined {
  const text = textOf(index, comment);
  if (text === undefined || STRUCTURAL.test(text) || DISABLED.test(text)) return undefined;
  return LICENCE.test(text.slice(0, LICENCE_OPENING)) ? undefined : text;
}

function pointsBack(index: CommentIndex, comment: Comment): boolean {
  return POINTS_BACK.test(index.text.slice(comment.start, comment.start + 4));
}

function textOf(index: CommentIndex, comment: Comment): string | undefined {
  if (comment.end - comment.start > LIMITS.commentBytes) return undefined;
  return (comment.text ??= commentText(index.text, comment.pieces)) || undefined;
}
