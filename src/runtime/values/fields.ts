// `p->member`, and `p->a.b[i]->c` in one step. Only the member has to lie within the memory: C code makes pointers to records
// that are partly there all the time, as when it takes the head of a list for one of its items.
import { compile } from '../compile.js';
import { followsNull } from '../faults.js';
import { loadPointer } from '../memory/keep.js';
import { objectPlace, Place, placeOf, placeWithRoom } from '../memory/place.js';
import { Span } from '../memory/span.js';
import { cached, INSPECT, PLACE } from '../shared.js';
import { arrayType, PointerType, type RecordType } from '../types/c-type.js';
import type { Member } from '../types/layout.js';
import { write } from './array.js';
import { codecOf, read } from './codec.js';
import { type Accessors, newHandleClass, onDemand } from './handle-class.js';
import type { Step } from './number-source.js';
import { moved, pointerHandle } from './pointer.js';
import { boundOf, pointee, quickAccess, quickUnit, sizeOf, unhurried } from './quick-fields.js';
import { accessOf, recordCodec } from './record.js';
import { wholeMaker } from './whole-fields.js';

function placeOfPart({ block, address, isConst }: Place, member: Member): Place {
  const { type, offset, bits } = member;
  const isCut = type.kind === 'array' && block.roomAt(address + offset) < type.size;
  if (bits) return objectPlace(type, block, address + offset, sizeOf(member), isConst);
  return placeWithRoom(isCut ? arrayType(type.element, null) : type, block, address + offset, isConst);
}

const isWhole = (type: RecordType, { block, address }: Place): boolean => block.roomAt(address) >= type.size;
const instanceAt = (type: RecordType, at: Place): Record<string, unknown> =>
  Object(codecOf(type).follow(at.block, at.address, at.isConst));

function load(type: RecordType, at: Place, name: string): unknown {
  if (isWhole(type, at)) return instanceAt(type, at)[name];
  const member = type.member(name);
  if (member.bits) return accessOf(type, member).load(placeOfPart(at, member), 0);
  const inner = new Place(member.type, at.block, at.address + member.offset, at.isConst);
  const isCut = member.type.kind === 'record' && !isWhole(member.type, inner);
  return isCut ? fieldsOf(member.type)(inner) : read(placeOfPart(at, member));
}

function store(type: RecordType, at: Place, name: string, value: unknown): void {
  if (isWhole(type, at))
    return recordCodec(type).set(placeWithRoom(type, at.block, at.address, at.isConst), name, value);
  const member = type.member(name);
  at.checkWritable();
  if (member.bits) accessOf(type, member).store(placeOfPart(at, member), 0, value);
  else write(placeOfPart(at, member), value);
}

/** Follows `names` from `at`, and gives the record that they lead to. */
function holderOf(at: Place, names: readonly string[]): Place<RecordType> {
  return names.reduce((holder, name) => {
    const { type, offset, isConst } = holder.type.member(name);
    if (type.kind === 'record')
      return new Place(type, holder.block, holder.address + offset, holder.isConst || isConst);
    return (placeOf(load(holder.type, holder, name)) ?? followsNull()) as Place<RecordType>;
  }, at as Place<RecordType>);
}

/** The step to an element of an array, or of what a pointer leads to. */
function elementIn(from: Step): Step | undefined {
  const { type } = from;
  if (type.kind === 'pointer') return pointee(type.target);
  return type.kind === 'array' ? { ...pointee(type.element), range: [0, boundOf(from)] } : undefined;
}

/** The steps that follow `from` by these names, where `[]` is for an element. Nothing if there is no such member. */
function stepsOn(from: Step, [name, ...rest]: readonly string[]): Step[] | undefined {
  if (name === undefined) return [];
  const holder = from.type.kind === 'pointer' ? from.type.target : from.type;
  const step =
    name === '[]' ? elementIn(from) : holder.kind === 'record' && holder.isComplete && holder.layout.byName.get(name);
  const later = step && stepsOn(step, rest);
  return later ? [step, ...later] : undefined;
}

/** In a path, a `const char *` is a pointer, as it is to C code. */
function loadOnPath(holder: Place<RecordType>, name: string): unknown {
  const member = holder.type.layout.byName.get(name);
  if (member?.type.kind !== 'pointer' || !member.type.readsString) return load(holder.type, holder, name);
  const target = loadPointer(placeOfPart(holder, member), 0, member.type.target, true);
  return target.word === 0 ? null : pointerHandle(target);
}

interface Sequence {
  at(index: unknown): unknown;
  set(index: unknown, value: unknown): void;
}

function byNames(names: readonly string[], isPath: boolean): Accessors<Place> {
  const [before, last] = [names.slice(0, -1), names[names.length - 1]];
  return {
    get(at) {
      const holder = holderOf(at, before);
      return isPath ? loadOnPath(holder, last) : load(holder.type, holder, last);
    },
    set(at, value) {
      const holder = holderOf(at, before);
      store(holder.type, holder, last, value);
    },
  };
}

/** For a path that has an element in it. */
function byElement(head: readonly string[], tail: readonly string[]): Accessors<Place> {
  const start = head.length > 0 ? byNames(head, true).get : pointerHandle;
  const sequenceAt = (at: Place): Sequence => (start(at) ?? followsNull()) as Sequence;
  const get = (at: Place, index: unknown): unknown => sequenceAt(at).at(index);
  if (tail.length === 0) return { get, set: (at, value, index) => sequenceAt(at).set(index, value) };
  const rest = byNames(tail, true);
  const elementAt = (at: Place, index: unknown): Place => placeOf(get(at, index)) ?? followsNull();
  return {
    get: (at, index) => rest.get(elementAt(at, index)),
    set: (at, value, index) => rest.set(elementAt(at, index), value),
  };
}

const namesIn = (key: string): string[] => key.split(/->|\.|(?=\[])/).filter(Boolean);
const stepsIn = (type: RecordType, names: readonly string[]): Step[] | undefined =>
  names.length > 0 ? stepsOn(pointee(new PointerType(type, false)), names) : undefined;

/** The address of a member, or with `[0]` of its first element, for an atomic operation. */
function sharedAccessTo(type: RecordType, key: string): Accessors<Span> | undefined {
  const names = namesIn(key.replace(/\[0]$/, '[]'));
  const [steps, before, last] = [stepsIn(type, names), names.slice(0, -1), names[names.length - 1]];
  if (!steps) return undefined;
  const general = (at: Place): unknown => {
    if (last === '[]') {
      const start = placeOf(byNames(before, true).get(at)) ?? followsNull();
      return pointerHandle(start.as(steps[steps.length - 1].type));
    }
    const holder = holderOf(at, before);
    const member = holder.type.member(last);
    return pointerHandle(moved(holder, member.offset, member.type, holder.isConst || member.isConst));
  };
  return { get: quickUnit(steps, general), set: () => {} };
}

/** `key` is a member's name or a path. One that has `[]` in it is given an index. */
function accessTo(type: RecordType, key: string): Accessors<Span> | undefined {
  if (key.startsWith('atomic ')) return sharedAccessTo(type, key.slice('atomic '.length));
  const names = namesIn(key);
  const [isPath, split] = [names[0] !== key, names.indexOf('[]')];
  const general = split < 0 ? byNames(names, isPath) : byElement(names.slice(0, split), names.slice(split + 1));
  const steps = stepsIn(type, names);
  if (steps && split === names.lastIndexOf('[]')) return quickAccess(steps, general, isPath && names.at(-1) !== '[]');
  return Object.hasOwn(type.layout.aliases ?? {}, key) ? unhurried(general) : undefined;
}

/** Reads an element, or with a value writes it. Each path has a text of its own, so that the engine knows what that calls. */
function elementAccess({ get, set }: Accessors<Span>): (span: Span, index: unknown, value: unknown) => unknown {
  const source = 'return (span, index, value) => (value === undefined ? get(span, index) : set(span, value, index));';
  return (
    compile({ get, set }, source) ??
    ((span, index, value) => (value === undefined ? get(span, index) : set(span, value, index)))
  );
}

function newMaker(type: RecordType): (at: Place) => object {
  const { prototype, wrap, accessors, method } = newHandleClass<Span>();
  const describe = (key: string): PropertyDescriptor | undefined => {
    if (key === '*') {
      const make = wholeMaker(type, (path) => stepsIn(type, namesIn(path)));
      return accessors((span) =>
        span.at.block.ended === undefined ? (span.whole ??= make(span.at, wrap(span))) : wrap(span),
      );
    }
    const access = accessTo(type, key);
    return access && (key.includes('[]') ? method(elementAccess(access)) : accessors(access.get, access.set));
  };
  onDemand(prototype, describe, (key) => type.member(key));
  // As a whole, it is the instance.
  Object.defineProperties(prototype, {
    [PLACE]: accessors(({ at }) => placeOf(instanceAt(type, at))),
    [INSPECT]: {
      value(this: { [PLACE]: Place }) {
        return read(this[PLACE]);
      },
    },
  });
  return (at) => wrap(new Span(at));
}

const makers = new WeakMap<RecordType, (at: Place) => object>();

/** From a pointer's target to its fields. */
export const fieldsOf = (type: RecordType): ((at: Place) => object) => cached(makers, type, () => newMaker(type));
