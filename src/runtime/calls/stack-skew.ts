// On arm64, koffi 3.3 reads a callback's stack arguments one word too early, so that the first is a return address.
// Such a callback is registered with one word more, and the stray one is dropped. The fault is probed for, since a
// later koffi may not have it.
import koffi, { type TypeObject } from 'koffi';
import type { Plan } from '../abi/abi.js';
import type { Relay } from './entry-points.js';

const WORD = 'int64';
/** More than there are registers for. */
const PROBE = [1, 2, 3, 4, 5, 6, 7, 8, 9, 10];

let isSkewed: boolean | undefined;

function probe(): boolean {
  const proto = koffi.proto(
    WORD,
    PROBE.map(() => WORD),
  );
  const entry = koffi.register((...words: unknown[]) => words.at(-1), koffi.pointer(proto));
  try {
    return Number(koffi.call(entry, proto, ...PROBE)) === PROBE.at(-2);
  } finally {
    koffi.unregister(entry);
  }
}

const types = new WeakMap<Plan, TypeObject>();

/** What to register in place of a plan's own prototype and relay; nothing if those will do. */
export function withoutSkew(plan: Plan, relay: Relay): { type: TypeObject; relay: Relay } | undefined {
  const { slots, result, firstStackWord } = plan;
  if (firstStackWord === undefined || !(isSkewed ??= probe())) return undefined;
  if (!types.has(plan)) {
    const carriers = [...slots.map(({ carrier }) => carrier.koffi), WORD];
    types.set(plan, koffi.pointer(koffi.proto(result.kind === 'none' ? 'void' : result.carrier.koffi, carriers)));
  }
  return { type: types.get(plan)!, relay: (raws) => relay(raws.filter((_, i) => i !== firstStackWord)) };
}
