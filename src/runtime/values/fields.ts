// `p->member`, and `p->a.b[i]->c` in one step. Only the member has to lie within the memory: C code makes pointers to records
// that are partly there all the time, as when it takes the head of a list for one of its items.
import { compile } from '../compile.js';
import { followsNull } from '../faults.js';
import { loadPointer } from '../memory/keep.js';
import { objectPlace, Place, placeOf, placeWithRoom } from '../memory/place.js';
import { Span } from '../memory/span.js';
import { cached, INSPECT, PLACE } from '../shared.js';
import { arrayType, holdsPointers, PointerType, type RecordType } from '../types/c-type.js';
import type { Member } from '../types/layout.js';
import { write } from './array.js';
import { codecOf, read } from './codec.js';
import { type Accessors, newHandleClass, onDemand } from './handle-class.js';
import type { Step } from './number-source.js';
import { moved, pointerHandle } from './pointer.js';
import { boundOf, pointee, quickAccess, quickOnce, quickUnit, sizeOf, unhurried } from './quick-fields.js';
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

/** Makes accessors that are faster than the general ones, where there are steps for that. */
type Quicken<From> = (general: Accessors<Place>, steps?: readonly Step[], keepsText?: boolean) => Accessors<From>;

/** `key` is a member's name or a path. One that has `[]` in it is given an index. */
function accessTo<From>(type: RecordType, key: string, quicken: Quicken<From>): Accessors<From> | undefined {
  const names = namesIn(key);
  const [isPath, split] = [names[0] !== key, names.indexOf('[]')];
  const general = split < 0 ? byNames(names, isPath) : byElement(names.slice(0, split), names.slice(split + 1));
  const steps = stepsIn(type, names);
  if (steps && split === names.lastIndexOf('[]')) return quicken(general, steps, isPath && names.at(-1) !== '[]');
  return Object.hasOwn(type.layout.aliases ?? {}, key) ? quicken(general) : undefined;
}

/** Reads an element, or with a value writes it. Each path has a text of its own, so that the engine knows what that calls. */
function elementAccess<From>({ get, set }: Accessors<From>): (from: From, index: unknown, value: unknown) => unknown {
  const source = 'return (from, index, value) => (value === undefined ? get(from, index) : set(from, value, index));';
  return (
    compile({ get, set }, source) ??
    ((from, index, value) => (value === undefined ? get(from, index) : set(from, value, index)))
  );
}

/** A class whose properties are a record's members and paths. As a whole, one of its objects is the instance. */
function fieldsClass<From>(
  type: RecordType,
  targetOf: (from: From) => Place,
  accessFor: (key: string) => Accessors<From> | undefined,
): (from: From) => object {
  const { prototype, wrap, accessors, method } = newHandleClass<From>();
  const describe = (key: string): PropertyDescriptor | undefined => {
    const access = accessFor(key);
    return access && (key.includes('[]') ? method(elementAccess(access)) : accessors(access.get, access.set));
  };
  onDemand(prototype, describe, (key) => type.member(key));
  Object.defineProperties(prototype, {
    [PLACE]: accessors((from) => placeOf(instanceAt(type, targetOf(from)))),
    [INSPECT]: {
      value(this: { [PLACE]: Place }) {
        return read(this[PLACE]);
      },
    },
  });
  return wrap;
}

function newMaker(type: RecordType): (at: Place) => object {
  const quicken: Quicken<Span> = (general, steps, keepsText) =>
    steps ? quickAccess(steps, general, { keepsText }) : unhurried(general);
  const wrap = fieldsClass<Span>(
    type,
    ({ at }) => at,
    (key) => {
      if (key.startsWith('atomic ')) return sharedAccessTo(type, key.slice('atomic '.length));
      if (key !== '*') return accessTo(type, key, quicken);
      const make = wholeMaker(type, (path) => stepsIn(type, namesIn(path)));
      const get = (span: Span): object =>
        span.at.block.ended === undefined ? (span.whole ??= make(span.at, wrap(span))) : wrap(span);
      return { get, set: () => {} };
    },
  );
  return (at) => wrap(new Span(at));
}

const makers = new WeakMap<RecordType, (at: Place) => object>();

/** From a pointer's target to its fields. */
export const fieldsOf = (type: RecordType): ((at: Place) => object) => cached(makers, type, () => newMaker(type));

/** `((T *) p)->`. It makes no pointer and no span, and the engine mostly makes no object for the fields either. `cast` is for what is no handle. */
export function castFields(
  type: RecordType,
  isConst: boolean,
  cast: (value: unknown) => Place,
): (value: unknown) => object {
  const retyped = (at: Place): Place => at.as(type, isConst);
  const quicken: Quicken<Place> = ({ get, set }, steps, keepsText) => {
    const general: Accessors<Place> = {
      get: (at, index) => get(retyped(at), index),
      set: (at, value, index) => set(retyped(at), value, index),
    };
    return steps ? quickOnce(steps, general, { keepsText, isConst }) : general;
  };
  const wrap = fieldsClass(type, retyped, (key) => accessTo(type, key, quicken));
  // A cast has to see JavaScript's bytes come to hold pointers.
  const isSeen = holdsPointers(type) ? '&& (at.block.region === undefined || at.block.type !== undefined)' : '';
  const source = `const target = (value, at = value?.[PLACE]) => (at !== undefined ${isSeen} ? at : cast(value));
    return (value) => wrap(target(value));`;
  return compile({ wrap, cast, PLACE }, source) ?? ((value) => wrap(cast(value)));
}
