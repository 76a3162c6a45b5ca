// What the runtime needs of the garbage collector, and the language does not offer.
import { INSPECT } from '../shared.js';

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
  // Looking at one would carry it through a collection that has begun, so each round has its own.
  const witnesses = Array.from({ length: 64 }, () => new WeakRef({}));
  releaseWeakTargets();
  if (globalThis.gc) return void globalThis.gc();
  try {
    for (const witness of witnesses) {
      if (witness.deref() === undefined) return;
      new ArrayBuffer(PRESSURE);
    }
  } catch {
    // The engine collects before it refuses memory.
  }
}

/** What `survivors` can list. */
export class Listable {
  [INSPECT](_depth: number, { found }: { found?: object[] }): string {
    found?.push(this);
    return this.constructor.name;
  }
}

/** The members of a WeakSet that have not been collected. Only Node's inspector can see those. */
export function survivors<T extends Listable>(set: WeakSet<T>): T[] {
  const options = { showHidden: true, customInspect: true, depth: 1, maxArrayLength: Infinity, found: new Array<T>() };
  process.getBuiltinModule('node:util').inspect(set, options);
  return options.found;
}

let canList: boolean | undefined;

export function canListSurvivors(): boolean {
  if (canList !== undefined) return canList;
  const member = new Listable();
  return (canList = survivors(new WeakSet([member]))[0] === member);
}
