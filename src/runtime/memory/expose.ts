// Typed arrays over the memory of an object, for users to keep.
import koffi from 'koffi';
import { shared } from '../shared.js';
import type { CType } from '../types/c-type.js';
import type { Bytes } from '../typings.js';
import { type Block, borrow, exposedBlocks } from './block.js';
import { checkRange, type Place, targetPlace } from './place.js';
import { externalBuffer, regionOf } from './windows.js';

export interface TypedArrayClass<T extends ArrayBufferView = ArrayBufferView> {
  new (buffer: ArrayBufferLike, offset: number, length: number): T;
  readonly BYTES_PER_ELEMENT: number;
  readonly name: string;
}

/** The buffers over each foreign block, which must not outlive it. */
const externals = shared('external buffers', () => new WeakMap<Block, Map<string, ArrayBuffer>>());

function external({ block, address }: Place, size: number): ArrayBuffer {
  const buffers = externals.get(block) ?? new Map<string, ArrayBuffer>();
  const buffer = buffers.get(`${address}+${size}`) ?? externalBuffer(address, size);
  if (!buffer) throw new Error("this engine forbids typed arrays over C's memory; copy it with memmove()");
  externals.set(block, buffers.set(`${address}+${size}`, buffer));
  return buffer;
}

export function expose<T extends ArrayBufferView>(place: Place, size: number, Class: TypedArrayClass<T>): T {
  const { block, address } = place;
  checkRange(block, address, size);
  const length = size / Class.BYTES_PER_ELEMENT;
  let typed: T;
  if (block.isForeign) {
    typed = new Class(external(place, size), 0, length);
  } else {
    const { view, base } = regionOf(block, address, size);
    const offset = view.byteOffset + address - base;
    if (offset % Class.BYTES_PER_ELEMENT) throw new RangeError(`the memory is not aligned for a ${Class.name}`);
    // Transferring the buffer to a worker would take other objects' memory with it.
    if (!block.source) process.getBuiltinModule('node:worker_threads').markAsUntransferable(view.buffer);
    typed = new Class(view.buffer, offset, length);
  }
  exposedBlocks.set(typed, block);
  return typed;
}

function detach(buffer: ArrayBuffer & { transfer?(): ArrayBuffer }): void {
  if (buffer.transfer) buffer.transfer();
  // Node.js 20 has no `transfer`, but a byte stream detaches what it is given.
  else new ReadableStream({ type: 'bytes', start: (stream) => stream.enqueue(new Uint8Array(buffer)) });
}

/** Empties the typed arrays over a block that is about to be freed. */
export function withdraw(block: Block): void {
  for (const buffer of externals.get(block)?.values() ?? []) if (buffer.byteLength > 0) detach(buffer);
  externals.delete(block);
}

/** A pointer to the start of a buffer. One that `expose` made leads back to its own block. */
export function placeOfBytes(bytes: Bytes, type: CType): Place {
  const exposed = exposedBlocks.get(bytes as ArrayBufferView);
  exposed?.check();
  if (exposed && bytes.byteLength > 0) return targetPlace(type, exposed, Number(koffi.address(bytes)), false);
  const block = borrow(bytes);
  return targetPlace(type, block, block.start, false);
}
