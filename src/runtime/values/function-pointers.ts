// A function pointer reads as something to call, and takes a JavaScript function. Both are the work of calls/, which
// this folder can't import, so it fills these in.
import type { Place } from '../memory/place.js';
import type { FunctionType } from '../types/c-type.js';
import type { AnyFunction } from '../typings.js';

export interface FunctionPointers {
  /** The function at a place, as users call it. */
  wrap(place: Place<FunctionType>): object;
  /** Code that runs `run`, and lives as long as the place that is returned. */
  store(type: FunctionType, run: AnyFunction): Place;
}

export let functionPointers: FunctionPointers;

export function provideFunctionPointers(provided: FunctionPointers): void {
  functionPointers = provided;
}
