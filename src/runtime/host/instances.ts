// Which koffi the runtime uses. koffi fixes its settings when it first loads a library, whoever asks, so sharing it would
// either take the settings from the program, or leave C whatever stack some other package had chosen. Loading koffi's
// binary a second time gives an instance with settings of its own.
import theirs from 'koffi';
import { cached, INTERNALS } from '../shared.js';

export type Koffi = typeof theirs;

/** C runs on stacks that koffi allocates, and expects them to be as large as the system's. */
export const STACK_SIZE: number = 8 << 20;
const DEFAULT_STACK_SIZE = 2 << 20;

const holder: Koffi & { [key: symbol]: Map<string, unknown> | undefined } = theirs;
const table = (holder[Symbol.for(INTERNALS)] ??= new Map());

/** As `shared`, but also for copies of the runtime that have different globals, as each of a test runner's files has. */
export const perThread = <T>(name: string, create: () => T): T => cached(table, name, () => [create()])[0];

/** Whether the settings could still be changed. */
function configure(instance: Koffi, settings: Parameters<Koffi['config']>[0] & object): boolean {
  try {
    instance.config(settings);
    return true;
  } catch {
    return false;
  }
}

/** koffi's binary, if the engine tells which modules it has loaded. */
export const koffiPath: string | undefined = perThread('path', () => {
  const { cache } = process.getBuiltinModule('node:module').createRequire(process.execPath);
  const modules: typeof cache = Reflect.get(process.getBuiltinModule('node:module'), '_cache') ?? cache;
  return Object.keys(modules).find((path) => path.endsWith('.node') && modules[path]?.exports === theirs);
});

function loadAgain(): Koffi {
  const module: { exports: Partial<Koffi> } = { exports: {} };
  if (koffiPath) process.dlopen(module, koffiPath);
  const instance = module.exports.version === theirs.version ? (module.exports as Koffi) : theirs;
  configure(instance, { sync_stack_size: STACK_SIZE, async_stack_size: STACK_SIZE });
  if (theirs.config().sync_stack_size === DEFAULT_STACK_SIZE) configure(theirs, { sync_stack_size: STACK_SIZE });
  return instance;
}

/** The runtime's own instance. */
export const ours: Koffi = perThread('instance', loadAgain);

/**
 * The instance that calls the user's libraries. A callback only works during a call of the instance that made it, so if
 * the program has begun to use koffi by then, and its stack is large enough, the two share it.
 */
export const engine = (): Koffi =>
  perThread('engine', () =>
    (theirs.config().sync_stack_size ?? 0) >= STACK_SIZE && !configure(theirs, {}) ? theirs : ours,
  );
