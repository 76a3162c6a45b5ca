// The addresses at which C can call JavaScript. koffi 3.3 has a fault here: an entry point that is
// registered while a callback runs only works from deeper in the stack than that callback. From anywhere
// else koffi fails to switch stacks, and the engine reports an overflow.
//
// So entry points are registered ahead of need, outside callbacks. To make that possible without knowing
// the signatures, integers and pointers are all received as words, and lists are padded to one length.
// The test is "can be made inside another callback".
import koffi, { type TypeObject } from 'koffi';
import type { Plan } from '../abi/abi.js';
import { host } from '../host.js';
import type { Word } from '../memory/place.js';
import type { Lowering } from './lowering.js';
import { withoutSkew } from './stack-skew.js';
import { thread } from './state.js';

export type Relay = (raws: unknown[]) => unknown;

const WORD = 'intptr';
const ARITY = 6;
const WORDS_ONLY = new Array<string>(1 + ARITY).fill(WORD);

export interface EntryPoint {
  readonly address: number;
  readonly stock: Stock | undefined;
  /** False if it was registered inside a callback. */
  readonly worksAnywhere: boolean;
  relay: Relay | undefined;
}

interface Stock {
  readonly type: TypeObject;
  readonly size: number;
  readonly spare: EntryPoint[];
}

const stocks = new Map<string, Stock>();
const registered = new Set<EntryPoint>();

function stockOf(signature: string[]): Stock {
  const key = signature.join();
  if (!stocks.has(key)) {
    // All threads draw on the same 8,192, and koffi does not take back those of a worker that has ended.
    const { isMainThread } = process.getBuiltinModule('node:worker_threads');
    if (!isMainThread && stocks.size === 0) process.once('exit', () => registered.forEach(unregister));
    const size = key !== WORDS_ONLY.join() ? 8 : isMainThread ? 1024 : 32;
    stocks.set(key, { type: koffi.pointer(koffi.proto(signature[0], signature.slice(1))), size, spare: [] });
  }
  return stocks.get(key)!;
}

/** The bits of a carrier that is an integer no wider than a word. */
function integerBits(carrier: string | TypeObject): number | undefined {
  const bits = typeof carrier === 'string' ? Number(/^u?int(\d+)$/.exec(carrier)?.[1]) : NaN;
  return bits <= host.pointerSize * 8 ? bits : undefined;
}

function commonSignature({ slots, result, convention }: Plan): string[] | undefined {
  const carriers = [result.kind === 'none' ? WORD : result.carrier.koffi, ...slots.map((slot) => slot.carrier.koffi)];
  if (convention || slots.length > ARITY || carriers.some((each) => typeof each !== 'string')) return undefined;
  return WORDS_ONLY.map((word, i) =>
    i < carriers.length && !integerBits(carriers[i]) ? (carriers[i] as string) : word,
  );
}

/** Cuts each word down to its carrier, since the rest of its register holds anything. */
function narrowing({ slots }: Plan, relay: Relay): Relay {
  const narrow = slots.map(({ carrier }) => {
    const bits = integerBits(carrier.koffi) ?? 64;
    if (bits === 64) return undefined;
    const spare = 32 - bits;
    const isSigned = !String(carrier.koffi).startsWith('u');
    return (raw: Word): number => {
      const top = (typeof raw === 'number' ? raw : Number(BigInt.asIntN(32, raw))) << spare;
      return isSigned ? top >> spare : top >>> spare;
    };
  });
  return narrow.some(Boolean) ? (raws) => relay(narrow.map((cut, i) => (cut ? cut(raws[i] as Word) : raws[i]))) : relay;
}

/** Nothing when koffi has no slot left. */
function register(type: TypeObject, stock: Stock | undefined): EntryPoint | undefined {
  try {
    const address = Number(koffi.register((...raws: unknown[]) => entry.relay?.(raws) ?? 0, type));
    const entry: EntryPoint = { address, stock, worksAnywhere: thread.depth === 0, relay: undefined };
    registered.add(entry);
    return entry;
  } catch {
    return undefined;
  }
}

function unregister(entry: EntryPoint): void {
  if (registered.delete(entry)) koffi.unregister(BigInt(entry.address));
}

function refill(stock: Stock): void {
  for (let entry; stock.spare.length < stock.size && (entry = register(stock.type, stock));) stock.spare.push(entry);
}

const stockByLowering = new WeakMap<Lowering, Stock | undefined>();

/** Nothing if there is none to be had. `isLent`: it will only be called from within the call that is about to be made. */
export function openEntryPoint(lowering: Lowering, relay: Relay, isLent: boolean): EntryPoint | undefined {
  if (!stockByLowering.has(lowering)) {
    const signature = commonSignature(lowering.plan);
    stockByLowering.set(lowering, signature && stockOf(signature));
  }
  const stock = stockByLowering.get(lowering);
  const isOutside = thread.depth === 0;
  if (isOutside) for (const each of [stockOf(WORDS_ONLY), stock]) if (each) refill(each);
  const corrected = withoutSkew(lowering.plan, relay);
  const fresh = (): EntryPoint | undefined =>
    register(stock?.type ?? corrected?.type ?? lowering.pointerToProto, stock);
  const entry = isOutside ? (fresh() ?? stock?.spare.pop()) : (stock?.spare.pop() ?? (isLent ? fresh() : undefined));
  if (entry) entry.relay = stock ? narrowing(lowering.plan, relay) : (corrected?.relay ?? relay);
  return entry;
}

export function closeEntryPoint(entry: EntryPoint): void {
  const { stock } = entry;
  entry.relay = undefined;
  if (stock && entry.worksAnywhere && stock.spare.length < stock.size) stock.spare.push(entry);
  else unregister(entry);
}
