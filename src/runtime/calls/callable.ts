// C functions as JavaScript functions. Making one does no work: the symbol is found, and the call
// planned, when it is first called.
import { clearInterval, setInterval } from 'node:timers';
import { mismatch } from '../errors.js';
import { checkAddress } from '../host/address-space.js';
import { commonLane, type Lane } from '../host/lanes.js';
import { nativeAt } from '../host/native.js';
import { routeTo } from '../host/thread-stack.js';
import type { Block } from '../memory/block.js';
import { dispose, takeOwnership } from '../memory/owners.js';
import type { Place } from '../memory/place.js';
import { cached, CALLEE, INSPECT, PLACE, shared } from '../shared.js';
import { type FunctionType, typeOf } from '../types/c-type.js';
import { type CallInfo, functionOf, type Signature } from '../types/prototype.js';
import type { Addressed, AnyFunction, AnyType, Callback, Fn, Implementation, Type, TypeOf } from '../typings.js';
import { provideFunctionPointers } from '../values/function-pointers.js';
import { showPointer } from '../values/inspect.js';
import { sameAddress } from '../values/pointer.js';
import { callAsync, Caller, callSync, type Linked } from './caller.js';
import { conveniencesOf } from './conveniences.js';
import { debuggedCalls } from './debug.js';
import { refusalOf } from './refusals.js';
import { lostTo } from './thread.js';
import { storedCallback, Trampoline } from './trampolines.js';
import { unrolled } from './unrolled.js';
import { variantChooser } from './variadic.js';

function linkCaller(caller: Caller, address: number): Linked {
  const route = routeTo(address, caller.lowering.signature);
  const native = nativeAt(route, caller.lowering.signature);
  return {
    call:
      unrolled(caller, route === address ? address : undefined, native) ??
      ((...values) => callSync(caller, native, values)),
    async: (values, options) => callAsync(caller, address, values, options),
  };
}

const callers = new WeakMap<FunctionType, Caller>();

function linkPlain(type: FunctionType, address: number): Linked {
  const caller = cached(callers, type, () => new Caller(type));
  if (!type.prototype.variadic) return linkCaller(caller, address);
  const choose = variantChooser(type, (params) => linkCaller(new Caller(type, params), address));
  return {
    call: (...values) => choose(values).call(...values),
    async: (values, options) => choose(values).async(values, options),
  };
}

function link(type: FunctionType, address: number): Linked {
  if (address === 0 && type.prototype.signature.weak)
    throw new Error(`${type.title} is not available: it is declared weak, and no library has it`);
  checkAddress(address);
  const refusal = refusalOf(type, address);
  if (refusal) throw new TypeError(`${type.title} cannot be called from JavaScript: ${refusal}`);
  const { call, async } = debuggedCalls(type.title, linkPlain(type, address));
  const extras = conveniencesOf(type);
  if (!extras) return { call, async };
  return {
    call(...values) {
      const args = extras.before(values);
      let result: unknown;
      try {
        result = call(...args);
      } catch (error) {
        extras.lose(lostTo(error));
        throw error;
      }
      return extras.after(result, args);
    },
    async(values, options) {
      const args = extras.before(values);
      return async(args, { ...options, lose: extras.lose, conclude: (result) => extras.after(result, args) });
    },
  };
}

/** A function pointer is read anew for each call through a field, so its linked form is remembered by address. */
const linkedByType = new WeakMap<FunctionType, Map<number, Linked>>();

class Callee {
  private linked: Linked | undefined;

  /** A named function is found on first use. */
  constructor(
    readonly type: FunctionType,
    private source: Place | (() => Place),
    readonly lane: () => Lane,
  ) {}

  get place(): Place {
    return typeof this.source === 'function' ? (this.source = this.source()) : this.source;
  }

  /**
   * The first call shadows this method with the linked function. The engine takes a property that is written only once
   * for a constant, and can then inline the call.
   */
  call(...args: unknown[]): unknown {
    const { call } = this.link();
    // Code that JavaScript made or owns can be disposed of, so it is checked on every call.
    const { isForeign, allocation } = this.place.block;
    if (isForeign && allocation.block === undefined) this.call = call;
    return call(...args);
  }

  link(): Linked {
    const {
      type,
      place: { block, address },
    } = this;
    block.check();
    return (this.linked ??= cached(
      cached(linkedByType, type, () => new Map()),
      address,
      () => link(type, address),
    ));
  }
}

interface Wrapper {
  readonly [CALLEE]: Callee;
}

export function calleeOf(fn: unknown): Callee {
  const callee: Callee | undefined = Object(fn)[CALLEE];
  if (!callee) throw mismatch('a C function', fn);
  return callee;
}

/** A timer that never does anything, for each callback that keeps the event loop alive. */
const timers = shared('callback timers', () => new Map<Block, ReturnType<typeof setInterval>>());

function setRef(block: Block, isWanted: boolean): void {
  if (isWanted && !block.owner) throw new TypeError('only what callback() returned can keep the event loop alive');
  if (isWanted) block.check();
  clearInterval(timers.get(block));
  if (isWanted)
    timers.set(
      block,
      setInterval(() => {}, 2 ** 30),
    );
  else timers.delete(block);
}

function disposeCallback(this: Wrapper): void {
  dispose(this[CALLEE].place.block, 'this callback has been disposed');
}

/** The same function with another signature. */
export function variantOf<F>(fn: unknown, changes: (signature: Signature) => Partial<Signature>): Fn<F> {
  const callee = calleeOf(fn);
  const changed = (signature: Signature): Signature => ({ ...signature, ...changes(signature) });
  const type = functionOf(() => changed(callee.type.prototype.signature), callee.type.name);
  return functionAt(type, () => callee.place, callee.lane);
}

const rawForms = new WeakMap<object, object>();

export const functionMethods: object = Object.setPrototypeOf(
  {
    get [PLACE](): Place {
      return (this as Wrapper)[CALLEE].place;
    },

    get async(): (...args: unknown[]) => Promise<unknown> {
      const callee = calleeOf(this);
      return (...args) => {
        try {
          return callee.link().async(args, { conclude: (result) => result, lane: callee.lane() });
        } catch (error) {
          return Promise.reject(error);
        }
      };
    },

    get raw(): object {
      const { out, errcheck, free } = calleeOf(this).type.prototype.signature;
      if (!out?.length && !errcheck && !free) return this;
      return cached(rawForms, this, () =>
        variantOf(this, () => ({ out: undefined, errcheck: undefined, free: undefined })),
      );
    },

    get available(): boolean {
      try {
        const { address, block } = calleeOf(this).place;
        return address !== 0 && !block.ended;
      } catch {
        return false;
      }
    },

    equals(this: Wrapper, other: unknown): boolean {
      return sameAddress(this[CALLEE].place, other);
    },

    ref(this: Wrapper): Wrapper {
      setRef(this[CALLEE].place.block, true);
      return this;
    },

    unref(this: Wrapper): Wrapper {
      setRef(this[CALLEE].place.block, false);
      return this;
    },

    hasRef(this: Wrapper): boolean {
      return timers.has(this[CALLEE].place.block);
    },

    dispose: disposeCallback,
    [Symbol.dispose]: disposeCallback,

    [INSPECT](this: Wrapper): string {
      const { type } = this[CALLEE];
      return type.name === undefined ? showPointer(this[CALLEE].place) : `[C function: ${type.spell(type.name)}]`;
    },
  },
  Function.prototype,
);

export function functionAt<F>(type: FunctionType, source: Place | (() => Place), lane: () => Lane = commonLane): Fn<F> {
  const callee = new Callee(type, source, lane);
  const callable = Object.setPrototypeOf((...args: unknown[]): unknown => callee.call(...args), functionMethods);
  callable[CALLEE] = callee;
  return callable;
}

provideFunctionPointers({ wrap: (place) => functionAt(place.type, place), store: storedCallback });

type FunctionOf<V> = V extends { readonly '@of': infer F } ? F : V extends AnyFunction ? V : never;

const afterDisposal = ({ title }: FunctionType): string =>
  `C called a callback() of type ${title} after it had been disposed`;

/** A function that C may keep, and call at any time and from any thread, until it is disposed. */
export function callback<V>(type: TypeOf<V>, run: NoInfer<Implementation<FunctionOf<V>>>): Callback<FunctionOf<V>>;
export function callback(declared: AnyType, run: AnyFunction): object {
  const given = typeOf(declared);
  const type = given.kind === 'pointer' ? given.target : given;
  if (type.kind !== 'function') throw mismatch('a function pointer type', declared);
  if (typeof run !== 'function') throw mismatch('a function', run);
  const trampoline = new Trampoline(type, afterDisposal);
  const place = trampoline.attach(run);
  const free = (): void => {
    setRef(place.block, false);
    trampoline.retire();
  };
  takeOwnership(place.block, place.address, { free });
  return functionAt(type, place);
}

/** The parameters that are callbacks with no type name of their own are there by name, with their types. */
type TypedSignature<P> = unknown extends P
  ? Signature
  : Signature & { readonly params: { readonly [K in keyof P]: Type<P[K]> } & Readonly<Record<string, AnyType>> };

/** The signature that a function or function pointer was declared with. It loads no library. */
export function signatureOf<P>(fn: Addressed<'function'> & { readonly '@callbacks'?: P }): TypedSignature<P>;
export function signatureOf(fn: Addressed<'function'>): Signature {
  return calleeOf(fn).type.prototype.signature;
}

/** The same function with an `errcheck` hook, which throws or returns what the call is to give. */
export function withErrcheck<A extends unknown[], R, C>(
  fn: ((...args: A) => R) & Addressed<'function'>,
  errcheck: (result: R, call: CallInfo) => C,
): Fn<(...args: A) => C>;
export function withErrcheck(fn: unknown, errcheck: Signature['errcheck']): object {
  calleeOf(fn);
  if (typeof errcheck !== 'function') throw mismatch('a function that checks the result', errcheck);
  return variantOf(fn, () => ({ errcheck }));
}
