// The types of the arguments after `...`: from the format string where there is one, else from the values.
import { mismatch, within } from '../errors.js';
import { checkRange, type Place, placeOf } from '../memory/place.js';
import { readText } from '../memory/text.js';
import type { CType } from '../types/c-type.js';
import type { FunctionType } from '../types/function.js';
import { NULL, PointerType } from '../types/pointer.js';
import { c_double, c_int, c_longlong, c_void_p } from '../types/scalars.js';
import { qualifiedOf } from '../types/type.js';
import { type AnyType, asParameter } from '../typings.js';
import { isStandIn } from '../values/stand-in.js';
import { formatArguments, type FormatArguments, type Wanted } from './formats.js';
import { acceptArgument, type Argument } from './lowering.js';
import { argumentError } from './parameters.js';

export interface Extra {
  readonly type: CType;
  readonly argument: Argument;
}

function passAs(declared: AnyType, value: unknown): Extra {
  const { type } = qualifiedOf(declared);
  return { type, argument: acceptArgument(type, value) };
}

/** The place of a cell that holds a scalar. */
function cellPlace(value: unknown): Place | undefined {
  const place = placeOf(value);
  return place && !place.isPointer && place.type.kind !== 'array' && place.type.kind !== 'record' ? place : undefined;
}

/** What a cell holds, with a string left as the pointer that it is. */
function contentsOf(cell: Place): unknown {
  const { type } = cell;
  if (type.kind !== 'pointer') return type.load(cell, 0);
  const [word, block] = type.peek(cell, 0);
  return word === 0 ? null : type.handle(word, block);
}

/** A cell passes its value, as its own type after C's default promotions. */
function byCell(cell: Place): Extra {
  const { type } = cell;
  const value = contentsOf(cell);
  if (type.kind === 'integer' && type.size < 4) return passAs(c_int, value);
  if (type.kind === 'float' && type.format === 'binary32') return passAs(c_double, value);
  return { type, argument: acceptArgument(type, value) };
}

function byValue(value: unknown): Extra {
  if (typeof value === 'boolean') return passAs(c_int, value);
  if (typeof value === 'bigint') return passAs(c_longlong, value);
  if (typeof value === 'number') {
    if (!Number.isSafeInteger(value) || Object.is(value, -0)) return passAs(c_double, value);
    return passAs(value >= -(2 ** 31) && value < 2 ** 32 ? c_int : c_longlong, value);
  }
  const cell = cellPlace(value);
  if (cell) return byCell(cell);
  const place = placeOf(value);
  if (place?.type.kind === 'record' && !place.isPointer)
    return { type: place.type, argument: place.type.accept(value) };
  return passAs(c_void_p, value);
}

/** A conversion says how to read an integer, not which sign its variable has: `%x` into an `int` is everyday C. */
function withSignOf(type: PointerType, value: unknown): PointerType {
  const given = placeOf(value)?.type;
  const isAlike = given?.kind === 'integer' && type.target.kind === 'integer' && given.size === type.target.size;
  return isAlike ? new PointerType(given, false) : type;
}

function byConversion({ type, room }: Wanted, value: unknown): Extra {
  const cell = cellPlace(value);
  if (type.kind === 'pointer' && room !== undefined && !type.toConst) {
    if (typeof value === 'string') throw mismatch(`${type.spelling} to write to`, value);
    const place = withSignOf(type, value).accept(value);
    place.checkWritable();
    checkRange(place.block, place.address, room);
    if (!place.isPointer && place.extent < room)
      throw new RangeError(`it needs ${room} bytes, and has ${place.extent}`);
    return { type, argument: place };
  }
  const isAddress = type.kind === 'pointer' && cell?.type.kind !== 'pointer';
  if (cell && !isAddress && cell.type.kind !== type.kind) throw mismatch(type.spelling, value);
  const argument = acceptArgument(type, cell && !isAddress ? contentsOf(cell) : value);
  if (argument === NULL && room !== undefined) throw mismatch(type.spelling, value);
  return { type, argument };
}

function formatOf(
  { prototype: { format, params } }: FunctionType,
  fixed: readonly Argument[],
): FormatArguments | undefined {
  const type = format && params[format.index].type;
  if (!format || type?.kind !== 'pointer' || type.target.kind !== 'integer') return undefined;
  const { block, address } = fixed[format.index] as Place;
  const { size } = type.target;
  return address === 0 ? undefined : formatArguments(format.style, readText(block, address, size), size > 1);
}

export function extraArguments(type: FunctionType, fixed: readonly Argument[], values: readonly unknown[]): Extra[] {
  const extra = values.slice(fixed.length);
  const { wanted = [], isComplete = false } = formatOf(type, fixed) ?? {};
  if (extra.length < wanted.length || (isComplete && extra.length > wanted.length)) {
    const noun = wanted.length === 1 ? 'argument' : 'arguments';
    throw new TypeError(`${type.title}: the format takes ${wanted.length} ${noun}, got ${extra.length}`);
  }
  return extra.map((given, i) => {
    const value = isStandIn(given) ? given[asParameter] : given;
    const conversion = wanted[i];
    try {
      return conversion ? byConversion(conversion, value) : byValue(value);
    } catch (error) {
      throw argumentError(type, fixed.length + i, conversion ? within(conversion.conversion, error) : error);
    }
  });
}
