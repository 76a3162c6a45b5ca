// Published bindings may each carry a copy of the runtime. Copies keep their mutable state in one table
// per thread, so that they accept each other's values and agree on errno. For the same reason the code
// tells its own objects apart by `kind` tags and symbols, never by `instanceof`.

/** Raise the number whenever an internal object changes shape: copies that differ then refuse each other's values. */
export const INTERNALS = 'hbind.internals.11';

const globals: typeof globalThis & { [key: symbol]: Map<string, unknown> | undefined } = globalThis;
const table = (globals[Symbol.for(INTERNALS)] ??= new Map());

export function shared<T>(name: string, create: () => T): T {
  if (!table.has(name)) table.set(name, create());
  return table.get(name);
}

export const DECLARED: unique symbol = Symbol.for(`${INTERNALS}.type`);
export const CALLEE: unique symbol = Symbol.for(`${INTERNALS}.callee`);
export const PLACE: unique symbol = Symbol.for(`${INTERNALS}.place`);
export const INITIALIZE: unique symbol = Symbol.for(`${INTERNALS}.initialize`);
/** On a translated routine: gives its lasting address, as a pointer to a type. */
export const ENTRY: unique symbol = Symbol.for(`${INTERNALS}.entry`);
/** On a handle: a plain pointer to its object, which translated code works with. It may be the same one each time. */
export const POINTER: unique symbol = Symbol.for(`${INTERNALS}.pointer`);
/** On an array: the same for its first element. */
export const FIRST: unique symbol = Symbol.for(`${INTERNALS}.first`);
export const INSPECT: unique symbol = Symbol.for('nodejs.util.inspect.custom');

export function cached<K, V>(
  cache: { get(key: K): V | undefined; set(key: K, value: V): unknown },
  key: K,
  make: () => V,
): V {
  let value = cache.get(key);
  if (value === undefined) cache.set(key, (value = make()));
  return value;
}

/** A mark on pointers and arrays. Their prototype chain ends in a proxy, which makes `instanceof` slow, and so any key that they lack. */
export const INDEXED = Symbol('indexed');
export const isIndexed = (value: unknown): boolean => typeof value === 'object' && value !== null && INDEXED in value;
