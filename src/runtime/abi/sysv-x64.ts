// The System V convention for x86-64. An argument goes in registers if all its eightbytes find one of
// their class, and otherwise whole on the stack. We lay the stack out ourselves and hand it to koffi as
// one struct that is too large for registers; every other slot is then sure to get the register meant.
import type { CType } from '../types/c-type.js';
import { roundUp } from '../pure/layout-request.js';
import type { Abi, AreaPart, CallShape, Plan, Result, Slot } from './abi.js';
import {
  type Carrier,
  carrierOf,
  DOUBLE,
  FLOAT,
  integerPiece,
  opaqueBytes,
  pointerCarrier,
  pairOf,
  shifted,
} from './carriers.js';
import {
  checkConvention,
  inVectorRegister,
  inX87Register,
  isEmpty,
  scalarResult,
  scalarSlot,
  scalarsIn,
} from './shapes.js';
import { type Class, classify } from './sysv-x64-classes.js';

const INTEGER_REGISTERS = 6;
const SSE_REGISTERS = 8;
/** The smallest struct that koffi passes in memory. */
const LEAST_AREA = 32;
/** Beyond this many scalars, koffi's own limit is near. */
const MOST_SCALARS = 60;

interface Piece {
  readonly offset: number;
  readonly carrier: Carrier;
}

/** A number loses the payload of a NaN, so a double may only carry an eightbyte that is one. */
function ssePiece(type: CType, offset: number): Carrier {
  const inside = scalarsIn(type).filter(([at]) => at >= offset && at < offset + 8);
  const all = (carrier: Carrier): boolean =>
    inside.length > 0 && inside.every(([, part]) => carrierOf(part) === carrier);
  if (all(DOUBLE)) return DOUBLE;
  if (all(FLOAT)) return inside.every(([at]) => at === offset) ? FLOAT : pairOf(FLOAT, FLOAT, 4);
  return opaqueBytes(Math.min(8, type.size - offset), 'float', 2);
}

function piecesOf(type: CType, classes: readonly Class[]): Piece[] {
  return classes.flatMap((each, i) => {
    if (each === 'none') return [];
    const offset = i * 8;
    return { offset, carrier: each === 'sse' ? ssePiece(type, offset) : integerPiece(Math.min(8, type.size - offset)) };
  });
}

/** Where a vector goes depends on the instruction set that the library was built for. */
function isVectorLike(type: CType): boolean {
  if (type.size > 64) return false;
  return scalarsIn(type).some(([, part]) => part.kind === 'array' && (type.size <= 16 || part.size === type.size));
}

function classesOf(type: CType): Class[] {
  const classes = classify(type);
  if (isVectorLike(type) || classes.includes('sseup')) throw inVectorRegister(type);
  return classes;
}

function planResult(type: CType): Result {
  if (type.kind === 'void' || isEmpty(type)) return { kind: 'none' };
  const scalar = scalarResult(type);
  if (scalar) return scalar;
  const classes = classesOf(type);
  if (classes[0] === 'x87' || (type.kind === 'complex' && type.part.format === 'x87')) throw inX87Register(type);
  if (classes[0] === 'memory') return { kind: 'address', carrier: pointerCarrier(8) };
  const [low, high] = piecesOf(type, classes);
  if (high) return { kind: 'bytes', carrier: pairOf(low.carrier, high.carrier, 8) };
  return { kind: 'bytes', carrier: low.offset === 0 ? low.carrier : shifted(low.carrier, low.offset) };
}

function planSlots({ params, fixed = params.length }: CallShape, result: Result): Slot[] {
  const slots: Slot[] = result.kind === 'address' ? [{ kind: 'result', carrier: result.carrier }] : [];
  const scalars = params.map(scalarSlot);
  if (params.length <= MOST_SCALARS && scalars.every((slot) => slot !== undefined)) return [...slots, ...scalars];
  const free = { integer: INTEGER_REGISTERS - slots.length, sse: SSE_REGISTERS };
  const parts: AreaPart[] = [];
  let [stackSize, stackAlign] = [0, 16];

  params.forEach((type, param) => {
    const classes = classesOf(type);
    const [integer, sse] = ['integer', 'sse'].map((wanted) => classes.filter((each) => each === wanted).length);
    if (classes[0] !== 'memory' && classes[0] !== 'x87' && integer <= free.integer && sse <= free.sse) {
      free.integer -= integer;
      free.sse -= sse;
      const scalar = scalars[param];
      if (scalar) slots.push(scalar);
      else for (const piece of piecesOf(type, classes)) slots.push({ kind: 'piece', param, ...piece });
    } else if (!isEmpty(type)) {
      if (param >= fixed && type.align > 16) {
        throw new TypeError(`va_arg needs a stack as aligned as ${type.spelling}, which koffi does not promise`);
      }
      const offset = roundUp(stackSize, Math.max(8, type.align));
      parts.push({ param, offset });
      stackSize = offset + type.size;
      stackAlign = Math.max(stackAlign, type.align);
    }
  });

  if (parts.length === 0) return slots;
  const room = Math.max(LEAST_AREA, roundUp(stackSize, stackAlign));
  return [...slots, { kind: 'area', size: stackSize, parts, carrier: opaqueBytes(stackSize, 'uint8', room) }];
}

export const sysvX64: Abi = {
  plan(shape: CallShape): Plan {
    checkConvention(shape, 'sysv_abi');
    const result = planResult(shape.returns);
    return { slots: planSlots(shape, result), result };
  },
};
