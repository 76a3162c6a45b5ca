import { skips } from './catalogue/skips.js';
import { HbindError, type Problem } from './diagnostic.js';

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
    if (isStackOverflow(error)) return new Refusal(skips.tooDeep());
    throw error;
  }
}

/** The same for one macro or inline function, where even a bug of ours must not end the run. */
export function contained<T>(action: () => T): T | Refusal {
  try {
    return attempt(action);
  } catch (error) {
    if (error instanceof HbindError) throw error;
    return new Refusal(skips.internalError(String(error)));
  }
}

/** The limits on nesting keep each pass within the stack, but a header can combine depths that no one limit sees. */
export const isStackOverflow = (error: unknown): boolean =>
  error instanceof RangeError && error.message.includes('call stack');
