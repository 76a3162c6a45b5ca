// What `verify` and the process that runs its trials tell each other.

/** Bytes from the first offset up to the second. */
export type Range = readonly [start: number, end: number];

/** A call into a probe that keeps its arguments and returns known bytes. Only `data` counts, and not the padding. */
export interface CallTrial {
  readonly kind: 'call';
  readonly params: readonly { readonly at: number; readonly data: readonly Range[] }[];
  /** Absent for `void`. */
  readonly result?: readonly Range[];
}

/** A scalar at an offset, which each sample gives a value. A pointer leads to zeros. */
export type Leaf = readonly [offset: number, size: number, kind: 'integer' | 'float' | 'pointer' | 'zero'];

export type Input =
  | { readonly kind: 'integer'; readonly bits: number; readonly isSigned: boolean }
  | { readonly kind: 'float' | 'null' }
  /** It lies at `at` in the trial's memory. A pointer is given its address, and a record its value. */
  | { readonly kind: 'pointer' | 'record'; readonly at: number };

/** A translated routine, and a compiled function that does nothing but use the original. */
export interface RoutineTrial {
  readonly kind: 'routine';
  readonly inputs: readonly Input[];
  readonly leaves: readonly Leaf[];
  /** Where the zeros start, which take up the rest of the memory. */
  readonly zerosAt: number;
  /** A record's is its data. */
  readonly result: 'void' | 'integer' | 'float' | 'text' | 'pointer' | readonly Range[];
  /** Whether it may loop, and so gets only small numbers. */
  readonly mayLoop: boolean;
}

export type Trial = CallTrial | RoutineTrial;

export type Verdict =
  | { readonly kind: 'agrees' }
  /** `sample` has a routine's arguments, as text. */
  | {
      readonly kind: 'differs';
      readonly what: string;
      readonly expected: string;
      readonly actual: string;
      readonly sample?: string;
    }
  | { readonly kind: 'untried'; readonly why: string }
  | { readonly kind: 'crashed' };

export const ZEROS = 8192;

/** The probe's variables. */
export const SHARED = {
  /** What a call's arguments were, and what it is to return. */
  seen: 'hbind_probe_seen',
  reply: 'hbind_probe_reply',
  /**
   * Words: where a routine's memory starts, its size, where its zeros start, its calls, whether it did what C forbids, and the
   * byte to fill the stack with.
   */
  state: 'hbind_probe_state',
} as const;

export const BUFFER_SIZE = 65536;
