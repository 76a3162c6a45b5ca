// Initialisers, as typed expressions. runtime/pure/initializers.ts says which value goes where.
import { skips } from '../../model/catalogue/skips.js';
import type { Field, NamedField, RecordType } from '../../model/declaration.js';
import {
  type AggregateEntry,
  type BracedItem,
  builtinNode,
  type Expression,
  type ExpressionOf,
} from '../../model/expression.js';
import { refuse } from '../../model/refusal.js';
import {
  asInteger,
  bare,
  isAggregate,
  isDynamic,
  isRecord,
  VOID,
  wrap,
  type ArrayType,
  type CType,
} from '../../model/type.js';
import type { Designator, Initializer, InitializerList } from '../../parse/syntax.js';
import { Filling, type Language } from '../../runtime/pure/initializers.js';
import { completeExtent } from '../types/declarators.js';
import type { Scope, Unit } from '../unit.js';
import { isRest, RestIsCounted } from './calls.js';
import { convert, decayed, stored } from './conversions.js';
import { integerConstant, typed } from './expression.js';
import { literal } from './literals.js';
import { findField } from './objects.js';

/** How many elements a range designator may stand for, and how many all of an array's designators may skip. */
const MAX_RANGE = 65_536;

type Filled = Filling<CType, Expression>;

/** Whether a value initialises a whole aggregate: a record of its type, or a string for an array of characters. */
function suits(value: Expression, type: CType): boolean {
  const [inner, given] = [bare(type), bare(value.type)];
  if (inner.kind !== 'array') return inner === given;
  return value.kind === 'string' && given.kind === 'array' && asInteger(inner.of)?.bits === asInteger(given.of)!.bits;
}

function isBracedString(value: Expression, type: CType): boolean {
  return value.kind === 'braces' && value.items[0]?.value.kind === 'string' && suits(value.items[0].value, type);
}

function charactersOf({ units, type }: ExpressionOf<'string'>): Expression[] {
  const element = asInteger((bare(type) as ArrayType).of)!;
  return units.map((unit) => literal(wrap(BigInt(unit), element), element));
}

export const asAggregate = (text: ExpressionOf<'string'>): Expression => ({
  kind: 'aggregate',
  entries: charactersOf(text).map((value, key) => ({ key, value })),
  type: text.type,
});

const membersOf = ({ layout }: RecordType): Field[] =>
  layout!.members.filter(({ name, bits }) => name !== null || !bits);

const C: Language<CType, Expression> = {
  aggregateOf(type) {
    const inner = bare(type);
    if (isRecord(inner)) return { members: membersOf(inner), isUnion: inner.kind === 'union' };
    return inner.kind === 'array' || inner.kind === 'vector' ? { element: inner.of, length: inner.length } : undefined;
  },
  itemsOf: (value, type) => (value.kind === 'braces' && !isBracedString(value, type) ? value.items : undefined),
  suits: (value, type) => value.kind === 'braces' || suits(value, type),
  partsOf(value) {
    if (value.kind === 'braces') return C.partsOf!(value.items[0].value);
    return value.kind === 'string' ? charactersOf(value) : undefined;
  },
  fail: (problem) => refuse(skips.invalid(`its initialiser ${problem}`)),
};

/** The parts of an anonymous member become entries of the record around it. */
function entriesOf(filling: Filled, owner: CType, unit: Unit): AggregateEntry[] {
  const inner = bare(filling.type);
  const members = isRecord(inner) ? membersOf(inner) : undefined;
  return [...filling.parts]
    .sort(([a], [b]) => a - b)
    .flatMap(([index, part]) => {
      const name = members?.[index].name;
      if (name === null)
        return part instanceof Filling
          ? entriesOf(part, owner, unit)
          : refuse(skips.untranslatable('an unnamed member'));
      const type = members && bare(members[index].type);
      if (type?.kind === 'array' && type.length === null && (!(part instanceof Filling) || part.parts.size > 0))
        refuse(skips.unsupported('an initialiser for a flexible array member'));
      const key: NamedField | number = name === undefined ? index : findField(bare(owner) as RecordType, name)!;
      if (part instanceof Filling) return [{ key, value: finish(part, unit) }];
      return [{ key, value: stored(initialize(filling.typeAt(index), part, unit), members?.[index], unit) }];
    });
}

function finish(filling: Filled, unit: Unit): Expression {
  const entries = entriesOf(filling, filling.type, unit);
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
    if ((inner.kind === 'argument' || isAggregate(type)) && value.items.some((item) => isRest(item.value)))
      throw new RestIsCounted();
    if (inner.kind === 'argument' && inner.like) return builtinNode('literal', [value], type);
    if (isDynamic(type) && inner.kind !== 'pointer')
      refuse(skips.needsSignature("it initialises an array of its argument's type"));
    if (isAggregate(type) && !isBracedString(value, type)) {
      if (isRecord(inner)) completeExtent(inner, unit.fileScope);
      return finish(new Filling(type, C.aggregateOf(type)!, C).fill(value.items), unit);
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
    if (designator.kind === 'field') {
      const entity = scope.find(designator.name);
      keys =
        entity?.kind === 'local' && entity.role === 'member' ? refuse(skips.takesName(entity.name)) : [designator.name];
    } else {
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
