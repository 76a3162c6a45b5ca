// What a header can't say and a user can: how JavaScript sees a declaration. None of it changes what C sees.
import type { CallPlan, ValuePlan } from '../runtime/pure/plan.js';
import type { Snippet } from './api.js';
import type { Declaration, Field, Typedef } from './declaration.js';
import type { CType } from './type.js';

export const ERROR_CHECKS = [
  'negative',
  'nonzero',
  'nonpositive',
  'null',
  'errno',
  'lastError',
  'winError',
  'hresult',
] as const;

/** Which results of a call are failures. */
export type ErrorCheck = (typeof ERROR_CHECKS)[number];

export interface CallAdjustments {
  /** The indexes of the parameters whose values are returned, in order. */
  readonly out?: readonly number[];
  readonly errors?: ErrorCheck;
  /** A function, or a variable that points to one. */
  readonly free?: Declaration;
  /** Where rules go beyond those three, this has all of them, and they are absent. */
  readonly plan?: Plan;
}

export type Plan = CallPlan<Declaration, Snippet, ErrorCheck>;
export type ValueRules = ValuePlan<Declaration, Snippet>;

/** A type that has a destructor. */
export interface Handle {
  /** The name of the interface for its pointers. */
  readonly name: string;
  readonly destructor: Declaration;
  readonly methods: ReadonlyMap<string, Declaration>;
}

export type TypeHolder = Declaration | Field;

export interface Adjustments {
  readonly calls: ReadonlyMap<Declaration, CallAdjustments>;
  readonly handles: ReadonlyMap<CType, Handle>;
  /** Wide integers that are read as numbers. */
  readonly numbers: ReadonlySet<Typedef>;
  /** The same C type as the declared one, with some of its strings marked `isPlain`. */
  readonly types: ReadonlyMap<TypeHolder, CType>;
}

export const NO_ADJUSTMENTS: Adjustments = {
  calls: new Map(),
  handles: new Map(),
  numbers: new Set(),
  types: new Map(),
};
