// C passes a struct as a larger type in a few common ways: with its size, as `bind` takes any address for a `struct sockaddr`; as a
// union that has it for a member, as `XSendEvent` takes any event; and without a trailing array, as for `BITMAPINFO`.
import { newPlace } from '../memory/allocate.js';
import { allocationOf } from '../memory/allocation.js';
import { copyMemory } from '../memory/keep.js';
import { disposals } from '../memory/owners.js';
import { objectPlace, type Place, placeOf } from '../memory/place.js';
import { LENGTH_NAME } from '../memory/text.js';
import type { CType, PointerType } from '../types/c-type.js';
import type { Parameter } from '../types/prototype.js';
import { read } from '../values/codec.js';

/** What a parameter is called that its declaration gives no name. */
export const UNNAMED = /^(#|arg)\d+$/;

/** Whether `place` is the start of an object of the runtime's, which has been cast to the record `target`. */
const isCastTo = (target: CType, { type, block, address }: Place): boolean =>
  type === target && type.kind === 'record' && !block.source && block.roomAt(address) === block.to - block.from;

/** Whether the parameter after a record's is named like a size or not at all, and its argument or that one's cell has the exact size. */
export function comesWithSize(target: CType, place: Place, next: Parameter | undefined, argument: unknown): boolean {
  if (target.kind !== 'record' || !next || !(UNNAMED.test(next.name) || LENGTH_NAME.test(next.name))) return false;
  const cell = placeOf(argument);
  const size = cell?.type.kind === 'integer' && !cell.isPointer ? read(cell) : argument;
  const room = place.block.roomAt(place.address);
  // One is more likely a count.
  return room > 1 && (typeof size === 'bigint' ? Number(size) : size) === room;
}

function isPartOf(type: CType, size: number): boolean {
  if (type.kind !== 'record') return false;
  const { fields, trailing } = type.layout;
  if (type.keyword === 'union') return fields.some((member) => member.type.size === size);
  return trailing?.offset === size && trailing.type.kind === 'array' && trailing.type.length === 1;
}

/** The latest copy of each object, for C that goes on using it as long as the user keeps the object. */
const copies = new WeakMap<object, Place>();

/** A whole record with the part at `place`, which gets what C has written once the call is over. It must be held at once. */
export function madeWhole({ target, toConst }: PointerType, place: Place): Place | undefined {
  const { type, block, address } = place;
  const room = block.roomAt(address);
  if (!isCastTo(target, place) || !isPartOf(type, room)) return undefined;
  const [part, whole] = [objectPlace(type, block, address, room, false), newPlace(type)];
  const pointers = block.type?.pointers ?? [];
  copyMemory(whole, part, room, pointers);
  const allocation = Object.assign(allocationOf(whole.block), { original: place });
  const free = (): void => void (block.ended ?? copyMemory(part, whole, room, pointers));
  if (!toConst) disposals.push({ allocation, owner: { free } });
  copies.set(block, whole);
  return whole;
}
