// The calls that are in progress on this thread.
import type { Block } from '../memory/block.js';
import { shared } from '../shared.js';

/** An exception from a callback, waiting for C to return. */
export interface Failure {
  readonly error: unknown;
  readonly source: object;
}

export interface AsyncCall {
  /** Whether C was given a block, directly or through pointers. */
  reaches(block: Block): boolean;
  failure?: Failure;
}

interface Thread {
  /** Synchronous calls in progress. */
  depth: number;
  failure: Failure | undefined;
  readonly running: Set<AsyncCall>;
}

export const thread: Thread = shared('thread', () => ({
  depth: 0,
  failure: undefined,
  running: new Set(),
}));

/** Throws what a callback threw. */
export function rethrow(): never {
  const error = thread.failure?.error;
  thread.failure = undefined;
  throw error;
}
