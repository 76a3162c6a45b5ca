// A synchronous call, written out for one function so that the engine can inline each step and needs no arrays. The
// steps are those of caller.ts. Each that a signature makes needless is left out.
import type { AreaPart, CallShape, Slot } from '../abi/abi.js';
import { carrierOf } from '../abi/carriers.js';
import { compile } from '../compile.js';
import { errors, liveErrno } from '../host/errno.js';
import type { Native } from '../host/native.js';
import { isStackArea, type Stacked, theTray, trayCall, type TrayCall } from '../host/tray.js';
import { filter } from '../memory/address-index.js';
import { newPlace } from '../memory/allocate.js';
import { UNTRACKED } from '../memory/allocation.js';
import { endGlances, glances, isSelfContained, type Outline, outlineOf } from '../memory/glance.js';
import { disposals, finishDisposals } from '../memory/owners.js';
import { fileRecent, isUnknown } from '../memory/recent.js';
import { type CType, holdsPointers } from '../types/c-type.js';
import { recordCodec } from '../values/record.js';
import { argumentError, countError } from './arguments.js';
import type { Caller, Passing } from './caller.js';
import { received } from './lowering.js';
import { isOurs, resultPlace } from './results.js';
import { rethrow, thread } from './thread.js';
import { acceptSource, argumentScope, watchSource } from './unrolled-arguments.js';

export type Call = (...args: unknown[]) => unknown;

const readsText = ({ returns }: CallShape): boolean => returns.kind === 'pointer' && returns.readsString;

/** That of a result's target, if it has pointers. */
const resultOutline = (returns: CType): Outline | undefined =>
  returns.kind === 'pointer' && holdsPointers(returns.target) ? outlineOf(returns.target) : undefined;

function pointerResultSource({ lowering, passings }: Caller, held: readonly number[]): string {
  // A string always ends in a NUL, so a string result needs none of its bounds.
  const isWanted = (i: number): string =>
    `${readsText(lowering.shape) ? `typeof a${i} !== 'string' &&` : ''} p${i}.block.contains(raw)`;
  const places = held.map((i) =>
    passings[i].pointer ? `${isWanted(i)} ? pointer${i}.narrowed(a${i}, p${i}, w${i}) : p${i}` : `p${i}`,
  );
  const { returns } = lowering.shape;
  // The index knows of all that is held, though not of the address just past a buffer.
  const isApart = `isUnknown(raw) && isUnknown(raw - 1) ${resultOutline(returns) ? '&& isSelfContained(raw, outline)' : ''}`;
  return `if (decoded !== null && isUnknown(raw)) return decoded;
    return hasOurs && typeof raw === 'number' && !(${isApart}) ? liftPlace(resultPlace(returns, raw, [${places}])) : lift(raw);`;
}

function resultSource(caller: Caller, held: readonly number[], tray: TrayCall | undefined): string {
  const { plan, returnsObject, shape } = caller.lowering;
  const { returns } = shape;
  if (returns.kind === 'void') return 'return;';
  if (tray && returns.kind === 'integer' && returns.size === 8 && returns.traits.reads === 'bigint' && !returnsObject)
    return `return ${tray.bigResult};`;
  const take = tray ? `raw = ${tray.result};` : '';
  if (!returnsObject)
    return take + (returns.kind === 'pointer' ? pointerResultSource(caller, held) : 'return lift(raw);');
  const put = plan.result.kind === 'bytes' ? `${take} putResult(result.view, result.offset, raw);` : '';
  return `${put} return ${returns.kind === 'record' && !holdsPointers(returns) ? 'wrap' : 'received'}(result);`;
}

function source(caller: Caller, address: number | undefined): string {
  const { passings } = caller;
  const { plan, shape, signature, returnsObject } = caller.lowering;
  const each = (write: (passing: Passing, i: number) => string, separator = ' '): string =>
    passings.map(write).filter(Boolean).join(separator);
  const held = passings.flatMap(({ isHeld }, i) => (isHeld ? [i] : []));
  const valueOf = (i: number): string => `${passings[i].pointer ? 'w' : 'p'}${i}`;
  const send = (slot: Slot, i: number): string => {
    if (slot.kind === 'scalar') return valueOf(slot.param);
    if (slot.kind === 'piece') return `get${i}(p${slot.param}.open(), p${slot.param}.offset + ${slot.offset})`;
    return slot.kind === 'result' ? 'result.word' : `lowering.send(lowering.plan.slots[${i}], args, result)`;
  };
  const handsOut = caller.liftPlace !== undefined || passings.some(({ written }) => written);
  const raws = plan.slots.map((_, i) => `raw${i}`);
  const decodes = readsText(shape) && shape.returns.kind === 'pointer' && shape.returns.target.size === 1;
  const texts = {
    takesText: passings.some(({ pointer }) => pointer?.textUnit === 1),
    filter: decodes ? filter : undefined,
  };
  const stacked = ({ param, offset }: AreaPart): Stacked => {
    const { type } = carrierOf(shape.params[param]) ?? {};
    return { offset, value: valueOf(param), ...(type ? { type } : { size: shape.params[param].size }) };
  };
  const values = plan.slots.map((slot, i) =>
    slot.kind === 'area' && isStackArea(slot.carrier.type) ? slot.parts.map(stacked) : raws[i],
  );
  const tray = address === undefined ? undefined : trayCall(address, signature, values, texts);
  const sent = [...plan.slots.entries()].filter(([i]) => !tray || values[i] === raws[i]);
  const needsArgs = sent.some(([, { kind }]) => kind !== 'scalar' && kind !== 'piece' && kind !== 'result');
  const body = `
    try { ${each((passing, i) => acceptSource(passing, i, `[${each((_, j) => `a${j}`, ', ')}]`, tray !== undefined))} } catch (error) { throw wrongArgument(at, error); }
    const hasOurs = ${(handsOut && held.map((i) => `isOurs(p${i})`).join(' || ')) || false};
    ${each((passing, i) => watchSource(passing, i, held))}
    const result = ${returnsObject ? 'allocate()' : 'undefined'};
    const args = ${needsArgs ? `[${each((_, i) => valueOf(i), ', ')}]` : 'undefined'};
    ${sent.map(([i, slot]) => `const raw${i} = ${send(slot, i)};`).join(' ')}
    let raw, decoded = null;
    ${decodes ? 'fileRecent();' : ''}
    thread.depth++;
    errno[0] = errors.errno;
    try { ${tray?.call ?? `raw = native(${raws});`} } finally { thread.depth--; }
    errors.errno = errno[0];
    thread.hasReturned = true;
    // Passing the arguments keeps them alive until here.
    if (thread.failure !== undefined) rethrow(${shape.returns.kind === 'pointer' ? (tray?.result ?? 'raw') : undefined}, args, result);
    ${resultSource(caller, held, tray)}`;
  const mayGlance = passings.some(({ written }) => written);
  const end = `${mayGlance ? 'if (glances.length !== outerGlances) endGlances(outerGlances);' : ''}
    ${held.map((i) => `use${i}.uses--;`).join(' ')}
    ${each(({ lender }, i) => (lender ? `if (lent${i} !== undefined) lender${i}.takeBack(lent${i});` : ''))}
    if (disposals.length !== 0) finishDisposals();`;
  return `return function (${each((_, i) => `a${i}`, ', ')}) {
      if (arguments.length !== ${passings.length}) throw wrongCount(arguments.length);
      let at = 0, text, textAt;
      ${mayGlance ? 'const outerGlances = glances.length;' : ''}
      ${each(({ isHeld, lender }, i) => `let p${i}, w${i}${isHeld ? `, use${i} = UNTRACKED` : ''}${lender ? `, lent${i}` : ''};`)}
      ${held.length > 0 ? `try { ${body} } finally { ${end} }` : body}
    };`;
}

/** Without an `address` for the tray, it calls `native`. Nothing if the engine does not allow generated code. */
export function unrolled(caller: Caller, address: number | undefined, native: Native): Call | undefined {
  const { type, params, passings, lowering, lift, liftPlace } = caller;
  const { plan } = lowering;
  const { returns } = lowering.shape;
  const record = returns.kind === 'record' ? recordCodec(returns) : undefined;
  const scope: Record<string, unknown> = {
    ...theTray(),
    ...argumentScope(passings),
    ...{ UNTRACKED, thread, errors, disposals, errno: liveErrno(), native, lowering, returns, lift, liftPlace },
    ...{ isOurs, isUnknown, fileRecent, finishDisposals, rethrow, resultPlace, received },
    ...{ glances, endGlances, isSelfContained, outline: resultOutline(returns) },
    wrap: record?.read,
    allocate: record?.allocate ?? (() => newPlace(returns)),
    putResult: plan.result.kind === 'bytes' ? plan.result.carrier.put : undefined,
    wrongCount: (given: number) => countError(type, params, given),
    wrongArgument: (index: number, error: unknown) => argumentError(type, params[index], error),
  };
  plan.slots.forEach(({ carrier }, i) => (scope[`get${i}`] = carrier.get));
  return compile(scope, source(caller, address));
}
