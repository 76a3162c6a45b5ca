// An initialiser macro, such as PTHREAD_MUTEX_INITIALIZER. Nothing in the header says which type it is for, so it is
// applied by C's rules to whichever type it meets.
import { newPlace } from '../memory/allocate.js';
import { type Place, placeOf } from '../memory/place.js';
import { type Designator, Filling, type Item, type Language } from '../pure/initializers.js';
import { INITIALIZE, INSPECT } from '../shared.js';
import type { CType, RecordType } from '../types/c-type.js';
import type { Nesting } from '../types/layout.js';
import type { Braces } from '../typings.js';
import { write } from '../values/array.js';
import { factsOf, PLAIN } from './facts.js';
import { Operand } from './operand.js';
import { operandOf } from './operands.js';

class Designated implements Item<unknown> {
  constructor(
    readonly designators: readonly Designator[],
    readonly value: unknown,
  ) {}
}

/** An object's type and its name in the record around it; or the members of an anonymous member of such an object. */
interface Part {
  readonly type: CType;
  readonly name?: string;
  readonly anonymous?: Exclude<Nesting[number], string>;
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

const languageFor = (whole: CType): Language<Part, unknown> => ({
  aggregateOf({ type, anonymous }) {
    if (type.kind === 'array') return { element: { type: type.element }, length: type.length };
    if (type.kind !== 'record') return undefined;
    const members = (anonymous?.union ?? anonymous?.struct ?? membersOf(type)).map((name) =>
      typeof name === 'string'
        ? { name, type: { type: type.member(name).type, name } }
        : { name: null, type: { type, anonymous: name } },
    );
    return { members, isUnion: anonymous ? 'union' in anonymous : type.keyword === 'union' };
  },
  itemsOf: (value) => (value instanceof Initializer ? value.items : undefined),
  suits: (value, { type }) =>
    type.kind === 'array'
      ? typeof value === 'string' && type.element.kind === 'integer'
      : placeOf(value)?.type === type,
  fail(problem) {
    throw new TypeError(`the initialiser of ${whole.spelling} ${problem}`);
  },
});

function store(object: Operand, value: unknown): void {
  if (value instanceof Initializer) return store(object, value.items[0]?.value ?? 0);
  if (!(value instanceof Filling))
    return void (object.type.kind === 'array' ? write(object.place, value) : object.set(operandOf(value)));
  for (const [index, part] of value.parts) {
    const { name, anonymous }: Part = value.typeAt(index);
    store(anonymous ? object : name === undefined ? object.at(index) : object.member(name), part);
  }
}

class Initializer {
  readonly items: readonly Item<unknown>[];

  constructor(items: readonly unknown[]) {
    this.items = items.map((item) => (item instanceof Designated ? item : new Designated([], item)));
  }

  [INITIALIZE](type: CType, align?: number): Place {
    const [place, language] = [newPlace(type, type.size, align), languageFor(type)];
    const shape = language.aggregateOf({ type });
    store(
      new Operand(factsOf(type), place, PLAIN),
      shape ? new Filling({ type }, shape, language).fill(this.items) : this,
    );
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
export const designated = (path: readonly Designator[], value: unknown): unknown => new Designated(path, value);
