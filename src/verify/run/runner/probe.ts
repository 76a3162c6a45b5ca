import * as $ from '../../../runtime/index.js';
import { BUFFER_SIZE, SHARED, type Range } from '../trial.js';

type AnyFunction = (...args: unknown[]) => unknown;

/** A trial's part of the generated module. */
export interface Subject {
  /** The probe's function. */
  readonly name: string;
  readonly signature: {
    readonly returns: $.Type<unknown>;
    readonly params: $.Type<unknown>[];
    readonly variadic: boolean;
  };
  readonly translated?: AnyFunction;
}

/** The library that the compiler has built. */
export class Probe {
  readonly seen: Uint8Array;
  readonly reply: Uint8Array;
  readonly state: $.CArray<$.c_ulonglong>;

  constructor(private readonly library: $.Library) {
    const bytes = (name: string): Uint8Array =>
      $.bytesof(library.variable(name, $.arrayOf($.c_uint8, BUFFER_SIZE)).value);
    [this.seen, this.reply] = [bytes(SHARED.seen), bytes(SHARED.reply)];
    this.state = library.variable(SHARED.state, $.arrayOf($.c_ulonglong, 6)).value;
  }

  functionOf({ name, signature }: Subject): AnyFunction {
    return this.library.function(name, () => signature);
  }
}

/** The bytes in those ranges, in hexadecimal. */
export const hexOf = (bytes: Uint8Array, data: readonly Range[], start = 0): string =>
  data.map(([from, to]) => Buffer.from(bytes.subarray(start + from, start + to)).toString('hex')).join(' ');
