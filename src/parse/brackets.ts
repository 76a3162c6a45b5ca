import { skips } from '../model/catalogue/skips.js';
import { refuse } from '../model/refusal.js';
import type { Token } from '../preprocess/token.js';

/** 1 for an opening bracket of any kind, -1 for a closing one, otherwise 0. */
export function nesting({ kind, text }: Token): number {
  if (kind !== 'punctuator') return 0;
  if (text === '(' || text === '[' || text === '{') return 1;
  return text === ')' || text === ']' || text === '}' ? -1 : 0;
}

/** The index of the bracket that closes the one at `open`, or -1. */
export function findClose(tokens: readonly Token[], open: number): number {
  for (let depth = 0, index = open; index < tokens.length; index++) {
    depth += nesting(tokens[index]);
    if (depth <= 0) return index > open ? index : -1;
  }
  return -1;
}

export function closeOf(tokens: readonly Token[], open: number): number {
  const close = findClose(tokens, open);
  return close >= 0 ? close : refuse(skips.unbalanced());
}

/** Splits at each `separator` that is outside all brackets. */
export function split(tokens: readonly Token[], separator = ','): Token[][] {
  if (tokens.length === 0) return [];
  const parts: Token[][] = [[]];
  let depth = 0;
  for (const token of tokens) {
    depth += nesting(token);
    if (depth === 0 && token.text === separator) parts.push([]);
    else parts[parts.length - 1].push(token);
  }
  return parts;
}

/** The position of the bracket that closes at `close`, or that is still open there. */
export function findOpen(tokens: readonly Token[], close: number): number {
  let open = close;
  for (let depth = -1; depth < 0 && open > 0;) depth += nesting(tokens[--open]);
  return open;
}
