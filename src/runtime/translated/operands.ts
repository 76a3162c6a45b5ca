// Making operands: the C type of a JavaScript value is the one that its literal would have.
import { mismatch } from '../errors.js';
import { isBytes } from '../memory/block.js';
import { placeOfBytes } from '../memory/expose.js';
import { newPlace, placeOf } from '../memory/place.js';
import { newText } from '../memory/text.js';
import { ArrayType } from '../types/array.js';
import { type CType, VOID } from '../types/c-type.js';
import { holdsElements } from '../types/compatible.js';
import { NULL, PointerType } from '../types/pointer.js';
import * as scalars from '../types/scalars.js';
import { isType, qualifiedOf } from '../types/type.js';
import { type AnyType, asParameter, type Bytes } from '../typings.js';
import { isStandIn } from '../values/stand-in.js';
import { INT, LONG, ULONG } from './arithmetic.js';
import { Operand } from './operand.js';
import type { Castable } from './typings.js';

export type Term = Operand | Castable | AnyType;

const typeOf = (declared: AnyType): CType => qualifiedOf(declared).type;

function integerOperand(value: bigint, isWide: boolean, given: unknown): Operand {
  const isSigned = BigInt.asIntN(64, value) === value;
  if (!isSigned && BigInt.asUintN(64, value) !== value) throw new RangeError(`${value} is too large for any C integer`);
  const type = !isWide && BigInt.asIntN(32, value) === value ? INT : isSigned ? LONG : ULONG;
  return new Operand(type, value, undefined, given);
}

function bytesOperand(bytes: Bytes): Operand {
  const { c_byte, c_ubyte, c_short, c_ushort, c_int, c_uint, c_int64, c_uint64, c_float, c_double } = scalars;
  const candidates = [
    bytes instanceof Int8Array ? c_byte : c_ubyte,
    c_short,
    c_ushort,
    c_int,
    c_uint,
    c_int64,
    c_uint64,
    c_float,
    c_double,
  ];
  const element = candidates.map(typeOf).find((type) => holdsElements(bytes, type))!;
  const type = new ArrayType(element, bytes.byteLength / element.size);
  return new Operand(type, undefined, { place: placeOfBytes(bytes, type) }, bytes);
}

function typedOperand(value: unknown, type: CType): Operand {
  if (type.kind === 'integer') return new Operand(type, BigInt(value as number));
  return new Operand(type, type.kind === 'pointer' || type.kind === 'record' ? type.accept(value) : (value as number));
}

/** A value as an operand: of the given type, or of the type that it would have as a literal. */
export function operand(value: Term, type?: AnyType): Operand {
  if (value instanceof Operand) return value;
  if (type) return typedOperand(value, typeOf(type));
  if (typeof value === 'bigint') return integerOperand(value, true, value);
  if (typeof value === 'boolean' || (Number.isSafeInteger(value) && !Object.is(value, -0))) {
    return integerOperand(BigInt(value as number), false, value);
  }
  if (typeof value === 'number') return new Operand(typeOf(scalars.c_double), value, undefined, value);
  if (value === null) return new Operand(new PointerType(VOID, false), NULL, undefined, value);
  if (typeof value === 'string') {
    const text = new ArrayType(typeOf(scalars.c_char), Buffer.byteLength(value) + 1);
    return new Operand(text, undefined, { place: newText(value, text.element, 1) }, value);
  }
  if (isBytes(value)) return bytesOperand(value);
  if (isType(value)) return new Operand(typeOf(value));
  const place = placeOf(value);
  if (place?.isPointer) return new Operand(new PointerType(place.type, place.isConst), place, undefined, value);
  if (place) return new Operand(place.type, undefined, { place }, value);
  if (isStandIn(value)) return operand(value[asParameter] as Term);
  if (typeof value === 'function') return new Operand(VOID, undefined, undefined, value);
  throw mismatch('a number, a pointer or another C value', value);
}

/** The value of `?:`, converted to the type that its two branches have in common. */
export function balanced(chosen: Term, first: Term, second: Term): Operand {
  return operand(chosen).convertedTo(operand(first).commonType(operand(second)));
}

/** A local variable that has the type of `like`. */
export function variableLike(like: Term, initial?: Term): Operand {
  const { type } = operand(like).snapshot();
  const variable = new Operand(type, undefined, { place: newPlace(type) });
  if (initial !== undefined) variable.set(initial);
  return variable;
}

/** A local variable that has the type of its first value. */
export const variableOf = (initial: Term): Operand => variableLike(initial, initial);
