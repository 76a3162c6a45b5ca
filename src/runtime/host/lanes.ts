// The threads that run async calls. They are the gate's and not those of Node's pool, because those would run C on a stack
// of koffi's, keep errno from one call to the next, and be waited for when the process ends.
import { cached } from '../shared.js';
import { addressOfView } from './address-space.js';
import { errors, liveErrno } from './errno.js';
import { footprintOf } from './footprint.js';
import { type Gate, theGate } from './gate.js';
import { ours, perThread, STACK_SIZE } from './instances.js';
import { importFunction, type NativeSignature, nativeAt } from './native.js';
import { host } from './platform.js';
import { type ErrorStates, kernelFunction } from './windows-errors.js';

export interface Job {
  readonly raws: readonly unknown[];
  /** Whether C is given memory that would go with this thread's heap. */
  readonly usesHeap: boolean;
  readonly errors: ErrorStates;
  /** What to print if it crashes. */
  readonly note: Uint8Array | undefined;
  readonly done: (error: unknown, raw?: unknown, left?: ErrorStates) => void;
}

const pthread = (name: string, ...params: string[]): ((...args: unknown[]) => number) =>
  importFunction(null, `pthread_${name}`, 'int', params);
const [initAttributes, destroyAttributes] = [pthread('attr_init', 'void *'), pthread('attr_destroy', 'void *')];
const getStackSize = pthread('attr_getstacksize', 'void *', 'void *');
const setStackSize = pthread('attr_setstacksize', 'void *', 'size_t');
const [create, detach] = [pthread('create', 'void *', 'void *', 'intptr', 'intptr'), pthread('detach', 'uintptr')];
const createThread = kernelFunction('CreateThread', 'intptr', [
  'intptr',
  'size_t',
  'intptr',
  'intptr',
  'uint32',
  'intptr',
]);
const closeHandle = kernelFunction('CloseHandle', 'int', ['intptr']);
const STACK_SIZE_IS_A_RESERVATION = 0x10000;

/** Says whether it could. */
function startThread(routine: number, argument: number): boolean {
  if (host.os === 'windows')
    return closeHandle(createThread(0, STACK_SIZE, routine, argument, STACK_SIZE_IS_A_RESERVATION, 0)) !== 0;
  const [attributes, word] = [new BigUint64Array(16), new BigUint64Array(1)];
  initAttributes(attributes);
  getStackSize(attributes, word);
  setStackSize(attributes, Math.max(Number(word[0]), STACK_SIZE));
  const isStarted = create(word, attributes, routine, argument) === 0;
  destroyAttributes(attributes);
  return isStarted && detach(word[0]) === 0;
}

/** The JavaScript side of native/jobs.h. */
class Dispatcher {
  private readonly prepare: (...args: number[]) => number;
  private readonly stubs: readonly [capture: number, deliver: number];
  private readonly pending = new Map<number, (job: number, left: ErrorStates) => void>();
  private readonly runners = new Map<string, (lane: number, address: number, job: Job) => void>();
  private serial = 0;

  constructor(readonly gate: Gate) {
    this.prepare = gate.function('prepare', 9);
    this.stubs = [gate.stub('capture'), gate.stub('deliver')];
    const finished = (job: number, id: number, errno: number, lastError: number): void => {
      const finish = this.pending.get(id);
      this.pending.delete(id);
      gate.holdEventLoop(-1);
      finish?.(job, { errno, lastError });
    };
    gate.set('finished', gate.register(finished, { returns: 'void', params: ['intptr', 'intptr', 'int32', 'uint32'] }));
  }

  runnerOf(signature: NativeSignature): (lane: number, address: number, job: Job) => void {
    return cached(this.runners, JSON.stringify(signature), () => {
      const { stackSize, resultSize } = footprintOf(signature);
      const capture = nativeAt(this.stubs[0], { ...signature, returns: 'void' });
      const deliver = nativeAt(this.stubs[1], { returns: signature.returns, params: ['intptr'] });
      return (lane, address, { raws, usesHeap, errors: { errno, lastError }, note, done }) => {
        const id = this.serial++;
        if (
          this.prepare(
            lane,
            address,
            id,
            stackSize,
            resultSize,
            Number(usesHeap),
            errno,
            lastError,
            note ? addressOfView(note) : 0,
          ) === 0
        )
          throw new Error('there is no memory left for an async call');
        capture(...raws);
        this.pending.set(id, (job, left) => done(undefined, deliver(job), left));
        this.gate.holdEventLoop(1);
      };
    });
  }
}

/** Calls that start in the order in which they were made, on at most `mostThreads` threads. */
export class Lane {
  private readonly dispatcher: Dispatcher | undefined;
  private readonly address: number = 0;
  /** The calls that are with C. More than this many wait here, so that a callback has few to look through for its own. */
  private readonly mostStarted: number;
  private readonly waiting: (() => void)[] = [];
  private started = 0;
  private threads = 0;

  constructor(private readonly mostThreads: number) {
    const gate = theGate();
    this.dispatcher = gate && perThread('dispatcher', () => new Dispatcher(gate));
    if (gate) this.address = gate.function('new_lane', 1)(gate.address);
    this.mostStarted = gate ? 128 : Math.min(mostThreads, 128);
  }

  get isFull(): boolean {
    return this.started >= this.mostStarted || this.waiting.length > 0;
  }

  /** `describe` is called when the call's turn has come. */
  add(address: number, signature: NativeSignature, describe: () => Omit<Job, 'done'>, conclude: Job['done']): void {
    const done: Job['done'] = (...outcome) => {
      this.started--;
      conclude(...outcome);
      while (this.started < this.mostStarted && this.waiting.length > 0) this.waiting.shift()?.();
    };
    const start = (): void => {
      this.started++;
      try {
        this.start(address, signature, { ...describe(), done });
      } catch (error) {
        queueMicrotask(() => done(error));
      }
    };
    if (this.isFull) this.waiting.push(start);
    else start();
  }

  private start(address: number, signature: NativeSignature, job: Job): void {
    const { dispatcher } = this;
    if (!dispatcher) {
      const errno = liveErrno();
      const done = (error: unknown, raw: unknown): void =>
        job.done(error, raw, { errno: errno[0], lastError: errors.lastError });
      return nativeAt(address, signature, ours).async(...job.raws, done);
    }
    if (
      this.threads < Math.min(this.started, this.mostThreads) &&
      startThread(dispatcher.gate.entry('serve'), this.address)
    )
      this.threads++;
    if (this.threads === 0) throw new Error('the system has refused a thread for async calls');
    dispatcher.runnerOf(signature)(this.address, address, job);
  }
}

/** As many threads as Node's own pool has. */
export const commonLane = (): Lane =>
  perThread('lane', () => new Lane(Math.max(1, Number(process.env.UV_THREADPOOL_SIZE) || 4)));

export const singleLane = (name: string): Lane => perThread(`lane of ${name}`, () => new Lane(1));
