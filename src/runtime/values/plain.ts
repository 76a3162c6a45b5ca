// Records and arrays as plain data. The way back is the constructor: `new S(toObject(s))`.
import { mismatch } from '../errors.js';
import { loadPointer } from '../memory/keep.js';
import { isPlaceOf, type Place, placeOf } from '../memory/place.js';
import { readText } from '../memory/text.js';
import { isCharacter } from '../types/c-type.js';
import type { Field } from '../types/layout.js';
import type { Addressed, PlainObject } from '../typings.js';
import { elementOf, knownLength } from './array.js';
import { read } from './codec.js';
import { pointerHandle } from './pointer.js';
import { accessOf, placeOfMember } from './record.js';

function bitRange({ offset, bits, type }: Field): [start: number, end: number] {
  const start = offset * 8 + (bits?.bit ?? 0);
  return [start, start + (bits?.width ?? type.size * 8)];
}

function overlapsAnother(field: Field, fields: readonly Field[]): boolean {
  const [start, end] = bitRange(field);
  return fields.some((other) => other.name !== field.name && bitRange(other)[0] < end && start < bitRange(other)[1]);
}

/** `isShared`: the memory is also another member's, so what looks like a string may be anything. */
function copy(place: Place, isShared: boolean): unknown {
  const { type } = place;
  if (type.kind === 'record') {
    const { fields } = type.layout;
    return Object.fromEntries(
      fields.map((member) => [
        member.name,
        member.bits
          ? accessOf(type, member).load(place, member.offset)
          : copy(placeOfMember(place, member), isShared || overlapsAnother(member, fields)),
      ]),
    );
  }
  if (isPlaceOf(place, 'array')) {
    if (isCharacter(place.type.element) && !isShared) return readText(place, place.type.element.size, place.size);
    return Array.from({ length: knownLength(place) }, (_, i) => copy(elementOf(place, i), isShared));
  }
  const target = type.kind === 'pointer' && isShared ? loadPointer(place, 0, type.target, type.toConst) : undefined;
  return target?.word ? pointerHandle(target) : read(place);
}

/** A deep copy of a record, array or cell. Arrays of characters become strings; pointers stay pointers. */
export function toObject<V extends Addressed>(value: V): PlainObject<V>;
export function toObject(value: unknown): unknown {
  const place = placeOf(value);
  if (!place || place.isPointer) throw mismatch('an instance, array or cell', value);
  return copy(place, false);
}
