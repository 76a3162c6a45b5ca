// Cuts a translation unit into its external declarations, so that each is parsed, and can fail, alone.
import type { Dialect } from '../../grammars/dialect.js';
import type { Token } from '../preprocess/token.js';
import type { TypeNames } from './type-names.js';
import { findClose, findOpen, nesting, split } from './brackets.js';

export interface ExternalDeclaration {
  /** The index of its first token in the translation unit. */
  readonly position: number;
  /** Without the closing semicolon, or the body. */
  readonly tokens: readonly Token[];
  /** The semicolon or the closing brace. */
  readonly last: Token;
  /** What is between a function definition's braces. */
  readonly body?: readonly Token[];
  /** In `int f(a, b) char a; { … }`, whose `tokens` are `int f()`: the names, and their declarations. */
  readonly oldStyle?: { readonly names: readonly Token[]; readonly declarations: readonly (readonly Token[])[] };
}

/** A brace at the top level opens a function's body unless it belongs to a tag or an initialiser. */
function opensBody(tokens: readonly Token[], start: number, brace: number, dialect: Dialect): boolean {
  let hasParameters = false;
  for (let index = start; index < brace; index++) {
    const { text } = tokens[index];
    if (text === '=') return false;
    const role = dialect.get(text)?.role;
    if (role === 'tag') hasParameters = false;
    if (nesting(tokens[index]) > 0) {
      const before = dialect.get(tokens[index - 1]?.text)?.role;
      const isLifted = before === 'attribute' || before === 'declspec' || before === 'alignas' || before === 'typeof';
      hasParameters ||= text === '(' && !isLifted;
      index = Math.max(index, findClose(tokens, index));
    }
  }
  return hasParameters;
}

/** For `int f(a, b) int a, b; { … }`, given its closing parenthesis: the indexes of the opening one and of the brace. */
function oldStyleParts(
  tokens: readonly Token[],
  close: number,
  isName: IsName,
): [open: number, brace: number] | undefined {
  const next = tokens[close + 1];
  if (next?.kind !== 'identifier' && next?.text !== '{') return undefined;
  let open = close;
  while (open > 1 && isName(tokens[open - 1]) && (open === close || tokens[open].text === ',')) open -= 2;
  if (tokens[open].text !== '(' || !isName(tokens[open - 1])) return undefined;
  if (next.text === '{') return [open, close + 1];
  for (let index = close, declarations = (close - open) / 2; index < tokens.length && declarations > 0; index++) {
    if (tokens[index].text !== ';') continue;
    if (tokens[index + 1]?.text === '{') return [open, index + 1];
    declarations--;
  }
  return undefined;
}

type IsName = (token: Token | undefined) => boolean;

export function* externalDeclarations(
  tokens: readonly Token[],
  dialect: Dialect,
  isTypeName: TypeNames,
): Generator<ExternalDeclaration> {
  const isName: IsName = (token) => token?.kind === 'identifier' && !dialect.has(token.text) && !isTypeName(token.text);
  let start = 0;
  let parentheses = 0;
  for (let index = 0; index < tokens.length; index++) {
    const token = tokens[index];
    if (token.kind !== 'punctuator') continue;
    if (token.text === '(') parentheses++;
    else if (token.text === ')') {
      const [open, brace] = (--parentheses === 0 && oldStyleParts(tokens, index, isName)) || [];
      if (open === undefined || brace === undefined) continue;
      const head = [...tokens.slice(start, open + 1), token];
      const names = split(tokens.slice(open + 1, index)).flat();
      const oldStyle = { names, declarations: split(tokens.slice(index + 1, brace), ';').slice(0, -1) };
      index = closingBrace(tokens, brace);
      yield { position: start, tokens: head, body: tokens.slice(brace + 1, index), last: tokens[index], oldStyle };
      start = index + 1;
    } else if (token.text === '{') {
      const close = closingBrace(tokens, index);
      if (parentheses <= 0 && opensBody(tokens, start, index, dialect)) {
        yield {
          position: start,
          tokens: tokens.slice(start, index),
          body: tokens.slice(index + 1, close),
          last: tokens[close],
        };
        start = close + 1;
        parentheses = 0;
      }
      index = close;
    } else if (token.text === ';') {
      // Even inside a parenthesis that is never closed, so that one slip does not take the rest of the header with it.
      if (parentheses > 0 && findClose(tokens, findOpen(tokens, index)) >= 0) continue;
      if (index > start) yield { position: start, tokens: tokens.slice(start, index), last: token };
      start = index + 1;
      parentheses = 0;
    }
  }
  if (start < tokens.length) yield { position: start, tokens: tokens.slice(start), last: tokens[tokens.length - 1] };
}

/** Counts braces alone. One that is never closed runs to the end. */
function closingBrace(tokens: readonly Token[], open: number): number {
  for (let depth = 0, index = open; index < tokens.length; index++) {
    const { text } = tokens[index];
    if (text === '{') depth++;
    else if (text === '}' && --depth === 0) return index;
  }
  return tokens.length - 1;
}
