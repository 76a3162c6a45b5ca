// How many registers and how much stack a call takes on a 64-bit system, which is all that the gate must know of it.
import type { NativeSignature, NativeType } from './native.js';
import { host } from './platform.js';

export interface Footprint {
  readonly integers: number;
  readonly vectors: number;
  readonly stackSize: number;
  /** On arm64, the size of a result for which koffi passes the address of its own memory. */
  readonly resultSize: number;
}

export const INTEGER_REGISTERS: number = host.abi === 'sysvX64' ? 6 : 8;
export const VECTOR_REGISTERS = 8;

const bytesIn = (type: NativeType): number =>
  typeof type === 'object' && 'element' in type && type.element === 'uint8' ? type.length : 0;

/** The plans in abi/ give koffi no struct as an argument but bytes for the stack, and floats for one register. */
export function footprintOf({ returns, params }: NativeSignature): Footprint {
  if (host.abi === 'win64')
    return { integers: params.length, vectors: 0, stackSize: 8 * Math.max(4, params.length), resultSize: 0 };
  const integers = params.filter((type) => typeof type === 'string' && type.includes('int')).length;
  const vectors = params.filter((type) => bytesIn(type) === 0).length - integers;
  const spilled = Math.max(0, integers - INTEGER_REGISTERS) + Math.max(0, vectors - VECTOR_REGISTERS);
  const stackSize = params.reduce((sum: number, type) => sum + bytesIn(type), 8 * spilled);
  return { integers, vectors, stackSize, resultSize: bytesIn(returns) };
}
