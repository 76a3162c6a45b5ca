// The only user of tree-sitter. Its script takes longer to load than a small header takes to parse, and breaks when it runs
// twice, as under Jest. So this opens an instance of the addon for itself, and the package's version is pinned.
import { createRequire } from 'node:module';
import { dirname } from 'node:path';
import addons from 'node-gyp-build';

export interface Cursor {
  readonly nodeType: string;
  gotoFirstChild(): boolean;
  gotoNextSibling(): boolean;
  gotoParent(): boolean;
}

/** The addon has one register for a node. `rootNode` and `currentNode` fill it, and `NodeMethods` are about what it holds. */
interface Addon {
  readonly Parser: new () => Parser;
  readonly NodeMethods: {
    hasError(tree: Tree): boolean;
    walk(tree: Tree): Cursor & { readonly startIndex: number; tree: Tree; currentNode(): void };
  };
}

interface Tree {
  rootNode(): void;
}

interface Parser {
  setLanguage(grammar: unknown): void;
  parse(textFrom: (offset: number) => string, oldTree: null, bufferSize: number): Tree;
}

function open(name: string): unknown {
  const addon = { exports: {} };
  process.dlopen(addon, addons.path(dirname(createRequire(import.meta.url).resolve(`${name}/package.json`))));
  return addon.exports;
}

function load(): { parser: Parser; nodes: Addon['NodeMethods'] } {
  const { Parser, NodeMethods } = open('tree-sitter') as Addon;
  const parser = new Parser();
  parser.setLanguage(open('tree-sitter-c'));
  return { parser, nodes: NodeMethods };
}

let loaded: ReturnType<typeof load> | undefined;

/** A cursor at the root of the tree, or the offset at which the first error starts. */
export function parse(text: string): Cursor | number {
  const { parser, nodes } = (loaded ??= load());
  const tree = parser.parse((offset) => text.slice(offset), null, text.length + 1);
  tree.rootNode();
  const cursor = nodes.walk(tree);
  cursor.tree = tree;
  if (!nodes.hasError(tree)) return cursor;
  while (cursor.nodeType !== 'ERROR' && cursor.gotoFirstChild()) {
    do cursor.currentNode();
    while (!nodes.hasError(tree) && cursor.gotoNextSibling());
  }
  return cursor.startIndex;
}
