// The interface to a calling convention. koffi places scalars correctly, and some records wrongly, so it
// is never shown a C record. An ABI turns a prototype into a plan: the list of simple values, or
// carriers, that put the same bits into the same registers and stack slots. Calls and callbacks read
// the one plan in opposite directions (calls/lowering.ts).
import type { CType } from '../types/c-type.js';
import type { Carrier } from './carriers.js';

/** One parameter of the function that koffi sees. `param` is an index into the C parameters. */
export type Slot = { readonly carrier: Carrier } &
  /** A parameter whose type has a carrier, as it is. */
  (
    | { readonly kind: 'scalar'; readonly param: number }
    /** Some of the bytes of a parameter. */
    | { readonly kind: 'piece'; readonly param: number; readonly offset: number }
    /** Parameters, laid out at offsets in `size` bytes. One that has no carrier may overhang either end. */
    | { readonly kind: 'area'; readonly size: number; readonly parts: readonly AreaPart[] }
    /** The address of a copy of a parameter. */
    | { readonly kind: 'reference'; readonly param: number }
    /** The address at which the callee writes its result. */
    | { readonly kind: 'result' }
    /** A zero that uses up a register. */
    | { readonly kind: 'filler' }
  );

export interface AreaPart {
  readonly param: number;
  readonly offset: number;
}

export type Result =
  /** Void, or an empty record. */
  | { readonly kind: 'none' }
  /** A result whose type has a carrier; the bytes of any other; or the address that the `result` slot gave. */
  | { readonly kind: 'scalar' | 'bytes' | 'address'; readonly carrier: Carrier };

export interface Plan {
  readonly slots: readonly Slot[];
  readonly result: Result;
  /** koffi's name for the convention, where it is not the default. */
  readonly convention?: string;
  /** On arm64, the index of the first slot that is on the stack. All from there on are whole words. */
  readonly firstStackWord?: number;
}

export interface CallShape {
  readonly returns: CType;
  /** For a variadic call, followed by the promoted types of the extra arguments. */
  readonly params: readonly CType[];
  /** Set for a variadic function: the number of its declared parameters. */
  readonly fixed?: number;
  readonly convention?: string;
}

export interface Abi {
  /** Throws, with the reason, for a call that cannot be carried. */
  plan(shape: CallShape): Plan;
}
