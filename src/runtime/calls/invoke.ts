// Making a checked call, on this thread or on another. specialize.ts writes a faster form of `callSync`.
import koffi from 'koffi';
import { keptBy } from '../memory/keep.js';
import type { Place } from '../memory/place.js';
import { pin } from '../values/own.js';
import { copyOf, type Native } from './lowering.js';
import type { Checked } from './prepared.js';
import { finish } from './results.js';
import { type AsyncCall, keepingErrors, liveErrno, rethrow, thread } from './state.js';

export function callSync(native: Native, { lowering, args, cleanUps }: Checked): unknown {
  const errno = liveErrno();
  const result = lowering.newResult();
  const { depth } = thread;
  let raw: unknown;
  try {
    const raws = lowering.plan.slots.map((slot) => lowering.send(slot, args, result));
    thread.depth = depth + 1;
    errno[0] = thread.errno;
    raw = native(...raws);
    thread.errno = errno[0];
  } finally {
    thread.depth = depth;
    for (const cleanUp of cleanUps) cleanUp();
  }
  if (thread.failure !== undefined) rethrow();
  return finish(lowering, raw, result, args);
}

let mostRunning: number | undefined;

/** Half of koffi's limit, since each callback from another thread counts against it too. */
function hasRoom(): boolean {
  mostRunning ??= Math.ceil((koffi.config().max_async_calls ?? 2) / 2);
  return thread.running.size < mostRunning;
}

/** Everything that C can reach from the arguments now, even if a field is overwritten during the call. */
function reachable(args: Checked['args']): Place[] {
  const found = new Set(args.filter((arg) => typeof arg === 'object'));
  for (const place of found) for (const kept of keptBy(place)) found.add(kept);
  return [...found];
}

/** `conclude` runs right after the call, while errno is still the call's. */
export function callAsync(native: Native, checked: Checked, conclude: (result: unknown) => unknown): Promise<unknown> {
  const { lowering, cleanUps } = checked;
  // The call may have to wait, so what is passed by value is copied now.
  const args = checked.args.map((arg, i) => {
    const type = lowering.shape.params[i];
    return type.kind === 'record' ? copyOf(arg as Place, type) : arg;
  });
  const result = lowering.newResult();
  const call: AsyncCall = { held: reachable(args) };
  cleanUps.push(...call.held.map(({ block }) => pin(block)));

  return new Promise((resolve, reject) => {
    const complete = (error: unknown, raw?: unknown): void => {
      const errno = liveErrno()[0];
      thread.running.delete(call);
      try {
        try {
          if (error || call.failure) throw error ?? call.failure!.error;
          thread.errno = errno;
          resolve(conclude(finish(lowering, raw, result, args)));
        } finally {
          thread.errno = errno;
          keepingErrors(() => cleanUps.forEach((cleanUp) => cleanUp()));
        }
      } catch (failure) {
        reject(failure);
      }
      while (thread.waiting.length > 0 && hasRoom()) thread.waiting.shift()!();
    };
    const start = (): void => {
      thread.running.add(call);
      try {
        for (const { block } of call.held) if (block.source) block.check();
        native.async(...lowering.plan.slots.map((slot) => lowering.send(slot, args, result)), complete);
      } catch (error) {
        queueMicrotask(() => complete(error));
      }
    };
    liveErrno();
    if (hasRoom()) start();
    else thread.waiting.push(start);
  });
}
