// The only user of tree-sitter: a skeleton goes in, and its tree comes out as plain objects.
import { createRequire } from 'node:module';
import type TreeSitter from 'tree-sitter';
import { skips } from '../model/catalogue/skips.js';
import { refuse } from '../model/refusal.js';
import type { Skeleton } from './skeleton.js';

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
const PARSER = Symbol.for('hbind.tree-sitter');

type ParserClass = typeof TreeSitter & { SyntaxNode: unknown };

function load(): TreeSitter {
  const require = createRequire(import.meta.url);
  const grammar = require('tree-sitter-c') as TreeSitter.Language & { [PARSER]?: ParserClass };
  // tree-sitter breaks when its script runs twice, as under Jest. An addon is loaded only once, so the grammar keeps it.
  const Parser = (grammar[PARSER] ??= require('tree-sitter') as ParserClass);
  // Left to itself, tree-sitter would compile a class for each kind of node, and only cursors are used here.
  const nodeSubclasses = new Proxy([], { get: () => Parser.SyntaxNode });
  const parser = new Parser();
  parser.setLanguage({ language: grammar.language, nodeSubclasses } as unknown as TreeSitter.Language);
  return parser;
}

/** Each cursor step crosses into native code, so this asks for as little as it can: leaves are known by position. */
function copyTree(cursor: TreeSitter.TreeCursor, spellings: readonly string[]): Shape | number {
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

/** The position of the piece at which the first error starts. */
function errorPosition(root: TreeSitter.SyntaxNode, text: string): number {
  const cursor = root.walk();
  while (cursor.nodeType !== 'ERROR' && cursor.gotoFirstChild()) {
    while (!cursor.currentNode.hasError && cursor.gotoNextSibling());
  }
  return text.slice(0, cursor.startIndex + 1).split(' ').length - 1;
}

export class Shapes {
  private parser: TreeSitter | undefined;
  /** A tree, or the position of a syntax error. */
  private readonly known = new Map<string, Shape | number>();

  of(skeleton: Skeleton): Shape {
    const text = skeleton.spellings.join(' ');
    let shape = this.known.get(text);
    if (shape === undefined) this.known.set(text, (shape = this.parse(text, skeleton.spellings)));
    if (typeof shape !== 'number') return shape;
    const { tokens } = skeleton;
    return refuse(skips.syntaxError((tokens[shape] ?? tokens.findLast((token) => token))?.text ?? ''));
  }

  private parse(text: string, spellings: readonly string[]): Shape | number {
    this.parser ??= load();
    const tree = this.parser.parse(text, undefined, { bufferSize: text.length + 1 });
    const root = tree.rootNode;
    return root.hasError ? errorPosition(root, text) : copyTree(root.walk(), spellings);
  }
}
