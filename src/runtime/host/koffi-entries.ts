// Entry points where there is no gate: one of koffi's callbacks for each. koffi 3.3 has a fault here: one that is
// registered while a callback runs only works from deeper in the stack than that callback. From anywhere
// else koffi fails to switch stacks, and the engine reports an overflow.
//
// So those that are wanted inside callbacks come from a reserve, which is registered outside. To fill it without
// knowing the signatures, integers and pointers are all received as words, and lists are padded to one length.
import type { TypeObject } from 'koffi';
import { cached } from '../shared.js';
import type { EntryPoint, OpenEntry, Relay } from './entry-points.js';
import { engine, perThread } from './instances.js';
import { type NativeSignature, type NativeType, protoOf } from './native.js';
import { host } from './platform.js';
import type { Word } from './words.js';

const WORD = 'intptr';
const ARITY = 6;
const WORDS_ONLY: NativeSignature = { returns: WORD, params: new Array<string>(ARITY).fill(WORD) };

interface Registered extends EntryPoint {
  relay: Relay | undefined;
}

interface Reserve {
  readonly type: TypeObject;
  readonly size: number;
  readonly spare: Registered[];
}

const reserves = perThread('reserves', () => new Map<string, Reserve>());
const registered = perThread('registered', () => new Set<EntryPoint>());

function reserveOf(signature: NativeSignature): Reserve {
  const key = JSON.stringify(signature);
  return cached(reserves, key, () => {
    // All threads draw on the same 8,192, and koffi does not take back those of a worker that has ended.
    const { isMainThread } = process.getBuiltinModule('node:worker_threads');
    if (!isMainThread && reserves.size === 0) process.once('exit', () => registered.forEach(unregister));
    const size = key !== JSON.stringify(WORDS_ONLY) ? 8 : isMainThread ? 1024 : 32;
    return { type: engine().pointer(protoOf(signature)), size, spare: [] };
  });
}

/** The bits of an integer that is no wider than a word. */
function integerBits(type: NativeType): number | undefined {
  const bits = typeof type === 'string' ? Number(/^u?int(\d+)$/.exec(type)?.[1]) : NaN;
  return bits <= host.pointerSize * 8 ? bits : undefined;
}

function padded({ returns, params, convention }: NativeSignature): NativeSignature | undefined {
  if (convention || params.length > ARITY || [returns, ...params].some((each) => typeof each !== 'string')) return;
  const widened = (type: NativeType = 'void'): NativeType => (type === 'void' || integerBits(type) ? WORD : type);
  return { returns: widened(returns), params: WORDS_ONLY.params.map((_, i) => widened(params[i])) };
}

/** Cuts a word down to an integer's own bits, since the rest of its register holds anything. */
function narrowing(type: NativeType): (raw: Word) => Word {
  const spare = 32 - (integerBits(type) ?? 64);
  if (spare < 0) return (raw) => raw;
  const isSigned = !String(type).startsWith('u');
  return (raw) => {
    const top = Number(typeof raw === 'bigint' ? BigInt.asIntN(32, raw) : raw) << spare;
    return isSigned ? top >> spare : top >>> spare;
  };
}

/** Nothing when koffi has no slot left. */
function register(type: TypeObject, reserve: Reserve | undefined, worksAnywhere: boolean): Registered | undefined {
  try {
    const address = Number(engine().register((...raws: Word[]) => entry.relay?.(raws) ?? 0, type));
    const close = (): void => {
      entry.relay = undefined;
      if (reserve && reserve.spare.length < reserve.size) reserve.spare.push(entry);
      else unregister(entry);
    };
    const entry: Registered = { address, worksAnywhere, close, relay: undefined };
    registered.add(entry);
    return entry;
  } catch {
    return undefined;
  }
}

function unregister(entry: EntryPoint): void {
  if (registered.delete(entry)) engine().unregister(BigInt(entry.address));
}

function refill(reserve: Reserve): void {
  const { type, size, spare } = reserve;
  for (let entry; spare.length < size && (entry = register(type, reserve, true));) spare.push(entry);
}

export function koffiEntries(signature: NativeSignature): OpenEntry {
  const type = engine().pointer(protoOf(signature));
  const general = padded(signature);
  const [common, reserve] = [reserveOf(WORDS_ONLY), general && reserveOf(general)];
  const narrow = signature.params.map(narrowing);
  const leading = (entry: Registered | undefined, relay: Relay): EntryPoint | undefined =>
    entry && Object.assign(entry, { relay });
  const exact = (relay: Relay, worksAnywhere: boolean): EntryPoint | undefined =>
    leading(register(type, undefined, worksAnywhere), relay);
  const reserved = (relay: Relay): EntryPoint | undefined =>
    leading(reserve?.spare.pop(), (raws) => relay(narrow.map((cut, i) => cut(raws[i]))));
  return (relay, isInsideCallback, isLent) => {
    if (isInsideCallback) return reserved(relay) ?? (isLent ? exact(relay, false) : undefined);
    for (const each of [common, reserve]) if (each) refill(each);
    return exact(relay, true) ?? reserved(relay);
  };
}
