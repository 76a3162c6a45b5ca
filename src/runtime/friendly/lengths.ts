// The length that C is told for an array, taken from the array itself.
import { mismatch } from '../errors.js';
import { placeOf } from '../memory/place.js';
import { encodeText } from '../memory/text.js';
import { type CType, leastSize } from '../types/c-type.js';
import { isBytes, typedArrayOf } from '../types/typed-arrays.js';
import { bytesAt } from '../values/bytes.js';
import { newPointer } from '../values/pointer.js';
import { isStandIn, resolved } from '../values/stand-in.js';
import { placeOrBuffer } from '../values/targets.js';
import { asParameter } from '../typings.js';
import { type Args, targetOf, type Value } from './plan.js';

/** Bytes are the elements of `void *`. */
export const elementSize = (element: CType): number => leastSize(element) || 1;

function lengthOf(value: unknown, { key, type }: Value, size: number): number {
  if (typeof value === 'string') return size === 1 ? Buffer.byteLength(value) : encodeText(value, size).length / size;
  if (value === null) return 0;
  if (isBytes(value)) return Math.floor(value.byteLength / size);
  const place = placeOf(value);
  if (place && !place.isPointer) return Math.floor(place.size / size);
  if (isStandIn(value)) return lengthOf(value[asParameter], { key, type } as Value, size);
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
    if (Usual.BYTES_PER_ELEMENT !== size) return (args) => lengthOf(args[index], array, size);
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

/** Throws if an array is known to lack the zero that C will look for. */
export function checkTerminated(value: unknown, { key, type }: Value): void {
  const size = elementSize(targetOf(type));
  const place = placeOrBuffer(resolved(value), targetOf(type));
  if (!place || place.room === Infinity) return;
  const bytes = bytesAt(newPointer(place) as never, Math.max(0, place.room));
  for (let at = 0; at + size <= bytes.length; at += size)
    if (bytes.subarray(at, at + size).every((byte) => byte === 0)) return;
  throw new RangeError(
    `${key} has to end at a ${targetOf(type).kind === 'pointer' ? 'NULL' : 'zero'}, which only a plain array is given`,
  );
}
