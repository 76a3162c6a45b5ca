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
  /** Set whenever one returns. Whoever has cleared it can tell whether an exception has come before C ran, or after. */
  hasReturned: boolean;
  failure: Failure | undefined;
  /** The latest exception that has taken the place of a result. */
  lost: { readonly error: unknown; readonly raw: unknown } | undefined;
  readonly running: Set<AsyncCall>;
}

export const thread: Thread = shared('thread', () => ({
  depth: 0,
  hasReturned: false,
  failure: undefined,
  lost: undefined,
  running: new Set(),
}));

/** Throws what a callback threw. */
export function rethrow(raw: unknown): never {
  const error = thread.failure?.error;
  thread.failure = undefined;
  thread.lost = raw === undefined ? undefined : { error, raw };
  throw error;
}

/** What koffi gave for the call that has just thrown this, if that is known. */
export function lostTo(error: unknown): unknown {
  const { lost } = thread;
  thread.lost = undefined;
  return lost && lost.error === error ? lost.raw : undefined;
}

/** For an exception that no call can throw. */
export function raiseUncaught(error: unknown): void {
  process.nextTick(() => {
    throw error;
  });
}
