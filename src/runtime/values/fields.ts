// `p->member`, and `p->a.b->c` in one step. Only the member has to lie within the memory: C code makes pointers to records
// that are partly there all the time, as when it takes the head of a list for one of its items.
import { fault } from '../faults.js';
import { loadPointer } from '../memory/keep.js';
import { objectPlace, Place, placeOf, placeWithRoom } from '../memory/place.js';
import { cached, INSPECT, PLACE } from '../shared.js';
import { ArrayType, type RecordType } from '../types/c-type.js';
import type { Member } from '../types/layout.js';
import { write } from './array.js';
import { codecOf, read } from './codec.js';
import { newHandleClass } from './handle-class.js';
import { pointerHandle } from './pointer.js';
import { type General, quickAccess, sizeOf } from './quick-fields.js';
import { accessOf, recordCodec } from './record.js';

function placeOfPart({ block, address, isConst }: Place, member: Member): Place {
  const { type, offset, bits } = member;
  const isCut = type.kind === 'array' && block.roomAt(address + offset) < type.size;
  if (bits) return objectPlace(type, block, address + offset, sizeOf(member), isConst);
  return placeWithRoom(isCut ? new ArrayType(type.element, null) : type, block, address + offset, isConst);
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
    const target = placeOf(load(holder.type, holder, name));
    if (!target) throw fault(TypeError, 'it follows a NULL pointer');
    return target as Place<RecordType>;
  }, at as Place<RecordType>);
}

/** Nothing if there is no such member. */
function membersOn(type: RecordType, names: readonly string[]): Member[] | undefined {
  const member = type.layout.byName.get(names[0]);
  if (!member || names.length === 1) return member && [member];
  const next = member.type.kind === 'pointer' ? member.type.target : member.type;
  const rest = next.kind === 'record' && next.isComplete ? membersOn(next, names.slice(1)) : undefined;
  return rest && [member, ...rest];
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

/** `key` is a member's name or a path. One that ends in `[]` is for the elements of an array. */
function accessTo(type: RecordType, key: string): General | undefined {
  const isIndexed = key.endsWith('[]');
  const names = key.replace(/^->|\[]$/g, '').split(/->|\./);
  const [before, last, isPath] = [names.slice(0, -1), names[names.length - 1], names[0] !== key];
  const whole: General = {
    get(at) {
      const holder = holderOf(at, before);
      return isPath ? loadOnPath(holder, last) : load(holder.type, holder, last);
    },
    set(at, value) {
      const holder = holderOf(at, before);
      store(holder.type, holder, last, value);
    },
  };
  const members = membersOn(type, names);
  if (!members) return Object.hasOwn(type.layout.aliases ?? {}, key) ? whole : undefined;
  if (!isIndexed) return quickAccess(members, whole, isPath);
  const { type: array } = members[members.length - 1];
  if (array.kind !== 'array') return undefined;
  const element = { type: array.element, offset: 0, isConst: false, isTrailing: false, length: array.length ?? 0 };
  return quickAccess([...members, element], {
    get: (at, index) => (whole.get(at) as Sequence).at(index),
    set: (at, value, index) => (whole.get(at) as Sequence).set(index, value),
  });
}

/** Each path gets its accessors when it is first used, from a proxy at the end of the prototype chain. */
function newMaker(type: RecordType): (at: Place) => object {
  const { prototype, wrap, accessors, method } = newHandleClass();
  const define = (key: string | symbol): boolean => {
    const access = typeof key === 'string' && accessTo(type, key);
    if (!access) return false;
    const { get, set } = access;
    const element = (at: Place, index: unknown, value: unknown): unknown =>
      value === undefined ? get(at, index) : set(at, value, index);
    Object.defineProperty(prototype, key, key.endsWith('[]') ? method(element) : accessors(get, set));
    return true;
  };
  const traps: ProxyHandler<object> = {
    get: (_, key, receiver) => (define(key) ? receiver[key] : undefined),
    set: (_, key, value, receiver) => (define(key) || type.member(String(key))) && Reflect.set(receiver, key, value),
  };
  Object.setPrototypeOf(prototype, new Proxy({}, traps));
  // As a whole, it is the instance.
  Reflect.deleteProperty(prototype, 'constructor');
  Object.defineProperties(prototype, {
    [PLACE]: {
      get: accessors(
        (at) => placeOf(instanceAt(type, at)),
        () => {},
      ).get,
    },
    [INSPECT]: {
      value(this: { [PLACE]: Place }) {
        return read(this[PLACE]);
      },
    },
  });
  return wrap;
}

const makers = new WeakMap<RecordType, (at: Place) => object>();

/** From a pointer's target to its fields. */
export const fieldsOf = (type: RecordType): ((at: Place) => object) => cached(makers, type, () => newMaker(type));
