// Making a call, step by step. This is how async calls are made, and all calls where code can't be generated;
// unrolled.ts takes the same steps faster.
//
// An argument is held from the moment that it is accepted, since accepting the next may run the user's code.
import { AsyncResource } from 'node:async_hooks';
import { errors, errorsForAsyncCall, keepingErrors, liveErrno } from '../host/errno.js';
import type { Job, Lane } from '../host/lanes.js';
import type { Native } from '../host/native.js';
import { newPlace } from '../memory/allocate.js';
import type { Allocation } from '../memory/allocation.js';
import type { Block } from '../memory/block.js';
import { hold, reachedFrom, watchHeld } from '../memory/hold.js';
import { suspect } from '../memory/keep.js';
import { disposals, finishDisposals } from '../memory/owners.js';
import type { Place } from '../memory/place.js';
import { settleSoon } from '../memory/settle.js';
import { type CType, type FunctionType, holdsPointers } from '../types/c-type.js';
import type { Parameter } from '../types/prototype.js';
import { pointerLifter } from '../values/pointer.js';
import { isScript } from '../values/stand-in.js';
import { type AcceptValue, argumentError, countError, PointerParameter, valueAcceptor } from './arguments.js';
import { type Argument, copyOf, type Lift, lifterOf, type Lowering, loweringOf, received } from './lowering.js';
import { isOurs, resultPlace } from './results.js';
import { type AsyncCall, type Failure, rethrow, thread } from './thread.js';
import { Lender, type Trampoline } from './trampolines.js';

/** How one parameter is passed. */
export type Passing = {
  readonly param: Parameter;
  /** Whether C can only read the argument. */
  readonly isInput: boolean;
  /** Whether the argument is or holds a pointer, and so is held during the call. */
  readonly isHeld: boolean;
  /** The type, if C may write pointers through it. Void stands for the argument's own. */
  readonly written: CType | undefined;
  readonly lender: Lender | undefined;
} & ({ readonly pointer: PointerParameter } | { readonly pointer: undefined; readonly accept: AcceptValue });

function passingOf(owner: FunctionType, params: readonly Parameter[], index: number): Passing {
  const param = params[index];
  const { type, name, adapter } = param;
  if (type.kind !== 'pointer') {
    return {
      param,
      isHeld: holdsPointers(type),
      isInput: true,
      written: undefined,
      lender: undefined,
      pointer: undefined,
      accept: valueAcceptor(param, params[index + 1]),
    };
  }
  const { target, toConst } = type;
  return {
    param,
    isHeld: true,
    isInput: toConst,
    written: !toConst && (target.kind === 'void' || holdsPointers(target)) ? target : undefined,
    lender:
      target.kind === 'function' && !adapter ? new Lender(target, `parameter ${name} of ${owner.title}`) : undefined,
    pointer: new PointerParameter(type, param, index, params[index + 1]),
  };
}

/** What the calls of one function type have in common. For a variadic one, `params` ends with the extra arguments. */
export class Caller {
  readonly lowering: Lowering;
  readonly passings: readonly Passing[];
  readonly lift: Lift;
  /** For a pointer result, from its target to its value. */
  readonly liftPlace: ((place: Place) => unknown) | undefined;

  constructor(
    readonly type: FunctionType,
    readonly params: readonly Parameter[] = type.prototype.params,
  ) {
    const { returns: declared, signature } = type.prototype;
    // A string that has to be freed is needed as a pointer first.
    const returns = signature.free && declared.kind === 'pointer' ? declared.plain : declared;
    this.lowering = loweringOf(type, returns, params);
    this.passings = params.map((_, i) => passingOf(type, params, i));
    this.lift = lifterOf(returns);
    this.liftPlace = returns.kind === 'pointer' ? pointerLifter(returns) : undefined;
  }
}

export interface AsyncOptions {
  /** Runs right after the call, while errno is still the call's. */
  readonly conclude: (result: unknown) => unknown;
  /** Runs in its place where a callback has thrown, with what koffi gave. */
  readonly lose?: (raw: unknown) => void;
  readonly lane: Lane;
  /** What to print if it crashes. */
  readonly note?: Uint8Array;
}

/** A function at a known address. */
export interface Linked {
  readonly call: (...values: unknown[]) => unknown;
  readonly async: (values: unknown[], options: AsyncOptions) => Promise<unknown>;
}

/** One call, from its checked arguments to its result. */
class Frame implements AsyncCall {
  readonly args: Argument[] = [];
  readonly result: Place | undefined;
  failure: Failure | undefined;
  private readonly held: Place[] = [];
  private readonly uses: Allocation[] = [];
  private readonly lent: [Lender, Trampoline][] = [];

  constructor(
    private readonly caller: Caller,
    values: readonly unknown[],
  ) {
    const { type, params, passings, lowering } = caller;
    if (values.length !== params.length) throw countError(type, params, values.length);
    try {
      passings.forEach((passing, i) => this.args.push(this.accept(passing, values, i)));
    } catch (error) {
      this.end();
      throw argumentError(type, params[this.args.length], error);
    }
    const hasOurs = this.held.some(isOurs);
    passings
      .filter(({ isHeld }) => isHeld)
      .forEach(({ written }, i) => {
        if (!written || !hasOurs) return;
        this.uses[i] = watchHeld(this.held[i], written, this.uses[i]);
        for (const { block } of this.held) suspect(this.uses[i], block.allocation);
      });
    this.result = lowering.returnsObject ? newPlace(lowering.shape.returns) : undefined;
  }

  private accept(passing: Passing, values: readonly unknown[], index: number): Argument {
    const { lender, isHeld } = passing;
    const value = values[index];
    const trampoline = lender && isScript(value) ? lender.lend(value) : undefined;
    if (lender && trampoline) this.lent.push([lender, trampoline]);
    const argument =
      trampoline?.place ??
      (passing.pointer ? passing.pointer.accept(values) : passing.accept(value, values[index + 1]));
    if (isHeld && typeof argument === 'object') {
      this.uses.push(hold(argument, passing.isInput));
      this.held.push(argument);
    }
    return argument;
  }

  reaches(block: Block): boolean {
    return (
      this.held.some((place) => place.block === block) ||
      (block.allocation.script !== undefined && reachedFrom(this.uses).has(block.allocation))
    );
  }

  get usesHeap(): boolean {
    return this.result !== undefined || this.args.some((arg) => typeof arg === 'object' && isOurs(arg));
  }

  /** What koffi is called with. */
  raws(): unknown[] {
    const { lowering } = this.caller;
    for (const { block } of this.held) if (block.isDetached) block.check();
    return lowering.plan.slots.map((slot) => lowering.send(slot, this.args, this.result));
  }

  value(raw: unknown): unknown {
    const { result, held } = this;
    const { lowering, lift, liftPlace } = this.caller;
    const { plan, shape } = lowering;
    const { returns } = shape;
    if (result && plan.result.kind === 'bytes') plan.result.carrier.put(result.view, result.offset, raw);
    if (result) return received(result);
    if (typeof raw !== 'number' && typeof raw !== 'bigint') return undefined;
    return liftPlace && returns.kind === 'pointer' && held.some(isOurs)
      ? liftPlace(resultPlace(returns, raw, held))
      : lift(raw);
  }

  end(): void {
    for (const allocation of this.uses) allocation.uses--;
    for (const [lender, trampoline] of this.lent) lender.takeBack(trampoline);
    if (disposals.length > 0) finishDisposals();
  }
}

export function callSync(caller: Caller, native: Native, values: readonly unknown[]): unknown {
  const errno = liveErrno();
  const frame = new Frame(caller, values);
  const { depth } = thread;
  try {
    const raws = frame.raws();
    thread.depth = depth + 1;
    errno[0] = errors.errno;
    const raw = native(...raws);
    errors.errno = errno[0];
    thread.depth = depth;
    thread.hasReturned = true;
    if (thread.failure !== undefined) rethrow(raw);
    return frame.value(raw);
  } finally {
    thread.depth = depth;
    frame.end();
  }
}

export function callAsync(
  caller: Caller,
  address: number,
  values: readonly unknown[],
  options: AsyncOptions,
): Promise<unknown> {
  const frame = new Frame(caller, values);
  const given = errorsForAsyncCall();
  // The call has to wait, so what is passed by value is copied now.
  if (options.lane.isFull) {
    frame.args.forEach((arg, i) => {
      if (typeof arg === 'object' && caller.params[i].type.kind === 'record')
        frame.args[i] = copyOf(arg, caller.params[i].type);
    });
  }
  const context = new AsyncResource('hbind');
  return new Promise((resolve, reject) => {
    const complete: Job['done'] = (error, raw, left = given) => {
      thread.running.delete(frame);
      try {
        try {
          if (!error && frame.failure) options.lose?.(raw);
          if (error || frame.failure) throw error ?? frame.failure?.error;
          Object.assign(errors, left);
          resolve(context.runInAsyncScope(() => options.conclude(frame.value(raw))));
        } finally {
          Object.assign(errors, left);
          settleSoon();
          keepingErrors(() => frame.end());
        }
      } catch (failure) {
        reject(failure);
      }
    };
    const describe = (): Omit<Job, 'done'> => {
      thread.running.add(frame);
      return { raws: frame.raws(), usesHeap: frame.usesHeap, errors: given, note: options.note };
    };
    options.lane.add(address, caller.lowering.signature, describe, complete);
  });
}
