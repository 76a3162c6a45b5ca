// Cuts a translation unit into its external declarations, so that each is parsed, and can fail, alone.
import type { Dialect } from '../../grammars/dialect.js';
import type { Token } from '../preprocess/token.js';
import { findClose, nesting } from './brackets.js';

export interface ExternalDeclaration {
  /** The index of its first token in the translation unit. */
  readonly position: number;
  /** Without the closing semicolon, or the body. */
  readonly tokens: readonly Token[];
  /** The semicolon or the closing brace. */
  readonly last: Token;
  /** What is between a function definition's braces. */
  readonly body?: readonly Token[];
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

/** For `int f(a, b) int a, b; { … }`, given its closing parenthesis: the index of the brace. Otherwise -1. */
function oldStyleBody(tokens: readonly Token[], close: number, dialect: Dialect): number {
  if (tokens[close + 1]?.kind !== 'identifier') return -1;
  const isName = (index: number): boolean => tokens[index]?.kind === 'identifier' && !dialect.has(tokens[index].text);
  let open = close;
  while (open > 1 && isName(open - 1) && (open === close || tokens[open].text === ',')) open -= 2;
  if (tokens[open].text !== '(' || !isName(open - 1)) return -1;
  for (let index = close, declarations = (close - open) / 2; index < tokens.length && declarations > 0; index++) {
    if (tokens[index].text !== ';') continue;
    if (tokens[index + 1]?.text === '{') return index + 1;
    declarations--;
  }
  return -1;
}

export function* externalDeclarations(tokens: readonly Token[], dialect: Dialect): Generator<ExternalDeclaration> {
  let start = 0;
  let parentheses = 0;
  for (let index = 0; index < tokens.length; index++) {
    const token = tokens[index];
    if (token.kind !== 'punctuator') continue;
    if (token.text === '(') parentheses++;
    else if (token.text === ')') {
      const brace = --parentheses === 0 ? oldStyleBody(tokens, index, dialect) : -1;
      if (brace < 0) continue;
      // It is not read, but it must fail as one piece, or its parameters would be taken for variables.
      index = closingBrace(tokens, brace);
      yield { position: start, tokens: tokens.slice(start, brace), last: tokens[index] };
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
      // Even inside an unclosed parenthesis, so that one slip does not take the rest of the header with it.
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
