// C calling JavaScript. A trampoline is an entry point, of which there are only so many. It stays open for a
// while after its function has gone, so that a late call from C gets an error and not a crash.
//
//   lent to a call     belongs to one parameter, which uses it again for later calls
//   stored in memory   lives while its block does; swept up once that is collected or overwritten
//   callback()         lives until it is disposed
import { compile } from '../compile.js';
import { within } from '../errors.js';
import { collectGarbage } from '../host/collector.js';
import { type EntryPoint, entryPoints, type OpenEntry, type Relay } from '../host/entry-points.js';
import { errors, liveErrno } from '../host/errno.js';
import { theGate } from '../host/gate.js';
import type { Word } from '../host/words.js';
import { promoteSlabs, remove } from '../memory/address-index.js';
import { allocationOf, UNTRACKED } from '../memory/allocation.js';
import { type Block, foreignBlock, FullBlock } from '../memory/block.js';
import { touch } from '../memory/hold.js';
import { Place } from '../memory/place.js';
import { refile } from '../memory/recent.js';
import { settle, settleWhenFull } from '../memory/settle.js';
import { cached } from '../shared.js';
import { type FunctionType, holdsPointers } from '../types/c-type.js';
import type { AnyFunction } from '../typings.js';
import { debuggedCallbacks } from './debug.js';
import { type Accept, acceptorOf, type Argument, lifterOf, type Lowering, loweringOf } from './lowering.js';
import { type AsyncCall, raiseUncaught, thread } from './thread.js';
import { callbackList, VaListHandle } from './va-list.js';

/** How many trampolines stay open after their function has gone. */
const MOST_RETIRED = 1024;
const CLOSED_AT_ONCE = 32;
/** How many of a callback's latest results are kept alive, for the C code that goes on using them. */
const KEPT_RESULTS = 64;
const LEAST_SWEPT = 256;

const retired: Trampoline[] = [];
const stored = new Set<Trampoline>();
const lenders = new Set<Lender>();

/** What the callbacks of one function type have in common. */
interface Receiver {
  readonly lowering: Lowering;
  readonly openEntry: OpenEntry;
  /** Runs a function on what koffi gave. */
  readonly invoke: (run: AnyFunction, raws: readonly Word[]) => unknown;
  /** Nothing for void. */
  readonly accept: Accept | undefined;
  readonly returnsPointers: boolean;
}

function withVaList(
  { plan, signature }: Lowering,
  invoke: Receiver['invoke'],
  debug = (run: AnyFunction) => run,
): Receiver['invoke'] {
  return (run, raws) => {
    const list = callbackList(plan, signature);
    try {
      return invoke((...args: unknown[]) => Reflect.apply(debug(run), undefined, [...args, list]), raws);
    } finally {
      VaListHandle.end(list);
    }
  };
}

function newReceiver(type: FunctionType): Receiver {
  const { returns, params, variadic } = type.prototype;
  const lowering = loweringOf(type, returns, params);
  const lifts = params.map((param) => lifterOf(param.type));
  const scope = Object.fromEntries(lifts.map((lift, i) => [`lift${i}`, lift]));
  const source = `return (run, raws) => run(${lifts.map((_, i) => `lift${i}(raws[${i}])`)});`;
  const unrolled = lowering.isAllScalars ? compile<Receiver['invoke']>(scope, source) : undefined;
  const { plan, signature } = lowering;
  const invoke: Receiver['invoke'] =
    unrolled ?? ((run, raws) => Reflect.apply(run, undefined, lowering.receive(raws, lifts)));
  const resultSize = plan.result.kind === 'address' ? returns.size : 0;
  // One without any parameters has no prototype, and takes nothing that is known.
  const isVariadic = variadic && params.length > 0;
  const debug = debuggedCallbacks();
  const debugging: Receiver['invoke'] = debug ? (run, raws) => invoke(debug(run), raws) : invoke;
  return {
    lowering,
    openEntry: entryPoints(signature, { resultSize, firstStackWord: plan.firstStackWord, isVariadic }),
    invoke: isVariadic ? withVaList(lowering, invoke, debug) : debugging,
    accept: returns.kind === 'void' ? undefined : acceptorOf(returns),
    returnsPointers: holdsPointers(returns),
  };
}

const receivers = new WeakMap<FunctionType, Receiver>();

/** The async call that a callback on the event loop belongs to: the one that was given it, or the only one. */
function asyncCallOf(block: Block | undefined): AsyncCall | undefined {
  const calls = [...thread.running];
  return calls.length === 1 ? calls[0] : calls.find((call) => block && call.reaches(block));
}

export class Trampoline {
  readonly entry: EntryPoint;
  /** Where C calls it, while it is lent. */
  readonly place: Place<FunctionType>;
  /** The function that it is lent to. */
  run: AnyFunction | undefined;
  /** Otherwise, the block that has the function. */
  owner: { deref(): Block | undefined } | undefined;
  private readonly receiver: Receiver;
  private readonly errno = liveErrno();
  private results: Argument[] | undefined;
  private resultCount = 0;

  constructor(
    private readonly type: FunctionType,
    /** What to say when C calls too late. */
    private readonly lateMessage: (type: FunctionType) => string,
    isLent = false,
  ) {
    this.receiver = cached(receivers, type, () => newReceiver(type));
    this.entry = open(this.receiver.openEntry, (raws) => this.enter(raws), isLent);
    this.place = new Place(type, foreignBlock(), this.entry.address, false);
  }

  /** Gives it a function that lasts, and returns the place that C is to call. */
  attach(run: AnyFunction): Place<FunctionType> {
    const block = new FullBlock(UNTRACKED);
    allocationOf(block, this.entry.address).script = { run, holders: 0 };
    this.owner = { deref: () => block };
    return new Place(this.type, block, this.entry.address, false);
  }

  detach(): void {
    this.run = this.owner = this.results = undefined;
    this.resultCount = 0;
  }

  retire(): void {
    this.detach();
    retired.push(this);
    if (retired.length > MOST_RETIRED + CLOSED_AT_ONCE) closeOldest();
  }

  /** An exception cannot cross C's frames. C gets zero, and the exception waits for the call to return. */
  private enter(raws: readonly Word[]): unknown {
    const {
      errno,
      receiver: { lowering },
    } = this;
    const isNested = thread.depth > 0;
    const block = this.owner === undefined ? this.place.block : this.owner.deref();
    const call = isNested ? undefined : asyncCallOf(block);
    const outerErrno = errors.errno;
    let { failure } = thread;
    if (isNested) errors.errno = errno[0];
    thread.failure = undefined;
    try {
      const hasFailed = (isNested ? failure : call?.failure)?.source === this;
      return lowering.reply(hasFailed ? undefined : this.answer(this.run ?? block?.allocation.script?.run, raws), raws);
    } catch (error) {
      if (isNested) failure ??= { error, source: this };
      else if (call) call.failure ??= { error, source: this };
      else raiseUncaught(error);
      return lowering.reply(undefined, raws);
    } finally {
      thread.failure = failure;
      if (isNested) errno[0] = errors.errno;
      else errors.errno = outerErrno;
    }
  }

  private answer(run: AnyFunction | undefined, raws: readonly Word[]): Argument | undefined {
    if (run === undefined) throw new Error(this.lateMessage(this.type));
    const { invoke, accept, returnsPointers } = this.receiver;
    const value = invoke(run, raws);
    try {
      const result = accept?.(value);
      if (returnsPointers && typeof result === 'object') this.keepResult(result);
      return result;
    } catch (error) {
      throw within(`the result of a callback of type ${this.type.title}`, error);
    }
  }

  private keepResult(result: Place): void {
    settleWhenFull();
    touch(result.block);
    result.block.allocation.isEntangled = true;
    (this.results ??= [])[this.resultCount] = result;
    this.resultCount = (this.resultCount + 1) % KEPT_RESULTS;
  }
}

function closeOldest(): void {
  for (const { entry } of retired.splice(0, CLOSED_AT_ONCE)) entry.close();
}

/** The number of stored functions at which those that have been collected are next looked for. */
let sweepAt = LEAST_SWEPT;

/** Retires the stored functions that have been collected, and with `isUrgent` those that no pointer holds any more. */
function retireUnused(isUrgent: boolean): void {
  for (const trampoline of stored) {
    const block = trampoline.owner?.deref();
    if (block && (!isUrgent || block.allocation.script?.holders || block.allocation.isReached)) continue;
    if (block) block.ended = 'this callback has been replaced in every pointer that held it';
    if (block) remove(block.allocation);
    stored.delete(trampoline);
    trampoline.retire();
  }
  sweepAt = LEAST_SWEPT + 2 * stored.size;
}

/** When slots run out. The collector knows nothing of slots, and may see no reason to run before they are all taken. */
function sweep(): void {
  if (stored.size === 0) return;
  settle();
  promoteSlabs();
  collectGarbage();
  retireUnused(true);
}

function open(openEntry: OpenEntry, relay: Relay, isLent: boolean): EntryPoint {
  for (;;) {
    const entry = openEntry(relay, thread.depth > 0, isLent);
    if (entry) return entry;
    if (retired.length === 0) sweep();
    if (retired.length === 0) for (const lender of lenders) lender.retireIdle();
    if (retired.length === 0) break;
    closeOldest();
  }
  throw new Error(
    thread.depth > 0 && !theGate()
      ? 'no more callbacks of this type can be made inside another callback; make it beforehand'
      : 'too many callbacks are alive at once; dispose() of those that are done',
  );
}

const afterItsHolder = ({ title }: FunctionType): string =>
  `C called a function of type ${title} after the object that held it had gone; keep that object alive, or use callback()`;

const storedPlaces = new WeakMap<AnyFunction, Place>();

/** A function that is being written to memory. It lives as long as the place that is returned. */
export function storedCallback(type: FunctionType, run: AnyFunction): Place {
  const known = storedPlaces.get(run);
  if (known?.type === type && !known.block.ended) return known;
  if (stored.size >= sweepAt) retireUnused(false);
  const trampoline = new Trampoline(type, afterItsHolder);
  const place = trampoline.attach(run);
  trampoline.owner = new WeakRef(place.block);
  refile(place.block.allocation);
  stored.add(trampoline);
  storedPlaces.set(run, place);
  return place;
}

/** The trampolines of one parameter, for plain functions that are valid during the call. */
export class Lender {
  /** Two take turns, so that a setter which calls the previous handler does not reach the new one instead. */
  private older: Trampoline | undefined;
  private newer: Trampoline | undefined;
  /** Those that were needed while calls overlapped. */
  private readonly spare: Trampoline[] = [];

  constructor(
    private readonly type: FunctionType,
    private readonly where: string,
  ) {}

  retireIdle(): void {
    for (const trampoline of [this.older, this.newer, ...this.spare.splice(0)]) trampoline?.retire();
    this.older = this.newer = undefined;
  }

  private another(): Trampoline {
    lenders.add(this);
    const message = `C called the function passed as ${this.where} after that call had returned; wrap it in callback() to make it last`;
    return this.spare.pop() ?? new Trampoline(this.type, () => message, true);
  }

  lend(run: AnyFunction): Trampoline {
    const trampoline = this.older ?? this.another();
    this.older = undefined;
    trampoline.run = run;
    return trampoline;
  }

  takeBack(trampoline: Trampoline): void {
    trampoline.detach();
    if (!trampoline.entry.worksAnywhere) return trampoline.retire();
    if (this.older !== undefined && this.spare.push(this.older) > 2) this.spare.shift()?.retire();
    this.older = this.newer;
    this.newer = trampoline;
  }
}
