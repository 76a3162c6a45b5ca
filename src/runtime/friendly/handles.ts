// Handles: pointers to a type that has a destructor, with that type's functions as methods.
import { compile } from '../compile.js';
import { dispose, giveUp } from '../memory/owners.js';
import type { Place } from '../memory/place.js';
import { POINTER, shared } from '../shared.js';
import { type CType, typeOf } from '../types/c-type.js';
import type { AnyFunction, AnyType } from '../typings.js';
import { pointerClass, pointerHandle, wrapperOf } from '../values/pointer.js';
import type { Run } from './plan.js';

type Wrap = (place: Place) => object;
type Methods = Readonly<Record<string, AnyFunction>>;

const known = shared('handle types', () => new WeakMap<CType, { methods: () => Methods; wrap?: Wrap }>());

/** Gives the pointers to `type` these methods, where a function with rules hands them out. @forGeneratedCode */
export function withMethods(type: AnyType, methods: () => Methods): void {
  known.set(typeOf(type), { methods });
}

const HANDLE = Symbol.for('hbind.handle');

export const isHandle = (value: unknown): boolean => HANDLE in Object(value);

function methodFor(fn: Run): Run {
  return (
    compile<Run>({ fn }, 'return function (...args) { return fn(this, ...args); };') ??
    function (this: unknown, ...args) {
      return fn(this, ...args);
    }
  );
}

function handleClass(methods: Methods): Wrap {
  const { prototype, wrap, method, derived } = pointerClass(pointerHandle);
  Object.defineProperty(prototype.constructor, 'name', { value: 'Handle' });
  Object.defineProperties(prototype, {
    ...Object.fromEntries(Object.entries(methods).map(([name, fn]) => [name, { value: methodFor(fn as Run) }])),
    // Its methods may hide those that translated code calls.
    [POINTER]: derived,
    [HANDLE]: { value: true },
    // One that is only borrowed has nothing to free.
    dispose: method(({ block }) => (block.owner ? dispose(block) : undefined)),
    release: method((place) => (place.block.check(), giveUp(place.block), wrap(place))),
  });
  return wrap;
}

export const isHandleType = (target: CType): boolean => known.has(target);

/** Makes handles, or plain pointers if the type has no destructor. */
export function handleWrapper(target: CType): Wrap {
  const entry = known.get(target);
  return entry ? (entry.wrap ??= handleClass(entry.methods())) : wrapperOf(target);
}
