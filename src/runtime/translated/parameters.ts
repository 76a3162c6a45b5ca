// How a translated routine takes its arguments. A C type checks as it would for a C function; the kinds of
// parameter here are those that only a macro can have.
import { checkNonnull, valueAcceptor } from '../calls/arguments.js';
import { mismatch } from '../errors.js';
import { objectPlace, type Place, placeOf } from '../memory/place.js';
import { isType, PointerType, type Qualified, qualifiedOf, typeOf } from '../types/c-type.js';
import { decay } from '../types/prototype.js';
import { isBytes } from '../types/typed-arrays.js';
import type { AnyType } from '../typings.js';
import { handleFor } from '../values/cell.js';
import { read } from '../values/codec.js';
import { create } from '../values/create.js';
import { integerAcceptor, wrapInteger } from '../values/numbers.js';
import { pointerHandle } from '../values/pointer.js';
import { isScript } from '../values/stand-in.js';
import { acceptTarget } from '../values/targets.js';
import { converted } from './arithmetic.js';
import { lend } from './frame.js';
import { operandOf } from './operands.js';

/** Checks an argument, and gives what the body works with. */
export type Convert = (value: unknown) => unknown;

export interface ParameterKind {
  converter(name: string, isNonnull: boolean): Convert;
}

export type MacroParameter = AnyType | ParameterKind;

const kind = (convert: Convert): ParameterKind => ({ converter: () => convert });

/** A record is the argument itself, so that what a macro does to it shows; an inline function gets a copy. */
function typeConverter(qualified: Qualified, name: string, nonnull: boolean, copies: boolean): Convert {
  const { adapter } = qualified;
  const type = copies ? decay(qualified) : qualified.type;
  const param = { name, type, adapter, nonnull };
  switch (type.kind) {
    case 'pointer':
      return (value) => {
        const { target } = type;
        const isLent = target.kind === 'function' && isScript(value);
        const place = isLent
          ? lend(target, value, `parameter ${name}`)
          : acceptTarget(type, adapter ? adapter(value) : value);
        checkNonnull(param, place);
        // What the body returns or writes through must stay as const as the argument was.
        return place.word === 0 ? null : pointerHandle(place.as(target, place.isConst || type.toConst));
      };
    case 'record': {
      const accept = valueAcceptor(param);
      return (value) => {
        const instance = read(accept(value) as Place);
        return copies ? read(create({ type, isConst: false }, instance)) : instance;
      };
    }
    case 'integer': {
      const accept = integerAcceptor(type);
      return (value) => {
        const whole = accept(value);
        if (type.size === 4 && type.traits.reads === 'number')
          return type.signed ? Number(whole) | 0 : Number(whole) >>> 0;
        return type.size > 4 ? converted(whole, type) : wrapInteger(type, BigInt(whole));
      };
    }
    default:
      return (value) => read(create({ type, isConst: false }, value ?? null));
  }
}

export function converterOf(param: MacroParameter, name: string, isNonnull: boolean, copies = false): Convert {
  return isType(param) ? typeConverter(qualifiedOf(param), name, isNonnull, copies) : param.converter(name, isNonnull);
}

/** Takes its C type from the argument. A cell is its value, with its own type. */
export const anyValue: ParameterKind = kind((value) => operandOf(value));

/** The same, for a parameter that the macro follows or casts to a pointer: a cell or an instance is its address. */
export const anyPointer: ParameterKind = kind((value) => {
  const place = placeOf(value);
  const given = operandOf(value);
  return place && !place.isPointer && place.type.kind !== 'array' ? given.address() : given;
});

/** A parameter of any type that the macro assigns to, or takes the address of. */
export const anyObject: ParameterKind = kind((value) => {
  if (isBytes(value) || placeOf(value)?.isPointer === false) return operandOf(value);
  throw mismatch('a cell, an instance or an array', value, 'the macro changes this argument or takes its address');
});

export const anyType: ParameterKind = kind((value) => {
  if (isType(value)) return operandOf(value);
  throw mismatch('a C type', value);
});

/** An integer of any type, of which the macro looks at the low 32 bits. */
export const anyInteger: ParameterKind = kind((value) => {
  if (typeof value === 'number' && (value | 0) === value) return value | 0;
  const given = operandOf(value);
  if (given.type.kind !== 'integer') throw mismatch('a whole number', value);
  return Number(BigInt.asIntN(32, given.integer));
});

/** An object of this type, which the macro may change: a cell, or a pointer to one. */
export function reference(declared: AnyType): ParameterKind {
  return kind((value) => {
    const type = typeOf(declared);
    if (!placeOf(value) && !isBytes(value))
      throw mismatch(`a cell of ${type.spelling}`, value, 'the macro changes this argument or takes its address');
    const { block, address, isConst } = acceptTarget(new PointerType(type, false), value);
    return handleFor(objectPlace(type, block, address, type.size, isConst));
  });
}

/** The first of these that takes the argument. The body then works with that one's layout. */
export function oneOf(...choices: readonly MacroParameter[]): ParameterKind {
  return {
    converter(name, isNonnull) {
      const converters = choices.map((choice) => converterOf(choice, name, isNonnull));
      return (value) => {
        if (placeOf(value)?.type.kind === 'void')
          throw mismatch(choices.join(' or '), value, 'cast() it, since their layouts may differ');
        for (const convert of converters) {
          try {
            return convert(value);
          } catch (error) {
            if (!(error instanceof TypeError)) throw error;
          }
        }
        throw mismatch(
          choices.every(isType) ? choices.join(' or ') : 'a cell of one of the types that the macro fits',
          value,
        );
      };
    },
  };
}

/** As `param`, for a body that works with operands. */
export function asOperand(param: MacroParameter): ParameterKind {
  return {
    converter(name, isNonnull) {
      const convert = converterOf(param, name, isNonnull);
      return (value) => operandOf(convert(value));
    },
  };
}
