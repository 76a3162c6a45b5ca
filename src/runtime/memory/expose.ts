// Typed arrays over the memory of an object, for users to keep. A subarray or a Buffer that is made from one knows only
// its ArrayBuffer, so it is the ArrayBuffer that keeps the object alive, and that is emptied when the object is freed.
import { externalBuffer } from '../host/address-space.js';
import { cached } from '../shared.js';
import type { TypedArrayClass } from '../types/typed-arrays.js';
import { Whole } from './allocate.js';
import { type Allocation, allocationOf } from './allocation.js';
import { type Block, Region } from './block.js';
import { expectWrites } from './hold.js';
import { checkRange, type Place } from './place.js';
import { claim, reveal } from './recent.js';

function ownBuffer(block: Block, address: number, size: number): ArrayBuffer | undefined {
  const allocation = allocationOf(block, address);
  claim(allocation, address, size);
  return cached((allocation.buffers ??= new Map()), `${address}+${size}`, () => {
    const buffer = externalBuffer(address, size);
    if (buffer) new Whole(new Region(buffer, address, () => (block.isForeign ? (allocation.block ?? block) : block)));
    return buffer;
  });
}

export function expose<T extends ArrayBufferView>(
  { block, address }: Place,
  size: number,
  Class: TypedArrayClass<T>,
): T {
  checkRange(block, address, size);
  expectWrites(block);
  const { region, source, type, allocation } = block;
  const length = size / Class.BYTES_PER_ELEMENT;
  // The buffer of a slab keeps the bytes of its objects, but not what their pointers point to.
  const own = !region || (region.members && (type ?? allocation.kept)) ? ownBuffer(block, address, size) : undefined;
  if (own) return new Class(own, 0, length);
  if (!region) throw new Error("this engine forbids typed arrays over C's memory; copy it with memmove()");
  if ((address - region.base) % Class.BYTES_PER_ELEMENT)
    throw new RangeError(`the memory is not aligned for a ${Class.name}`);
  if (!source && !Whole.of(region.buffer)) {
    // Transferring the buffer to a worker would take other objects' memory with it.
    process.getBuiltinModule('node:worker_threads').markAsUntransferable(region.buffer);
    new Whole(region);
  }
  reveal(block);
  return new Class(region.buffer, address - region.base, length);
}

function detach(buffer: ArrayBuffer & { transfer?(): ArrayBuffer }): void {
  if (buffer.transfer) buffer.transfer();
  // Node.js 20 has no `transfer`, but a byte stream detaches what it is given.
  else new ReadableStream({ type: 'bytes', start: (stream) => stream.enqueue(new Uint8Array(buffer)) });
}

/** Empties the typed arrays over an allocation that is about to be freed. */
export function withdraw(allocation: Allocation): void {
  allocation.buffers?.forEach((buffer) => buffer?.byteLength && detach(buffer));
  allocation.buffers = undefined;
}
