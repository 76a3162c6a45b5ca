// Which of the pragmas that hold for a stretch of the source applies to what is being analysed.
import type { Token } from '../../preprocess/token.js';
import type { Scope } from '../unit.js';

/** The last of `changes` that is in force at a token, or with null, at the start of the declaration. */
export function inForceAt<T extends { position: number }>(
  changes: readonly T[],
  token: Token | null,
  { unit, flow }: Scope,
): T | undefined {
  if (changes.length === 0) return undefined;
  const found =
    token && (unit.owner === null || flow?.function) ? unit.source.tokens.indexOf(token, unit.position) : -1;
  const position = found >= 0 ? found : unit.position;
  let [low, high] = [0, changes.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (changes[middle].position <= position) low = middle + 1;
    else high = middle;
  }
  return changes[low - 1];
}
