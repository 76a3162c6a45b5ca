// A synchronous call, written out for one function so that the engine can inline each step and needs no arrays. The
// steps are those of caller.ts. Each that a signature makes needless is left out, and a pointer argument skips
// `accept` when it is like the one before.
import type { Slot } from '../abi/abi.js';
import { compile } from '../compile.js';
import { errors, liveErrno } from '../host/errno.js';
import { type Native, nativeAt } from '../host/native.js';
import { newPlace } from '../memory/allocate.js';
import { UNTRACKED } from '../memory/block.js';
import { hold, watchHeld } from '../memory/hold.js';
import { disposals, finishDisposals } from '../memory/owners.js';
import { NULL, type Place } from '../memory/place.js';
import { placeAt } from '../memory/recent.js';
import { passingText } from '../memory/text.js';
import { PLACE } from '../shared.js';
import { VOID } from '../types/basic.js';
import { holdsPointers } from '../types/c-type.js';
import { recordCodec } from '../values/record.js';
import { isScript } from '../values/stand-in.js';
import { argumentError, countError, type PointerParameter } from './arguments.js';
import type { Caller, Passing } from './caller.js';
import { received } from './lowering.js';
import { isOurs, resultPlace } from './results.js';
import { rethrow, thread } from './thread.js';

export type Call = (...args: unknown[]) => unknown;

/**
 * koffi decodes a string result in the same call at half the cost, but it follows whatever the pointer holds. So it is
 * left to koffi only once a function has given this many results in a row that were safe to follow.
 */
const SAFE_STRINGS = 64;

/** Whether a handle of the right type needs no other check. */
function isReady({ block, word }: Place, size: number): boolean {
  return (
    typeof word === 'number' &&
    word !== 0 &&
    block.ended === undefined &&
    block.source === undefined &&
    block.roomAt(word) >= size
  );
}

function pointerSource(
  { type, param, size, unit, isCounted, takesNarrowText }: PointerParameter,
  i: number,
  all: string,
): string {
  const general = `pointer${i}.accept(${all})`;
  const text = takesNarrowText ? `typeof a${i} === 'string' ? passingText(a${i}, target${i}) :` : '';
  if (param.adapter) return general;
  const isMatch = type.target.kind === 'void' ? '' : `&& p${i}.type === pointer${i}.matched`;
  // An array that is a member may be full, and have other members after it.
  const isWhole = unit > 0 ? `&& (p${i}.isPointer || p${i}.extent === p${i}.block.to - p${i}.block.from)` : '';
  const hasNul =
    unit > 0 ? `&& (a${i}[a${i}.length - 1] === 0 ${isCounted ? `|| a${i + 1} === a${i}.length` : ''})` : '';
  return `${text} ${param.nonnull ? '' : `a${i} === null ? NULL :`}
    a${i} === pointer${i}.bytes && a${i}.length === pointer${i}.length ${hasNul} ? pointer${i}.place :
    (p${i} = a${i}?.[PLACE]) !== undefined ${isMatch} && isReady(p${i}, ${size}) ${isWhole} ? p${i} : ${general}`;
}

function acceptSource({ pointer, lender, isHeld, isInput, param }: Passing, i: number, all: string): string {
  const lent = lender ? `isScript(a${i}) ? (lent${i} = lender${i}.lend(a${i})).place :` : '';
  const isInstance =
    param.type.kind === 'record' && !param.adapter
      ? `(p${i} = a${i}?.[PLACE])?.type === type${i} && !p${i}.isPointer && isReady(p${i}, 0) ? p${i} :`
      : '';
  const accepted = pointer ? `${lent} ${pointerSource(pointer, i, all)}` : `${isInstance} accept${i}(a${i})`;
  return `at = ${i}; p${i} = ${accepted}; ${isHeld ? `use${i} = hold(p${i}, ${isInput});` : ''}`;
}

function watchSource({ written }: Passing, i: number): string {
  if (!written) return '';
  const isTyped = written.kind === 'void' ? `p${i}.type !== VOID &&` : '';
  return `if (${isTyped} p${i}.block.type === undefined && use${i}.watched !== p${i} && hasOurs) use${i} = watchHeld(p${i}, target${i}, use${i});`;
}

function resultSource(
  {
    lowering: {
      shape: { returns },
      plan,
      returnsObject,
    },
  }: Caller,
  held: readonly number[],
  decodes: boolean,
): string {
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
  const {
    passings,
    lowering: { plan, returnsObject },
  } = caller;
  const each = (write: (passing: Passing, i: number) => string, separator = ' '): string =>
    passings.map(write).filter(Boolean).join(separator);
  const held = passings.flatMap(({ isHeld }, i) => (isHeld ? [i] : []));
  const send = (slot: Slot, i: number): string => {
    if (slot.kind === 'scalar') return `p${slot.param}${passings[slot.param].pointer ? '.word' : ''}`;
    if (slot.kind === 'piece') return `get${i}(p${slot.param}.open(), p${slot.param}.offset + ${slot.offset})`;
    return slot.kind === 'result' ? 'result.word' : `lowering.send(lowering.plan.slots[${i}], args, result)`;
  };
  const needsArgs = plan.slots.some(({ kind }) => kind !== 'scalar' && kind !== 'piece' && kind !== 'result');
  const raws = plan.slots.map((_, i) => `raw${i}`).join(', ');
  const isSafe = [
    `streak >= ${SAFE_STRINGS}`,
    ...held.map((i) => `p${i}.block.source === undefined && use${i}.kept === undefined`),
  ];
  const body = `
    try { ${each((passing, i) => acceptSource(passing, i, `[${each((_, j) => `a${j}`, ', ')}]`))} } catch (error) { throw wrongArgument(at, error); }
    const hasOurs = ${held.map((i) => `isOurs(p${i})`).join(' || ') || false};
    ${each(watchSource)}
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
      ${each(({ isHeld, lender }, i) => `let p${i}${isHeld ? `, use${i} = UNTRACKED` : ''}${lender ? `, lent${i}` : ''};`)}
      ${held.length > 0 ? `try { ${body} } finally { ${end} }` : body}
    };`;
}

/** Nothing if the engine does not allow generated code. */
export function unrolled(caller: Caller, address: number, native: Native): Call | undefined {
  const { type, params, passings, lowering, lift, liftPlace } = caller;
  const {
    plan,
    signature,
    shape: { returns },
  } = lowering;
  const decodes = returns.kind === 'pointer' && returns.readsString && returns.target.size === 1;
  const record = returns.kind === 'record' ? recordCodec(returns) : undefined;
  const scope: Record<string, unknown> = {
    ...{ PLACE, NULL, VOID, UNTRACKED, thread, errors, disposals, errno: liveErrno() },
    ...{
      isScript,
      isReady,
      isOurs,
      passingText,
      hold,
      watchHeld,
      finishDisposals,
      rethrow,
      placeAt,
      resultPlace,
      received,
    },
    ...{
      lowering,
      returns,
      lift,
      liftPlace,
      wrap: record?.read,
      allocate: record?.allocate ?? (() => newPlace(returns)),
    },
    native,
    decoding: decodes ? nativeAt(address, { ...signature, returns: 'const char *' }) : undefined,
    returnsTarget: returns.kind === 'pointer' ? returns.target : undefined,
    putResult: plan.result.kind === 'bytes' ? plan.result.carrier.put : undefined,
    wrongCount: (given: number) => countError(type, params, given),
    wrongArgument: (index: number, error: unknown) => argumentError(type, params[index], error),
  };
  plan.slots.forEach(({ carrier }, i) => (scope[`get${i}`] = carrier.get));
  passings.forEach((passing, i) => {
    const { pointer, lender, param } = passing;
    const own = pointer
      ? { pointer, lender, target: pointer.type.target }
      : { accept: passing.accept, type: param.type };
    for (const [name, value] of Object.entries(own)) scope[name + i] = value;
  });
  return compile(scope, source(caller, decodes));
}
