// Microsoft's convention for x86-64. Every argument takes exactly one position: one of four registers, then the stack.
// A value of 1, 2, 4 or 8 bytes is there itself, as an integer unless it is a `float` or a `double`; for any other, the
// address of a copy is. A result of any other size is written where a hidden first argument points.
import type { CType } from '../types/c-type.js';
import type { Abi, CallShape, Plan, Result, Slot } from './abi.js';
import { integerPiece, pointerCarrier } from './carriers.js';
import {
  checkConvention,
  disputed,
  fixedCount,
  inVectorRegister,
  isEmpty,
  isVector,
  scalarResult,
  scalarSlot,
} from './shapes.js';

const ADDRESS = pointerCarrier(8);

function fitsRegister(type: CType): boolean {
  if (isVector(type)) throw inVectorRegister(type);
  if (type.size > 0 && isEmpty(type)) throw disputed(type);
  return [1, 2, 4, 8].includes(type.size);
}

function planResult(type: CType): Result {
  if (type.kind === 'void' || type.size === 0) return { kind: 'none' };
  const scalar = scalarResult(type);
  if (scalar) return scalar;
  if (type.kind === 'integer' && type.size === 16) throw inVectorRegister(type);
  return fitsRegister(type)
    ? { kind: 'bytes', carrier: integerPiece(type.size) }
    : { kind: 'address', carrier: ADDRESS };
}

function slotOf(type: CType, param: number, isExtra: boolean): Slot {
  const scalar = scalarSlot(type, param);
  // `va_arg` looks for a floating value among the integer registers.
  if (scalar && type.kind === 'float' && isExtra)
    return { kind: 'area', size: type.size, parts: [{ param, offset: 0 }], carrier: integerPiece(type.size) };
  if (scalar) return scalar;
  if (fitsRegister(type)) return { kind: 'piece', param, offset: 0, carrier: integerPiece(type.size) };
  return { kind: 'reference', param, carrier: ADDRESS };
}

export const win64: Abi = {
  plan(shape: CallShape): Plan {
    checkConvention(shape, 'ms_abi');
    const result = planResult(shape.returns);
    const hidden: Slot[] = result.kind === 'address' ? [{ kind: 'result', carrier: ADDRESS }] : [];
    const slots = shape.params.map((type, param) => slotOf(type, param, param >= fixedCount(shape)));
    return { slots: [...hidden, ...slots], result };
  },
};
