// The addresses at which C can call JavaScript. Each is one of the gate's stubs, which stay callable whatever becomes of
// this thread. All the stubs of a signature lead to one of koffi's callbacks, of which the process has only 8,192.
import { compile } from '../compile.js';
import { cached } from '../shared.js';
import { footprintOf } from './footprint.js';
import { type Gate, type StubData, theGate } from './gate.js';
import { perThread } from './instances.js';
import { koffiEntries } from './koffi-entries.js';
import type { NativeSignature } from './native.js';
import { isStackSkewed } from './stack-skew.js';
import { theTray, trayArguments } from './tray.js';
import type { Word } from './words.js';

/** A struct among `raws` is an object, which only its carrier looks into. */
export type Relay = (raws: Word[]) => unknown;

export interface EntryPoint {
  readonly address: number;
  /** False if it only works during the callback in which it was made. */
  readonly worksAnywhere: boolean;
  close(): void;
}

/** Nothing if there is none to be had. `isLent`: it will only be called from within the call that is about to be made. */
export type OpenEntry = (relay: Relay, isInsideCallback: boolean, isLent: boolean) => EntryPoint | undefined;

/** For each copy of the runtime. Reaching it is what makes the caller look for those that are garbage. */
const MOST_OPEN = 16384;
let openCount = 0;

const nothing: Relay = () => 0;

class Switchboard {
  /** By the stub's id. */
  private readonly relays: Relay[] = [];
  private readonly closed: { readonly id: number; readonly address: number }[] = [];
  private readonly receivers = new Map<string, StubData>();
  private readonly stackPosition: () => number;

  constructor(private readonly gate: Gate) {
    this.stackPosition = gate.function('stack_position', 0);
  }

  receiverOf(signature: NativeSignature): StubData {
    const { gate, relays } = this;
    return cached(this.receivers, JSON.stringify(signature), () => {
      const args = trayArguments(signature);
      const source = `return () => relays[gate.currentId]([${args}]) ?? 0;`;
      const fromTray = args && compile<() => unknown>({ ...theTray(), gate, relays }, source);
      const target = fromTray
        ? gate.register(fromTray, { ...signature, params: [] })
        : gate.register((...raws: Word[]) => relays[gate.currentId](raws) ?? 0, signature);
      return { target, stack_size: footprintOf(signature).stackSize, floor: this.stackPosition() };
    });
  }

  open(words: readonly number[], relay: Relay, onClose: () => void): EntryPoint {
    const { id = this.relays.length, address: old } = this.closed.pop() ?? {};
    const address = this.gate.stubWith([...words.slice(0, -1), id], old);
    this.relays[id] = relay;
    const close = (): void => {
      this.relays[id] = nothing;
      this.closed.push({ id, address });
      onClose();
    };
    return { address, worksAnywhere: true, close };
  }
}

export interface Needs {
  /** That of a result whose address is the first argument. */
  readonly resultSize: number;
  /** On arm64, the index of the first parameter that is on the stack. */
  readonly firstStackWord: number | undefined;
  /** Whether the argument registers must be saved for the callback to read. */
  readonly isVariadic: boolean;
}

function gateEntries(gate: Gate, signature: NativeSignature, { resultSize, isVariadic }: Needs): OpenEntry {
  const switchboard = perThread('switchboard', () => new Switchboard(gate));
  const words = gate.stubWords('call_back', {
    ...switchboard.receiverOf(signature),
    enter: gate.entry(isVariadic ? 'enter' : 'enter_quickly'),
    result_size: resultSize || footprintOf(signature).resultSize,
  });
  return (relay) => {
    if (openCount === MOST_OPEN) return undefined;
    openCount++;
    return switchboard.open(words, relay, () => openCount--);
  };
}

/** The source of entry points for one signature. */
export function entryPoints(given: NativeSignature, needs: Needs): OpenEntry {
  const stray = needs.firstStackWord !== undefined && isStackSkewed() ? needs.firstStackWord : undefined;
  const signature = stray === undefined ? given : { ...given, params: [...given.params, 'int64'] };
  const gate = theGate();
  const open = gate ? gateEntries(gate, signature, needs) : koffiEntries(signature);
  return stray === undefined ? open : (relay, ...rest) => open((raws) => relay(raws.toSpliced(stray, 1)), ...rest);
}
