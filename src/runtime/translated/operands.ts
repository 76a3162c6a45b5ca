// Making operands: the C type of a JavaScript value is the one that its literal would have.
import * as scalars from '../declare/scalars.js';
import { mismatch } from '../errors.js';
import { narrowed } from '../host/words.js';
import { borrow } from '../memory/allocate.js';
import { NULL, placeOf } from '../memory/place.js';
import { newText } from '../memory/text.js';
import { isIndexed } from '../shared.js';
import { CHAR, DOUBLE, INT, VOID } from '../types/basic.js';
import { arrayType, type CType, isType, typeOf } from '../types/c-type.js';
import { holdsElements, isBytes } from '../types/typed-arrays.js';
import { type AnyType, asParameter, type Bytes } from '../typings.js';
import { recordCodec } from '../values/record.js';
import { isStandIn } from '../values/stand-in.js';
import { acceptTarget } from '../values/targets.js';
import { LONG, ULONG } from './arithmetic.js';
import { factsOf, PLAIN } from './facts.js';
import { NULL_POINTER, Operand } from './operand.js';
import type { Castable } from './typings.js';

export type Term = Operand | Castable | AnyType;

const [AS_INT, AS_LONG, AS_ULONG, AS_DOUBLE] = [INT, LONG, ULONG, DOUBLE].map(factsOf);

function wideOperand(value: bigint): Operand {
  const isSigned = BigInt.asIntN(64, value) === value;
  if (!isSigned && BigInt.asUintN(64, value) !== value) throw new RangeError(`${value} is too large for any C integer`);
  return new Operand(isSigned ? AS_LONG : AS_ULONG, narrowed(value), undefined, value);
}

function bytesOperand(bytes: Bytes): Operand {
  const { c_byte, c_ubyte, c_short, c_ushort, c_int, c_uint, c_int64, c_uint64, c_float, c_double } = scalars;
  const byte = bytes instanceof Int8Array ? c_byte : c_ubyte;
  const candidates: AnyType[] = [byte, c_short, c_ushort, c_int, c_uint, c_int64, c_uint64, c_float, c_double];
  const declared = candidates.find((type) => holdsElements(bytes, typeOf(type)));
  if (!declared) throw mismatch('a buffer of a C type', bytes);
  const element = typeOf(declared);
  const type = arrayType(element, bytes.byteLength / element.size);
  return new Operand(factsOf(type), borrow(bytes, type), PLAIN, bytes);
}

export function typedOperand(value: unknown, type: CType): Operand {
  const facts = factsOf(type);
  if (facts.pointer) return new Operand(facts, acceptTarget(facts.pointer, value));
  if (!facts.number && type.kind === 'record') return new Operand(facts, recordCodec(type).accept(value));
  return new Operand(facts, typeof value === 'bigint' && facts.kind === 'integer' ? narrowed(value) : Number(value));
}

/** A value as an operand: of the given type, or of the type that it would have as a literal. */
export function operand(value: Term, type?: AnyType): Operand {
  if (!isIndexed(value) && value instanceof Operand) return value;
  return type ? typedOperand(value, typeOf(type)) : operandOf(value);
}

/** `where` names the parameter that it was given for. */
export function operandOf(value: unknown, where?: string): Operand {
  if (typeof value !== 'number') return otherOperand(value, where);
  const isWhole = Number.isSafeInteger(value) && !Object.is(value, -0);
  return new Operand(!isWhole ? AS_DOUBLE : (value | 0) === value ? AS_INT : AS_LONG, value, undefined, value);
}

/** Numbers of one kind get one type from `operandOf`. NaN for any other value. */
export function kindOfNumber(value: unknown): number {
  if (typeof value === 'number')
    return !Number.isSafeInteger(value) || Object.is(value, -0) ? 0 : (value | 0) === value ? 1 : 2;
  if (typeof value !== 'bigint') return NaN;
  return BigInt.asIntN(64, value) === value ? 3 : BigInt.asUintN(64, value) === value ? 4 : NaN;
}

function otherOperand(value: unknown, where: string | undefined): Operand {
  if (typeof value === 'bigint') return wideOperand(value);
  if (typeof value === 'boolean') return new Operand(AS_INT, Number(value), undefined, value);
  if (value === null) return new Operand(NULL_POINTER, NULL, undefined, value);
  if (typeof value === 'string') {
    const text = arrayType(CHAR, Buffer.byteLength(value) + 1);
    return new Operand(factsOf(text), newText(value, text.element, 1), PLAIN, value);
  }
  // In generated code a type also stands for a value that is not evaluated.
  if (isType(value)) return new Operand(factsOf(typeOf(value)), undefined, undefined, where && value);
  const place = placeOf(value);
  if (place?.isPointer) return new Operand(factsOf(place.type).pointerTo(place.isConst), place, undefined, value);
  if (place) return new Operand(factsOf(place.type), place, PLAIN, value);
  if (value instanceof Operand) return value;
  if (isBytes(value)) return bytesOperand(value);
  if (isStandIn(value)) return operandOf(value[asParameter], where);
  if (typeof value === 'function') return new Operand(factsOf(VOID), undefined, undefined, value, where);
  throw mismatch('a number, a pointer or another C value', value);
}

/** The value of `?:`, converted to the type that its two branches have in common. */
export function balanced(chosen: Term, first: Term, second: Term): Operand {
  return operand(chosen).convertedTo(operand(first).commonType(operand(second)));
}
