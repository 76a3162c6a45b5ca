import { problems } from '../model/catalogue/preprocess.js';
import { LIMITS } from './limits.js';
import type { PPToken } from './pp-token.js';
import { errorAt } from './source.js';

/** By a token's first character, which no other token shares with a bracket. */
const DEPTH_CHANGE = Int8Array.from({ length: 128 }, (_, code) => {
  const character = String.fromCharCode(code);
  return Number('([{'.includes(character)) - Number(')]}'.includes(character));
});

/** The passes that follow recurse on brackets, so their depth is bounded here, where there is a place to report. */
export function checkBracketDepth(tokens: readonly PPToken[]): void {
  if (tokens.length <= LIMITS.bracketDepth) return;
  let depth = 0;
  for (let index = 0; index < tokens.length; index++) {
    depth = Math.max(0, depth + (DEPTH_CHANGE[tokens[index].text.charCodeAt(0)] ?? 0));
    if (depth > LIMITS.bracketDepth) {
      throw errorAt(tokens[index], problems.nestingLimit('parentheses, brackets and braces', LIMITS.bracketDepth));
    }
  }
}
