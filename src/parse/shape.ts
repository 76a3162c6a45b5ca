// A skeleton goes in, and tree-sitter's tree of it comes out as plain objects.
import { skips } from '../model/catalogue/skips.js';
import { refuse } from '../model/refusal.js';
import type { Skeleton } from './skeleton.js';
import { parse, type Cursor } from './tree-sitter.js';

/** A node of tree-sitter's tree. Keywords and punctuation are left out; they are found by position. */
export interface Shape {
  /** The grammar's rule, or `leaf`. */
  readonly type: string;
  /** Positions in the skeleton, both included. */
  readonly first: number;
  readonly last: number;
  readonly children: readonly Shape[];
}

/** Later passes recurse over the tree, so its depth is what the stack has to hold. */
const MAX_DEPTH = 1000;
const NO_CHILDREN: readonly Shape[] = [];

/** Each cursor step crosses into native code, so this asks for as little as it can: leaves are known by position. */
function copyTree(cursor: Cursor, spellings: readonly string[]): Shape | number {
  const open: { first: number; children: Shape[] }[] = [];
  let position = 0;
  for (;;) {
    while (cursor.gotoFirstChild()) {
      if (open.push({ first: position, children: [] }) > MAX_DEPTH) refuse(skips.tooDeep());
    }
    const spelling = spellings[position];
    if (spelling === 'x' || spelling === '1' || spelling === 'int') {
      open[open.length - 1].children.push({ type: 'leaf', first: position, last: position, children: NO_CHILDREN });
    } else if (/^[a-z]/.test(spelling) && cursor.nodeType.endsWith('identifier')) {
      // The grammar takes a keyword for a name wherever the keyword itself can't stand.
      return position;
    }
    position++;
    while (!cursor.gotoNextSibling()) {
      cursor.gotoParent();
      const { first, children } = open.pop()!;
      const shape = { type: cursor.nodeType, first, last: position - 1, children };
      if (open.length === 0) return shape;
      open[open.length - 1].children.push(shape);
    }
  }
}

function shapeOf(spellings: readonly string[]): Shape | number {
  const text = spellings.join(' ');
  const tree = parse(text);
  return typeof tree === 'number' ? text.slice(0, tree + 1).split(' ').length - 1 : copyTree(tree, spellings);
}

export class Shapes {
  /** A tree, or the position of a syntax error. */
  private readonly known = new Map<string, Shape | number>();

  of(skeleton: Skeleton): Shape {
    const text = skeleton.spellings.join(' ');
    let shape = this.known.get(text);
    if (shape === undefined) this.known.set(text, (shape = shapeOf(skeleton.spellings)));
    if (typeof shape !== 'number') return shape;
    const { tokens } = skeleton;
    return refuse(skips.syntaxError((tokens[shape] ?? tokens.findLast((token) => token))?.text ?? ''));
  }
}
