// HBIND_DEBUG. Calls and callbacks are wrapped when they are linked, so that with it off nothing is left to pay for.
import { writeSync } from 'node:fs';
import { inspect } from 'node:util';
import { crashNotes, type CrashNotes } from '../host/crash-notes.js';
import type { Linked } from './caller.js';

interface Debugging {
  readonly logs: boolean;
  readonly notes: CrashNotes | undefined;
}

function readSetting(): Debugging | null {
  const modes = (process.env.HBIND_DEBUG ?? '').split(/[\s,]+/).filter(Boolean);
  if (modes.some((mode) => mode !== 'crash' && mode !== 'calls'))
    process.emitWarning(`HBIND_DEBUG can be crash, calls or crash,calls, and is ${process.env.HBIND_DEBUG}`);
  const notes = modes.includes('crash') ? crashNotes() : undefined;
  if (modes.includes('crash') && !notes) process.emitWarning('HBIND_DEBUG=crash does not work on this system');
  return notes || modes.includes('calls') ? { logs: modes.includes('calls'), notes } : null;
}

let setting: Debugging | null | undefined;
const debugging = (): Debugging | null => (setting === undefined ? (setting = readSetting()) : setting);

const SHOWN = { depth: 2, breakLength: Infinity, compact: true, maxArrayLength: 16, maxStringLength: 200 };

function show(value: unknown): string {
  try {
    return inspect(value, SHOWN);
  } catch {
    return '[unreadable]';
  }
}

const callText = (name: string, args: readonly unknown[]): string => `${name}(${args.map(show).join(', ')})`;
const failureText = (error: unknown): string => ` threw ${error instanceof Error ? error : show(error)}`;

/** The caller's frames, without the runtime's own that are above them. */
function stackText(): string {
  const { stackTraceLimit } = Error;
  Error.stackTraceLimit = Math.max(stackTraceLimit, 40);
  const frames = (new Error().stack ?? '').split('\n').slice(1);
  Error.stackTraceLimit = stackTraceLimit;
  const fileOf = (frame: string): string | undefined => /([^\s(]+):\d+:\d+\)?$/.exec(frame)?.[1];
  const first = frames.findIndex((frame) => fileOf(frame) && fileOf(frame) !== fileOf(frames[0]));
  return frames.slice(Math.max(0, first)).join('\n');
}

/** A pipe that is full must be waited for, since the process may be about to crash. */
function write(text: string): void {
  for (let bytes = Buffer.from(text); bytes.length > 0;) {
    try {
      bytes = bytes.subarray(writeSync(2, bytes));
    } catch (error) {
      if (Object(error).code !== 'EAGAIN') return;
    }
  }
}

let depth = 0;
/** The call whose line still waits for its result. */
let unfinished: object | undefined;

/** Writes the call at once, in case it never returns, and gives a function that adds the outcome. */
function log(call: string): (outcome: string) => void {
  const { threadId } = process.getBuiltinModule('node:worker_threads');
  const line = `hbind: ${threadId ? `[worker ${threadId}] ` : ''}${'  '.repeat(depth)}${call}`;
  const finish = (outcome: string): void => {
    write(`${unfinished === finish ? '' : `${unfinished ? ' ...\n' : ''}${line}`}${outcome}\n`);
    unfinished = undefined;
  };
  write(`${unfinished ? ' ...\n' : ''}${line}`);
  unfinished = finish;
  return finish;
}

function logged<T>(call: string, run: () => T): T {
  const finish = log(call);
  depth++;
  try {
    const result = run();
    finish(result === undefined ? '' : ` = ${show(result)}`);
    return result;
  } catch (error) {
    finish(failureText(error));
    throw error;
  } finally {
    depth--;
  }
}

/** Runs some C code on this thread: a call, or the constructors of a library. */
export function debugged<T>(describe: () => string, run: () => T, isLogged = true): T {
  const { logs, notes } = debugging() ?? {};
  if (!logs && !notes) return run();
  const call = describe();
  const noted = notes ? () => notes.under(notes.describe(`${call}\n${stackText()}`), run) : run;
  return logs && isLogged ? logged(call, noted) : noted();
}

export function debuggedCalls(name: string, linked: Linked): Linked {
  const { logs, notes } = debugging() ?? {};
  if (!logs && !notes) return linked;
  return {
    call: (...values) =>
      debugged(
        () => callText(name, values),
        () => linked.call(...values),
      ),
    async async(values, options) {
      const call = callText(`${name}.async`, values);
      const note = notes?.describe(`${call}\n${stackText()}`);
      const finish = logs ? log(call) : undefined;
      if (finish) write(' ...\n');
      unfinished = undefined;
      try {
        const conclude = (result: unknown): unknown => (finish?.(` = ${show(result)}`), options.conclude(result));
        return await linked.async(values, { ...options, conclude, note });
      } catch (error) {
        finish?.(failureText(error));
        throw error;
      }
    },
  };
}

type Script = (...args: never) => unknown;

/** Nothing if callbacks are not being debugged. */
export function debuggedCallbacks(): ((run: Script) => Script) | undefined {
  const { logs, notes } = debugging() ?? {};
  if (!logs && !notes) return undefined;
  return (run) =>
    (...args: unknown[]) => {
      const plain = (): unknown => Reflect.apply(run, undefined, args);
      const unnoted = notes ? () => notes.under(undefined, plain) : plain;
      return logs ? logged(callText(run.name ? `callback ${run.name}` : 'callback', args), unnoted) : unnoted();
    };
}
