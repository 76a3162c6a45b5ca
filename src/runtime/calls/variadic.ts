// The arguments after `...`: their types come from the format string where there is one, else from their values. Each
// list of types makes a variant of the function, which is then called like any other.
import { mismatch } from '../errors.js';
import { loadPointer } from '../memory/keep.js';
import { checkRange, type Place, placeOf } from '../memory/place.js';
import { readText } from '../memory/text.js';
import { cached } from '../shared.js';
import { DOUBLE, INT, LONG_LONG, VOID_POINTER } from '../types/basic.js';
import { type CType, type FunctionType, PointerType } from '../types/c-type.js';
import type { Parameter } from '../types/prototype.js';
import type { Vararg } from '../typings.js';
import { read } from '../values/codec.js';
import { pointerHandle, newPointer } from '../values/pointer.js';
import { resolved } from '../values/stand-in.js';
import { acceptTarget } from '../values/targets.js';
import { argumentError, countError } from './arguments.js';
import { type FormatArguments, formatReader, type Wanted } from './formats.js';

type Extra = Omit<Parameter, 'name'>;

/** A variable that can be called is a cell and a function too. */
const isObject = (value: unknown): boolean => typeof value === 'object' || typeof value === 'function';

/** The place of a cell that holds a scalar. */
function cellPlace(value: unknown): Place | undefined {
  const place = placeOf(value);
  return place && !place.isPointer && place.type.kind !== 'array' && place.type.kind !== 'record' ? place : undefined;
}

/** What a cell holds, with a string left as the pointer that it is. Any other value is itself. */
function contentsOf(value: unknown): unknown {
  const cell = cellPlace(value);
  if (cell?.type.kind !== 'pointer') return cell ? read(cell) : value;
  const target = loadPointer(cell, 0, cell.type.target, cell.type.toConst);
  return target.word === 0 ? null : pointerHandle(target);
}

const [AS_INT, AS_LONG_LONG, AS_DOUBLE, AS_POINTER] = [INT, LONG_LONG, DOUBLE, VOID_POINTER].map((type): Extra => ({
  type,
}));
const ofObjects = new WeakMap<CType, Extra>();

/** A cell or an instance passes its value, as its own type after C's default promotions. */
function promoted(type: CType): CType {
  if (type.kind === 'integer' && type.size < 4) return INT;
  return type.kind === 'float' && type.format === 'binary32' ? DOUBLE : type.kind === 'pointer' ? VOID_POINTER : type;
}

function byValue(value: unknown): Extra {
  if (typeof value === 'number') {
    if (!Number.isSafeInteger(value) || Object.is(value, -0)) return AS_DOUBLE;
    return value >= -(2 ** 31) && value < 2 ** 32 ? AS_INT : AS_LONG_LONG;
  }
  if (!isObject(value))
    return typeof value === 'boolean' ? AS_INT : typeof value === 'bigint' ? AS_LONG_LONG : AS_POINTER;
  const place = placeOf(value);
  if (place === undefined || place.isPointer || place.type.kind === 'array') return AS_POINTER;
  return cached(ofObjects, place.type, () => ({ type: promoted(place.type), adapter: contentsOf }));
}

/** A conversion says how to read an integer, not which sign its variable has: `%x` into an `int` is everyday C. */
function withSignOf(type: PointerType, value: unknown): PointerType {
  const given = placeOf(value)?.type;
  const isAlike = given?.kind === 'integer' && type.target.kind === 'integer' && given.size === type.target.size;
  return isAlike ? new PointerType(given, false) : type;
}

function writable(type: PointerType, room: number, value: unknown): object {
  if (typeof value === 'string') throw mismatch(`${type.spelling} to write to`, value);
  const place = acceptTarget(withSignOf(type, value), value);
  place.checkWritable();
  checkRange(place.block, place.address, room);
  if (!place.isPointer && (place.extent ?? room) < room)
    throw new RangeError(`it needs ${room} bytes, and has ${place.extent}`);
  return newPointer(place.as(type.target));
}

const ofConversions = new WeakMap<Wanted, readonly [plain: Extra, forObjects: Extra]>();

/** The second is for an argument that is an object, which may be a cell. */
function byConversion({ type, room, conversion }: Wanted): readonly [Extra, Extra] {
  if (type.kind === 'pointer' && room !== undefined && !type.toConst) {
    const target = { type, conversion, adapter: (value: unknown) => writable(type, room, value) };
    return [target, target];
  }
  const adapter = (value: unknown): unknown => {
    const kind = cellPlace(value)?.type.kind;
    if (type.kind === 'pointer' && kind !== 'pointer') return value;
    if (kind && kind !== type.kind) throw mismatch(type.spelling, value);
    return contentsOf(value);
  };
  const plain = { type, conversion, nonnull: room !== undefined };
  return [plain, { ...plain, adapter }];
}

/** The variants that begin with the same extra arguments. */
interface Branch<T> {
  readonly extras: readonly Extra[];
  readonly next: Map<Extra, Branch<T>>;
  variant?: T;
}

const MOST_VARIANTS = 1024;

/** As the last argument, it says that the format may leave some of the others unused. C allows that, and its own code may rely on it. @forGeneratedCode */
export const someUnused: Vararg = new ArrayBuffer(0);

/** Gives the variant for a call's arguments, among which it replaces each stand-in by its value. */
export function variantChooser<T>(
  type: FunctionType,
  make: (params: readonly Parameter[]) => T,
): (values: unknown[]) => T {
  const { params, format } = type.prototype;
  const formatType = format && params[format.index].type;
  const unit = formatType?.kind === 'pointer' && formatType.target.kind === 'integer' ? formatType.target.size : 0;
  const readFormat = format && formatReader(format.style, unit > 1);
  const root: Branch<T> = { extras: [], next: new Map() };
  let count = 0;

  function formatOf(values: unknown[]): FormatArguments | undefined {
    if (!readFormat || formatType?.kind !== 'pointer' || unit === 0) return undefined;
    const param = params[format.index];
    try {
      const given = param.adapter ? param.adapter(values[format.index]) : values[format.index];
      const place = typeof given === 'string' ? undefined : acceptTarget(formatType, given);
      if (place?.word === 0) return undefined;
      return readFormat(place ? readText(place, unit) : String(given));
    } catch (error) {
      throw argumentError(type, param, error);
    }
  }

  return (values) => {
    const mayHaveMore = values[values.length - 1] === someUnused;
    if (mayHaveMore) values.pop();
    const given = values.length - params.length;
    if (given < 0) throw countError(type, params, values.length);
    const known = formatOf(values);
    const wanted = known?.wanted.length ?? 0;
    if (given < wanted || (known?.isComplete && given > wanted && !mayHaveMore)) {
      throw new TypeError(
        `${type.title}: the format takes ${wanted} ${wanted === 1 ? 'argument' : 'arguments'}, got ${given}`,
      );
    }
    let branch = root;
    for (let i = 0; i < given; i++) {
      let value = values[params.length + i];
      if (isObject(value)) value = values[params.length + i] = resolved(value);
      const conversion = known?.wanted[i];
      const extra = conversion
        ? cached(ofConversions, conversion, () => byConversion(conversion))[Number(isObject(value))]
        : byValue(value);
      const { extras, next } = branch;
      branch = next.get(extra) ?? cached(next, extra, () => ({ extras: [...extras, extra], next: new Map() }));
    }
    if (branch.variant !== undefined) return branch.variant;
    if (++count % MOST_VARIANTS === 0) root.next.clear();
    return (branch.variant = make([
      ...params,
      ...branch.extras.map((extra, i) => ({ ...extra, name: `#${params.length + i + 1}` })),
    ]));
  };
}
