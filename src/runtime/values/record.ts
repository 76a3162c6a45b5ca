// Structs and unions. An instance is a handle whose class has one accessor for each field.
import { isPlainObject, mismatch, within } from '../errors.js';
import { newPlace } from '../memory/allocate.js';
import { copyMemory } from '../memory/keep.js';
import { objectPlace, type Place, placeOf } from '../memory/place.js';
import { LENGTH_NAME } from '../memory/text.js';
import { INITIALIZE, INSPECT, PLACE, POINTER } from '../shared.js';
import type { RecordType } from '../types/c-type.js';
import { isCompatible } from '../types/compatible.js';
import { type Member, stepsIn } from '../types/layout.js';
import { asParameter } from '../typings.js';
import { assign } from './array.js';
import { type Codec, codecOf, read } from './codec.js';
import { inspectObject, type InspectOptions } from './inspect.js';
import { newHandleClass } from './handle-class.js';
import { type Access, accessTo, bitFieldBytes } from './numbers.js';
import { pointerAccess, pointerToObject } from './pointer.js';
import { isInitializer, isStandIn } from './stand-in.js';

/**
 * The place of a member of the record at `at`. A trailing array may be indexed as far as there is memory.
 * Its length grows to match only if it declares none, or if the record was enlarged for it.
 */
export function placeOfMember(at: Place, { type, offset, isConst, isTrailing }: Member): Place {
  const place = at.member(type, offset, type.size, isConst);
  if (!isTrailing || ((at.extent ?? Infinity) <= at.type.size && type.size > 0)) return place;
  place.extent = at.extent === null ? null : at.extent - offset;
  if (place.extent !== null && (type.size === 0 || at.size > at.type.size)) {
    place.size = place.extent - (type.kind === 'array' ? place.extent % (type.element.size || 1) : 0);
  }
  return place;
}

/** Whether a `const char *` has a field that may say where its text ends: a length beside it, or an end pointer. */
function isCounted({ layout: { fields } }: RecordType, member: Member): boolean {
  const at = fields.indexOf(member);
  const isEnd = ({ name, type }: Member): boolean => type.kind === 'pointer' && /end|last|limit|stop/i.test(name);
  const isLength = (each?: Member): boolean => each?.type.kind === 'integer' && LENGTH_NAME.test(each.name);
  return isLength(fields[at - 1]) || isLength(fields[at + 1]) || fields.some(isEnd);
}

/** For a member that is no record or array. */
export function accessOf(record: RecordType, member: Member): Access {
  const { type, bits } = member;
  if (bits && type.kind === 'integer') return accessTo(bitFieldBytes(type, bits));
  return type.kind === 'pointer' && type.readsString && isCounted(record, member)
    ? pointerAccess(type, false)
    : codecOf(type);
}

interface Field {
  readonly name: string;
  readonly isAlias?: true;
  readonly get: (at: Place) => unknown;
  /** Writes a const member too. */
  readonly put: (at: Place, value: unknown) => void;
}

function fieldOf(record: RecordType, member: Member): Field {
  const { type, offset, name } = member;
  const isObject = type.kind === 'record' || type.kind === 'array';
  const { load, store }: Access = isObject
    ? {
        load: (at) => read(placeOfMember(at, member)),
        store: (at, _, value) => assign(placeOfMember(at, member), value),
      }
    : accessOf(record, member);
  return {
    name,
    get: (at) => load(at, offset),
    put(at, value) {
      try {
        store(at, offset, value);
      } catch (error) {
        throw within(`${record.name}.${name}`, error);
      }
    },
  };
}

/** A field that is short for a path, which may lead through pointers. */
function aliasOf(record: RecordType, name: string, path: string): Field {
  const steps = stepsIn(path);
  const holderAt = (at: Place): Record<string | number, unknown> => {
    let holder = read(at);
    for (const [i, step] of steps.entries()) {
      if (holder === null) throw new TypeError(`${record.name}.${name} is ${path}, which follows a NULL pointer`);
      if (typeof step === 'string' && placeOf(holder)?.isPointer) holder = Object(holder).contents;
      if (i < steps.length - 1) holder = Object(holder)[step];
    }
    return Object(holder);
  };
  const last = steps[steps.length - 1];
  return {
    name,
    isAlias: true,
    get: (at) => holderAt(at)[last],
    put: (at, value) => void (holderAt(at)[last] = value),
  };
}

export interface RecordCodec extends Codec {
  /** Fills new memory, const members too. */
  readonly initialize: (place: Place, values: Record<string, unknown>) => void;
  /** An object of this type that holds `value`: the instance itself, or a new one. */
  readonly accept: (value: unknown) => Place;
  readonly allocate: () => Place;
  /** As assigning to an instance's field does. */
  readonly set: (at: Place, name: string, value: unknown) => void;
}

function setterOf(type: RecordType, { name, put }: Field): Field['put'] {
  const isConst = type.layout.byName.get(name)?.isConst;
  const refuse = (): TypeError =>
    new TypeError(`cannot write to ${type.name}.${name}: ${isConst ? 'it' : 'the object'} is const`);
  return (at, value) => {
    if (isConst || at.isConst) throw refuse();
    put(at, value);
  };
}

function defineInstances(type: RecordType, fields: readonly Field[]): (place: Place) => object {
  const { prototype, wrap, accessors, derived } = newHandleClass(pointerToObject);
  Object.defineProperty(prototype, POINTER, derived);
  Object.defineProperty(prototype.constructor, 'name', { value: type.name });
  Object.defineProperty(prototype, INSPECT, {
    value(this: { [PLACE]: Place }, depth: number, options: InspectOptions) {
      return inspectObject(this[PLACE], depth, options);
    },
  });
  for (const field of fields)
    Object.defineProperty(prototype, field.name, {
      enumerable: !field.isAlias,
      ...accessors(field.get, setterOf(type, field)),
    });
  return wrap;
}

function newRecordCodec(type: RecordType): RecordCodec {
  const { size, align, pointers, holdsPointers, trailing, fields: members, aliases = {} } = type.layout;
  const fields = [
    ...members.map((member) => fieldOf(type, member)),
    ...Object.entries(aliases).map(([name, path]) => aliasOf(type, name, path)),
  ];
  const byName = new Map(fields.map((field) => [field.name, field]));
  const setters = new Map(fields.map((field) => [field.name, setterOf(type, field)]));
  const wrap = defineInstances(type, fields);
  const allocate = (): Place => newPlace(type, size, align, holdsPointers);

  function initialize(place: Place, values: Record<string, unknown>): void {
    let next = 0;
    for (const name in values) {
      // Initialisers mostly follow the declaration, which saves looking the name up.
      const field = next < fields.length && fields[next].name === name ? fields[next++] : byName.get(name);
      const value = values[name];
      if (field === undefined) type.member(name);
      else if (value !== undefined) field.put(place, value);
    }
  }

  function accept(value: unknown): Place {
    const source = placeOf(value);
    if (source !== undefined && !source.isPointer && (source.type === type || isCompatible(type, source.type))) {
      source.block.check();
      return source;
    }
    if (isStandIn(value)) return accept(value[asParameter]);
    if (isInitializer(value)) return value[INITIALIZE](type);
    if (!isPlainObject(value)) throw mismatch(type.spelling, value);
    const place = allocate();
    initialize(place, value);
    return place;
  }

  return {
    size,
    load: (at, offset) => wrap(at.member(type, offset, size, false)),
    store: (at, offset, value) => copyMemory(at.member(type, offset, size, false), accept(value), size, pointers),
    read: wrap,
    follow(block, address, isConst) {
      const place = objectPlace(type, block, address, size, isConst);
      if (trailing) place.extent = block.isForeign ? null : block.roomAt(address);
      return wrap(place);
    },
    initialize,
    accept,
    allocate,
    set: (at, name, value) => setters.get(name)?.(at, value),
  };
}

/** It throws for an incomplete record, even one that `codecOf` has given a codec that only refuses. */
export const recordCodec = (type: RecordType): RecordCodec =>
  ((type.isComplete && type.codec) || (type.codec = newRecordCodec(type))) as RecordCodec;
