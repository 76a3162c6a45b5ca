// koffi runs C on a stack of its own. That misleads a library that asks where its thread's stack is, as conservative garbage
// collectors and guards against deep recursion do. With glibc, calls to such a library go back to the thread's stack.
import { cached } from '../shared.js';
import { footprintOf } from './footprint.js';
import { theGate } from './gate.js';
import { perThread } from './instances.js';
import { importsOf, neededBy, objectAt } from './link-maps.js';
import { loadedLibrary } from './loader.js';
import type { NativeSignature } from './native.js';
import { host } from './platform.js';

const QUESTIONS = new Set(['pthread_getattr_np', '__libc_stack_end']);
const answers = perThread('stack inspectors', () => new Map<number, boolean>());

function inspectsStack(object: number): boolean {
  if (answers.size === 0)
    for (const none of [0, ...[null, ...host.systemLibraries].map(loadedLibrary)]) answers.set(none, false);
  return cached(answers, object, () => {
    // Libraries may need each other.
    answers.set(object, false);
    return importsOf(object).some((name) => QUESTIONS.has(name)) || neededBy(object).some(inspectsStack);
  });
}

const detours = perThread('detours', () => new Map<string, number>());

/** What koffi is to call, for a synchronous call of the function at `address`. */
export function routeTo(address: number, signature: NativeSignature): number {
  const gate = host.isGlibc && inspectsStack(objectAt(address)) && theGate();
  if (!gate) return address;
  const { stackSize } = footprintOf(signature);
  return cached(detours, `${address} ${stackSize}`, () => gate.onThreadStack(address, stackSize));
}
