// The operators on objects: reaching one, taking its address, and changing it.
import { skips } from '../../model/catalogue/skips.js';
import type { Layout, NamedField, RecordType } from '../../model/declaration.js';
import type { Expression, Local } from '../../model/expression.js';
import { isObject } from '../../model/inspect.js';
import { refuse } from '../../model/refusal.js';
import { spell } from '../../model/spell.js';
import {
  ARGUMENT,
  bare,
  isConst,
  isDynamic,
  isRecord,
  pointee,
  pointerTo,
  qualified,
  qualifiersOf,
  unqualified,
} from '../../model/type.js';
import { completeExtent } from '../types/declarators.js';
import type { Unit } from '../unit.js';
import { constantAddress, convert, decayed, promoted, refuseOperand, stored } from './conversions.js';
import { binary, withOwnType } from './operators.js';

export function dereference(expression: Expression): Expression {
  const operand = decayed(withOwnType(expression));
  if (isDynamic(operand.type)) return { kind: 'dereference', operand, type: ARGUMENT };
  if (operand.kind === 'address' && !operand.isDecay) return operand.operand;
  return { kind: 'dereference', operand, type: pointee(operand.type) ?? refuseOperand(operand) };
}

const fieldsByName = new WeakMap<Layout, Map<string, NamedField>>();

export function findField({ layout }: RecordType, name: string): NamedField | undefined {
  if (!layout || layout.fields.length < 64) return layout?.fields.find((field) => field.name === name);
  if (!fieldsByName.has(layout)) fieldsByName.set(layout, new Map(layout.fields.map((field) => [field.name, field])));
  return fieldsByName.get(layout)!.get(name);
}

export function member(operand: Expression, name: string, unit: Unit): Expression {
  if (isDynamic(operand.type))
    return { kind: 'member', operand, field: { name, type: ARGUMENT, offset: 0 }, type: ARGUMENT };
  const record = bare(operand.type);
  if (!isRecord(record)) return refuseOperand(operand);
  completeExtent(record, unit.fileScope);
  const field = findField(record, name) ?? refuse(skips.invalid(`${spell(operand.type)} has no member '${name}'`));
  const inherited = qualifiersOf(operand.type).filter((each) => each === 'const' || each === 'volatile');
  return { kind: 'member', operand, field, type: qualified(field.type, inherited) };
}

/** The member that a macro's argument names. Its type is open, whatever the record's is. */
export function memberNamedBy(namedBy: Local, record: Expression, unit: Unit): Expression {
  const isFixed = !isDynamic(record.type) && isObject(record);
  const operand = isFixed ? dereference(convert(addressOf(record), ARGUMENT, unit)) : record;
  return { kind: 'member', operand, field: { name: namedBy.name, type: ARGUMENT, offset: 0 }, namedBy, type: ARGUMENT };
}

export function addressOf(operand: Expression): Expression {
  if (!isObject(operand)) refuse(skips.invalid('it takes the address of a value'));
  if (operand.kind === 'member' && operand.field.bits) refuse(skips.invalid('it takes the address of a bit-field'));
  const type = isDynamic(operand.type) ? ARGUMENT : pointerTo(operand.type);
  return { kind: 'address', operand, isDecay: false, type, value: constantAddress(operand) };
}

function checkAssignable(target: Expression): void {
  const { kind } = bare(target.type);
  const isModifiable = isObject(target) && !isConst(target.type) && kind !== 'array' && kind !== 'function';
  if (!isModifiable || kind === 'void') refuse(skips.invalid("it assigns to something that can't be changed"));
}

/** Stores `source`, which may hold a `previous` node. */
export function storing(target: Expression, source: Expression, unit: Unit, isPostfix = false): Expression {
  checkAssignable(target);
  if (isDynamic(target.type)) return { kind: 'assign', target, source, isPostfix, type: ARGUMENT };
  source = stored(convert(source, target.type, unit), target.kind === 'member' ? target.field : undefined, unit);
  return { kind: 'assign', target, source, isPostfix, type: unqualified(target.type) };
}

/** `operator` is the one before the equals sign, or empty. */
export function assignment(
  operator: string,
  target: Expression,
  right: Expression,
  unit: Unit,
  isPostfix = false,
): Expression {
  if (operator === '') return storing(target, decayed(right), unit);
  const previous: Expression = { kind: 'previous', type: target.type };
  const isBitField = target.kind === 'member' && target.field.bits;
  const left = isBitField ? convert(previous, promoted(target, unit).type, unit) : previous;
  return storing(target, binary(operator, left, right, unit), unit, isPostfix);
}
