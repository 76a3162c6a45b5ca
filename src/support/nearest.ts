import { distance } from 'fastest-levenshtein';

/** The candidate that `name` is most likely a slip for, if any is near enough. */
export function nearest(name: string, candidates: Iterable<string>): string | undefined {
  const typed = name.toLowerCase();
  let best: string | undefined;
  let least = Math.max(2, Math.floor(name.length / 3)) + 1;
  for (const candidate of candidates) {
    const gap = distance(typed, candidate.toLowerCase());
    if (gap < least) [best, least] = [candidate, gap];
  }
  return best;
}
