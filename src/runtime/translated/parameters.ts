// How a translated routine takes its arguments. A C type checks as it would for a C function; the kinds of
// parameter here are those that only a macro can have.
import { acceptorOf } from '../calls/parameters.js';
import { mismatch } from '../errors.js';
import { isBytes } from '../memory/block.js';
import { objectPlace, type Place, placeOf } from '../memory/place.js';
import type { Qualified } from '../types/c-type.js';
import { decay } from '../types/function.js';
import { isScript, PointerType } from '../types/pointer.js';
import { create, handleFor, isType, qualifiedOf } from '../types/type.js';
import type { AnyType } from '../typings.js';
import { read } from '../values/access.js';
import { converted } from './arithmetic.js';
import { lend } from './frame.js';
import { operand, type Term } from './operands.js';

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
  const accept = acceptorOf({ name, type, adapter, nonnull, isOut: false });
  switch (type.kind) {
    case 'pointer':
      return (value) => {
        const { target } = type;
        const place =
          target.kind === 'function' && isScript(value)
            ? lend(target, value, `parameter ${name}`)
            : (accept(value) as Place);
        // What the body returns or writes through must stay as const as the argument was.
        const seen = place.isConst && !type.toConst ? new PointerType(target, true) : type;
        return place.word === 0 ? null : seen.handle(place.word, place.block);
      };
    case 'record':
      return (value) => {
        const instance = read(accept(value) as Place);
        return copies ? read(create({ type, isConst: false }, instance)) : instance;
      };
    case 'integer':
      return (value) => {
        const whole = type.accept(value);
        if (type.size === 4 && type.traits.reads === 'number')
          return type.signed ? Number(whole) | 0 : Number(whole) >>> 0;
        return type.size > 4 ? converted(whole, type) : type.wrap(BigInt(whole));
      };
    default:
      return (value) => read(create({ type, isConst: false }, value ?? null));
  }
}

export function converterOf(param: MacroParameter, name: string, isNonnull: boolean, copies = false): Convert {
  return isType(param) ? typeConverter(qualifiedOf(param), name, isNonnull, copies) : param.converter(name, isNonnull);
}

/** Takes its C type from the argument. A cell is its value, with its own type. */
export const anyValue: ParameterKind = kind((value) => operand(value as Term));

/** The same, for a parameter that the macro follows or casts to a pointer: a cell or an instance is its address. */
export const anyPointer: ParameterKind = kind((value) => {
  const place = placeOf(value);
  const given = operand(value as Term);
  return place && !place.isPointer && place.type.kind !== 'array' ? given.address() : given;
});

/** A parameter of any type that the macro assigns to, or takes the address of. */
export const anyObject: ParameterKind = kind((value) => {
  if (isBytes(value) || placeOf(value)?.isPointer === false) return operand(value as Term);
  throw mismatch('a cell, an instance or an array', value, 'the macro changes this argument or takes its address');
});

export const anyType: ParameterKind = kind((value) => {
  if (isType(value)) return operand(value);
  throw mismatch('a C type', value);
});

/** An integer of any type, of which the macro looks at the low 32 bits. */
export const anyInteger: ParameterKind = kind((value) => {
  if (typeof value === 'number' && (value | 0) === value) return value | 0;
  const given = operand(value as Term);
  if (given.type.kind !== 'integer') throw mismatch('a whole number', value);
  return Number(BigInt.asIntN(32, given.integer));
});

/** An object of this type, which the macro may change: a cell, or a pointer to one. */
export function reference(declared: AnyType): ParameterKind {
  return kind((value) => {
    const { type } = qualifiedOf(declared);
    if (!placeOf(value) && !isBytes(value))
      throw mismatch(`a cell of ${type.spelling}`, value, 'the macro changes this argument or takes its address');
    const { block, address, isConst } = new PointerType(type, false).accept(value);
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
      return (value) => operand(convert(value) as Term);
    },
  };
}
