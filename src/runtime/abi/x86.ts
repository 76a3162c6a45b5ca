// The conventions of 32-bit x86. Arguments lie on the stack in order, each padded to four bytes. Linux returns every
// record through a hidden first argument; Windows returns one in eax and edx if it and all its parts have the size of
// an integer. Under stdcall the callee removes the arguments, which matters to koffi only in a callback.
import type { CType } from '../types/c-type.js';
import type { Abi, CallShape, Plan, Result, Slot } from './abi.js';
import { integerPiece, opaqueBytes, pointerCarrier } from './carriers.js';
import {
  disputed,
  holds,
  inVectorRegister,
  inX87Register,
  isEmpty,
  isVector,
  scalarResult,
  scalarSlot,
  scalarsIn,
} from './shapes.js';

const ADDRESS = pointerCarrier(4);

const asBytes = ({ size }: CType): ReturnType<typeof opaqueBytes> => opaqueBytes(size, 'uint8', Math.max(size, 1));

function check(type: CType): void {
  const needsSse = (part: CType): boolean =>
    isVector(part) || (part.kind === 'float' && (part.format === 'binary128' || part.format === 'binary16'));
  if (holds(type, needsSse)) throw inVectorRegister(type);
}

function planWindowsResult(type: CType): Result {
  const hasOddSize = (part: CType): boolean => ![0, 1, 2, 4, 8].includes(part.size);
  // gcc returns a struct of one floating value as that value, and MSVC as an integer.
  const [first, second] = type.size <= 12 ? scalarsIn(type) : [];
  if (isEmpty(type) || (!second && first?.[1].kind === 'float' && first[1].size === type.size)) throw disputed(type);
  if (holds(type, hasOddSize)) return { kind: 'address', carrier: ADDRESS };
  return { kind: 'bytes', carrier: integerPiece(type.size) };
}

function planResult(type: CType, isWindows: boolean): Result {
  if (type.kind === 'void') return { kind: 'none' };
  const scalar = scalarResult(type);
  if (scalar) return scalar;
  check(type);
  if (type.kind === 'float') throw inX87Register(type);
  if (isWindows) return planWindowsResult(type);
  // The callee pops the hidden argument, which koffi does in a callback only for a struct of its own.
  return { kind: 'bytes', carrier: type.kind !== 'record' && type.size <= 8 ? integerPiece(type.size) : asBytes(type) };
}

function slotsOf(type: CType, param: number): Slot[] {
  const scalar = scalarSlot(type, param);
  if (scalar) return [scalar];
  check(type);
  return type.size === 0 ? [] : [{ kind: 'piece', param, offset: 0, carrier: asBytes(type) }];
}

/** koffi's name for it. A variadic function is cdecl whatever it says. */
function conventionOf({ convention = 'cdecl', fixed }: CallShape): string | undefined {
  if (convention === 'cdecl' || fixed) return undefined;
  if (convention === 'stdcall') return '__stdcall';
  throw new TypeError(`the ${convention} calling convention is not supported on this platform`);
}

function abi(isWindows: boolean): Abi {
  return {
    plan(shape: CallShape): Plan {
      const result = planResult(shape.returns, isWindows);
      const hidden: Slot[] = result.kind === 'address' ? [{ kind: 'result', carrier: ADDRESS }] : [];
      return { slots: [...hidden, ...shape.params.flatMap(slotsOf)], result, convention: conventionOf(shape) };
    },
  };
}

export const sysvX86: Abi = abi(false);
export const win32: Abi = abi(true);
