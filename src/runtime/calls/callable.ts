// C functions as JavaScript functions. Making one does no work: the symbol is found, and the call
// planned, when it is first called.
import { mismatch } from '../errors.js';
import type { Place, Word } from '../memory/place.js';
import { checkAddress } from '../memory/windows.js';
import { CALLEE, INSPECT } from '../shared.js';
import { type CallInfo, FunctionType, type Signature } from '../types/function.js';
import { qualifiedOf } from '../types/type.js';
import type { Addressed, AnyFunction, AnyType, Callback, Fn, Implementation, TypeOf } from '../typings.js';
import { showPointer } from '../values/inspect.js';
import { dispose, takeOwnership } from '../values/own.js';
import { sameAddress } from '../values/pointer.js';
import { conveniencesOf } from './conveniences.js';
import { callAsync, callSync } from './invoke.js';
import type { Lowering, Native } from './lowering.js';
import { prepare } from './prepared.js';
import { type Call, specialize } from './specialize.js';
import { Trampoline } from './trampolines.js';

/** Where named functions are found. */
export interface Symbols {
  locateFunction(type: FunctionType): Place;
}

interface Linked {
  readonly call: Call;
  readonly async: (...args: unknown[]) => Promise<unknown>;
}

function link(type: FunctionType, address: Word): Linked {
  checkAddress(Number(address));
  const prepared = prepare(type);
  const natives = new Map<Lowering, Native>();
  const nativeFor = (lowering: Lowering): Native =>
    natives.get(lowering) ?? natives.set(lowering, lowering.nativeAt(address)).get(lowering)!;
  const general: Call = (...values) => {
    const checked = prepared.check(values);
    return callSync(nativeFor(checked.lowering), checked);
  };
  const call = specialize(prepared, nativeFor(prepared.lowering)) ?? general;
  const extras = conveniencesOf(type);
  return {
    call: !extras
      ? call
      : (...values) => {
          const args = extras.before(values);
          return extras.after(call(...args), args);
        },
    async(...values) {
      const args = extras?.before(values) ?? values;
      const checked = prepared.check(args);
      return callAsync(nativeFor(checked.lowering), checked, (result) =>
        extras ? extras.after(result, args) : result,
      );
    },
  };
}

/** A function pointer is read anew for each call through a field, so its linked form is remembered by address. */
const linkedByType = new WeakMap<FunctionType, Map<Word, Linked>>();

function linked(type: FunctionType, address: Word): Linked {
  const known = linkedByType.get(type) ?? linkedByType.set(type, new Map()).get(type)!;
  return known.get(address) ?? known.set(address, link(type, address)).get(address)!;
}

export class Callee {
  constructor(
    readonly type: FunctionType,
    private source: Symbols | Place,
  ) {}

  get place(): Place {
    return 'locateFunction' in this.source ? (this.source = this.source.locateFunction(this.type)) : this.source;
  }

  /**
   * The first call shadows this method with the linked function. The engine takes a property that is written only once
   * for a constant, and can then inline the call.
   */
  call(...args: unknown[]): unknown {
    const { call } = this.link();
    // A callback can be disposed, so it is checked on every call.
    if (!this.place.block.script) this.call = call;
    return call(...args);
  }

  link(): Linked {
    const { block, word } = this.place;
    block.check();
    return linked(this.type, word);
  }
}

interface Callable {
  readonly [CALLEE]: Callee;
}

function disposeCallback(this: Callable): void {
  dispose(this[CALLEE].place.block, 'this callback has been disposed');
}

const functionMethods: object = Object.setPrototypeOf(
  {
    get async(): Linked['async'] {
      const callee = (this as unknown as Callable)[CALLEE];
      return (...args) => {
        try {
          return callee.link().async(...args);
        } catch (error) {
          return Promise.reject(error);
        }
      };
    },

    get available(): boolean {
      try {
        const { address, block } = (this as unknown as Callable)[CALLEE].place;
        return address !== 0 && !block.ended;
      } catch {
        return false;
      }
    },

    equals(this: Callable, other: unknown): boolean {
      return sameAddress(this[CALLEE].place, other);
    },

    dispose: disposeCallback,
    [Symbol.dispose]: disposeCallback,

    [INSPECT](this: Callable): string {
      const { type } = this[CALLEE];
      return type.name === undefined ? showPointer(this[CALLEE].place) : `[C function: ${type.spell(type.name)}]`;
    },
  },
  Function.prototype,
);

export function functionAt(type: FunctionType, source: Symbols | Place): object {
  const callee = new Callee(type, source);
  const callable = Object.setPrototypeOf((...args: unknown[]): unknown => callee.call(...args), functionMethods);
  callable[CALLEE] = callee;
  return callable;
}

type FunctionOf<V> = V extends { readonly '@of': infer F } ? F : V extends AnyFunction ? V : never;

/** A function that C may keep, and call at any time and from any thread, until it is disposed. */
export function callback<V>(type: TypeOf<V>, run: NoInfer<Implementation<FunctionOf<V>>>): Callback<FunctionOf<V>>;
export function callback(declared: AnyType, run: unknown): object {
  const { type: given } = qualifiedOf(declared);
  const type = given.kind === 'pointer' ? given.target : given;
  if (type.kind !== 'function') throw mismatch('a function pointer type', declared);
  if (typeof run !== 'function') throw mismatch('a function', run);
  const trampoline = new Trampoline(type, `C called a callback() of type ${type.title} after it had been disposed`);
  const place = trampoline.attach(run as AnyFunction);
  takeOwnership(place.block, () => trampoline.retire());
  return functionAt(type, place);
}

/** The signature that a function or function pointer was declared with. It loads no library. */
export function signatureOf(fn: Addressed<'function'>): Signature {
  const callee = (fn as Partial<Callable> | null)?.[CALLEE];
  if (!callee) throw mismatch('a C function', fn);
  return callee.type.prototype.signature;
}

/** The same function with an `errcheck` hook, which throws or returns what the call is to give. */
export function withErrcheck<A extends unknown[], R, C>(
  fn: ((...args: A) => R) & Addressed<'function'>,
  errcheck: (result: R, call: CallInfo) => C,
): Fn<(...args: A) => C>;
export function withErrcheck(fn: unknown, errcheck: Signature['errcheck']): object {
  const callee = (fn as Partial<Callable> | null)?.[CALLEE];
  if (!callee) throw mismatch('a C function', fn);
  if (typeof errcheck !== 'function') throw mismatch('a function that checks the result', errcheck);
  const type = new FunctionType(() => ({ ...callee.type.prototype.signature, errcheck }), callee.type.name);
  return functionAt(type, { locateFunction: () => callee.place });
}
