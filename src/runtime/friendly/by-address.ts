// Functions that free an object through the address of a pointer to it, and leave NULL there, as `frame_free(&frame)` does.
import { unqualified } from '../declare/type.js';
import { NULL, placeOf } from '../memory/place.js';
import { cached } from '../shared.js';
import { type CType, PointerType } from '../types/c-type.js';
import type { AnyFunction } from '../typings.js';
import { cell } from '../values/create.js';

/** A new variable of this type that holds the pointer. */
export const variableFor = (type: CType, pointer: unknown): object => cell(unqualified<unknown>(type), pointer);

const deallocators = new WeakMap<AnyFunction, AnyFunction>();

/** The function as one that takes the pointer itself. It is the same each time, since owners compare their deallocators. */
export const takingPointer = (free: (variable: object) => unknown): AnyFunction =>
  cached(deallocators, free, () => {
    let type: CType | undefined;
    return (pointer: object) =>
      free(variableFor((type ??= new PointerType((placeOf(pointer) ?? NULL).type, false)), pointer));
  });
