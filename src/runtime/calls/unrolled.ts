// A synchronous call, written out for one function so that the engine can inline each step and needs no arrays. The
// steps are those of caller.ts. Each that a signature makes needless is left out, and a pointer argument skips
// `accept` when it is like the one before.
import type { Slot } from '../abi/abi.js';
import { compile } from '../compile.js';
import { errors, liveErrno } from '../host/errno.js';
import { type Native, nativeAt } from '../host/native.js';
import { newPlace, Whole } from '../memory/allocate.js';
import { UNTRACKED } from '../memory/block.js';
import { hold, watchHeld } from '../memory/hold.js';
import { suspect } from '../memory/keep.js';
import { disposals, finishDisposals } from '../memory/owners.js';
import { NULL, type Place } from '../memory/place.js';
import { placeAt } from '../memory/recent.js';
import { current, LONGEST_IN_RING, passingText, toRing } from '../memory/text.js';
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

/** The arguments whose bounds a pointer result would need. Strings always end in a NUL, so a string result needs none of theirs. */
type Bounds = 'all' | 'bytes' | 'none';

/** How seldom a typed array or string that is not the latest one takes its place. */
const TURNS = 64;

/**
 * The ways to accept pointer argument `i`, as conditions and what then sets its place `p` and its address `w`. Without
 * `bounds`, a buffer or a string gets no place of its own: that of the whole memory will do to hold it.
 */
function pointerCases(
  { pointer, lender }: Passing & { pointer: PointerParameter },
  i: number,
  bounds: Bounds,
): [string, string][] {
  const { type, param, size, unit, isCounted, takesNarrowText } = pointer;
  const [a, p, w, self] = ['a', 'p', 'w', 'pointer'].map((name) => name + i);
  const is = (place: string): string => `${p} = ${place}; ${w} = ${p}.word;`;
  const cases: [string, string][] = [];
  if (param.adapter) return cases;
  if (!param.nonnull) cases.push([`${a} === null`, is('NULL')]);
  const isTurn = `(${self}.others = (${self}.others + 1) % ${TURNS}) === 0`;
  if (takesNarrowText && bounds === 'all')
    cases.push([`typeof ${a} === 'string'`, is(`passingText(${a}, target${i})`)]);
  if (takesNarrowText && bounds !== 'all') {
    const isCopied = type.toConst && `${a} === ${self}.text && ${self}.ring === current.ring`;
    const remember = `if (${isTurn}) { ${self}.text = ${a}; ${self}.ring = current.ring; ${self}.textAt = ${w}; }`;
    const copy = `${w} = toRing(${a}) + current.ring.region.base; ${remember}`;
    cases.push([
      `typeof ${a} === 'string' && ${a}.length <= ${LONGEST_IN_RING}`,
      `if (${isCopied}) ${w} = ${self}.textAt; else { ${copy} } ${p} = current.ring.place;`,
    ]);
  }
  const hasNul = unit > 0 ? `&& (${a}[${a}.length - 1] === 0 ${isCounted ? `|| a${i + 1} === ${a}.length` : ''})` : '';
  const isLike = `isView(${a}) && ${a}.constructor === ${self}.Class && ${a}.length * ${a}.BYTES_PER_ELEMENT >= ${Math.max(size, 1)} ${hasNul}`;
  if (!lender) cases.push([`${a} === ${self}.bytes && ${a}.length === ${self}.length ${hasNul}`, is(`${self}.place`)]);
  if (!lender && bounds === 'none')
    cases.push([
      `${isLike} && !(${isTurn}) && (${p} = Whole.of(${a}.buffer)) !== undefined`,
      `${w} = ${p}.word + ${a}.byteOffset;`,
    ]);
  const isMatch = type.target.kind === 'void' ? '' : `&& ${p}.type === ${self}.matched`;
  // An array that is a member may be full, and have other members after it.
  const isWhole = unit > 0 ? `&& (${p}.isPointer || ${p}.extent === ${p}.block.to - ${p}.block.from)` : '';
  cases.push([
    `(${p} = ${a}?.[PLACE]) !== undefined ${isMatch} && isReady(${p}, ${size}) ${isWhole}`,
    `${w} = ${p}.word;`,
  ]);
  if (lender) cases.push([`${p} === undefined && isScript(${a})`, is(`(lent${i} = lender${i}.lend(${a})).place`)]);
  return cases;
}

function acceptSource(passing: Passing, i: number, all: string, bounds: Bounds): string {
  const { pointer, isHeld, isInput, param } = passing;
  let accept = `p${i} = accept${i}(a${i});`;
  if (pointer) {
    const cases = pointerCases({ ...passing, pointer }, i, bounds).map(
      ([test, then]) => `if (${test}) { ${then} } else`,
    );
    accept = `${cases.join(' ')} { p${i} = pointer${i}.accept(${all}); w${i} = p${i}.word; }`;
  } else if (param.type.kind === 'record' && !param.adapter) {
    accept = `if ((p${i} = a${i}?.[PLACE])?.type !== type${i} || p${i}.isPointer || !isReady(p${i}, 0)) ${accept}`;
  }
  return `at = ${i}; ${accept} ${isHeld ? `use${i} = hold(p${i}, ${isInput});` : ''}`;
}

function watchSource({ written }: Passing, i: number, held: readonly number[]): string {
  if (!written) return '';
  const isTyped = written.kind === 'void' ? `p${i}.type !== VOID &&` : '';
  const watch = `if (${isTyped} p${i}.block.type === undefined && use${i}.watched !== p${i}) use${i} = watchHeld(p${i}, target${i}, use${i});`;
  return `if (hasOurs) { ${watch} ${held.map((j) => (j === i ? '' : `suspect(use${i}, p${j}.block.allocation);`)).join(' ')} }`;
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
    if (slot.kind === 'scalar') return `${passings[slot.param].pointer ? 'w' : 'p'}${slot.param}`;
    if (slot.kind === 'piece') return `get${i}(p${slot.param}.open(), p${slot.param}.offset + ${slot.offset})`;
    return slot.kind === 'result' ? 'result.word' : `lowering.send(lowering.plan.slots[${i}], args, result)`;
  };
  const needsArgs = plan.slots.some(({ kind }) => kind !== 'scalar' && kind !== 'piece' && kind !== 'result');
  const bounds = needsArgs || (caller.liftPlace && !decodes) ? 'all' : decodes ? 'bytes' : 'none';
  const raws = plan.slots.map((_, i) => `raw${i}`).join(', ');
  const isSafe = [
    `streak >= ${SAFE_STRINGS}`,
    ...held.map((i) => `p${i}.block.source === undefined && use${i}.kept === undefined`),
  ];
  const body = `
    try { ${each((passing, i) => acceptSource(passing, i, `[${each((_, j) => `a${j}`, ', ')}]`, bounds))} } catch (error) { throw wrongArgument(at, error); }
    const hasOurs = ${held.map((i) => `isOurs(p${i})`).join(' || ') || false};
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
    ...{ suspect, current, toRing, Whole, isView: ArrayBuffer.isView },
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
