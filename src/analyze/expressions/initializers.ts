// Braced initialisers (C11 6.7.9). Each value goes to the next subobject in order; a designator moves that
// cursor, and a value that does not suit an aggregate descends into it, as if its braces had been left out.
import { skips } from '../../model/catalogue/skips.js';
import type { Field, NamedField, RecordType } from '../../model/declaration.js';
import type { AggregateEntry, BracedItem, Expression } from '../../model/expression.js';
import { refuse } from '../../model/refusal.js';
import { asInteger, bare, isDynamic, isRecord, VOID, type CType } from '../../model/type.js';
import type { Designator, Initializer, InitializerList } from '../../parse/syntax.js';
import { completeExtent } from '../types/declarators.js';
import type { Scope, Unit } from '../unit.js';
import { convert, decayed, stored } from './conversions.js';
import { integerConstant, typed } from './expression.js';
import { literal } from './literals.js';
import { findField } from './objects.js';

/** How many elements a range designator may stand for, and how many all of an array's designators may skip. */
const MAX_RANGE = 65_536;

/** An aggregate being filled. A part is keyed by its index among the elements or the members. */
class Filling {
  readonly parts = new Map<number, Filling | Expression>();
  readonly members: readonly Field[] | undefined;
  /** The part that the next value goes to. */
  cursor = 0;

  constructor(readonly type: CType) {
    const inner = bare(type);
    this.members = isRecord(inner)
      ? inner.layout!.members.filter(({ name, bits }) => name !== null || !bits)
      : undefined;
  }

  get isFull(): boolean {
    const inner = bare(this.type);
    if (inner.kind === 'union' && this.parts.size > 0 && !this.parts.has(this.cursor)) return true;
    return this.cursor >= (this.members?.length ?? ('length' in inner ? (inner.length ?? Infinity) : 0));
  }

  get partType(): CType {
    return this.members ? this.members[this.cursor].type : (bare(this.type) as { of: CType }).of;
  }

  moveTo(index: number): void {
    if (bare(this.type).kind === 'union' && !this.parts.has(index)) this.parts.clear();
    this.cursor = index;
  }

  descend(): Filling {
    const existing = this.parts.get(this.cursor);
    const inner = existing instanceof Filling ? existing : new Filling(this.partType);
    this.parts.set(this.cursor, inner);
    inner.cursor = 0;
    return inner;
  }
}

const isAggregate = (type: CType): boolean => ['struct', 'union', 'array', 'vector'].includes(bare(type).kind);

/** Whether a value initialises a whole aggregate: a record of its type, or a string for an array of characters. */
function suits(value: Expression, type: CType): boolean {
  const [inner, given] = [bare(type), bare(value.type)];
  if (inner.kind !== 'array') return inner === given;
  return value.kind === 'string' && given.kind === 'array' && asInteger(inner.of)?.bits === asInteger(given.of)!.bits;
}

/** Follows designators from the outermost aggregate, through anonymous members too. */
function designate(root: Filling, designators: BracedItem['designators']): Filling[] {
  const path = [root];
  for (const [index, designator] of designators.entries()) {
    if (index > 0) path.push(path[path.length - 1].descend());
    for (let found = false; !found;) {
      const current = path[path.length - 1];
      const holds = ({ name, type }: Field): boolean =>
        name === null ? findField(bare(type) as RecordType, designator as string) !== undefined : name === designator;
      const position = current.members?.findIndex(holds) ?? (typeof designator === 'number' ? designator : -1);
      current.moveTo(position);
      if (position < 0 || current.isFull)
        refuse(skips.invalid(`its initialiser names '${designator}', which is not there`));
      found = current.members?.[position].name !== null;
      if (!found) path.push(current.descend());
    }
  }
  return path;
}

function fill(root: Filling, items: readonly BracedItem[], unit: Unit): Filling {
  let path = [root];
  for (const { designators, value } of items) {
    if (designators.length > 0) path = designate(root, designators);
    for (;;) {
      const current = path[path.length - 1];
      if (current.isFull) {
        if (path.length === 1) refuse(skips.invalid('its initialiser has too many values'));
        path.pop();
        path[path.length - 1].cursor++;
      } else if (value.kind !== 'braces' && isAggregate(current.partType) && !suits(value, current.partType)) {
        path.push(current.descend());
      } else {
        const { partType } = current;
        const isNested = value.kind === 'braces' && isAggregate(partType) && !isBracedString(value, partType);
        const part = isNested
          ? fill(new Filling(partType), value.items, unit)
          : stored(initialize(partType, value, unit), current.members?.[current.cursor], unit);
        current.parts.set(current.cursor++, part);
        break;
      }
    }
  }
  return root;
}

function isBracedString(value: Expression, type: CType): boolean {
  return value.kind === 'braces' && value.items[0]?.value.kind === 'string' && suits(value.items[0].value, type);
}

/** The parts of an anonymous member become entries of the record around it. */
function entriesOf({ parts, members }: Filling, owner: CType): AggregateEntry[] {
  return [...parts]
    .sort(([a], [b]) => a - b)
    .flatMap(([index, part]) => {
      const name = members?.[index].name;
      if (name === null)
        return part instanceof Filling ? entriesOf(part, owner) : refuse(skips.untranslatable('an unnamed member'));
      const type = members && bare(members[index].type);
      if (type?.kind === 'array' && type.length === null && (!(part instanceof Filling) || part.parts.size > 0))
        refuse(skips.unsupported('an initialiser for a flexible array member'));
      const key: NamedField | number = name === undefined ? index : findField(bare(owner) as RecordType, name)!;
      return [{ key, value: part instanceof Filling ? finish(part) : part }];
    });
}

function finish(filling: Filling): Expression {
  const entries = entriesOf(filling, filling.type);
  const inner = bare(filling.type);
  const lastKey = entries.at(-1)?.key;
  if (typeof lastKey === 'number' && lastKey - entries.length > MAX_RANGE) refuse(skips.sparseInitializer(MAX_RANGE));
  if (inner.kind !== 'array' || inner.length !== null) return { kind: 'aggregate', entries, type: filling.type };
  return { kind: 'aggregate', entries, type: { ...inner, length: ((entries.at(-1)?.key as number) ?? -1) + 1 } };
}

/** The value that an object of `type` gets. An array of unknown length takes its length from here. */
export function initialize(type: CType, value: Expression, unit: Unit): Expression {
  const inner = bare(type);
  if (value.kind === 'braces') {
    if (isDynamic(type)) refuse(skips.needsSignature("it initialises an object of its argument's type"));
    if (isAggregate(type) && !isBracedString(value, type)) {
      if (isRecord(inner)) completeExtent(inner, unit.fileScope);
      return finish(fill(new Filling(type), value.items, unit));
    }
    return initialize(type, value.items[0]?.value ?? literal(0n, unit.types.int), unit);
  }
  if (inner.kind !== 'array') return convert(value, type, unit);
  if (value.kind !== 'string' || !suits(value, type))
    return refuse(skips.invalid('an array is initialised without braces'));
  const length = inner.length ?? value.units.length + 1;
  return { kind: 'string', units: value.units.slice(0, length), type: { ...inner, length } };
}

function expandDesignators(designators: readonly Designator[], scope: Scope): BracedItem['designators'][] {
  let all: BracedItem['designators'][] = [[]];
  for (const designator of designators) {
    let keys: (string | number)[];
    if (designator.kind === 'field') keys = [designator.name];
    else {
      const [from, to] = [designator.from, designator.to ?? designator.from].map((each) =>
        Number(integerConstant(each, scope, 'an index')),
      );
      if ((to - from + 1) * all.length > MAX_RANGE) refuse(skips.sparseInitializer(MAX_RANGE));
      keys = Array.from({ length: to - from + 1 }, (_, index) => from + index);
    }
    all = all.flatMap((before) => keys.map((key) => [...before, key]));
  }
  return all;
}

export function braces({ items }: InitializerList, scope: Scope): Expression {
  const typedItems = items.flatMap((item) => {
    const given = typedInitializer(item.value, scope);
    const value = given.kind === 'string' ? given : decayed(given);
    return expandDesignators(item.designators, scope).map((designators) => ({ designators, value }));
  });
  return { kind: 'braces', items: typedItems, type: VOID };
}

export function typedInitializer(initializer: Initializer, scope: Scope): Expression {
  return initializer.kind === 'list' ? braces(initializer, scope) : typed(initializer, scope);
}
