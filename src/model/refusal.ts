import type { Problem } from './diagnostic.js';

/**
 * Thrown where one declaration can't be read or bound, and caught where it is recorded as skipped.
 * It is no `Error`: a large header refuses thousands of macros, and stack traces would cost more than the rest.
 */
export class Refusal {
  constructor(readonly problem: Problem) {}
}

export function refuse(problem: Problem): never {
  throw new Refusal(problem);
}

/** The result of `action`, or its refusal. */
export function attempt<T>(action: () => T): T | Refusal {
  try {
    return action();
  } catch (error) {
    if (error instanceof Refusal) return error;
    throw error;
  }
}
