// C calling JavaScript. A trampoline is one of koffi's 8,192 entry points. It stays registered for a
// while after its function has gone, so that a late call from C gets an error and not a crash.
//
//   lent to a call     belongs to one parameter, which uses it again for later calls
//   stored in memory   lives while its block does; swept up once that is collected or overwritten
//   callback()         lives until it is disposed
import { within } from '../errors.js';
import { type Block, foreignBlock } from '../memory/block.js';
import { keptBy } from '../memory/keep.js';
import { type Place, targetPlace } from '../memory/place.js';
import type { FunctionType } from '../types/function.js';
import type { AnyFunction } from '../typings.js';
import { closeEntryPoint, type EntryPoint, openEntryPoint, type Relay } from './entry-points.js';
import { acceptArgument, type Argument, type Lowering } from './lowering.js';
import { loweringOf } from './prepared.js';
import { type AsyncCall, liveErrno, thread } from './state.js';

/** How many trampolines stay registered after their function has gone. */
const MOST_RETIRED = 1024;
/** How many of a callback's latest results are kept alive, for the C code that goes on using them. */
const KEPT_RESULTS = 64;

const retired: Trampoline[] = [];
const stored = new Set<Trampoline>();
const lenders = new Set<Lender>();

/** The async call that a callback on the event loop belongs to: the one that was given it, or the only one. */
function asyncCallOf(block: Block | undefined): AsyncCall | undefined {
  const reaches = (place: Place): boolean =>
    place.block === block || keptBy(place).some((kept) => kept.block === block);
  const calls = [...thread.running];
  return calls.length === 1 ? calls[0] : calls.find(({ held }) => held.some(reaches));
}

export class Trampoline {
  readonly entry: EntryPoint;
  block: Block | WeakRef<Block> | undefined;
  private readonly lowering: Lowering;
  private results: Argument[] = [];

  constructor(
    private readonly type: FunctionType,
    /** What to say when C calls too late. */
    private readonly lateMessage: string,
    isLent = false,
  ) {
    this.lowering = loweringOf(type);
    this.entry = open(this.lowering, (raws) => this.enter(raws), isLent);
  }

  /** Points the trampoline at a function, and gives the place that C is to call. */
  attach(run: AnyFunction): Place {
    const block = (this.block = foreignBlock());
    block.script = { run, holders: 0 };
    return targetPlace(this.type, block, this.entry.address, false);
  }

  detach(): void {
    this.block = undefined;
    this.results = [];
  }

  retire(): void {
    this.detach();
    if (retired.push(this) > MOST_RETIRED) closeEntryPoint(retired.shift()!.entry);
  }

  get currentBlock(): Block | undefined {
    return this.block instanceof WeakRef ? this.block.deref() : this.block;
  }

  /** An exception cannot cross C's frames. C gets zero, and the exception waits for the call to return. */
  private enter(raws: unknown[]): unknown {
    const isNested = thread.depth > 0;
    const block = this.currentBlock;
    const errno = liveErrno();
    const outer = { failure: thread.failure, errno: thread.errno };
    const call = isNested ? outer : asyncCallOf(block);
    if (isNested) thread.errno = errno[0];
    thread.failure = undefined;
    try {
      return this.lowering.reply(call?.failure?.source === this ? undefined : this.run(block, raws), raws);
    } catch (error) {
      if (call) call.failure ??= { error, source: this };
      else process.nextTick(() => raise(error));
      return this.lowering.reply(undefined, raws);
    } finally {
      thread.failure = outer.failure;
      if (isNested) errno[0] = thread.errno;
      else thread.errno = outer.errno;
    }
  }

  private run(block: Block | undefined, raws: unknown[]): Argument | undefined {
    if (!block?.script) throw new Error(this.lateMessage);
    const value: unknown = Reflect.apply(block.script.run, undefined, this.lowering.receive(raws));
    const { returns } = this.lowering.shape;
    if (returns.kind === 'void') return undefined;
    try {
      const result = acceptArgument(returns, value);
      if (returns.pointers.length > 0 && this.results.push(result) > KEPT_RESULTS) this.results.shift();
      return result;
    } catch (error) {
      throw within(`the result of a callback of type ${this.type.title}`, error);
    }
  }
}

function raise(error: unknown): never {
  throw error;
}

function retireStored(trampoline: Trampoline): void {
  if (stored.delete(trampoline)) trampoline.retire();
}

const finalizers = new FinalizationRegistry(retireStored);

/** The collector knows nothing of slots, and may see no reason to run before they are all taken. */
function collectGarbage(): void {
  if (globalThis.gc) return void globalThis.gc();
  const { setFlagsFromString } = process.getBuiltinModule('node:v8');
  setFlagsFromString('--expose-gc');
  process.getBuiltinModule('node:vm').runInNewContext('globalThis.gc?.()');
  setFlagsFromString('--no-expose-gc');
}

/** When slots run out: retires the stored functions that are garbage, or that no pointer holds any more. */
function sweep(): void {
  if (stored.size > 0) collectGarbage();
  for (const trampoline of stored) {
    const block = trampoline.currentBlock;
    if (block?.script?.holders) continue;
    if (block) block.ended = 'this callback has been replaced in every pointer that held it';
    retireStored(trampoline);
  }
}

function open(lowering: Lowering, relay: Relay, isLent: boolean): EntryPoint {
  for (;;) {
    const entry = openEntryPoint(lowering, relay, isLent);
    if (entry) return entry;
    if (retired.length === 0) sweep();
    if (retired.length === 0) for (const lender of lenders) lender.retireIdle();
    if (retired.length === 0) break;
    closeEntryPoint(retired.shift()!.entry);
  }
  throw new Error(
    thread.depth > 0
      ? 'no more callbacks of this type can be made inside another callback; make it beforehand'
      : 'too many callbacks are alive at once; dispose() of those that are done',
  );
}

const storedPlaces = new WeakMap<AnyFunction, Place>();

/** A function that is being written to memory. It lives as long as the place that is returned. */
export function storedCallback(type: FunctionType, run: AnyFunction): Place {
  const known = storedPlaces.get(run);
  if (known?.type === type && !known.block.ended) return known;
  const trampoline = new Trampoline(
    type,
    `C called a function of type ${type.title} after the object that held it had gone; ` +
      'keep that object alive, or use callback()',
  );
  const place = trampoline.attach(run);
  trampoline.block = new WeakRef(place.block);
  stored.add(trampoline);
  finalizers.register(place.block, trampoline);
  storedPlaces.set(run, place);
  return place;
}

/** The trampolines of one parameter, for plain functions that are valid during the call. */
export class Lender {
  private readonly idle: Trampoline[] = [];

  constructor(
    private readonly type: FunctionType,
    private readonly where: string,
  ) {}

  retireIdle(): void {
    for (const trampoline of this.idle.splice(0)) trampoline.retire();
  }

  lend(run: AnyFunction): [place: Place, takeBack: () => void] {
    lenders.add(this);
    // Two take turns, so that a setter which calls the previous handler does not reach the new one instead.
    const trampoline =
      this.idle.length > 1
        ? this.idle.shift()!
        : new Trampoline(
            this.type,
            `C called the function passed as ${this.where} after that call had returned; ` +
              'wrap it in callback() to make it last',
            true,
          );
    const takeBack = (): void => {
      trampoline.detach();
      if (!trampoline.entry.worksAnywhere) trampoline.retire();
      else if (this.idle.push(trampoline) > 4) this.idle.shift()!.retire();
    };
    return [trampoline.attach(run), takeBack];
  }
}
