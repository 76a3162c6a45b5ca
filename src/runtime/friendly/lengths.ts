// The length of an array: as C is told it, taken from the array itself, or as its terminator shows it.
import { mismatch } from '../errors.js';
import { type Place, placeOf } from '../memory/place.js';
import { encodeText, newText } from '../memory/text.js';
import { type CType, leastSize } from '../types/c-type.js';
import { isBytes, typedArrayOf } from '../types/typed-arrays.js';
import { newPointer } from '../values/pointer.js';
import { isStandIn, resolved } from '../values/stand-in.js';
import { placeOrBuffer } from '../values/targets.js';
import { asParameter } from '../typings.js';
import { type Args, targetOf, type Value } from './plan.js';

/** Bytes are the elements of `void *`. */
export const elementSize = (element: CType): number => leastSize(element) || 1;

/** Whether a plain array can stand for it: C only reads the elements, or they are pointers. */
export const acceptsList = (type: CType): boolean =>
  type.kind === 'pointer' && (type.toConst || type.target.kind === 'pointer');

/** The call itself sees to the end of text. */
export const needsTerminator = ({ rule, type }: Value): boolean =>
  Boolean(rule.terminated) && type.kind === 'pointer' && !type.readsString;

/** As `argc` does not count the NULL of `argv`. */
const endsAtTerminator = (array: Value): boolean => needsTerminator(array) && acceptsList(array.type);

/** The string that each lasting copy stands for. A function that is called twice measures its arguments again. */
const originals = new WeakMap<object, string>();

/** The usual copy of a string lasts only for the call. This one lasts as long as the pointer. */
export function lastingCopy(text: string, element: CType): object {
  const copy = newPointer(newText(text, element, elementSize(element)).as(element));
  originals.set(copy, text);
  return copy;
}

function lengthOf(value: unknown, array: Value, size: number): number {
  const { key, type } = array;
  const items = endsAtTerminator(array) && placeOrBuffer(value, targetOf(type));
  if (items) return terminatedLength(items, targetOf(type));
  if (typeof value === 'string') return size === 1 ? Buffer.byteLength(value) : encodeText(value, size).length / size;
  if (value === null) return 0;
  if (isBytes(value)) return Math.floor(value.byteLength / size);
  const place = placeOf(value);
  if (place && !place.isPointer) return Math.floor(place.size / size);
  if (isStandIn(value)) return lengthOf(value[asParameter], array, size);
  const original = originals.get(Object(value));
  if (original !== undefined) return lengthOf(original, array, size);
  const advice = place ? 'say how long it is with .array(length)' : undefined;
  throw mismatch(`an array of known length for ${key} (${type.spelling})`, value, advice);
}

/** Arrays that C reads must agree. One that it may write to can be longer. */
function lengthOfAll(arrays: readonly Value[]): (args: Args) => number {
  const sizes = arrays.map(({ type }) => elementSize(targetOf(type)));
  if (arrays.length === 1) {
    const [[array], [size]] = [arrays, sizes];
    const { index } = array;
    const Usual =
      ((size > 1 ? typedArrayOf(targetOf(array.type)) : undefined) as Uint8ArrayConstructor | undefined) ?? Uint8Array;
    if (Usual.BYTES_PER_ELEMENT !== size || endsAtTerminator(array))
      return (args) => lengthOf(args[index], array, size);
    return (args) => {
      const value = args[index];
      return value instanceof Usual ? value.length : lengthOf(value, array, size);
    };
  }
  return (args) => {
    const given = arrays.flatMap((array, i) =>
      args[array.index] === null ? [] : { array, length: lengthOf(args[array.index], array, sizes[i]) },
    );
    const read = given.filter(({ array: { type } }) => type.kind === 'pointer' && type.toConst);
    const least = Math.min(...given.map(({ length }) => length));
    if (read.some(({ length }) => length > least))
      throw new RangeError(
        `these share a length, and differ: ${given.map(({ array, length }) => `${array.key} has ${length}`).join(', ')}`,
      );
    return given.length > 0 ? least : 0;
  };
}

/** A signed parameter would wrap a length that only its unsigned form can hold. */
export function measurer(arrays: readonly Value[], { key, type }: Value): (args: Args) => number {
  const [measure, counter] = [lengthOfAll(arrays), targetOf(type)];
  if (counter.kind !== 'integer' || !counter.signed || counter.size > 4) return measure;
  const limit = 2 ** (8 * counter.size - 1);
  return (args) => {
    const length = measure(args);
    if (length >= limit) throw new RangeError(`the length ${length} is too large for ${key} (${counter.spelling})`);
    return length;
  };
}

/** The number of elements before the first zero. */
export function terminatedLength(place: Place, element: CType): number {
  const pointer = newPointer(place.as(element.kind === 'pointer' ? element.plain : element));
  let length = 0;
  for (let item; (item = pointer.at(length)) !== null && item !== 0 && item !== 0n && item !== false;) length++;
  return length;
}

/** Throws if an array is known to lack the zero that C will look for. */
export function checkTerminated(value: unknown, { key, type }: Value): void {
  const element = targetOf(type);
  const place = placeOrBuffer(resolved(value), element);
  if (!place || place.block.isForeign) return;
  try {
    terminatedLength(place, element);
  } catch (error) {
    if (!(error instanceof RangeError)) throw error;
    const end = element.kind === 'pointer' ? 'NULL' : 'zero';
    throw new RangeError(`${key} has to end at a ${end}, which only a plain array is given`, { cause: error });
  }
}
