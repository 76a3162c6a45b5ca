// Where an operand lies, if it is an object. C names objects that are not there all the time, as in `&p[n]` and
// `offsetof`. So `*p` and `p->m` only work out an address, which is checked when the object is read or written.
import { fault, followsNull } from '../faults.js';
import { NULL, NULL_RECORD, objectPlace, Place, placeWithRoom } from '../memory/place.js';
import type { RecordType } from '../types/c-type.js';
import type { Member } from '../types/layout.js';
import type { Access } from '../values/numbers.js';
import { wordAfter } from '../values/pointer.js';
import { boundOf, sizeOf } from '../values/quick-fields.js';
import { accessOf } from '../values/record.js';

interface BitField {
  readonly codec: Access;
  readonly width: number;
  /** The bytes that it overlaps. */
  readonly size: number;
}

export class Storage {
  constructor(
    readonly at: Place,
    /** Throws why the object is not there, if something on the way to it has shown that. */
    readonly absence: (() => never) | undefined = at.word === 0 ? followsNull : undefined,
    readonly bitField?: BitField,
    /** For a member that is an array, unless that may run on beyond its declared length. */
    private readonly length?: number,
  ) {}

  /** The object, which has to be there. */
  get place(): Place {
    const { at, bitField } = this;
    const { type, block, address, isConst } = at;
    this.absence?.();
    if (bitField) return objectPlace(type, block, address, bitField.size, isConst);
    return at.isPointer ? placeWithRoom(type, block, address, isConst) : at;
  }

  member(record: RecordType, member: Member): Storage {
    const { at } = this;
    const { type, offset, bits, isConst } = member;
    const bitField = bits && { codec: accessOf(record, member), width: bits.width, size: sizeOf(member) };
    // `&((T *) 0)->m` is an offset that is meant for C, and its zero has a block of its own.
    const block = at.block === NULL.block ? NULL_RECORD : at.block;
    const place = new Place(type, block, wordAfter(at.word, offset), at.isConst || isConst);
    const length = type.kind === 'array' ? boundOf(member) : undefined;
    return new Storage(place, this.absence, bitField, length);
  }

  /** The `absence` of one of its elements. */
  absenceAt(index: number): (() => never) | undefined {
    const { absence, length } = this;
    if (absence || length === undefined || (index >= 0 && index < length)) return absence;
    return () => {
      throw fault(RangeError, `index ${index} is out of bounds for ${this.at.type.spelling}`);
    };
  }
}
