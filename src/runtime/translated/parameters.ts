// How a translated routine takes its arguments. A C type checks as it would for a C function; the kinds of
// parameter here are those that only a macro can have.
import { checkNonnull, valueAcceptor } from '../calls/arguments.js';
import { copyOf } from '../calls/lowering.js';
import { integerOf } from '../declare/derived.js';
import { c_int } from '../declare/scalars.js';
import { mismatch } from '../errors.js';
import { toBigInt, type Word } from '../host/words.js';
import { noteView } from '../memory/keep.js';
import { NULL_RECORD, objectPlace, type Place, placeOf } from '../memory/place.js';
import { newText } from '../memory/text.js';
import { CHAR, VOID } from '../types/basic.js';
import {
  type ArrayType,
  type CType,
  type IntegerType,
  isCharacter,
  isType,
  PointerType,
  type Qualified,
  qualifiedOf,
  typeOf,
} from '../types/c-type.js';
import { decay } from '../types/prototype.js';
import { isBytes } from '../types/typed-arrays.js';
import type { Addressed, AnyType } from '../typings.js';
import { addressof } from '../values/addresses.js';
import { handleFor } from '../values/cell.js';
import { read } from '../values/codec.js';
import { create } from '../values/create.js';
import { integerAcceptor, wrapInteger } from '../values/numbers.js';
import { pointerLifter, wrapperOf } from '../values/pointer.js';
import { acceptTarget, tooShort } from '../values/targets.js';
import { withQuickBuffers } from './buffers.js';
import { factsOf, PLAIN } from './facts.js';
import { lending } from './loans.js';
import { int32 } from './numbers.js';
import { Operand, type Path } from './operand.js';
import { kindOfNumber, operandOf, typedOperand } from './operands.js';

/** Checks an argument, and gives what the body works with. */
type Convert = (value: unknown) => unknown;

export interface Site {
  readonly routine: string;
  readonly name: string;
  readonly isNonnull: boolean;
  /** Whether a record is passed by value, as it is to an inline function. */
  readonly copies: boolean;
}

export interface ParameterKind {
  converter(site: Site): Convert;
  /** Where the body takes a pointer: to what. */
  readonly target?: CType;
  /** Where it takes an integer: of what type. */
  readonly integer?: IntegerType;
  /** Where what it gives has one C type: which. */
  readonly declared?: AnyType;
  /** Where it gives an object that the macro may change: of what type. */
  readonly object?: CType;
  /** Of `asOperand`: the parameter as a body with plain values takes it. */
  readonly plain?: MacroParameter;
  /** Of `oneOf`. */
  readonly choices?: readonly MacroParameter[];
}

export type MacroParameter = AnyType | ParameterKind;

const kind = (convert: (value: unknown, where: string) => unknown): ParameterKind => ({
  converter({ routine }) {
    const where = `an argument of ${routine}`;
    return (value) => convert(value, where);
  },
});

export const choicesOf = (param: MacroParameter): readonly MacroParameter[] =>
  isType(param) ? [param] : (param.choices ?? []);

/** For one that `asOperand` made: the parameter as a body with plain values takes it. */
export const typedForm = (param: MacroParameter): MacroParameter | undefined =>
  isType(param) ? undefined : param.plain;

/** What a parameter points to, if a handle of that very type needs no other check. */
export function targetOf(param: MacroParameter): CType | undefined {
  if (!isType(param)) return param.target;
  const { type, adapter } = qualifiedOf(param);
  return type.kind === 'pointer' && !adapter ? type.target : undefined;
}

/** Whether a pointer needs no further check to be given to a body. */
export const isReady = ({ word, block }: Place): boolean =>
  word !== 0 &&
  block.ended === undefined &&
  (block.source === undefined || (block !== NULL_RECORD && !block.isDetached));

/** C's conversion to an integer type of up to 64 bits. */
function wrapping({ size, signed }: IntegerType): (word: Word) => Word {
  const spare = 32 - 8 * size;
  if (size <= 4) return signed ? (word) => (int32(word) << spare) >> spare : (word) => (int32(word) << spare) >>> spare;
  return signed ? (word) => BigInt.asIntN(64, toBigInt(word)) : (word) => BigInt.asUintN(64, toBigInt(word));
}

function integerConverter(type: IntegerType): Convert {
  const [accept, wrap] = [integerAcceptor(type), wrapping(type)];
  if (type.traits.reads === 'boolean') return (value) => accept(value) !== 0;
  return type.size > 8 ? (value) => wrapInteger(type, BigInt(accept(value))) : (value) => wrap(accept(value));
}

const pointerKind: typeof kind = (convert) => ({
  converter: (site) => withQuickBuffers(kind(convert).converter(site)),
});

/** A record is the argument itself, so that what a macro does to it shows. */
function typeConverter(qualified: Qualified, { routine, name, isNonnull: nonnull, copies }: Site): Convert {
  const { adapter } = qualified;
  const type = copies ? decay(qualified) : qualified.type;
  const param = { name, type, adapter, nonnull };
  switch (type.kind) {
    case 'pointer': {
      const [{ target }, wrap] = [type, wrapperOf(type.target)];
      const convert: Convert = (value) => {
        const place = acceptTarget(type, adapter ? adapter(value) : value);
        checkNonnull(param, place);
        noteView(place, target);
        // What the body returns or writes through must stay as const as the argument was.
        return place.word === 0 ? null : wrap(place.as(target, place.isConst || type.toConst));
      };
      if (target.kind === 'function') return lending(target, `parameter ${name} of ${routine}`, convert);
      if (adapter) return convert;
      const other = withQuickBuffers(convert);
      if (!isCharacter(target)) return other;
      const { size } = target;
      return (value) =>
        typeof value === 'string' ? wrap(newText(value, target, size).as(target, type.toConst)) : other(value);
    }
    case 'record': {
      const accept = valueAcceptor(param);
      return (value) => read(copies ? copyOf(accept(value) as Place, type) : (accept(value) as Place));
    }
    case 'integer':
      return integerConverter(type);
    default: {
      const convert: Convert = (value) => read(create({ type, isConst: false }, value ?? null));
      if (type.kind !== 'float' || type.size !== (type.format === 'binary32' ? 4 : 8)) return convert;
      return (value) => (typeof value !== 'number' ? convert(value) : type.size === 4 ? Math.fround(value) : value);
    }
  }
}

/** An inline function's parameter that is declared as an array needs all of it, as a C function's does. */
function wholeConverter(array: ArrayType, convert: Convert): Convert {
  return (value) => {
    const given = convert(typeof value === 'string' ? value.padEnd((array.length ?? 0) - 1, '\0') : value);
    const room = placeOf(given)?.room ?? Infinity;
    if (room !== 0 && room < array.size) throw tooShort(array, room);
    return given;
  };
}

export function converterOf(param: MacroParameter, site: Site): Convert {
  if (!isType(param)) return param.converter(site);
  const [type, convert] = [typeOf(param), typeConverter(qualifiedOf(param), site)];
  return site.copies && type.kind === 'array' && type.length !== null ? wholeConverter(type, convert) : convert;
}

/** Takes its C type from the argument. A cell is its value, with its own type. */
export const anyValue: ParameterKind = kind(operandOf);

function pointerOperand(value: unknown, where: string): Operand {
  const given = operandOf(value, where);
  return given.isObject && given.facts.kind !== 'array' ? given.address() : given;
}

/** The same, for a parameter that the macro follows or casts to a pointer: a cell or an instance is its address. */
export const anyPointer: ParameterKind = pointerKind(pointerOperand);

function castToInteger(declared: AnyType, integer: IntegerType): ParameterKind {
  const [{ size }, wrap] = [integer, wrapping(integer)];
  const cast = kind((value, where) => {
    if (size <= 8 && kindOfNumber(value) > 0) return wrap(value as Word);
    const isPointer = size <= 8 && typeof value === 'object' && placeOf(value)?.isPointer;
    return isPointer ? wrap(addressof(value as Addressed)) : operandOf(value, where).to(declared);
  });
  return { ...cast, integer, declared };
}

/** A parameter that the macro does nothing with but cast to this pointer or integer type. The body gets it cast. */
export function castTo(declared: AnyType): ParameterKind {
  const type = typeOf(declared);
  if (type.kind !== 'pointer') return castToInteger(declared, integerOf(declared));
  const cast = pointerKind((value, where) =>
    typeof value === 'string'
      ? pointerLifter(type)(newText(value, CHAR, 1).as(type.target, type.toConst))
      : pointerOperand(value, where).to(declared),
  );
  return { ...cast, target: type.target, declared };
}

/** A parameter of any type that the macro assigns to, or takes the address of. */
export const anyObject: ParameterKind = kind((value) => {
  if (isBytes(value) || placeOf(value)?.isPointer === false) return operandOf(value);
  throw mismatch('a cell, an instance or an array', value, 'the macro changes this argument or takes its address');
});

export const anyType: ParameterKind = {
  converter({ routine }) {
    let latest: Operand | undefined;
    return (value) => {
      if (latest && latest.given === value) return latest;
      if (!isType(value)) throw mismatch('a C type', value);
      return (latest = operandOf(value, routine));
    };
  },
};

const MEMBER_PATH = /^[^.[\]]+(\.[^.[\]]+|\[\d+\])*$/;

/** The name of a member, or a path to one. The body is given its steps. */
export const anyMember: ParameterKind = {
  converter() {
    let latest: { path: unknown; steps: Path } | undefined;
    return (path) => {
      if (latest && latest.path === path) return latest.steps;
      const plain = typeof path === 'string' ? path.replaceAll('->', '[0].') : '';
      if (!MEMBER_PATH.test(plain)) throw mismatch("a member's name, as a string", path);
      const steps = plain.split(/[.[]/).map((step) => (step.endsWith(']') ? parseInt(step) : step));
      return (latest = { path, steps: steps.length === 1 ? plain : steps }).steps;
    };
  },
};

/** An integer of any type, of which the macro looks at the low 32 bits. */
export const anyInteger: ParameterKind = {
  declared: c_int,
  ...kind((value) => {
    if (typeof value === 'number' && (value | 0) === value) return value | 0;
    const given = operandOf(value);
    if (given.type.kind !== 'integer') throw mismatch('a whole number', value);
    return Number(BigInt.asIntN(32, given.integer));
  }),
};

/** An object of this type, which the macro may change: a cell, or a pointer to one. */
export function reference(declared: AnyType): ParameterKind {
  const type = typeOf(declared);
  const pointer = new PointerType(type, false);
  const cell = kind((value) => {
    if (!placeOf(value) && !isBytes(value))
      throw mismatch(`a cell of ${type.spelling}`, value, 'the macro changes this argument or takes its address');
    const { block, address, isConst } = acceptTarget(pointer, value);
    return handleFor(objectPlace(type, block, address, type.size, isConst));
  });
  return { ...cell, object: type };
}

/** The first of these that takes the argument. The body then works with that one's layout. */
export function oneOf(...choices: readonly MacroParameter[]): ParameterKind {
  return {
    choices,
    converter(site) {
      const converters = choices.map((choice) => converterOf(choice, site));
      const types = choices.map((choice) => isType(choice) && typeOf(choice));
      const records = choices.map((choice, index) =>
        isType(choice) ? (targetOf(choice) ?? types[index]) : choice.object,
      );
      return (value) => {
        const known = records.indexOf(placeOf(value)?.type ?? VOID);
        if (known >= 0 && (types[known] !== records[known] || !placeOf(value)?.isPointer))
          return converters[known](value);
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
  const choices = choicesOf(param);
  const declared = isType(param) ? param : param.declared;
  const first = declared ?? choices[0];
  return {
    declared,
    plain: param,
    converter(site) {
      const convert = converterOf(param, site);
      const nullType = isType(first) && typeOf(first).kind === 'pointer' ? typeOf(first) : undefined;
      const targets = choices.map(targetOf);
      const addsConst = declared !== undefined && nullType?.kind === 'pointer' && nullType.toConst;
      return (value) => {
        const place = placeOf(value);
        if (place && isReady(place) && targets.includes(place.type) && (place.isConst || !addsConst))
          return new Operand(factsOf(place.type).pointerTo(place.isConst), place);
        const given = convert(value);
        if (declared && factsOf(typeOf(declared)).number) return typedOperand(given, typeOf(declared));
        // The body may ask what type its members would have.
        if (given === null && nullType) return typedOperand(null, place?.isPointer ? operandOf(value).type : nullType);
        const { facts, datum, isObject } = operandOf(given);
        return new Operand(facts, datum, isObject ? PLAIN : undefined);
      };
    },
  };
}
