// What can be given for a `T *`. It is first reduced to a place, which is then checked against T.
import { mismatch } from '../errors.js';
import { borrow } from '../memory/allocate.js';
import { NULL, type Place, placeOf } from '../memory/place.js';
import { newText } from '../memory/text.js';
import { ENTRY } from '../shared.js';
import { VOID_POINTER } from '../types/basic.js';
import { type CType, isCharacter, leastSize, type PointerType } from '../types/c-type.js';
import { isCompatible } from '../types/compatible.js';
import { holdsElements, isBytes, typedArrayOf } from '../types/typed-arrays.js';
import { asParameter, type Bytes } from '../typings.js';
import { functionPointers } from './function-pointers.js';
import { isRoutine, isScript, isStandIn } from './stand-in.js';

/** As in C, `void *` converts to and from any pointer, and an array to a pointer to its first element. */
function matches(target: CType, type: CType): boolean {
  if (target === type || target.kind === 'void' || type.kind === 'void' || isCompatible(target, type)) return true;
  return type.kind === 'array' && isCompatible(target, type.element);
}

function advice(wanted: PointerType, { type, isPointer }: Place): string | undefined {
  if (!isPointer && isCompatible(wanted, type)) return 'pass its .value';
  const standsForAny = wanted.target.kind === 'function' && wanted.target.prototype.params.length === 0;
  if (standsForAny && type.kind === 'function')
    return 'if C casts it back before calling it, cast() it, as C code does';
  return type.spelling === wanted.target.spelling ? 'the two declarations have different layouts' : undefined;
}

function acceptBytes(type: PointerType, bytes: Bytes): Place {
  const { target } = type;
  let element = target;
  while (element.kind === 'array') element = element.element;
  if (element.kind === 'void' || holdsElements(bytes, element)) return borrow(bytes, target);
  throw mismatch(type.spelling, bytes, element.kind === 'record' ? 'view it with fromBuffer()' : undefined);
}

/** The place that a value points to. The caller must keep it alive. */
export function acceptTarget(type: PointerType, value: unknown): Place {
  const { target } = type;
  if (value === null) return NULL;
  // A buffer is slow to say that it has no place.
  if (ArrayBuffer.isView(value)) return acceptBytes(type, value);
  const place = placeOf(value);
  if (place !== undefined) {
    if (!matches(target, place.type)) throw mismatch(type.spelling, value, advice(type, place));
    place.block.check();
    return place;
  }
  if (typeof value === 'string' && target.kind === 'void') return newText(value, target, 1);
  if (typeof value === 'string' && isCharacter(target)) return newText(value, target, target.size);
  if (isBytes(value)) return acceptBytes(type, value);
  if (isStandIn(value)) return acceptTarget(type, value[asParameter]);
  if (isRoutine(value) && (target.kind === 'function' || target.kind === 'void')) return value[ENTRY](target);
  if (isScript(value) && target.kind === 'function') return functionPointers.store(target, value);
  if (Array.isArray(value))
    throw mismatch(
      type.spelling,
      value,
      `make it C's with array(type, items)${typedArrayOf(target) ? `, or use a ${typedArrayOf(target)?.name}` : ''}`,
    );
  if (typeof value === 'string' && target.kind === 'integer' && target.size === 1)
    throw mismatch(type.spelling, value, 'these are bytes; if C takes them as text, pass stringBuffer(text)');
  throw mismatch(type.spelling, value, isScript(value) ? 'give it a C type with callback()' : undefined);
}

/** The place of a handle, or the start of a buffer as a `type`. Unlike `placeOfMemory`, it converts and checks nothing else. */
export const placeOrBuffer = (value: unknown, type: CType): Place | undefined =>
  isBytes(value) ? borrow(value, type) : placeOf(value);

/** For all that C would take as a `void *`. */
export const placeOfMemory = (value: unknown): Place => acceptTarget(VOID_POINTER, value);

export function tooShort(target: CType, room: number): RangeError {
  const has = room < 0 ? 'the pointer is out of bounds' : `only ${room} are left`;
  return new RangeError(`the memory is too small: ${target.spelling} needs ${leastSize(target)} bytes, and ${has}`);
}
