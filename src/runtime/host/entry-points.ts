// The addresses at which C can call JavaScript. koffi 3.3 has a fault here: an entry point that is
// registered while a callback runs only works from deeper in the stack than that callback. From anywhere
// else koffi fails to switch stacks, and the engine reports an overflow.
//
// So those that are wanted inside callbacks come from a reserve, which is registered outside. To fill it without
// knowing the signatures, integers and pointers are all received as words, and lists are padded to one length.
// The test is "can be made inside another callback".
import koffi, { type TypeObject } from 'koffi';
import { cached } from '../shared.js';
import { type NativeSignature, type NativeType, protoOf } from './native.js';
import { host } from './platform.js';
import { isStackSkewed } from './stack-skew.js';
import type { Word } from './words.js';

/** A struct among `raws` is an object, which only its carrier looks into. */
export type Relay = (raws: Word[]) => unknown;

const WORD = 'intptr';
const ARITY = 6;
const WORDS_ONLY: NativeSignature = { returns: WORD, params: new Array<string>(ARITY).fill(WORD) };

export interface EntryPoint {
  readonly address: number;
  /** The reserve that it goes back to. */
  readonly reserve: Reserve | undefined;
  /** False if it was registered inside a callback. */
  readonly worksAnywhere: boolean;
  relay: Relay | undefined;
}

interface Reserve {
  readonly type: TypeObject;
  readonly size: number;
  readonly spare: EntryPoint[];
}

const reserves = new Map<string, Reserve>();
const registered = new Set<EntryPoint>();

function reserveOf(signature: NativeSignature): Reserve {
  const key = JSON.stringify(signature);
  return cached(reserves, key, () => {
    // All threads draw on the same 8,192, and koffi does not take back those of a worker that has ended.
    const { isMainThread } = process.getBuiltinModule('node:worker_threads');
    if (!isMainThread && reserves.size === 0) process.once('exit', () => registered.forEach(unregister));
    const size = key !== JSON.stringify(WORDS_ONLY) ? 8 : isMainThread ? 1024 : 32;
    return { type: koffi.pointer(protoOf(signature)), size, spare: [] };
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
function register(type: TypeObject, reserve: Reserve | undefined, worksAnywhere: boolean): EntryPoint | undefined {
  try {
    const address = Number(koffi.register((...raws: Word[]) => entry.relay?.(raws) ?? 0, type));
    const entry: EntryPoint = { address, reserve, worksAnywhere, relay: undefined };
    registered.add(entry);
    return entry;
  } catch {
    return undefined;
  }
}

function unregister(entry: EntryPoint): void {
  if (registered.delete(entry)) koffi.unregister(BigInt(entry.address));
}

function refill(reserve: Reserve): void {
  const { type, size, spare } = reserve;
  for (let entry; spare.length < size && (entry = register(type, reserve, true));) spare.push(entry);
}

/** The source of entry points for one signature. */
export class EntryPoints {
  private readonly type: TypeObject;
  private readonly common = reserveOf(WORDS_ONLY);
  private readonly reserve: Reserve | undefined;
  private readonly narrow: readonly ((raw: Word) => Word)[];
  private readonly strayWord: number | undefined;

  /** `firstStackWord`: on arm64, the index of the first parameter that is on the stack. */
  constructor(signature: NativeSignature, firstStackWord: number | undefined) {
    this.strayWord = firstStackWord !== undefined && isStackSkewed() ? firstStackWord : undefined;
    const params = this.strayWord === undefined ? signature.params : [...signature.params, 'int64'];
    this.type = koffi.pointer(protoOf({ ...signature, params }));
    const general = padded(signature);
    this.reserve = general && reserveOf(general);
    this.narrow = signature.params.map(narrowing);
  }

  private exact(relay: Relay, worksAnywhere: boolean): EntryPoint | undefined {
    const { strayWord } = this;
    const entry = register(this.type, undefined, worksAnywhere);
    if (entry) entry.relay = strayWord === undefined ? relay : (raws) => relay(raws.toSpliced(strayWord, 1));
    return entry;
  }

  private reserved(relay: Relay): EntryPoint | undefined {
    const entry = this.reserve?.spare.pop();
    if (entry) entry.relay = (raws) => relay(this.narrow.map((cut, i) => cut(raws[i])));
    return entry;
  }

  /** Nothing if there is none to be had. `isLent`: it will only be called from within the call that is about to be made. */
  open(relay: Relay, isInsideCallback: boolean, isLent: boolean): EntryPoint | undefined {
    if (isInsideCallback) return this.reserved(relay) ?? (isLent ? this.exact(relay, false) : undefined);
    for (const each of [this.common, this.reserve]) if (each) refill(each);
    return this.exact(relay, true) ?? this.reserved(relay);
  }
}

export function closeEntryPoint(entry: EntryPoint): void {
  const { reserve } = entry;
  entry.relay = undefined;
  if (reserve && reserve.spare.length < reserve.size) reserve.spare.push(entry);
  else unregister(entry);
}
