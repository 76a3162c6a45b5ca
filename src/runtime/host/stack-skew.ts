// On arm64, koffi 3.3 reads a callback's stack arguments one word too early, so that the first is a return address.
// Such a callback is registered with one word more, and the stray one is dropped. The fault is probed for, since a
// later koffi may not have it.
import { engine } from './instances.js';
import { protoOf } from './native.js';

/** More than there are registers for. */
const PROBE = [1, 2, 3, 4, 5, 6, 7, 8, 9, 10];

let answer: boolean | undefined;

function probe(): boolean {
  const koffi = engine();
  const proto = protoOf({ returns: 'int64', params: PROBE.map(() => 'int64') });
  const entry = koffi.register((...words: unknown[]) => words.at(-1), koffi.pointer(proto));
  try {
    return Number(koffi.call(entry, proto, ...PROBE)) === PROBE.at(-2);
  } finally {
    koffi.unregister(entry);
  }
}

export const isStackSkewed = (): boolean => (answer ??= probe());
