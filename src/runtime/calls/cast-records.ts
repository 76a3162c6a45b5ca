// C passes a struct as a larger type in a few common ways: with its size, as `bind` takes any address for a `struct sockaddr`; as a
// union that has it for a member, as `XSendEvent` takes any event; and without a trailing array, as for `BITMAPINFO`.
import { newPlace } from '../memory/allocate.js';
import { allocationOf } from '../memory/allocation.js';
import { copyMemory } from '../memory/keep.js';
import { disposals } from '../memory/owners.js';
import { objectPlace, type Place, placeOf } from '../memory/place.js';
import type { CType } from '../types/c-type.js';
import { read } from '../values/codec.js';

/** Whether `place` is the start of an object of the runtime's, which has been cast to the record `target`. */
export const isCastTo = (target: CType, { type, block, address }: Place): boolean =>
  type === target && type.kind === 'record' && !block.source && block.roomAt(address) === block.to - block.from;

/** Whether an argument, or the cell that it is, has this value. */
export function isSizeOf(room: number, argument: unknown): boolean {
  const cell = placeOf(argument);
  const value = cell?.type.kind === 'integer' && !cell.isPointer ? read(cell) : argument;
  return value === room || value === BigInt(room);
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
export function madeWhole(place: Place, room: number, isInput: boolean): Place | undefined {
  const { type, block, address } = place;
  if (!isPartOf(type, room)) return undefined;
  const [part, whole] = [objectPlace(type, block, address, room, false), newPlace(type)];
  const pointers = block.type?.pointers ?? [];
  copyMemory(whole, part, room, pointers);
  const allocation = Object.assign(allocationOf(whole.block), { original: place });
  const free = (): void => void (block.ended ?? copyMemory(part, whole, room, pointers));
  if (!isInput) disposals.push({ allocation, owner: { free } });
  copies.set(block, whole);
  return whole;
}
