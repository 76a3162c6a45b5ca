// `x[i]` for pointers and arrays. The proxy sits in the prototype chain, behind the class's own members,
// so that only indexing pays for it and handles stay ordinary objects.
import { wholeNumber } from '../errors.js';

interface Indexed {
  at(index: number): unknown;
  set(index: number, value: unknown): void;
}

function indexIn(key: string | symbol): number | undefined {
  if (typeof key !== 'string') return undefined;
  const index = Number(key);
  return Number.isNaN(index) && key !== 'NaN' ? undefined : wholeNumber(index, 'the index');
}

export function addIndexing(prototype: Indexed): void {
  const traps: ProxyHandler<object> = {
    get(target, key, receiver: Indexed) {
      const index = indexIn(key);
      return index === undefined ? Reflect.get(target, key, receiver) : receiver.at(index);
    },
    set(target, key, value, receiver: Indexed) {
      const index = indexIn(key);
      if (index === undefined) {
        throw new TypeError(`cannot set ${String(key)} on a pointer or array; use [index] or .contents first`);
      }
      receiver.set(index, value);
      return true;
    },
  };
  Object.setPrototypeOf(prototype, new Proxy(Object.create(Object.getPrototypeOf(prototype)), traps));
}
