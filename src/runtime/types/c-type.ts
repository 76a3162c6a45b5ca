// C's types as the runtime holds them. Each kind knows how to move its values in and out of memory.
import type { Carrier } from '../abi/carriers.js';
import type { Place } from '../memory/place.js';
import type { ArrayType } from './array.js';
import type { ComplexType, FloatType } from './floating.js';
import type { FunctionType } from './function.js';
import type { IntegerType } from './integer.js';
import type { PointerType } from './pointer.js';
import type { RecordType } from './record.js';

export type CType =
  VoidType | IntegerType | FloatType | ComplexType | PointerType | ArrayType | RecordType | FunctionType;

export interface Codec {
  /** As C writes it. */
  readonly spelling: string;
  /** Throws for a type that has none, as does `align`. */
  readonly size: number;
  readonly align: number;
  /** The offsets of the pointers in an object of this type. */
  readonly pointers: readonly number[];
  /** Set on the scalars that travel to and from C as one value. All other types travel as bytes. */
  readonly carrier?: Carrier;
  /** Reads the object at `offset` in `at`. A record or array is a view, not a copy. */
  load(at: Place, offset: number): unknown;
  /** Checks and writes a value. Whether the object may be written is for the caller to say. */
  store(at: Place, offset: number, value: unknown): void;
}

/** A type with what a declaration can add to it. */
export interface Qualified {
  readonly type: CType;
  readonly isConst: boolean;
  /** From an aligned typedef. */
  readonly align?: number;
  /** From `adapt`: applied to each argument before it is converted. */
  readonly adapter?: (value: unknown) => unknown;
}

export const NO_POINTERS: readonly number[] = [];

/** The types that no object has: void and functions. */
export abstract class Objectless implements Codec {
  abstract readonly spelling: string;
  declare readonly carrier: undefined;

  get pointers(): readonly number[] {
    return NO_POINTERS;
  }

  get size(): never {
    throw new TypeError(`${this.spelling} has no size and no value; cast to a pointer to another type`);
  }

  get align(): never {
    return this.size;
  }

  load(): never {
    return this.size;
  }

  store(): never {
    return this.size;
  }
}

export class VoidType extends Objectless {
  readonly kind = 'void';
  readonly spelling = 'void';
}

export const VOID = new VoidType();
