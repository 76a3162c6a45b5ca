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

export function collectGarbage(): void {
  releaseWeakTargets();
  if (globalThis.gc) return void globalThis.gc();
  const { setFlagsFromString } = process.getBuiltinModule('node:v8');
  setFlagsFromString('--expose-gc');
  process.getBuiltinModule('node:vm').runInNewContext('globalThis.gc?.()');
  setFlagsFromString('--no-expose-gc');
}
