// Published bindings may each carry a copy of the runtime. Copies keep their mutable state in one table
// per thread, so that they accept each other's values and agree on errno. For the same reason the code
// tells its own objects apart by `kind` tags, never by `instanceof`.

/** Raise the number whenever an internal object changes shape: copies that differ then refuse each other's values. */
const INTERNALS = 'hbind.internals.1';

const globals = globalThis as unknown as Record<symbol, Map<string, unknown> | undefined>;
const table = (globals[Symbol.for(INTERNALS)] ??= new Map());

export function shared<T>(name: string, create: () => T): T {
  if (!table.has(name)) table.set(name, create());
  return table.get(name) as T;
}

export const DECLARED: unique symbol = Symbol.for(`${INTERNALS}.type`);
export const CALLEE: unique symbol = Symbol.for(`${INTERNALS}.callee`);
export const LOCATE: unique symbol = Symbol.for(`${INTERNALS}.locate`);
export const INITIALIZE: unique symbol = Symbol.for(`${INTERNALS}.initialize`);
export const INSPECT: unique symbol = Symbol.for('nodejs.util.inspect.custom');
