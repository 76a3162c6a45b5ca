// The atomic built-ins of GCC and Clang. Most are a plain read or assignment, of an object that is seen as `_Atomic`. Every
// memory order is given as the strongest, which is always allowed.
import { skips } from '../../model/catalogue/skips.js';
import { after, builtinNode, type Expression } from '../../model/expression.js';
import { hasEffects } from '../../model/inspect.js';
import { refuse } from '../../model/refusal.js';
import { spell } from '../../model/spell.js';
import {
  ARGUMENT,
  asInteger,
  isDynamic,
  pointee,
  pointerTo,
  qualified,
  qualifiersOf,
  unqualified,
  VOID,
} from '../../model/type.js';
import type { Unit } from '../unit.js';
import { convert, decayed, isPointer, isScalar, refuseOperand } from './conversions.js';
import { literal } from './literals.js';
import { addressOf, dereference, storing } from './objects.js';
import { binary, conditional, unary, withOwnType } from './operators.js';

type Build = (args: readonly Expression[], unit: Unit, match: readonly string[]) => Expression;

function objectAt(address: Expression, unit: Unit): Expression {
  const pointer = decayed(address);
  if (isDynamic(pointer.type))
    return { kind: 'dereference', operand: decayed(withOwnType(pointer)), type: ARGUMENT, isAtomic: true };
  const type = pointee(pointer.type) ?? refuseOperand(pointer);
  const object = dereference(convert(pointer, pointerTo(qualified(type, ['_Atomic'])), unit, true));
  return isScalar(object) ? object : refuse(skips.untranslatable(`an atomic operation on ${spell(type)}`));
}

const number = (value: bigint, { types }: Unit): Expression => literal(value, types.int);
const discarded = (expression: Expression, unit: Unit): Expression => convert(expression, VOID, unit, true);

/** A value for the object, which has its type if that is known. */
const valueFor = (object: Expression, value: Expression, unit: Unit): Expression =>
  isDynamic(object.type) ? decayed(value) : convert(value, object.type, unit);

const load: Build = ([address], unit) => {
  const object = objectAt(address, unit);
  return isDynamic(object.type) ? object : convert(object, unqualified(object.type), unit, true);
};
const exchange: Build = ([address, value], unit) => storing(objectAt(address, unit), decayed(value), unit, true);
const store: Build = ([address, value], unit) =>
  discarded(storing(objectAt(address, unit), decayed(value), unit), unit);

const OPERATORS: Record<string, string> = { add: '+', sub: '-', and: '&', or: '|', xor: '^', nand: '&' };

/** GCC's move a pointer by bytes, and C11's by elements. */
const modify =
  (yieldsPrevious: boolean, isC11 = false): Build =>
  ([address, value], unit, [name]) => {
    const object = objectAt(address, unit);
    const declared = pointee(decayed(address).type);
    const byElements =
      isC11 || (unit.target.compiler === 'clang' && declared && qualifiersOf(declared).includes('_Atomic'));
    let left: Expression = { kind: 'previous', type: object.type };
    if (isDynamic(object.type)) left = byElements ? left : builtinNode('atomic.inBytes', [left], ARGUMENT);
    else if (isPointer(object) && !byElements) left = convert(left, unit.types.size, unit, true);
    const result = binary(OPERATORS[name], left, asInteger(left.type) ? convert(value, left.type, unit) : value, unit);
    return storing(object, name === 'nand' ? unary('~', result, unit) : result, unit, yieldsPrevious);
  };

const compareExchange: Build = ([address, expected, desired], unit) => {
  const object = objectAt(address, unit);
  const holder = isDynamic(expected.type) ? addressOf(dereference(expected)) : decayed(expected);
  return builtinNode(
    'atomic.compareExchange',
    [addressOf(object), holder, valueFor(object, desired, unit)],
    unit.types.integer('_Bool'),
  );
};

const compareAndSwap: Build = ([address, expected, desired], unit, [result]) => {
  const object = objectAt(address, unit);
  const args = [addressOf(object), valueFor(object, expected, unit), valueFor(object, desired, unit)];
  if (result === 'bool') return builtinNode('atomic.swapped', args, unit.types.integer('_Bool'));
  return valueFor(object, builtinNode('atomic.compareAndSwap', args, ARGUMENT), unit);
};

const flagAt = (address: Expression, unit: Unit): Expression =>
  convert(address, pointerTo(unit.types.integer('unsigned char')), unit, true);

const into = (result: Expression, value: Expression, unit: Unit): Expression =>
  discarded(storing(dereference(result), value, unit), unit);

const isLockFree: Build = ([size], unit) => {
  const [yes, no] = [1n, 0n].map((value) => literal(value, unit.types.integer('_Bool')));
  if (hasEffects(size)) refuseOperand(size);
  const is = (bytes: bigint): Expression => binary('==', size, number(bytes, unit), unit);
  const isNative = [2n, 4n, 8n].reduce((any, bytes) => binary('||', any, is(bytes), unit), is(1n));
  return convert(conditional(isNative, yes, no, unit), yes.type, unit);
};

export const fence = (): Expression => builtinNode('atomic.fence', [], VOID);

const NAMES = Object.keys(OPERATORS).join('|');
const matching = (pattern: string): RegExp => new RegExp(`^__(?:${pattern.replaceAll('OP', `(${NAMES})`)})$`);

/** The names after `__`, how many of the arguments matter, and how it is built. */
const ATOMICS = (
  [
    ['atomic_load_n|c11_atomic_load', 1, load],
    ['atomic_load', 2, ([address, result], unit) => into(result, load([address], unit, []), unit)],
    ['atomic_store_n|c11_atomic_store|c11_atomic_init', 2, store],
    ['atomic_store', 2, ([address, value], unit) => store([address, dereference(value)], unit, [])],
    ['atomic_exchange_n|c11_atomic_exchange|sync_lock_test_and_set|sync_swap', 2, exchange],
    [
      'atomic_exchange',
      3,
      ([address, value, result], unit) => into(result, exchange([address, dereference(value)], unit, []), unit),
    ],
    ['(?:atomic_fetch|sync_fetch_and)_OP', 2, modify(true)],
    ['c11_atomic_fetch_OP', 2, modify(true, true)],
    ['(?:atomic|sync)_OP(?:_and)?_fetch', 2, modify(false)],
    ['atomic_compare_exchange_n|c11_atomic_compare_exchange_(?:strong|weak)', 3, compareExchange],
    [
      'atomic_compare_exchange',
      3,
      ([address, expected, desired], unit) => compareExchange([address, expected, dereference(desired)], unit, []),
    ],
    ['sync_(bool|val)_compare_and_swap', 3, compareAndSwap],
    ['sync_lock_release', 1, ([address], unit) => store([address, number(0n, unit)], unit, [])],
    ['atomic_clear', 1, ([address], unit) => store([flagAt(address, unit), number(0n, unit)], unit, [])],
    [
      'atomic_test_and_set',
      1,
      ([address], unit) =>
        convert(exchange([flagAt(address, unit), number(1n, unit)], unit, []), unit.types.integer('_Bool'), unit),
    ],
    ['(?:c11_)?atomic_(?:thread|signal)_fence|sync_synchronize', 0, fence],
    ['(?:c11_)?atomic_(?:is|always)_lock_free', 1, isLockFree],
  ] satisfies [string, number, Build][]
).map(([pattern, count, build]): [RegExp, number, Build] => [matching(pattern), count, build]);

/** A name that ends in a size works on an unsigned integer of that size, whatever it is given a pointer to. */
function ofSize(
  name: string,
  size: number,
  [address, ...rest]: readonly Expression[],
  unit: Unit,
): Expression | undefined {
  const pointer = pointerTo(unit.types.integerOfWidth(8 * size, false)!);
  const cast = (each: Expression): Expression => convert(each, pointer, unit, true);
  if (name === '__atomic_compare_exchange' && rest.length > 0) rest[0] = cast(rest[0]);
  return atomic(name.replace(/^__atomic_(load|store|(compare_)?exchange)$/, '$&_n'), [cast(address), ...rest], unit);
}

/** Undefined for a name that is not in the table. */
export function atomic(name: string, args: readonly Expression[], unit: Unit): Expression | undefined {
  const sized = args.length > 0 && /^(__(?:sync|atomic)_\w+)_([1248])$/.exec(name);
  if (sized) return ofSize(sized[1], Number(sized[2]), args, unit);
  for (const [pattern, count, build] of ATOMICS) {
    const match = pattern.exec(name);
    if (!match) continue;
    if (args.length < count) refuse(skips.invalid(`${name} is given ${args.length} arguments`));
    return after(args.slice(count).filter(hasEffects), build(args, unit, match.slice(1)));
  }
  return undefined;
}
