// `x[i]` for pointers and arrays. A proxy sits in the prototype chain, behind the class's own members, so that only
// indexing pays for it and handles stay ordinary objects. The engine reaches an accessor sooner than a proxy, so the
// low indexes each get one on their first use, in the nearest prototype.
import { wholeNumber } from '../errors.js';
import { INDEXED } from '../shared.js';

const MOST_ACCESSORS = 4096;

interface Indexed {
  at(index: number): unknown;
  set(index: number, value: unknown): void;
}

export function addIndexing(prototype: Indexed): void {
  const indexIn = (key: string | symbol, receiver: Indexed): number | undefined => {
    const index = typeof key === 'string' ? Number(key) : NaN;
    if (Number.isNaN(index) && key !== 'NaN') return undefined;
    if (wholeNumber(index, 'the index') < 0 || index >= MOST_ACCESSORS) return index;
    Object.defineProperty(Object.getPrototypeOf(receiver), index, {
      get(this: Indexed) {
        return this.at(index);
      },
      set(this: Indexed, value: unknown) {
        this.set(index, value);
      },
    });
    return index;
  };
  const traps: ProxyHandler<object> = {
    get(target, key, receiver: Indexed) {
      const index = indexIn(key, receiver);
      return index === undefined ? Reflect.get(target, key, receiver) : receiver.at(index);
    },
    set(_, key, value, receiver: Indexed) {
      const index = indexIn(key, receiver);
      if (index === undefined) {
        throw new TypeError(`cannot set ${String(key)} on a pointer or array; use [index] or .contents first`);
      }
      receiver.set(index, value);
      return true;
    },
  };
  Object.defineProperty(prototype, INDEXED, { value: true });
  Object.setPrototypeOf(prototype, new Proxy({}, traps));
}
