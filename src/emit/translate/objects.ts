// Objects: reading one, and taking its address.
import type { Expression, ExpressionOf } from '../../model/expression.js';
import { bare, isRecord, isText } from '../../model/type.js';
import { changesShape } from '../conveniences.js';
import { quoted } from '../doc.js';
import { staticText } from '../values.js';
import { invoke, member, nonnull, primary, within, type Code } from './code.js';
import { isInCell, isObjectType, type Context } from './context.js';
import { value } from './expressions.js';
import { count } from './integers.js';
import { cast, textIn } from './pointers.js';

/** A string literal, also where it goes by a constant's name. */
function literalOf(expression: Expression): ExpressionOf<'string'> | undefined {
  if (expression.kind === 'reference' && expression.declaration.kind === 'constant')
    return literalOf(expression.declaration.expression);
  return expression.kind === 'string' ? expression : undefined;
}

/** `array[index]`, where the array itself is at hand and so its length is known. */
export function elementOf(
  { operand }: ExpressionOf<'dereference'>,
  cx: Context,
): { array: Code; index: Code } | undefined {
  const start = operand.kind === 'offset' && operand.operator === '+' ? operand.pointer : operand;
  if (start.kind !== 'address' || !start.isDecay || literalOf(start.operand)) return undefined;
  return {
    array: value(start.operand, cx),
    index: operand.kind === 'offset' ? count(operand.count, cx, true) : primary('0'),
  };
}

export const subscript = ({ array, index }: { array: Code; index: Code }): Code =>
  primary([within('primary', array), '[', index.doc, ']']);

/** The cell that holds a variable, if one does. */
export function cellOf(expression: Expression, cx: Context): Code | undefined {
  if (expression.kind === 'local') return isInCell(expression.local) ? primary(cx.nameOf(expression.local)) : undefined;
  const isVariable = expression.kind === 'reference' && expression.declaration.kind === 'variable';
  return isVariable ? primary(cx.types.names.of(expression.declaration)) : undefined;
}

function readPlainly(object: Expression, cx: Context): Code {
  const cell = cellOf(object, cx);
  if (cell) return member(cell, 'value');
  if (object.kind === 'member') return member(value(object.operand, cx), object.field.name);
  if (object.kind !== 'dereference') throw new Error(`a ${object.kind} node is not an object`);
  const element = elementOf(object, cx);
  if (element) return subscript(element);
  const { operand } = object;
  const isIndexed = operand.kind === 'offset' && operand.operator === '+';
  return isIndexed
    ? invoke('$.deref', value(operand.pointer, cx), count(operand.count, cx))
    : invoke('$.deref', value(operand, cx));
}

export function read(object: Expression, cx: Context): Code {
  if (object.kind === 'local' && !isInCell(object.local)) {
    return primary(cx.nameOf(object.local), object.local.isNonnull && !object.local.isAssigned);
  }
  if (object.kind === 'reference' && object.declaration.kind === 'constant') {
    const { declaration } = object;
    return declaration.expression.kind === 'aggregate'
      ? primary(cx.types.names.of(declaration))
      : value(declaration.expression, cx);
  }
  if (isNarrowedBitField(object, cx)) return invoke('BigInt', readPlainly(object, cx));
  if (cx.types.readsAsNumber(object.type)) return member(widePointerTo(object, cx), 'contents');
  return isText(object.type) ? textIn(memoryAt(object, cx), object.type, cx) : readPlainly(object, cx);
}

/** A bit-field has no address, so one that a rule makes a number is read as such and widened. */
export const isNarrowedBitField = (object: Expression, cx: Context): boolean =>
  object.kind === 'member' && object.field.bits !== undefined && cx.types.readsAsNumber(object.type);

/** For an object that a rule makes a number, which C code must see in full. */
export const widePointerTo = (object: Expression, cx: Context): Code => invoke('$.wide', memoryAt(object, cx));

/** Anything that the runtime takes for the address of `object`. */
function memoryAt(object: Expression, cx: Context): Code {
  const cell = cellOf(object, cx);
  if (cell) return cell;
  if (object.kind === 'dereference') return value(object.operand, cx);
  if (isObjectType(object.type)) return value(object, cx);
  if (object.kind === 'member')
    return invoke('$.pointer', value(object.operand, cx), primary(quoted(object.field.name)));
  // A constant or a compound literal, which needs somewhere to lie.
  return invoke('$.cell', cx.declared(object.type), value(object, cx));
}

/** `&object` as an argument. */
export function memoryOf(address: ExpressionOf<'address'>, cx: Context): Code {
  const { operand: object } = address;
  if (literalOf(object) || bare(object.type).kind === 'function') return addressOf(address, cx, true);
  if (object.kind === 'dereference' && !address.isDecay) return value(object.operand, cx);
  return nonnull(isObjectType(object.type) && address.isDecay ? value(object, cx) : memoryAt(object, cx));
}

export function addressOf(
  { operand: object, type, isDecay }: ExpressionOf<'address'>,
  cx: Context,
  isArgument = false,
): Code {
  const inner = bare(object.type);
  const literal = literalOf(object);
  if (literal) return nonnull(primary(staticText(literal, type, cx.types)));
  if (object.kind === 'dereference' && !isDecay) return value(object.operand, cx);
  if (object.kind === 'reference' && inner.kind === 'function') {
    const name = primary(cx.types.names.of(object.declaration));
    const entry = nonnull(object.declaration.kind === 'inline' ? invoke('$.entry', name) : name);
    // A cast leaves the function's rules behind.
    return isArgument && !changesShape(cx.types.adjustments.calls.get(object.declaration))
      ? entry
      : cast(entry, type, cx);
  }
  if (isDecay || (isRecord(inner) && inner.layout)) return nonnull(invoke('$.pointer', value(object, cx)));
  if (object.kind !== 'member') return cast(nonnull(memoryAt(object, cx)), type, cx);
  const field = [value(object.operand, cx), primary(quoted(object.field.name)), cx.declared(object.type)];
  return nonnull(invoke('$.field', ...field));
}
