// The JavaScript side of native/crashes.h: handlers for fatal signals, and the note that they print for each thread.
import { addressOfView, moveMemory } from './address-space.js';
import { type Gate, theGate } from './gate.js';
import { perThread } from './instances.js';
import { importFunction } from './native.js';
import { host } from './platform.js';
import { kernelFunction } from './windows-errors.js';

const isWindows = host.os === 'windows';
const calloc = importFunction(host.systemLibraries[0], 'calloc', 'intptr', ['size_t', 'size_t']);
const sigaction = importFunction(null, 'sigaction', 'int', ['int', 'void *', 'intptr']);
const createKey = importFunction(null, 'pthread_key_create', 'int', ['void *', 'intptr']);
const allocateKey = kernelFunction('TlsAlloc', 'uint32', []);
const addHandler = kernelFunction('AddVectoredExceptionHandler', 'intptr', ['uint32', 'intptr']);
const setLocal = isWindows
  ? kernelFunction('TlsSetValue', 'int', ['uint32', 'intptr'])
  : importFunction(null, 'pthread_setspecific', 'int', ['uintptr', 'intptr']);

const SIGNALS = ['SIGSEGV', 'SIGBUS', 'SIGILL', 'SIGFPE', 'SIGABRT', 'SIGTRAP'] as const;
const EXCEPTIONS = {
  'access violation': 0xc0000005,
  'illegal instruction': 0xc000001d,
  'division by zero': 0xc0000094,
  'stack overflow': 0xc00000fd,
};
const SIGACTION_SIZE = 256;
/** Where `struct sigaction` has its flags, and `SA_SIGINFO | SA_ONSTACK`. */
const [FLAGS_AT, FLAGS] = host.os === 'darwin' ? [12, 0x41] : [136, 0x08000004];

/** A handler can outlive this thread, and so what it reads is never freed. */
function lastingText(text: string): number {
  const address = calloc(1, Buffer.byteLength(text) + 1);
  moveMemory(address, Buffer.from(text), Buffer.byteLength(text));
  return address;
}

function handleSignals(gate: Gate): void {
  const id = Number(process.getBuiltinModule('node:worker_threads').isMainThread);
  for (const name of SIGNALS) {
    const [action, target] = [Buffer.alloc(SIGACTION_SIZE), calloc(1, SIGACTION_SIZE)];
    action.writeBigUInt64LE(BigInt(gate.stub('crashed', { target, floor: lastingText(`\nhbind: ${name}`), id })));
    action.writeInt32LE(FLAGS, FLAGS_AT);
    sigaction(process.getBuiltinModule('node:os').constants.signals[name], action, target);
  }
}

function handleExceptions(gate: Gate): void {
  for (const [name, id] of Object.entries(EXCEPTIONS))
    addHandler(0, gate.stub('crashed', { floor: lastingText(`\nhbind: ${name}`), id }));
}

const noteOf = (text: string): Uint8Array => Buffer.from(`${text}\n\0`);

export class CrashNotes {
  private readonly key: number;
  private current: Uint8Array | undefined;
  private latest = noteOf(' before any C call');

  constructor(private readonly gate: Gate) {
    const key = new BigUint64Array(1);
    if (!isWindows) createKey(key, 0);
    this.key = isWindows ? allocateKey() : Number(key[0]);
    gate.set('note_key', this.key);
    gate.set('last_note', addressOfView(this.latest));
    gate.function('prepare_for_crash', 1)(gate.address);
    (isWindows ? handleExceptions : handleSignals)(gate);
  }

  /** What to print if this call crashes. It is also remembered, for a crash outside any call. */
  describe(call: string): Uint8Array {
    this.latest = noteOf(
      ` outside the main thread's C calls, in JavaScript or on another thread. Its latest was ${call}`,
    );
    this.gate.set('last_note', addressOfView(this.latest));
    return noteOf(` in ${call}`);
  }

  /** Runs something on this thread under a note, or under none. */
  under<T>(note: Uint8Array | undefined, run: () => T): T {
    const outer = this.current;
    const set = (text: Uint8Array | undefined): void => {
      this.current = text;
      setLocal(this.key, text ? addressOfView(text) : 0);
    };
    set(note);
    try {
      return run();
    } finally {
      set(outer);
    }
  }
}

/** Installs the handlers. Nothing where there is no gate. */
export function crashNotes(): CrashNotes | undefined {
  const gate = theGate();
  return gate && perThread('crash notes', () => new CrashNotes(gate));
}
