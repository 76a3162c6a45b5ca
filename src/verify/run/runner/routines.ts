import * as $ from '../../../runtime/index.js';
import { ZEROS, type Input, type Range, type RoutineTrial, type Verdict } from '../trial.js';
import { hexOf, type Probe, type Subject } from './probe.js';

const SMALL = [1, 2, 0, 3, 5, 1, 4];
const INTEGERS = [1, 2, 0, 7, 200, -1, 31, 0x12345678, -300, 65];
const FLOATS = [1.5, -2, 0, 100.25, 3];
const ALIGN = 128;
/** Zeros before the samples, for a routine that steps back. Whatever else lies there changes from run to run. */
const MARGIN = 32 * ALIGN;
const ELSEWHERE = 'some other address';

/** All that a run can be seen to do. */
interface Observed {
  readonly result: string;
  readonly calls: string;
  readonly memory: Buffer;
}

/** As the compiled side's stack and statics have. */
const isHighAddress = (word: bigint): boolean => word > 2n ** 40n && word < 2n ** 48n;

class Bench {
  private readonly memory: $.CArray<$.c_uint8>;
  private readonly bytes: Buffer;
  /** Where the trial's part starts in `memory`, and its address. */
  private readonly start: number;
  private readonly base: bigint;

  constructor(
    private readonly trial: RoutineTrial,
    private readonly subject: Subject,
    private readonly probe: Probe,
  ) {
    this.memory = $.array($.c_uint8, MARGIN + trial.zerosAt + ZEROS + ALIGN);
    this.start = MARGIN + Number(-$.addressof(this.memory) & BigInt(ALIGN - 1));
    this.base = $.addressof(this.memory) + BigInt(this.start);
    const { buffer, byteOffset } = $.bytesof(this.memory);
    this.bytes = Buffer.from(buffer, byteOffset + this.start, trial.zerosAt + ZEROS);
  }

  /** A union's pointers come last, so that none is left pointing nowhere. */
  private reset(round: number): void {
    const { bytes, trial, probe } = this;
    // From the middle, so that a negative index finds zeros too, and not another sample's bytes as some other type.
    const zeros = this.base + BigInt(trial.zerosAt + ZEROS / 2);
    // A negative index may have reached what lies before the samples.
    $.memset(this.memory, 0, this.memory.length);
    trial.leaves.forEach(([at, size, kind], index) => {
      if (kind === 'integer') bytes[at] = SMALL[(round + index) % SMALL.length];
      if (kind === 'float')
        bytes[size === 4 ? 'writeFloatLE' : 'writeDoubleLE'](FLOATS[(round + index) % FLOATS.length], at);
    });
    for (const [at, size, kind] of trial.leaves) {
      if (kind === 'zero' || kind === 'pointer') bytes.fill(0, at, at + size);
      if (kind === 'pointer' && round % 4 < 3) bytes.set(new Uint8Array(BigUint64Array.of(zeros).buffer, 0, size), at);
    }
    [this.base, BigInt(bytes.length), zeros, 0n, 0n].forEach((word, index) => (probe.state[index] = word));
  }

  argument(input: Input, index: number, round: number): unknown {
    const pick = (values: readonly number[]): number => values[(round + index * (1 + (round % 3))) % values.length];
    if (input.kind === 'integer') {
      const value = BigInt(pick(this.trial.mayLoop ? SMALL : INTEGERS));
      const wrapped = input.isSigned ? BigInt.asIntN(input.bits, value) : BigInt.asUintN(input.bits, value);
      return input.bits === 1 ? wrapped === 1n : input.bits > 32 ? wrapped : Number(wrapped);
    }
    if (!('at' in input)) return input.kind === 'float' ? pick(FLOATS) : null;
    const [address, type] = [$.byref(this.memory, this.start + input.at), this.subject.signature.params[index]];
    if (input.kind === 'record') return $.cast(address, $.pointerTo(type))[0];
    // Text would come as a string, and be copied to another place each time.
    const pointer = $.cast(address, type);
    return typeof pointer === 'string' ? address : pointer;
  }

  /** The address of a string or a static differs between the two sides. */
  private place(address: bigint): string {
    if (address >= this.base && address <= this.base + BigInt(this.bytes.length))
      return `byte ${address - this.base} of the samples`;
    return BigInt.asUintN(64, address + 65536n) < 131072n ? String(BigInt.asIntN(64, address)) : ELSEWHERE;
  }

  private resultText(value: unknown): string {
    const { result } = this.trial;
    if (result === 'void') return 'nothing';
    if (result === 'text') return JSON.stringify(value);
    if (result === 'pointer')
      return typeof value === 'string' ? 'text' : this.place(value === null ? 0n : $.addressof(Object(value)));
    if (typeof result !== 'string') return this.dataText(Buffer.from($.bytesof(Object(value))), result);
    if (typeof value === 'object') throw new Error('its result is no number for these arguments');
    // The translation has a double's precision for `long double`.
    return result === 'integer' ? String(BigInt(Object(value))) : String(Number(Number(value).toPrecision(14)));
  }

  private dataText(bytes: Buffer, data: readonly Range[]): string {
    const one = ([from, to]: Range): string => {
      const word = to - from === 8 ? bytes.readBigUInt64LE(from) : 0n;
      // C leaves the sign of a NaN open.
      return isHighAddress(word)
        ? this.place(word)
        : hexOf(bytes, [[from, to]]).replace(/^(0000c0|000000000000f8)[7f]f$/, 'NaN');
    };
    return data.map(one).join(' ');
  }

  /** Undefined if it has done what C leaves undefined. */
  observe(run: (...args: unknown[]) => unknown, round: number, fill: number): Observed | undefined {
    this.reset(round);
    const args = this.trial.inputs.map((input, index) => this.argument(input, index, round));
    this.probe.state[5] = BigInt(fill);
    const result = this.resultText(run(...args));
    if (this.probe.state[4] !== 0n) return undefined;
    return { result, calls: this.probe.state[3].toString(16), memory: Buffer.from(this.bytes) };
  }

  /** The first thing that a run does otherwise than the compiled side: its name, and the two values. */
  difference(own: Observed, compiled: Observed): [string, string, string] | undefined {
    if (own.result !== compiled.result) return ['the result', own.result, compiled.result];
    if (own.calls !== compiled.calls) return ['the hash of its calls', own.calls, compiled.calls];
    for (const [at, size] of this.trial.leaves) {
      // Each side may have stored the address of an object of its own, whatever the samples' type is there.
      const words = [own, compiled].map(({ memory }) => memory.readBigUInt64LE(at & ~7));
      if (isHighAddress(words[1]) && words.every((word) => this.place(word) === ELSEWHERE)) continue;
      const [ours, theirs] = [own, compiled].map(({ memory }) => this.dataText(memory, [[at, at + size]]));
      if (ours !== theirs) return [`the memory at byte ${at}`, ours, theirs];
    }
    return undefined;
  }
}

export function tryRoutine(trial: RoutineTrial, subject: Subject, probe: Probe): Verdict {
  const bench = new Bench(trial, subject, probe);
  const compiled = probe.functionOf(subject);
  let verdict: Verdict = { kind: 'untried', why: 'C leaves its result undefined for the samples' };
  for (let round = 0; round < (trial.inputs.length > 0 ? INTEGERS.length : 1); round++) {
    let own: Observed | undefined;
    try {
      own = bench.observe(subject.translated!, round, 0);
    } catch (error) {
      // Where the translation throws, C might crash.
      if (verdict.kind === 'untried')
        verdict = { kind: 'untried', why: `it throws on the samples: ${Object(error).message}` };
      continue;
    }
    // What depends on the stack's old contents, or on an earlier run, differs between these two.
    const [first, second] = [0, 0xa5].map((fill) => bench.observe(compiled, round, fill));
    if (!own || !first || !second || bench.difference(second, first)) continue;
    const difference = bench.difference(own, first);
    verdict = { kind: 'agrees' };
    if (!difference) continue;
    const [what, expected, actual] = difference;
    const args = trial.inputs.map((input, index) =>
      'at' in input ? `<byte ${input.at}>` : bench.argument(input, index, round),
    );
    return {
      kind: 'differs',
      what,
      expected,
      actual,
      sample: args.length > 0 ? `(${args.map(String).join(', ')})` : '',
    };
  }
  return verdict;
}
