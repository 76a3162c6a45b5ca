// The convention for 64-bit Arm, from section 6.8.2 of AAPCS64. Floating values and homogeneous aggregates take vector
// registers; other values of up to 16 bytes take integer registers; a larger one is replaced by the address of a copy.
// A value that does not fit goes whole on the stack, and closes its kind of register to those that follow.
//
// Apple departs from this in three ways: a scalar on the stack takes only its own size, a pair of registers may start
// at an odd one, and all the arguments after `...` go on the stack. Windows departs in one: a variadic function has
// no vector registers, even for its declared parameters.
//
// We lay the stack out ourselves, and give it to koffi word by word once the integer registers are all taken.
import type { CType } from '../types/c-type.js';
import { roundUp } from '../pure/layout-request.js';
import type { Abi, AreaPart, CallShape, Plan, Result, Slot } from './abi.js';
import { type Carrier, DOUBLE, FLOAT, integerPiece, lanes, opaqueBytes, pairOf, pointerCarrier } from './carriers.js';
import { type Homogeneous, homogeneous } from './homogeneous.js';
import { checkConvention, disputed, fixedCount, scalarResult, scalarSlot } from './shapes.js';

const REGISTERS = 8;
const LARGEST_BY_VALUE = 16;
const WORD = integerPiece(8);
const ADDRESS = pointerCarrier(8);
const FILLER: Slot = { kind: 'filler', carrier: WORD };

interface Stacked extends AreaPart {
  readonly size: number;
  readonly isReference: boolean;
}

function wordsOf({ size }: CType): Carrier[] {
  return size > 8 ? [WORD, integerPiece(size - 8)] : [integerPiece(size)];
}

function planResult(type: CType): Result {
  if (type.kind === 'void' || type.size === 0) return { kind: 'none' };
  const scalar = scalarResult(type);
  if (scalar) return scalar;
  const floats = homogeneous(type);
  if (floats) return { kind: 'bytes', carrier: lanes(floats.size, floats.count) };
  // The address for a large result goes in x8, which koffi fills only for a large struct of its own.
  if (type.size > LARGEST_BY_VALUE) return { kind: 'bytes', carrier: opaqueBytes(type.size, 'uint8', type.size) };
  const [low, high] = wordsOf(type);
  return { kind: 'bytes', carrier: high ? pairOf(low, high, 8) : low };
}

function floatSlots(param: number, { size, count }: Homogeneous): Slot[] {
  const carrier = size === 8 ? DOUBLE : size === 4 ? FLOAT : lanes(size, 1);
  return Array.from({ length: count }, (_, i) => ({ kind: 'piece', param, offset: i * size, carrier }));
}

function stackSlots(stack: readonly Stacked[], size: number): Slot[] {
  return Array.from({ length: Math.ceil(size / 8) }, (_, i): Slot => {
    const inside = stack.filter(({ offset, size }) => offset < (i + 1) * 8 && offset + size > i * 8);
    if (inside.length === 0) return FILLER;
    if (inside[0].isReference) return { kind: 'reference', param: inside[0].param, carrier: ADDRESS };
    const parts = inside.map(({ param, offset }) => ({ param, offset: offset - i * 8 }));
    return { kind: 'area', size: 8, parts, carrier: WORD };
  });
}

/** In the standard, a record's own `aligned` attribute does not count. */
function standardAlign(type: CType): number {
  return Math.min(16, Math.max(8, type.kind === 'record' ? (type.layout.memberAlign ?? type.align) : type.align));
}

function appleAlign(type: CType, floats: Homogeneous | undefined, isExtra: boolean): number {
  if (!isExtra && floats) return floats.size;
  return !isExtra && type.kind !== 'record' ? type.size : Math.min(16, Math.max(8, type.align));
}

type System = 'standard' | 'apple' | 'windows';

function planSlots(shape: CallShape, system: System): Pick<Plan, 'slots' | 'firstStackWord'> {
  const [isApple, usesIntegersOnly] = [system === 'apple', system === 'windows' && shape.fixed !== undefined];
  const slots: Slot[] = [];
  const stack: Stacked[] = [];
  let [integers, vectors, stackSize] = [0, 0, 0];
  const fillUpTo = (register: number): void => {
    for (; integers < register; integers++) slots.push(FILLER);
  };

  shape.params.forEach((type, param) => {
    if (type.size === 0) return;
    const [floats, scalar] = [usesIntegersOnly ? undefined : homogeneous(type), scalarSlot(type, param)];
    const isReference = !floats && type.size > LARGEST_BY_VALUE;
    const isExtra = isApple && param >= fixedCount(shape);
    if (isExtra && type.kind === 'float' && type.size < 4) {
      throw new TypeError(`${type.spelling} cannot follow ... on this platform; pass a double`);
    }
    const align = isReference ? 8 : isApple ? appleAlign(type, floats, isExtra) : standardAlign(type);
    const size = isReference ? 8 : type.size;

    if (!isExtra && floats) {
      vectors += floats.count;
      if (vectors <= REGISTERS) return slots.push(...(scalar ? [scalar] : floatSlots(param, floats)));
    } else if (!isExtra) {
      if (align === 16 && size > 8 && !isApple) fillUpTo(roundUp(integers, 2));
      const count = Math.ceil(size / 8);
      if (integers + count <= REGISTERS) {
        integers += count;
        if (isReference) return slots.push({ kind: 'reference', param, carrier: ADDRESS });
        if (scalar && type.kind === 'float')
          return slots.push({ kind: 'area', size, parts: [{ param, offset: 0 }], carrier: integerPiece(size) });
        if (scalar) return slots.push(scalar);
        return slots.push(
          ...wordsOf(type).map((carrier, i): Slot => ({ kind: 'piece', param, offset: i * 8, carrier })),
        );
      }
      // MSVC would put half of it in the last register, and Clang does not.
      if (usesIntegersOnly && integers < REGISTERS) throw disputed(type);
      fillUpTo(REGISTERS);
    }
    const offset = roundUp(stackSize, align);
    stack.push({ param, offset, size, isReference });
    stackSize = offset + roundUp(size, Math.min(align, 8));
  });

  if (stack.length === 0) return { slots };
  fillUpTo(REGISTERS);
  return { slots: [...slots, ...stackSlots(stack, stackSize)], firstStackWord: slots.length };
}

function abi(system: System): Abi {
  return {
    plan(shape: CallShape): Plan {
      checkConvention(shape);
      return { result: planResult(shape.returns), ...planSlots(shape, system) };
    },
  };
}

export const aapcs64: Abi = abi('standard');
export const appleArm64: Abi = abi('apple');
export const windowsArm64: Abi = abi('windows');
