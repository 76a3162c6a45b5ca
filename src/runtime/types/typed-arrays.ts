// Which typed array holds which C type.
import { isIndexed } from '../shared.js';
import type { Bytes } from '../typings.js';
import type { CType } from './c-type.js';

export interface TypedArrayClass<T extends ArrayBufferView = ArrayBufferView> {
  new (buffer: ArrayBufferLike, offset: number, length: number): T;
  readonly BYTES_PER_ELEMENT: number;
  readonly name: string;
}

const SIGNED: Record<number, TypedArrayClass> = { 1: Int8Array, 2: Int16Array, 4: Int32Array, 8: BigInt64Array };
const UNSIGNED: Record<number, TypedArrayClass> = { 1: Uint8Array, 2: Uint16Array, 4: Uint32Array, 8: BigUint64Array };

export function isBytes(value: unknown): value is Bytes {
  if (ArrayBuffer.isView(value)) return true;
  return !isIndexed(value) && (value instanceof ArrayBuffer || value instanceof SharedArrayBuffer);
}

export function typedArrayOf(type: CType): TypedArrayClass | undefined {
  if (type.kind === 'integer' && (type.traits.littleEndian || type.size === 1))
    return (type.signed ? SIGNED : UNSIGNED)[type.size];
  if (type.kind !== 'float' || !type.littleEndian) return undefined;
  return type.format === 'binary32' ? Float32Array : type.format === 'binary64' ? Float64Array : undefined;
}

/** Whether a buffer's elements are of `type`. Raw bytes serve for every one-byte integer. */
export function holdsElements(
  bytes: Bytes & { BYTES_PER_ELEMENT?: number; [Symbol.toStringTag]?: string },
  type: CType,
): boolean {
  if (type.kind === 'integer' && type.size === 1) return (bytes.BYTES_PER_ELEMENT ?? 1) === 1;
  return bytes[Symbol.toStringTag] === typedArrayOf(type)?.name;
}
