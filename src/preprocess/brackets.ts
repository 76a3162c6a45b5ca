import { problems } from '../model/catalogue/preprocess.js';
import { LIMITS } from './limits.js';
import type { PPToken } from './pp-token.js';
import { errorAt } from './source.js';

/** The passes that follow recurse on brackets, so their depth is bounded here, where there is a place to report. */
export function checkBracketDepth(tokens: readonly PPToken[]): void {
  if (tokens.length <= LIMITS.bracketDepth) return;
  let depth = 0;
  for (let index = 0; index < tokens.length; index++) {
    const { kind, text } = tokens[index];
    if (kind !== 'punctuator') continue;
    if (text === ')' || text === ']' || text === '}') depth = Math.max(0, depth - 1);
    else if ((text === '(' || text === '[' || text === '{') && ++depth > LIMITS.bracketDepth) {
      throw errorAt(tokens[index], problems.nestingLimit('parentheses, brackets and braces', LIMITS.bracketDepth));
    }
  }
}
