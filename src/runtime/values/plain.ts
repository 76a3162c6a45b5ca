// Records and arrays as plain data. The way back is the constructor: `new S(toObject(s))`.
import { mismatch } from '../errors.js';
import { type Place, placeOf } from '../memory/place.js';
import { readText } from '../memory/text.js';
import type { Field } from '../types/record.js';
import type { Addressed, PlainObject } from '../typings.js';
import { elementOf, knownLength } from './array.js';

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
  switch (type.kind) {
    case 'record':
      return Object.fromEntries(
        [...type.members.values()].map((member) => [
          member.name,
          member.bits
            ? member.codec.load(place, member.offset)
            : copy(type.placeOfMember(place, member), isShared || overlapsAnother(member, type.layout.fields)),
        ]),
      );
    case 'array':
      if (type.element.kind === 'integer' && type.element.traits.character && !isShared) {
        return readText(place.block, place.address, type.element.size, place.size);
      }
      return Array.from({ length: knownLength(place) }, (_, i) => copy(elementOf(place, i), isShared));
    case 'pointer': {
      const [word, block] = type.peek(place, 0);
      return isShared && word !== 0 ? type.handle(word, block) : type.lift(word, block);
    }
    default:
      return type.load(place, 0);
  }
}

/** A deep copy of a record, array or cell. Arrays of characters become strings; pointers stay pointers. */
export function toObject<V extends Addressed>(value: V): PlainObject<V> {
  const place = placeOf(value);
  if (!place || place.isPointer) throw mismatch('an instance, array or cell', value);
  return copy(place, false) as PlainObject<V>;
}
