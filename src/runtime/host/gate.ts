// This thread's gate: a little machine code for what has to run when JavaScript can't. native/gate.c is its source, and
// explains it. Where there is none, callbacks and async calls are left to koffi.
import { externalBuffer, windowAt } from './address-space.js';
import { type Code, DATA_DISTANCE, type Entry, mapCode, theCode } from './executable.js';
import { setWordAt, wordAt } from './heap.js';
import { engine, perThread } from './instances.js';
import { addressIn, type Imported, importFunction, type NativeSignature, nativeAt, protoOf } from './native.js';
import { cLibraries, host } from './platform.js';

/** The first words of `struct gate`, and those of `struct stub`. */
const GATE_FIELDS = [
  'current_id',
  'state',
  'current_call',
  'wakeup',
  'finished',
  'note_key',
  'last_note',
  'is_apple',
  'koffi_stack',
] as const;
const STUB_FIELDS = ['enter', 'handle', 'gate', 'target', 'stack_size', 'result_size', 'floor', 'id'] as const;
type GateField = (typeof GATE_FIELDS)[number];
export type StubData = Partial<Record<(typeof STUB_FIELDS)[number], number>>;

const STUB_SIZE = 8 * STUB_FIELDS.length;
const STUB_CODE_SIZE = 12;
const STUBS_AT_ONCE = 256;
const THREAD_BLOCK_WORDS = 0x290;

/** The members of `struct system`. Zero is for one that this system does without, and undefined for one that is missing. */
function systemFunctions(): (number | undefined)[] {
  const from = (library: string | null, names: string): (number | undefined)[] =>
    names.split(/\s+/).map((name) => (name === '-' ? 0 : addressIn(library, name)));
  const isWindows = host.os === 'windows';
  const threads = isWindows
    ? `GetCurrentThreadId AcquireSRWLockExclusive ReleaseSRWLockExclusive SleepConditionVariableSRW
      WakeAllConditionVariable - - TlsGetValue TlsSetValue GetLastError SetLastError`
    : `pthread_self pthread_mutex_lock pthread_mutex_unlock pthread_cond_wait pthread_cond_broadcast pthread_mutex_init
      pthread_cond_init pthread_getspecific pthread_setspecific - -`;
  const libc = isWindows ? cLibraries[0] : null;
  return [
    ...from(isWindows ? 'kernel32.dll' : null, threads),
    ...[libc, cLibraries[1] ?? libc].map((library) => addressIn(library, host.errnoLocation)),
    ...from(
      libc,
      `calloc free memcpy memset strlen ${isWindows ? '_write - - -' : 'write sigaction sigaltstack raise'}`,
    ),
    ...from(null, 'napi_create_string_utf8 napi_create_threadsafe_function napi_call_threadsafe_function'),
    ...from(null, 'napi_add_env_cleanup_hook'),
  ];
}

const [refWakeup, unrefWakeup] = ['ref', 'unref'].map((verb) =>
  importFunction(null, `napi_${verb}_threadsafe_function`, 'int', ['intptr', 'intptr']),
);

/** Some programs emit `exit` themselves, and go on. */
const isExiting = (): boolean => Reflect.get(process, '_exiting') !== false;

export class Gate {
  /** Of its `struct gate`. */
  readonly address: number;
  private readonly env = Number(engine().node.env);
  private readonly spareStubs: number[] = [];
  private readonly currentIds: Int32Array | undefined;
  private readonly registered: bigint[] = [];
  private holds = 0;

  constructor(private readonly code: Code) {
    this.address = code.data;
    const buffer = externalBuffer(this.address, 4);
    this.currentIds = buffer && new Int32Array(buffer);
  }

  /** Says whether it could. */
  open(): boolean {
    const functions = systemFunctions();
    if (functions.includes(undefined)) return false;
    functions.forEach((address = 0, i) => setWordAt(this.address + 8 * (GATE_FIELDS.length + i), address));
    this.set('is_apple', Number(host.os === 'darwin'));
    this.set('koffi_stack', this.function('stack_position', 0)());
    const signature = { returns: 'int32', params: ['intptr', 'intptr', 'str', 'intptr', 'intptr', 'void *'] };
    const open = nativeAt(this.onThreadStack(this.entry('open_gate'), host.os === 'windows' ? 48 : 0), signature);
    const block = this.function('thread_block', 0)();
    const saved = block
      ? BigInt64Array.from({ length: THREAD_BLOCK_WORDS }, (_, i) => BigInt(wordAt(block + 8 * i)))
      : null;
    if (open(this.address, this.env, 'hbind', this.entry('receive'), this.entry('clean_up'), saved) !== 0) return false;
    unrefWakeup(this.env, this.get('wakeup'));
    this.closeAtExit();
    return true;
  }

  /** A thread's destructors run before any of C's exit handlers, which may wait for a thread that is calling back. */
  private closeAtExit(): void {
    const close = this.function('close_further', 1);
    process.prependListener('exit', () => isExiting() && close(this.address));
    // koffi does not take back the callbacks of a worker that has ended. A later listener might still use them, though.
    const release = (): void => {
      if (process.listeners('exit').at(-1) !== release || !isExiting()) return;
      close(this.address);
      for (const address of this.registered) engine().unregister(address);
    };
    if (!process.getBuiltinModule('node:worker_threads').isMainThread) process.on('exit', release);
    const names = host.os === 'windows' ? [] : ['__cxa_thread_atexit_impl', '_tlv_atexit', '__cxa_atexit'];
    const register = names.find((name) => addressIn(null, name) !== undefined);
    if (register)
      importFunction(null, register, 'void', ['intptr', 'intptr', 'intptr'])(
        this.entry('close_further'),
        this.address,
        this.entry('stub'),
      );
  }

  entry(name: Entry): number {
    return this.code.entry(name);
  }

  /** One of its functions, all of whose parameters are words. */
  function(name: Entry, arity: number): Imported {
    const native = nativeAt(this.entry(name), { returns: 'intptr', params: new Array<string>(arity).fill('intptr') });
    return (...args) => Number(native(...args));
  }

  /** One of koffi's callbacks, which only the gate may call. */
  register(run: (...raws: never[]) => unknown, signature: NativeSignature): number {
    const address = engine().register(run, engine().pointer(protoOf(signature)));
    this.registered.push(address);
    return Number(address);
  }

  get(field: GateField): number {
    return wordAt(this.address + 8 * GATE_FIELDS.indexOf(field));
  }

  set(field: GateField, value: number): void {
    setWordAt(this.address + 8 * GATE_FIELDS.indexOf(field), value);
  }

  /** That of the stub through which C has just called. */
  get currentId(): number {
    return this.currentIds === undefined ? this.get('current_id') : this.currentIds[0];
  }

  private moreStubs(): void {
    const { view, base } = windowAt(this.entry('stub'), STUB_CODE_SIZE);
    const byteAt = (i: number): number => (i < STUB_CODE_SIZE ? view.getUint8(this.entry('stub') - base + i) : 0);
    const stub = Uint8Array.from({ length: STUB_SIZE }, (_, i) => byteAt(i));
    const address = mapCode(Buffer.alloc(STUBS_AT_ONCE * STUB_SIZE, stub));
    if (address === undefined) throw new Error('there is no memory left for callbacks');
    for (let i = STUBS_AT_ONCE - 1; i >= 0; i--) this.spareStubs.push(address + i * STUB_SIZE);
  }

  /** An address that C can call for good, and that leads to `handler`. */
  stub(handler: Entry, data: StubData = {}): number {
    return this.stubWith(this.stubWords(handler, data));
  }

  /** What a stub holds. The last word is its id. */
  stubWords(handler: Entry, data: StubData): readonly number[] {
    const all: StubData = { enter: this.entry('enter'), handle: this.entry(handler), gate: this.address, ...data };
    return STUB_FIELDS.map((field) => all[field] ?? 0);
  }

  /** With `address`, that stub is given new data. */
  stubWith(words: readonly number[], address?: number): number {
    if (address === undefined && this.spareStubs.length === 0) this.moreStubs();
    const stub = address ?? this.spareStubs.pop() ?? 0;
    words.forEach((word, i) => setWordAt(stub + DATA_DISTANCE + 8 * i, word));
    return stub;
  }

  /** An address that koffi can call, to have `target` run on this thread's own stack. */
  onThreadStack(target: number, stack_size: number): number {
    return this.stub('on_thread_stack', { enter: this.entry('on_thread_stack'), target, stack_size });
  }

  /** The event loop goes on while the changes add up to more than zero. */
  holdEventLoop(change: 1 | -1): void {
    this.holds += change;
    if (this.holds === Math.max(change, 0)) (change > 0 ? refWakeup : unrefWakeup)(this.env, this.get('wakeup'));
  }
}

function newGate(): Gate | undefined {
  const code = engine().node?.env ? theCode() : undefined;
  const gate = code && new Gate(code);
  return gate?.open() ? gate : undefined;
}

/** It is opened on first use, so a program without callbacks and async calls has none. */
export const theGate = (): Gate | undefined => perThread('gate', newGate);
