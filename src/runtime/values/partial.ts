// A record that does not lie wholly within its memory. C code makes pointers to such all the time, as when it takes the head
// of a list for one of its items, and is right as long as each member that it uses is there.
import { objectPlace, Place, placeWithRoom } from '../memory/place.js';
import { ArrayType, type RecordType } from '../types/c-type.js';
import type { Member } from '../types/layout.js';
import { write } from './array.js';
import { read } from './codec.js';
import { accessOf } from './record.js';

function placeOf({ block, address, isConst }: Place, { type, offset, bits }: Member): Place {
  const isCut = type.kind === 'array' && block.roomAt(address + offset) < type.size;
  if (bits) return objectPlace(type, block, address + offset, Math.ceil((bits.bit + bits.width) / 8), isConst);
  return placeWithRoom(isCut ? new ArrayType(type.element, null) : type, block, address + offset, isConst);
}

/** Has the record's fields, each of which is checked when it is used. */
export function partialRecord(type: RecordType, at: Place): object {
  const accessors = (member: Member): PropertyDescriptor => ({
    get() {
      const address = at.address + member.offset;
      if (member.type.kind === 'record' && at.block.roomAt(address) < member.type.size)
        return partialRecord(member.type, new Place(member.type, at.block, address, at.isConst));
      return member.bits ? accessOf(type, member).load(placeOf(at, member), 0) : read(placeOf(at, member));
    },
    set(value) {
      at.checkWritable();
      if (member.bits) accessOf(type, member).store(placeOf(at, member), 0, value);
      else write(placeOf(at, member), value);
    },
  });
  return Object.create(null, Object.fromEntries(type.layout.fields.map((member) => [member.name, accessors(member)])));
}
