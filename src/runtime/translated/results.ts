// What a translated body gives, as a C function would give it.
import { copyOf } from '../calls/lowering.js';
import { type Place, placeOf } from '../memory/place.js';
import { readText } from '../memory/text.js';
import { isIndexed } from '../shared.js';
import type { CType } from '../types/c-type.js';
import { read } from '../values/codec.js';
import { liftInteger } from '../values/numbers.js';
import { pointerHandle } from '../values/pointer.js';
import { Operand } from './operand.js';
import { literals } from './pointers.js';

/** Another pointer to the same, which can get an owner of its own. */
export function anotherPointer(pointer: unknown, isConst = false): unknown {
  const place = placeOf(pointer);
  if (!place || place.type.kind === 'function') return pointer;
  return pointerHandle(place.as(place.type, isConst || place.isConst));
}

const withConst = (pointer: unknown): unknown =>
  placeOf(pointer)?.isConst === false ? anotherPointer(pointer, true) : pointer;

/** From what a body gives to what its caller gets. C code, which `isRaw`, gets pointers and bigints as they are. */
export function publisher(type: CType | undefined, isRaw: boolean, copies = false): (value: unknown) => unknown {
  if (type === undefined) return (value) => (!isIndexed(value) && value instanceof Operand ? value.value : value);
  if (type.kind === 'void') return () => undefined;
  if (type.kind === 'record' && copies) return (value) => read(copyOf(placeOf(value) as Place, type));
  if (type.kind === 'integer' && type.exact !== type && !isRaw) return (value) => liftInteger(type, value as bigint);
  if (type.kind !== 'pointer') return (value) => value;
  if (!type.readsString || isRaw) return type.toConst ? withConst : (value) => value;
  return (value) => {
    const place = placeOf(value);
    if (!place || place.word === 0) return place ? null : value;
    return (place.block.region && type.target.size === 1 && literals.get(value)) || readText(place, type.target.size);
  };
}
