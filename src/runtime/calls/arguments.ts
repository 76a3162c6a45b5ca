// Checking arguments: what a parameter adds to its type's own conversion.
import { isPlainObject, mismatch, within } from '../errors.js';
import { newPlace, partOf, Whole } from '../memory/allocate.js';
import { storePointer } from '../memory/keep.js';
import { NULL, NULL_RECORD, type Place, placeOf } from '../memory/place.js';
import { passingText, textIn } from '../memory/ring.js';
import { settleSoon, touched } from '../memory/settle.js';
import { hasNul, LENGTH_NAME, terminated } from '../memory/text.js';
import {
  type CType,
  type FunctionType,
  isCharacter,
  leastSize,
  type PointerType,
  type RecordType,
} from '../types/c-type.js';
import { isCompatible } from '../types/compatible.js';
import type { Parameter } from '../types/prototype.js';
import { isBytes } from '../types/typed-arrays.js';
import type { Bytes } from '../typings.js';
import { codecOf } from '../values/codec.js';
import { recordCodec } from '../values/record.js';
import { acceptTarget, placeOrBuffer, tooShort } from '../values/targets.js';
import { comesWithSize, madeWhole, UNNAMED } from './short-records.js';
import { type Accept, acceptorOf } from './lowering.js';
import { thread } from './thread.js';

/** A transparent union takes whatever one of its members takes. */
function acceptTransparent(union: RecordType, value: unknown, next?: Parameter, size?: unknown): Place {
  const given = placeOf(value);
  if (isPlainObject(value) || (given && !given.isPointer && isCompatible(union, given.type)))
    return recordCodec(union).accept(value);
  const place = newPlace(union);
  const { fields } = union.layout;
  for (const { type } of fields) {
    try {
      const isSized = type.kind === 'pointer' && given && comesWithSize(type.target, given, next, size);
      if (isSized) storePointer(place, 0, acceptTarget(type, value));
      else codecOf(type).store(place, 0, value);
      return place;
    } catch (error) {
      if (!(error instanceof TypeError)) throw error;
    }
  }
  throw mismatch(`one of ${fields.map(({ type }) => type.spelling).join(', ')}`, value);
}

/** Only a transparent union needs the argument after its own. */
export type AcceptValue = (value: unknown, after?: unknown) => ReturnType<Accept>;

/** For a parameter that is no pointer. */
export function valueAcceptor({ type, adapter }: Parameter, next?: Parameter): AcceptValue {
  const accept: AcceptValue =
    type.kind === 'record' && type.layout.transparent
      ? (value, after) => acceptTransparent(type, value, next, after)
      : acceptorOf(type);
  return adapter ? (value, after) => accept(adapter(value), after) : accept;
}

export function checkNonnull({ type, nonnull }: Parameter, place: Place): void {
  if (nonnull && (place.word === 0 || place.block === NULL.block)) {
    const given = place.word === 0 ? 'null' : `null plus ${place.word}`;
    throw new TypeError(`expected ${type.spelling}, got ${given}; the parameter is declared nonnull`);
  }
}

/** Text of up to this size is copied unless its length is given exactly, since copying it costs little. */
const SHORT_TEXT = 1024;

/** Whether a parameter looks like the length of the text before it. One that has no name must be as wide as `size_t`. */
function isLength(param: Parameter | undefined, pointer: PointerType): boolean {
  if (param?.type.kind !== 'integer' || param.conversion) return false;
  return UNNAMED.test(param.name) ? param.type.size === pointer.size : LENGTH_NAME.test(param.name);
}

/** One pointer parameter of one function. Its public fields let unrolled-arguments.ts skip `accept` for a value that it has passed before. */
export class PointerParameter {
  /** The bytes that must be there. */
  readonly size: number;
  /** The size of a character, if C will look for a NUL. */
  readonly unit: number;
  /** The size of a character, if a string can be passed as it is. */
  readonly textUnit: number;
  /** Whether the next parameter may give the length of the text. */
  readonly isCounted: boolean;
  /** The latest type that was found to match. */
  matched: CType | undefined;
  /** The latest buffer, with its length then and its place. */
  bytes: unknown = this;
  length = 0;
  place: Place | undefined;
  /** Its class, and how many others are to come before one takes its place. */
  Class: unknown = this;
  others = 1;

  constructor(
    readonly type: PointerType,
    readonly param: Parameter,
    private readonly index: number,
    private readonly next: Parameter | undefined,
    /** Whether it goes into a `va_list`, and not straight to a call. */
    private readonly isListed = false,
  ) {
    const { target, toConst } = type;
    this.unit = toConst && isCharacter(target) ? target.size : 0;
    this.size =
      this.unit > 0 ? 0 : leastSize(param.declared?.kind === 'array' ? param.declared : target) || leastSize(target);
    this.textUnit = target.kind === 'void' ? 1 : isCharacter(target) && this.size <= target.size ? target.size : 0;
    this.isCounted = this.unit > 0 && isLength(next, type);
  }

  forget(): void {
    this.bytes = this;
    this.place = undefined;
  }

  private remember(bytes: Bytes & { length?: number }, place: Place): void {
    if (this.place === undefined) touched.caches.push(this);
    settleSoon();
    this.bytes = bytes;
    if (bytes.length !== undefined) this.Class = bytes.constructor;
    this.length = bytes.length ?? bytes.byteLength;
    this.place = place;
  }

  /** Whether it is one end of a range: another argument points to where it ends, or it points to where another ends. */
  private isInRange(place: Place, values: readonly unknown[]): boolean {
    const endsAt = (start: Place, end: Place): boolean =>
      end.isPointer &&
      !start.block.isForeign &&
      end.address >= start.address &&
      end.address - start.address <= start.room;
    return values.some((value, i) => {
      const other = i === this.index ? undefined : placeOrBuffer(value, place.type);
      return (
        other !== undefined &&
        ((!isBytes(value) && endsAt(place, other)) || (!isBytes(values[this.index]) && endsAt(other, place)))
      );
    });
  }

  private countIn(values: readonly unknown[]): number {
    const next = values[this.index + 1];
    return typeof next === 'number' || typeof next === 'bigint' ? Number(next) : -1;
  }

  private withNul(place: Place, values: readonly unknown[]): Place {
    const room = place.room / this.unit;
    if (room < 0) throw tooShort(this.type.target, room);
    const count = this.isCounted ? this.countIn(values) : -1;
    if (room === Infinity || count === room || (count >= 0 && count < room && room > SHORT_TEXT)) return place;
    return hasNul(place, this.unit) || this.isInRange(place, values) ? place : terminated(place, this.unit);
  }

  /** What lies at the end of some memory is often passed with a count of zero, or as the end of a range. */
  private withRoom(place: Place, values: readonly unknown[]): Place {
    const { block, address } = place;
    const room = block.roomAt(address);
    if (room >= this.size || this.size === 0) return place;
    if (room === 0 && block.from === block.to) return newPlace(place.type, this.size, 16);
    if (room === 0 && (this.size === 1 || this.countIn(values) === 0 || this.isInRange(place, values))) return place;
    if (comesWithSize(this.type.target, place, this.next, values[this.index + 1])) return place;
    const whole = this.isListed ? undefined : madeWhole(this.type, place);
    if (whole) return whole;
    throw tooShort(
      this.size === leastSize(this.type.target) ? this.type.target : (this.param.declared ?? this.type),
      room,
    );
  }

  /** The argument at `address` with its own bounds, where it was held as the whole of a ring or of a buffer. */
  narrowed(value: unknown, held: Place, address: number): Place {
    const { region } = held.block;
    if (typeof value === 'string' && region?.isText && region.home === held.block)
      return textIn(region, address, value, this.type.target, this.textUnit);
    if (!region || !ArrayBuffer.isView(value) || held !== Whole.of(region.buffer)) return held;
    return partOf(region, address - region.base, value, this.type.target, false);
  }

  /** `values` are all the arguments. What is returned must be held before another argument is accepted. */
  accept(values: readonly unknown[]): Place {
    const { type, param } = this;
    const value = param.adapter ? param.adapter(values[this.index]) : values[this.index];
    if (typeof value === 'string' && this.textUnit > 0) return passingText(value, type.target, this.textUnit);
    const place = acceptTarget(
      type,
      typeof value === 'string' ? value.padEnd(this.size / (leastSize(type.target) || 1) - 1, '\0') : value,
    );
    checkNonnull(param, place);
    if (place.block === NULL_RECORD) throw new TypeError(`expected ${type.spelling}, got a member of a NULL record`);
    const checked = this.unit > 0 ? this.withNul(place, values) : this.withRoom(place, values);
    if (isBytes(value)) {
      if (checked === place && value.byteLength >= Math.max(this.size, 1)) this.remember(value, place);
    } else if (placeOf(value) === place) {
      this.matched = place.type;
    }
    return checked;
  }
}

export function argumentError(type: FunctionType, { name, conversion }: Parameter, error: unknown): unknown {
  // An adapter may have made a call of its own, whose result is not this call's.
  thread.lost = undefined;
  return within(
    `${type.title}: ${name.startsWith('#') ? 'argument' : 'parameter'} ${name}${conversion ? `: ${conversion}` : ''}`,
    error,
  );
}

export function countError(type: FunctionType, params: readonly Parameter[], given: number): TypeError {
  const least = type.prototype.variadic ? 'at least ' : '';
  const list = params.length > 0 ? ` (${params.map(({ name, type }) => `${name}: ${type.spelling}`).join(', ')})` : '';
  const noun = params.length === 1 ? 'argument' : 'arguments';
  return new TypeError(`${type.title}: expected ${least}${params.length} ${noun}${list}, got ${given}`);
}
