// A synchronous call, written out for one function so that the engine can inline each step and needs no arrays. The
// steps are those of caller.ts. Each that a signature makes needless is left out.
import type { Slot } from '../abi/abi.js';
import { compile } from '../compile.js';
import { errors, liveErrno } from '../host/errno.js';
import { type Native, nativeAt } from '../host/native.js';
import { newPlace } from '../memory/allocate.js';
import { UNTRACKED } from '../memory/allocation.js';
import { disposals, finishDisposals } from '../memory/owners.js';
import { placeAt } from '../memory/recent.js';
import { holdsPointers } from '../types/c-type.js';
import { recordCodec } from '../values/record.js';
import { argumentError, countError } from './arguments.js';
import type { Caller, Passing } from './caller.js';
import { received } from './lowering.js';
import { isOurs, resultPlace } from './results.js';
import { rethrow, thread } from './thread.js';
import { acceptSource, argumentScope, watchSource } from './unrolled-arguments.js';

export type Call = (...args: unknown[]) => unknown;

/**
 * koffi decodes a string result in the same call at half the cost, but it follows whatever the pointer holds. So it is
 * left to koffi only once a function has given this many results in a row that were safe to follow.
 */
const SAFE_STRINGS = 64;

function resultSource({ lowering }: Caller, held: readonly number[], decodes: boolean): string {
  const { plan, returnsObject } = lowering;
  const { returns } = lowering.shape;
  if (returnsObject) {
    const put = plan.result.kind === 'bytes' ? 'putResult(result.view, result.offset, raw);' : '';
    return `${put} return ${returns.kind === 'record' && !holdsPointers(returns) ? 'wrap' : 'received'}(result);`;
  }
  if (returns.kind === 'void') return 'return;';
  // The engine makes a bigint of a small integer inline, but only at a site that has seen nothing else.
  if (returns.kind === 'integer' && returns.traits.reads === 'bigint')
    return "return typeof raw === 'number' && (raw | 0) === raw ? BigInt(raw | 0) : lift(raw);";
  if (returns.kind !== 'pointer') return 'return lift(raw);';
  const place = `hasOurs ? resultPlace(returns, raw, [${held.map((i) => `p${i}`)}]) : placeAt(returnsTarget, raw, ${returns.toConst})`;
  if (!decodes) return `return raw === 0 ? null : liftPlace(${place});`;
  return `if (isDecoded) return raw;
    const place = ${place}, before = streak;
    streak = -Infinity;
    const text = liftPlace(place);
    if (place.block.source === undefined) streak = before + 1;
    return text;`;
}

function source(caller: Caller, decodes: boolean): string {
  const { passings } = caller;
  const { plan, returnsObject } = caller.lowering;
  const each = (write: (passing: Passing, i: number) => string, separator = ' '): string =>
    passings.map(write).filter(Boolean).join(separator);
  const held = passings.flatMap(({ isHeld }, i) => (isHeld ? [i] : []));
  const send = (slot: Slot, i: number): string => {
    if (slot.kind === 'scalar') return `${passings[slot.param].pointer ? 'w' : 'p'}${slot.param}`;
    if (slot.kind === 'piece') return `get${i}(p${slot.param}.open(), p${slot.param}.offset + ${slot.offset})`;
    return slot.kind === 'result' ? 'result.word' : `lowering.send(lowering.plan.slots[${i}], args, result)`;
  };
  const needsArgs = plan.slots.some(({ kind }) => kind !== 'scalar' && kind !== 'piece' && kind !== 'result');
  const bounds = needsArgs || (caller.liftPlace && !decodes) ? 'all' : decodes ? 'bytes' : 'none';
  const handsOut = caller.liftPlace !== undefined || passings.some(({ written }) => written);
  const raws = plan.slots.map((_, i) => `raw${i}`).join(', ');
  const isSafe = [
    `streak >= ${SAFE_STRINGS}`,
    ...held.map((i) => `p${i}.block.source === undefined && use${i}.kept === undefined`),
  ];
  const body = `
    try { ${each((passing, i) => acceptSource(passing, i, `[${each((_, j) => `a${j}`, ', ')}]`, bounds))} } catch (error) { throw wrongArgument(at, error); }
    const hasOurs = ${(handsOut && held.map((i) => `isOurs(p${i})`).join(' || ')) || false};
    ${each((passing, i) => watchSource(passing, i, held))}
    const result = ${returnsObject ? 'allocate()' : 'undefined'};
    const args = ${needsArgs ? `[${each((_, i) => `p${i}`, ', ')}]` : 'undefined'};
    ${plan.slots.map((slot, i) => `const raw${i} = ${send(slot, i)};`).join(' ')}
    ${decodes ? `const isDecoded = ${isSafe.join(' && ')};` : ''}
    let raw;
    thread.depth++;
    errno[0] = errors.errno;
    try { raw = ${decodes ? `isDecoded ? decoding(${raws}) :` : ''} native(${raws}); } finally { thread.depth--; }
    errors.errno = errno[0];
    // Passing the arguments keeps them alive until here.
    if (thread.failure !== undefined) rethrow(args, result);
    ${resultSource(caller, held, decodes)}`;
  const end = `${held.map((i) => `use${i}.uses--;`).join(' ')}
    ${each(({ lender }, i) => (lender ? `if (lent${i} !== undefined) lender${i}.takeBack(lent${i});` : ''))}
    if (disposals.length !== 0) finishDisposals();`;
  return `let streak = 0;
    return function (${each((_, i) => `a${i}`, ', ')}) {
      if (arguments.length !== ${passings.length}) throw wrongCount(arguments.length);
      let at = 0;
      ${each(({ isHeld, lender }, i) => `let p${i}, w${i}${isHeld ? `, use${i} = UNTRACKED` : ''}${lender ? `, lent${i}` : ''};`)}
      ${held.length > 0 ? `try { ${body} } finally { ${end} }` : body}
    };`;
}

/** Nothing if the engine does not allow generated code. */
export function unrolled(caller: Caller, address: number, native: Native): Call | undefined {
  const { type, params, passings, lowering, lift, liftPlace } = caller;
  const { plan, signature } = lowering;
  const { returns } = lowering.shape;
  const decodes = returns.kind === 'pointer' && returns.readsString && returns.target.size === 1;
  const record = returns.kind === 'record' ? recordCodec(returns) : undefined;
  const scope: Record<string, unknown> = {
    ...argumentScope(passings),
    ...{ UNTRACKED, thread, errors, disposals, errno: liveErrno(), native, lowering, returns, lift, liftPlace },
    ...{ isOurs, finishDisposals, rethrow, placeAt, resultPlace, received },
    wrap: record?.read,
    allocate: record?.allocate ?? (() => newPlace(returns)),
    decoding: decodes ? nativeAt(address, { ...signature, returns: 'const char *' }) : undefined,
    returnsTarget: returns.kind === 'pointer' ? returns.target : undefined,
    putResult: plan.result.kind === 'bytes' ? plan.result.carrier.put : undefined,
    wrongCount: (given: number) => countError(type, params, given),
    wrongArgument: (index: number, error: unknown) => argumentError(type, params[index], error),
  };
  plan.slots.forEach(({ carrier }, i) => (scope[`get${i}`] = carrier.get));
  return compile(scope, source(caller, decodes));
}
