// Collecting garbage as a busy program would, with what is freed overwritten so that a stale read shows.
import { setTimeout as pause } from 'node:timers/promises';
import * as $ from 'hbind/runtime';

const M_PERTURB = -6;
export const POISON = 0xdd;

/** For the tests of a suite, glibc fills all that is freed with POISON: ArrayBuffers, and C's own allocations. */
export function poisonFreedMemory() {
  const mallopt = $.loadLibrary('c').declare('mallopt', $.c_int, [$.c_int, $.c_int]);
  before(() => void mallopt(M_PERTURB, POISON));
  after(() => void mallopt(M_PERTURB, 0));
}

/** Small objects share a slab, so this keeps those made before it apart from those made after. */
export function otherWork() {
  for (let i = 0; i < 10; i++) $.stringBuffer(2000);
}

/** Finalizers run between the rounds, and the second frees what they let go of. */
export async function collect() {
  otherWork();
  for (let round = 0; round < 3; round++) {
    await pause(1);
    globalThis.gc();
  }
}
