import { endOfLiteral } from './lexer.js';
import { LIMITS } from './limits.js';
import { countUpTo, type Source } from './source.js';

/** One comment, or a run of them that reads as one. */
export interface Comment {
  readonly start: number;
  end: number;
  /** The start and end of each comment of the run. */
  readonly pieces: number[];
  /** Whether only white space comes before it on its first line, and after it on its last. */
  readonly startsLine: boolean;
  endsLine: boolean;
  /** Filled in when first asked for. */
  text: string | undefined;
}

const OPENER = /\/[*/]|["']/g;
const BLANK_REST = /[ \t]*\n/y;
const LINE_END_AND_BLANK_LINE = /[ \t]*\n[ \t]*(?:\n|$)/y;
const BLANKS = /[ \t\f\v]*/y;
const TAB_STOP = 8;

function matchesAt(pattern: RegExp, text: string, offset: number): boolean {
  pattern.lastIndex = offset;
  return pattern.test(text);
}

function endOfBlanks(text: string, offset: number): number {
  return matchesAt(BLANKS, text, offset) ? BLANKS.lastIndex : offset;
}

/** The comments of a file, found by a scan of their own when the first is asked for. */
export class CommentIndex {
  readonly text: string;
  private readonly comments: Comment[] = [];
  private readonly starts: number[] = [];

  constructor(private readonly source: Source) {
    const text = (this.text = source.text);
    for (let at = 0; this.comments.length < LIMITS.fileComments && matchesAt(OPENER, text, at);) {
      const last = OPENER.lastIndex - 1;
      if (text[last] === '"' || text[last] === "'") at = endOfLiteral(text, last) ?? text.indexOf('\n', last);
      else {
        const close = text.indexOf(text[last] === '*' ? '*/' : '\n', last + 1);
        if (close < 0) break;
        at = text[last] === '*' ? close + 2 : close;
        this.add(last - 1, at);
      }
    }
  }

  /** The last one that starts before `offset`. */
  before(offset: number): Comment | undefined {
    return this.comments[countUpTo(this.starts, offset - 1) - 1];
  }

  /** The first one that starts at `offset` or later. */
  after(offset: number): Comment | undefined {
    return this.comments[countUpTo(this.starts, offset - 1)];
  }

  /** 0 or 1, where nothing but white space with that many newlines lies between two offsets. Otherwise null. */
  newlinesInGap(start: number, end: number): number | null {
    const { text } = this;
    const stop = endOfBlanks(text, start);
    if (text[stop] !== '\n') return stop === end ? 0 : null;
    return text[end] !== '\n' && endOfBlanks(text, stop + 1) === end ? 1 : null;
  }

  lineStartsWithComment(comment: Comment): boolean {
    const { line, column } = this.source.placeAt(comment.start);
    const first = this.after(comment.start - column + 1)!;
    return first.startsLine && this.source.lineAt(first.start) === line;
  }

  /** Whether a blank line sets it off from what follows, so that it can only be about what precedes it. */
  hangsBelow(comment: Comment): boolean {
    return matchesAt(LINE_END_AND_BLANK_LINE, this.text, comment.end);
  }

  private add(start: number, end: number): void {
    const { text } = this;
    let lineStart = start;
    while (text[lineStart - 1] === ' ' || text[lineStart - 1] === '\t') lineStart--;
    const startsLine = lineStart === 0 || text[lineStart - 1] === '\n';
    const endsLine = matchesAt(BLANK_REST, text, end);
    const previous = this.comments.at(-1);
    if (previous && startsLine && endsLine && this.continues(previous, start, end)) {
      previous.end = end;
      previous.pieces.push(start, end);
    } else {
      this.comments.push({ start, end, pieces: [start, end], startsLine, endsLine, text: undefined });
      this.starts.push(start);
    }
  }

  /** One-line comments in the same style on adjacent lines are a run. Below a trailing one, they must line up with it. */
  private continues(run: Comment, start: number, end: number): boolean {
    const { text } = this;
    if (this.newlinesInGap(run.end, start) !== 1 || text[run.start + 1] !== text[start + 1]) return false;
    if (text.indexOf('\n', run.pieces.at(-2)) < run.end || text.indexOf('\n', start) < end) return false;
    if (run.startsLine) return (text[run.start + 3] === '<') === (text[start + 3] === '<');
    return this.column(start) >= this.column(run.pieces.at(-2)!) - 1;
  }

  private column(offset: number): number {
    let column = 0;
    for (let at = this.text.lastIndexOf('\n', offset) + 1; at < offset; at++) {
      column += this.text[at] === '\t' ? TAB_STOP - (column % TAB_STOP) : 1;
    }
    return column;
  }
}
