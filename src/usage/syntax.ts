// JavaScript and TypeScript as Babel's parser gives them, with only as much of a type as reading the imports needs.
import { createRequire } from 'node:module';
import type * as Babel from '@babel/parser';

export interface Node {
  readonly type: string;
  readonly loc: { readonly start: { readonly line: number; readonly column: number } };
  readonly [part: string]: unknown;
}

/** A node, and the way to it from the top. */
export interface Site {
  readonly node: Node;
  /** The part of `parent` that holds it. */
  readonly role: string;
  readonly parent: Site | undefined;
}

const isNode = (value: unknown): value is Node => typeof Object(value).type === 'string';

export const partsOf = (node: Node, part: string): Node[] => [node[part]].flat().filter(isNode);

/** The name of an identifier, or the value of a string that has no substitutions. */
export function textOf(value: unknown): string | undefined {
  if (!isNode(value)) return undefined;
  if (value.type === 'TemplateLiteral' && partsOf(value, 'expressions').length === 0)
    return Object(partsOf(value, 'quasis')[0].value).cooked;
  return /^(?:JSX)?Identifier$/.test(value.type)
    ? String(value.name)
    : value.type === 'StringLiteral'
      ? String(value.value)
      : undefined;
}

/** Every node of a file. It throws what the parser throws. */
export function sitesIn(text: string, path: string): Site[] {
  // Few runs read a program, so the others do not load its parser.
  const { parse }: typeof Babel = createRequire(import.meta.url)('@babel/parser');
  const plugins: Babel.ParserPlugin[] = ['decorators', 'decoratorAutoAccessors', 'explicitResourceManagement'];
  if (/\.[mc]?tsx?$/.test(path)) plugins.push('typescript');
  if (!/\.[mc]?ts$/.test(path)) plugins.push('jsx');
  const { program } = parse(text, {
    sourceType: 'unambiguous',
    errorRecovery: true,
    attachComment: false,
    createImportExpressions: true,
    plugins,
  });
  const sites: Site[] = [{ node: program as unknown as Node, role: '', parent: undefined }];
  for (const parent of sites)
    for (const role of Object.keys(parent.node))
      for (const node of partsOf(parent.node, role)) sites.push({ node, role, parent });
  return sites;
}
