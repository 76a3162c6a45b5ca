// An initialiser macro, such as PTHREAD_MUTEX_INITIALIZER. Nothing in the header says which type it is for, so it is
// applied by C's rules (C11 6.7.9) to whichever type it meets: values go to the members in order, a designator
// moves on to the member that it names, and braces may be left out.
import { newPlace } from '../memory/allocate.js';
import { type Place, placeOf } from '../memory/place.js';
import { INITIALIZE, INSPECT } from '../shared.js';
import type { CType, RecordType } from '../types/c-type.js';
import type { Nesting } from '../types/layout.js';
import type { Braces } from '../typings.js';
import { write } from '../values/array.js';
import { Operand } from './operand.js';
import { operandOf } from './operands.js';

type Key = string | number;

class Designated {
  constructor(
    readonly path: readonly Key[],
    readonly value: unknown,
  ) {}
}

/** An object, or an anonymous member of `object`, with the position that the next value goes to. */
interface Level {
  readonly object: Operand;
  readonly members?: Nesting;
  readonly isUnion?: boolean;
  next: number;
  isFull?: boolean;
}

function membersOf(type: RecordType): Nesting {
  const { nesting, fields } = type.layout;
  const overlaps = fields.some(
    ({ offset, bits, type: member }, i) => !bits && offset + member.size > (fields[i + 1]?.offset ?? Infinity),
  );
  if (!nesting && overlaps && type.keyword === 'struct')
    throw new TypeError(`the order of the members of ${type.spelling} is not known`);
  return nesting ?? fields.map(({ name }) => name);
}

function levelOf(object: Operand): Level {
  const { type } = object;
  return type.kind === 'record'
    ? { object, members: membersOf(type), isUnion: type.keyword === 'union', next: 0 }
    : { object, next: 0 };
}

function isAtEnd({ object: { type }, members, next, isFull }: Level): boolean {
  return isFull || next >= (members?.length ?? (type.kind === 'array' ? (type.length ?? 0) : 1));
}

function partOf({ object, members, next }: Level): Level {
  const member = members?.[next];
  if (member === undefined) return levelOf(object.type.kind === 'array' ? object.at(next) : object);
  if (typeof member === 'string') return levelOf(object.member(member));
  return { object, members: member.union ?? member.struct, isUnion: member.union !== undefined, next: 0 };
}

function advance(level: Level): void {
  level.next++;
  level.isFull = level.isUnion;
}

const holds = (member: Nesting[number], name: Key): boolean =>
  typeof member === 'string'
    ? member === name
    : (member.union ?? member.struct ?? []).some((inner) => holds(inner, name));

function designate(root: Level, keys: readonly Key[]): Level[] {
  const path = [root];
  for (let index = 0; index < keys.length;) {
    const [level, key] = [path[path.length - 1], keys[index]];
    level.next = level.members?.findIndex((member) => holds(member, key)) ?? (typeof key === 'number' ? key : -1);
    level.isFull = false;
    if (level.next < 0 || isAtEnd(level))
      throw new TypeError(`the initialiser names ${key}, which ${level.object.type.spelling} lacks`);
    if (typeof level.members?.[level.next] !== 'object') index++;
    if (index < keys.length) path.push(partOf(level));
  }
  return path;
}

/** Whether `value` is for this part as a whole, and not for its first scalar. */
function suits({ object: { type }, members }: Level, value: unknown): boolean {
  if (members) return placeOf(value)?.type === type;
  return type.kind !== 'array' || (typeof value === 'string' && type.element.kind === 'integer');
}

function fill(root: Level, items: readonly unknown[]): void {
  let path = [root];
  for (const item of items) {
    const value = item instanceof Designated ? item.value : item;
    if (item instanceof Designated) path = designate(root, item.path);
    for (let isPlaced = false; !isPlaced;) {
      const level = path[path.length - 1];
      if (isAtEnd(level)) {
        if (path.length === 1)
          throw new TypeError(`the initialiser has too many values for ${root.object.type.spelling}`);
        path.pop();
        advance(path[path.length - 1]);
        continue;
      }
      const part = partOf(level);
      isPlaced = value instanceof Initializer || suits(part, value);
      if (!isPlaced) path.push(part);
      else {
        if (value instanceof Initializer) fill(part, value.items);
        else if (part.object.type.kind === 'array') write(part.object.place, value);
        else part.object.set(operandOf(value));
        advance(level);
      }
    }
  }
}

class Initializer {
  constructor(readonly items: readonly unknown[]) {}

  [INITIALIZE](type: CType): Place {
    const place = newPlace(type);
    fill(levelOf(new Operand(type, undefined, { place })), this.items);
    return place;
  }

  [INSPECT](): string {
    return '[C initialiser: pass it to new, or assign it to a field]';
  }
}

export function braces(items: readonly unknown[]): Braces;
export function braces(items: readonly unknown[]): object {
  return new Initializer(items);
}

/** `.a[2] = value` */
export const designated = (path: readonly Key[], value: unknown): unknown => new Designated(path, value);
