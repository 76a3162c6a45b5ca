// Objects: reading one, and taking its address.
import type { Expression, ExpressionOf } from '../../model/expression.js';
import { isShared, literalOf, uncast } from '../../model/inspect.js';
import {
  asArithmetic,
  asInteger,
  unqualified,
  bare,
  type CType,
  isAggregate,
  isRecord,
  isText,
  pointee,
  pointerTo as pointerType,
} from '../../model/type.js';
import { changesShape } from '../conveniences.js';
import { type Doc, huggingCall, quoted, thunk } from '../doc.js';
import { staticText } from '../values.js';
import { invoke, member, method, nonnull, number, primary, single, type Code } from './code.js';
import type { Context } from './context.js';
import { argument, value } from './expressions.js';
import { count } from './integers.js';
import { along, FIRST, pathTo } from './paths.js';
import { cast, followed, reinterpreted, textIn } from './pointers.js';

/** Whether it is a flexible array in a record within another object, whose room it may run on into. */
function mayRunOn(array: Expression): boolean {
  const type = bare(array.type);
  return array.kind === 'member' && array.operand.kind !== 'local' && type.kind === 'array' && (type.length ?? 0) <= 1;
}

/** `sequence[index]`. That is a pointer, unless the array itself is at hand and so its length is known. */
export function elementOf(
  { operand }: ExpressionOf<'dereference'>,
  cx: Context,
): { sequence: Code; index: Code } | undefined {
  const isIndexed = operand.kind === 'offset' && operand.operator === '+';
  const start = isIndexed ? operand.pointer : operand;
  const isArray = start.kind === 'address' && start.isDecay && !literalOf(start.operand) && !mayRunOn(start.operand);
  if (!isArray && !isIndexed) return undefined;
  const sequence = isArray ? value(start.operand, cx) : followed(start, cx);
  return { sequence, index: isIndexed ? count(operand.count, cx) : primary('0') };
}

/** The cell that holds a variable, if one does. A `static const` that is bound as a plain value gets one when it needs an address. */
function cellOf(expression: Expression, cx: Context): Code | undefined {
  if (expression.kind === 'local')
    return cx.isInCell(expression.local) ? primary(cx.nameOf(expression.local)) : undefined;
  if (expression.kind !== 'reference') return undefined;
  const { declaration } = expression;
  if (declaration.kind === 'variable') return primary(cx.types.names.of(declaration));
  if (declaration.kind !== 'constant' || declaration.origin !== 'static' || declaration.expression.kind === 'aggregate')
    return undefined;
  const initial = thunk(single(argument(declaration.expression, cx)), declaration.expression.kind === 'complex');
  return primary(
    huggingCall('$.storage', '$lib', quoted(declaration.name), cx.declared(declaration.type).doc, initial),
  );
}

/** TypeScript can't tell what a path leads to. */
const typed = (code: Code, type: Doc, cx: Context): Code =>
  cx.isTyped ? primary(['(', code.doc, ' as ', type, ')']) : code;

/** The object as JavaScript names it. An element can be read this way, but not assigned. */
export function placeOf(object: Expression, cx: Context, isRead = true): Code {
  const cell = cellOf(object, cx);
  if (cell) return member(cell, 'value');
  if (object.kind !== 'member' && object.kind !== 'dereference')
    throw new Error(`a ${object.kind} node is not an object`);
  const path = pathTo(object, cx, isRead);
  const use = isRead && !isAggregate(object.type) ? 'value' : 'object';
  if (object.kind === 'member' && path?.key === object.field.name) return along(path, use, cx);
  if (path && !isRecord(bare(object.type))) {
    const type = object.kind === 'member' ? cx.types.adjusted(object.field, object.type) : object.type;
    return isRead ? typed(along(path, use, cx), cx.types.plain(type), cx) : along(path, use, cx);
  }
  if (object.kind === 'member') {
    const { operand, field } = object;
    const isArrow = operand.kind === 'dereference' && !['offset', 'address'].includes(operand.operand.kind);
    return isArrow
      ? along({ start: operand.operand, key: field.name }, use, cx)
      : member(value(operand, cx), field.name);
  }
  const [type, start, bytes] = (isRead && reinterpreted(object, cx)) || [];
  if (type && start) return invoke('$.load', type, start, ...(bytes ? [bytes] : []));
  const element = elementOf(object, cx);
  if (!element) return member(followed(object.operand, cx), 'contents');
  return method(element.sequence, 'at', element.index);
}

/** Reading needs no cast that only takes `const` away. */
function keepingConst(object: Expression): Expression {
  const operand = object.kind === 'dereference' ? uncast(object.operand) : undefined;
  const isAlike = operand && asArithmetic(object.type) && bare(pointee(operand.type)!) === bare(object.type);
  return isAlike ? { kind: 'dereference', operand, type: object.type } : object;
}

export function read(object: Expression, cx: Context): Code {
  if (object.kind === 'local' && !cx.isInCell(object.local)) {
    const name = primary(cx.nameOf(object.local), object.local.isNonnull && !cx.changes.assigned.has(object.local));
    // Such a parameter is typed as all that it accepts, and the body is given the union.
    const inner = bare(object.type);
    return inner.kind === 'union' && inner.isTransparent ? typed(name, cx.annotation(object.type), cx) : name;
  }
  if (object.kind === 'reference' && object.declaration.kind === 'constant') {
    const { declaration } = object;
    if (declaration.expression.kind === 'aggregate') return primary(cx.types.names.of(declaration));
    if (declaration.origin !== 'static' || !isAggregate(object.type)) return value(declaration.expression, cx);
  }
  if (isShared(object)) return invoke('$.atomic.load', sharedAt(keepingConst(object), cx));
  if (isNarrowedBitField(object, cx)) return invoke('BigInt', placeOf(object, cx));
  if (cx.types.readsAsNumber(object.type)) return member(widePointerTo(object, cx), 'contents');
  if (!isText(object.type)) return placeOf(object, cx);
  const path = pathTo(object, cx);
  if (!path) return textIn(memoryAt(object, cx), object.type, cx);
  const key = /[>.]/.test(path.key) ? path.key : `->${path.key}`;
  return typed(along({ ...path, key }, 'value', cx), cx.annotation(object.type), cx);
}

/** A bit-field has no address, so one that a rule makes a number is read as such and widened. */
export const isNarrowedBitField = (object: Expression, cx: Context): boolean =>
  object.kind === 'member' && object.field.bits !== undefined && cx.types.readsAsNumber(object.type);

/** For an object that a rule makes a number, which C code must see in full. */
export const widePointerTo = (object: Expression, cx: Context): Code => invoke('$.wide', memoryAt(object, cx));

/** A pointer to `type` that has the address of a member. It follows no pointer on the way that C would not. */
function memberAt({ operand, field }: ExpressionOf<'member'>, type: CType, cx: Context): Code {
  const isReached = operand.kind === 'dereference' || operand.kind === 'member';
  const base = isReached ? memoryAt(operand, cx) : nonnull(value(operand, cx));
  const offset = base.isNonnull || field.offset === 0 ? [] : [number(String(field.offset))];
  return primary(
    invoke('$.field', base, primary(quoted(field.name)), cx.declared(type), ...offset).doc,
    base.isNonnull,
  );
}

/** Anything that the runtime takes for the address of `object`. */
function memoryAt(object: Expression, cx: Context): Code {
  const cell = cellOf(object, cx);
  if (cell) return nonnull(cell);
  if (object.kind === 'dereference') return value(object.operand, cx);
  if (object.kind === 'member') return memberAt(object, object.type, cx);
  // A macro's constant or compound literal needs somewhere to lie.
  return nonnull(
    isAggregate(object.type) ? value(object, cx) : invoke('$.cell', cx.declared(object.type), value(object, cx)),
  );
}

/** `&object` as an argument. */
export function memoryOf(address: ExpressionOf<'address'>, cx: Context): Code {
  const { operand: object, isDecay } = address;
  const isElsewhere = object.kind === 'member' || object.kind === 'dereference';
  if (isElsewhere || literalOf(object) || bare(object.type).kind === 'function') return addressOf(address, cx, true);
  return isDecay ? nonnull(value(object, cx)) : memoryAt(object, cx);
}

/** The address of an object, for an atomic operation and nothing else. */
export function sharedAt(object: Expression, cx: Context): Code {
  const path =
    (asInteger(object.type)?.bits ?? 1) > 1 && !cx.types.readsAsNumber(object.type) ? pathTo(object, cx) : undefined;
  if (!path || (path.index && (path.index !== FIRST || !path.key.endsWith('[]')))) return pointerTo(object, cx);
  return typed(
    along({ start: path.start, key: `atomic ${path.key.replace('[]', '[0]')}` }, 'address', cx),
    cx.types.pointer(unqualified(object.type)),
    cx,
  );
}

const pointerTo = (operand: Expression, cx: Context): Code =>
  addressOf({ kind: 'address', operand, isDecay: false, type: pointerType(operand.type) }, cx);

export function addressOf(
  { operand: object, type, isDecay }: ExpressionOf<'address'>,
  cx: Context,
  isArgument = false,
): Code {
  const inner = bare(object.type);
  const literal = literalOf(object);
  if (literal) return nonnull(primary(staticText(literal, type, cx.types)));
  if (object.kind === 'dereference')
    return isDecay ? cast(value(object.operand, cx), type, cx) : value(object.operand, cx);
  if (object.kind === 'member') return memberAt(object, pointee(type)!, cx);
  if (object.kind === 'reference' && inner.kind === 'function') {
    const name = primary(cx.types.names.of(object.declaration));
    const entry = nonnull(object.declaration.kind === 'inline' ? invoke('$.entry', name) : name);
    // A cast leaves the function's rules behind.
    return isArgument && !changesShape(cx.types.adjustments.calls.get(object.declaration))
      ? entry
      : cast(entry, type, cx);
  }
  if (isDecay || (isRecord(inner) && inner.layout)) return nonnull(invoke('$.pointer', value(object, cx)));
  return cast(memoryAt(object, cx), type, cx);
}
