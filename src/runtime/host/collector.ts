// Two things that the runtime needs of the garbage collector, and that the language does not offer.

let checkpoint: (() => void) | undefined;

/**
 * The engine keeps the target of a WeakRef alive until it next runs out of microtasks, so a loop that never yields
 * would keep all the memory that it ever showed to C. Running an empty script in a context with a microtask queue of its
 * own counts as that, and runs none of the program's code.
 */
export function releaseWeakTargets(): void {
  if (checkpoint === undefined) {
    const { createContext, Script } = process.getBuiltinModule('node:vm');
    const [context, script] = [createContext({}, { microtaskMode: 'afterEvaluate' }), new Script('')];
    checkpoint = () => script.runInContext(context);
  }
  checkpoint();
}

const PRESSURE = 2 ** 28;

/**
 * Without `--expose-gc`, which is the user's to set, the engine is given a reason: memory outside its heap that grows fast.
 * The buffers are never touched, so the system does not have to supply them.
 */
export function collectGarbage(): void {
  const witness = new WeakRef({});
  releaseWeakTargets();
  if (globalThis.gc) return void globalThis.gc();
  try {
    for (let round = 0; round < 64 && witness.deref(); round++) {
      releaseWeakTargets();
      new ArrayBuffer(PRESSURE);
    }
  } catch {
    // The engine collects before it refuses memory.
  }
}
