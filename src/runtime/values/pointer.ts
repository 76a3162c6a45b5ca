// Pointers: their codec, and a pointer as users hold it. It is bounds-checked wherever its memory is known.
import { count, mismatch, wholeNumber } from '../errors.js';
import { toWord, type Word } from '../host/words.js';
import { UNTRACKED } from '../memory/allocation.js';
import { type Block, foreignBlock } from '../memory/block.js';
import { loadPointer, rewind, storePointer } from '../memory/keep.js';
import { dispose, giveUp } from '../memory/owners.js';
import { NULL, objectPlace, Place, placeOf, placeWithRoom } from '../memory/place.js';
import { claim } from '../memory/recent.js';
import { Span } from '../memory/span.js';
import { hasNul, readCharacters, readText, terminated } from '../memory/text.js';
import { cached, INSPECT, PLACE, POINTER } from '../shared.js';
import {
  arrayType,
  type CType,
  type FunctionType,
  holdsPointers,
  isCharacter,
  leastSize,
  type PointerType,
} from '../types/c-type.js';
import { isBytes } from '../types/typed-arrays.js';
import { ArrayHandle, characterSize, write } from './array.js';
import { type Codec, codecOf } from './codec.js';
import { fieldsOf } from './fields.js';
import { functionPointers } from './function-pointers.js';
import { type Accessors, type HandleClass, newHandleClass } from './handle-class.js';
import { addIndexing } from './indexed.js';
import { showPointer } from './inspect.js';
import type { Access } from './numbers.js';
import { pointee, quickAccess, quickOnce } from './quick-fields.js';
import { acceptTarget, tooShort } from './targets.js';

type Wrap = (place: Place) => object;

/** One class serves the pointers to all arrays, since a program may use a new length in each call. */
let newRowPointer: Wrap | undefined;

function newWrapper(target: CType): Wrap {
  if (target.kind === 'function') return (place) => functionPointers.wrap(place as Place<FunctionType>);
  if (target.kind === 'array' && target.length) return (newRowPointer ??= rowPointer());
  const isTyped =
    ['integer', 'float', 'pointer'].includes(target.kind) || (target.kind === 'record' && target.isComplete);
  return isTyped ? typedPointer(target) : newPointer;
}

/** Makes the pointer objects for one type of target. */
export const wrapperOf = (target: CType): Wrap => (target.pointerClass ??= newWrapper(target)) as Wrap;

/** The same for pointers in memory. One to a function is read for each call, so C's own code and each callback get one function object for good. */
export function loadedWrapper(target: CType): Wrap {
  const wrap = wrapperOf(target);
  if (target.kind !== 'function') return wrap;
  const known = new Map<Word, object>();
  const scripts = new WeakMap<Block, object>();
  let latest: { word: Word; wrapped: object } | undefined;
  const remembered = (word: Word): object =>
    cached(known, word, () => wrap(new Place(target, foreignBlock(), word, false)));
  return (place) => {
    const { word, block } = place;
    if (block.allocation.script) return scripts.get(block) ?? cached(scripts, block, () => wrap(place));
    if (block.allocation !== UNTRACKED) return wrap(place);
    return (latest = latest?.word === word ? latest : { word, wrapped: remembered(word) }).wrapped;
  };
}

/** A pointer object, whatever the address and even for a string. */
export const pointerHandle = (place: Place): object => wrapperOf(place.type)(place);

/** For the `POINTER` of an instance or a cell. */
export const pointerToObject = (place: Place): object => pointerHandle(place.as(place.type));

function newLifter({ target, readsString }: PointerType, wrapperFor = wrapperOf): (place: Place) => unknown {
  const unit = readsString ? target.size : 0;
  if (readsString) return (place) => (place.word === 0 ? null : readText(place, unit));
  const wrap = wrapperFor(target);
  return (place) => (place.word === 0 ? null : wrap(place));
}

/** From the target of a pointer of this type to its JavaScript value. */
export const pointerLifter = (type: PointerType): ((place: Place) => unknown) =>
  (type.lifter ??= newLifter(type)) as (place: Place) => unknown;

/** A circular list may end at its head, which is cast to an item and never followed as one. Both have pointers in them. */
const mayBeListHead = ({ block: { type } }: Place, item: CType): boolean =>
  type !== undefined &&
  item.kind === 'record' &&
  holdsPointers(item) &&
  (type.kind === 'array' ? type.element : type) !== item;

/** The target of a pointer that is to be stored, or given to C by a callback. */
export function acceptStored(type: PointerType, value: unknown, isString: boolean = type.readsString): Place {
  const place = acceptTarget(type, value);
  // A pointer to the end of some memory, or beyond it, is a common way to say where it ends.
  const room = place.block.roomAt(place.address);
  if (room > 0 && room < Infinity && room < leastSize(type.target) && !mayBeListHead(place, type.target))
    throw tooShort(type.target, room);
  return isString && isBytes(value) && !hasNul(place, type.target.size) ? terminated(place, type.target.size) : place;
}

/** `isString`: C will look for a NUL, so bytes that have none are stored as a copy that has. */
export function pointerAccess(type: PointerType, isString: boolean = type.readsString): Access {
  const { target, toConst } = type;
  const lift = newLifter(type, loadedWrapper);
  const takesAny = target.kind === 'void';
  let least = 0;
  /** Whether it is plain to see that `acceptStored` would take it as it is. */
  const isPlain = ({ type, block, address }: Place): boolean =>
    (type === target || takesAny) &&
    block.ended === undefined &&
    block.source === undefined &&
    (takesAny || block.region === undefined || block.roomAt(address) >= (least ||= leastSize(target)));
  function storeOther(at: Place, offset: number, value: unknown): void {
    if (isString || !rewind(at, offset, target, value)) storePointer(at, offset, acceptStored(type, value, isString));
  }
  return {
    load: (at, offset) => lift(loadPointer(at, offset, target, toConst)),
    store(at, offset, value) {
      const to = value === null ? NULL : ArrayBuffer.isView(value) ? undefined : placeOf(value);
      if (to === NULL || (to !== undefined && isPlain(to))) storePointer(at, offset, to);
      else storeOther(at, offset, value);
    },
  };
}

/** As in GNU C, arithmetic on `void *` counts bytes. */
export const strideOf = (type: CType): number => (type.kind === 'void' ? 1 : type.size);

export function wordAfter(word: Word, distance: number | bigint): Word {
  const sum = typeof word === 'number' && typeof distance === 'number' ? word + distance : NaN;
  return Number.isSafeInteger(sum) ? sum : toWord(BigInt(word) + BigInt(distance));
}

/** A pointer to `type` that is `distance` bytes further on. */
export const moved = (from: Place, distance: number | bigint, type: CType, isConst: boolean = from.isConst): Place =>
  new Place(type, from.block, wordAfter(from.word, distance), isConst);

export function sameAddress(place: Place, other: unknown): boolean {
  if (other === null) return place.word === 0;
  const word = placeOf(other)?.word;
  if (word === undefined) throw mismatch('a pointer or null', other);
  return place.word === word;
}

export abstract class PointerHandle {
  abstract readonly [PLACE]: Place;

  get [POINTER](): object {
    return this;
  }

  get contents(): unknown {
    const place = this[PLACE];
    return codecOf(place.type).follow(place.block, place.address, place.isConst);
  }

  set contents(value: unknown) {
    this.set(0, value);
  }

  get fields(): unknown {
    const { type } = this[PLACE];
    return type.kind === 'record' ? fieldsOf(type)(this[PLACE]) : this.contents;
  }

  at(index: unknown): unknown {
    const { type, block, address, isConst } = this[PLACE];
    const { follow, size } = codecOf(type);
    return follow(block, address + wholeNumber(index, 'the index') * size, isConst);
  }

  set(index: unknown, value: unknown): void {
    const { type, block, address, isConst } = this[PLACE];
    write(placeWithRoom(type, block, address + wholeNumber(index, 'the index') * type.size, isConst), value);
  }

  add(elements: unknown): object {
    const place = this[PLACE];
    place.block.check();
    return pointerHandle(moved(place, wholeNumber(elements, 'the count') * strideOf(place.type), place.type));
  }

  diff(other: unknown): number {
    const { type, word } = this[PLACE];
    const from = placeOf(other);
    if (!from) throw mismatch('a pointer', other);
    const elements =
      typeof word === 'number' && typeof from.word === 'number' ? (word - from.word) / strideOf(type) : NaN;
    return (elements | 0) === elements
      ? elements | 0
      : Number((BigInt(word) - BigInt(from.word)) / BigInt(strideOf(type)));
  }

  equals(other: unknown): boolean {
    return sameAddress(this[PLACE], other);
  }

  array(length: unknown): object {
    const { type, block, address, isConst } = this[PLACE];
    const array = arrayType(type, count(length, 'the length'));
    const place = objectPlace(array, block, address, array.size, isConst, 0);
    if (block.allocation.foreign?.unfreed) claim(block.allocation, address, array.size);
    return new ArrayHandle(place);
  }

  string(length?: unknown): string {
    const place = this[PLACE];
    const unit = characterSize(place.type);
    return length === undefined ? readText(place, unit) : readCharacters(place, unit, count(length, 'the length'));
  }

  dispose(): void {
    dispose(this[PLACE].block);
  }

  [Symbol.dispose](): void {
    this.dispose();
  }

  release(): this {
    const { block } = this[PLACE];
    block.check();
    giveUp(block);
    return this;
  }

  /** Text, for a template string. */
  toString(): string {
    return isCharacter(this[PLACE].type) ? this.string() : showPointer(this[PLACE]);
  }

  [INSPECT](): string {
    return showPointer(this[PLACE]);
  }
}

addIndexing(PointerHandle.prototype);

export function pointerClass<Derived>(derive?: (at: Place) => Derived): HandleClass<Place, Derived> {
  const made = newHandleClass(derive);
  Object.setPrototypeOf(made.prototype, PointerHandle.prototype);
  Object.defineProperty(made.prototype.constructor, 'name', { value: 'Pointer' });
  return made;
}

export const newPointer = pointerClass().wrap as (place: Place) => PointerHandle;

/** Pointers to records and numbers are what programs follow most, so each type has a class that knows its target. */
function typedPointer(type: CType): Wrap {
  // A record may hold a pointer to itself, so its codec has to wait for the first use.
  const known: { codec?: Codec; fields?: Wrap } = {};
  const codec = (): Codec => (known.codec ??= codecOf(type));
  const addressOf = (at: Place, index: unknown): number => at.address + wholeNumber(index, 'the index') * codec().size;
  const general: Accessors<Place> = {
    get: (at, index) => codec().follow(at.block, addressOf(at, index), at.isConst),
    set(at, value, index) {
      at.checkWritable();
      codec().store(objectPlace(type, at.block, addressOf(at, index), codec().size, false), 0, value);
    },
  };
  const define = (
    { prototype, wrap, accessors, method }: Omit<HandleClass, 'elements'>,
    first: Accessors<Place>,
    own: PropertyDescriptorMap,
  ): Wrap => {
    const contents = accessors(
      (at) => first.get(at, 0),
      (at, value) => first.set(at, value, 0),
    );
    const add = method(
      (at, count) => (at.block.check(), wrap(moved(at, wholeNumber(count, 'the count') * codec().size, type))),
    );
    Object.defineProperties(prototype, { ...own, contents, 0: contents, add });
    return wrap;
  };
  if (type.kind !== 'record') {
    const made = pointerClass((at) => new Span(at));
    return define(made, quickOnce([pointee(type)], general), made.elements(quickAccess([pointee(type)], general)));
  }
  const made = pointerClass((at) => (known.fields ??= fieldsOf(type))(at));
  return define(
    made,
    { ...general, get: (at) => codec().follow(at.block, at.address, at.isConst) },
    {
      fields: made.derived,
      at: made.method(general.get),
      set: made.method((at, index, value) => general.set(at, value, index)),
    },
  );
}

const MOST_ROWS = 16;

/** A matrix is passed as a pointer to its rows, and code names the same row again and again. So the first few are made only once. */
function rowPointer(): Wrap {
  const made = pointerClass((at) => ({ at, block: at.block, rows: [] as unknown[] }));
  const rowAt = ({ type, block, address, isConst }: Place, index: unknown): unknown =>
    codecOf(type).follow(block, address + wholeNumber(index, 'the index') * type.size, isConst);
  const { at } = made.elements({
    get({ at, block, rows }, index) {
      const isKept = typeof index === 'number' && (index & (MOST_ROWS - 1)) === index && block === at.block;
      return isKept && block.ended === undefined && !block.isDetached
        ? (rows[index] ??= rowAt(at, index))
        : rowAt(at, index);
    },
    set() {},
  });
  Object.defineProperties(made.prototype, { at });
  return made.wrap;
}
