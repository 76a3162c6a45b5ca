// A synchronous call, unrolled for one function so that the engine can inline each step and needs no
// arrays. The steps are those of `Prepared.check` and `callSync`. The source is made of indexes alone:
// no name from a header reaches it.
import type { Slot } from '../abi/abi.js';
import type { Lowering, Native } from './lowering.js';
import { argumentError, countError } from './parameters.js';
import type { Prepared } from './prepared.js';
import { finish, mayPointIntoArguments } from './results.js';
import { liveErrno, rethrow, thread } from './state.js';

export type Call = (...args: unknown[]) => unknown;

let serial = 0;
let mayGenerateCode = true;

/** The part of `finish` that this function needs. */
function ending(lowering: Lowering): string {
  const { shape, plan, returnsObject } = lowering;
  const general = 'return finish(lowering, raw, result, all);';
  if (mayPointIntoArguments(lowering)) return general;
  // The engine makes a bigint of a small integer inline, but only at a site that has seen nothing else.
  if (shape.returns.kind === 'integer' && shape.returns.traits.reads === 'bigint' && !returnsObject)
    return "return typeof raw === 'number' && (raw | 0) === raw ? BigInt(raw | 0) : lift(raw);";
  if (!returnsObject) return plan.result.kind === 'none' ? '' : 'return lift(raw);';
  if (shape.returns.kind !== 'record' || plan.result.kind !== 'bytes') return general;
  return 'resultCarrier.put(result, 0, raw); return returns.view(result);';
}

function source({ lowering }: Prepared): string {
  const { shape, plan } = lowering;
  const args = shape.params.map((_, i) => `a${i}`);
  const send = (slot: Slot, i: number): string => {
    if (slot.kind === 'scalar') return `a${slot.param}${shape.params[slot.param].kind === 'pointer' ? '.word' : ''}`;
    if (slot.kind === 'piece') return `carrier${i}.get(a${slot.param}, ${slot.offset})`;
    return `lowering.send(slots[${i}], all, result)`;
  };
  const needsAll =
    mayPointIntoArguments(lowering) || plan.slots.some(({ kind }) => kind !== 'scalar' && kind !== 'piece');
  // The serial number stops the engine from sharing type feedback between functions of the same shape.
  return `'use strict'; // ${serial++}
    ${args.map((_, i) => `const accept${i} = acceptors[${i}];`).join(' ')}
    ${plan.slots.map((_, i) => `const carrier${i} = slots[${i}].carrier;`).join(' ')}
    return function (${args.join(', ')}) {
      if (arguments.length !== ${args.length}) throw wrongCount(arguments.length);
      let at = 0;
      try {
        ${args.map((arg, i) => `at = ${i}; ${arg} = accept${i}(${arg});`).join(' ')}
      } catch (error) {
        throw wrongArgument(at, error);
      }
      const all = ${needsAll ? `[${args.join(', ')}]` : 'none'};
      const result = ${lowering.returnsObject ? 'lowering.newResult()' : 'undefined'};
      ${plan.slots.map((slot, i) => `const raw${i} = ${send(slot, i)};`).join(' ')}
      let raw;
      thread.depth++;
      errno[0] = thread.errno;
      try {
        raw = native(${plan.slots.map((_, i) => `raw${i}`).join(', ')});
      } finally {
        thread.depth--;
      }
      thread.errno = errno[0];
      if (thread.failure !== undefined) rethrow(${['all', ...args].join(', ')});
      ${ending(lowering)}
    };`;
}

/** Nothing if the function needs the general path, or if the engine does not allow generated code. */
export function specialize(prepared: Prepared, native: Native): Call | undefined {
  const { type, lowering, acceptors, lenders } = prepared;
  if (!mayGenerateCode || type.prototype.variadic || lenders.some(Boolean)) return undefined;
  const scope = {
    native,
    lowering,
    acceptors,
    thread,
    rethrow,
    finish,
    slots: lowering.plan.slots,
    lift: lowering.lift,
    returns: lowering.shape.returns,
    resultCarrier: 'carrier' in lowering.plan.result ? lowering.plan.result.carrier : undefined,
    errno: liveErrno(),
    none: [],
    wrongCount: (given: number) => countError(type, type.prototype.params, given),
    wrongArgument: (index: number, error: unknown) => argumentError(type, index, error),
  };
  try {
    return new Function(...Object.keys(scope), source(prepared))(...Object.values(scope));
  } catch (error) {
    if (!(error instanceof EvalError)) throw error;
    mayGenerateCode = false;
    return undefined;
  }
}
