// Assignments. After lower/order.ts, the target of one can be written twice, as in `p.count = p.count + 1`, and only a
// variable of JavaScript's, an operand or a shared object has its value used.
import type { Expression, ExpressionOf } from '../../model/expression.js';
import { isShared, readsPrevious } from '../../model/inspect.js';
import { replacedPrevious } from '../../model/rebuild.js';
import { bare, type CType, isAggregate, isDynamic, pointee } from '../../model/type.js';
import { flat } from '../doc.js';
import { arrow, assign, invoke, member, method, number, prefix, primary, single, type Code } from './code.js';
import type { Context } from './context.js';
import { operand, term } from './dynamic.js';
import { argument, value } from './expressions.js';
import { elementOf, isNarrowedBitField, placeOf, read, sharedAt, widePointerTo } from './objects.js';
import { along, indexedPathTo } from './paths.js';
import { reinterpreted } from './pointers.js';

type Assignment = ExpressionOf<'assign'>;

const YIELDS_PREVIOUS = primary('{ yieldsPrevious: true }');

/** The new value as a function of the old one, if it needs the old one. */
function change({ source }: Assignment, cx: Context, write: (source: Expression) => Code): Code {
  const name = readsPrevious(source) ? cx.oldName : '';
  return arrow(name, single(cx.withPrevious(primary(name), () => write(source))));
}

/** A record's temporary refers to it. An operand's has the value that it had, since operands are read when they are used. */
export const temporaryValue = (source: Expression, cx: Context): Code =>
  isDynamic(source.type) ? method(operand(source, cx), 'snapshot') : value(source, cx);

const isDouble = (type: CType, inner = bare(type)): boolean => inner.kind === 'float' && inner.format === 'binary64';

function toVariable(node: Assignment, cx: Context, isValueUsed: boolean): Code {
  const variable = read(node.target, cx);
  if (isAggregate(node.target.type)) return invoke('$.assign', variable, argument(node.source, cx));
  const { source, isPostfix } = node;
  const isByOne = source.kind === 'arithmetic' && source.left.kind === 'previous' && source.right.value === 1;
  if (isByOne && /[-+]/.test(source.operator) && isDouble(source.type) && isDouble(node.type)) {
    const operator = source.operator.repeat(2);
    return isPostfix || !isValueUsed ? prefix('', primary([variable.doc, operator])) : prefix(operator, variable);
  }
  // How a pointer is moved depends on which variable it is.
  const next = pointee(node.type) ? replacedPrevious(source, () => node.target) : source;
  const code = assign(
    variable,
    cx.withPrevious(variable, () => value(next, cx)),
  );
  if (pointee(node.type) && source.value === 0n) cx.narrowed.push(flat(variable.doc) ?? '');
  return isValueUsed && isPostfix ? invoke('$.first', variable, primary(['(', code.doc, ')'])) : code;
}

export function assignment(node: Assignment, cx: Context, isValueUsed: boolean): Code {
  const { target, source, isPostfix } = node;
  const options = isPostfix && isValueUsed ? [YIELDS_PREVIOUS] : [];
  if (target.kind === 'local' && target.local.isTemporary)
    return assign(primary(cx.nameOf(target.local)), temporaryValue(source, cx));
  if (isDynamic(target.type)) {
    const object = operand(target, cx);
    return readsPrevious(source) || isPostfix
      ? method(
          object,
          'update',
          change(node, cx, (each) => term(each, cx)),
          ...options,
        )
      : method(object, 'set', term(source, cx));
  }
  if (target.kind === 'local' && !cx.isInCell(target.local)) return toVariable(node, cx, isValueUsed);
  if (isShared(target))
    return invoke(
      '$.atomic.update',
      sharedAt(target, cx),
      change(node, cx, (each) => value(each, cx)),
      ...options,
    );

  const isWide = cx.types.readsAsNumber(target.type) && !isNarrowedBitField(target, cx);
  const path = !isWide && !isAggregate(target.type) && indexedPathTo(target, source, cx);
  const stored = (): Code =>
    cx.withPrevious(readsPrevious(source) ? read(target, cx) : undefined, () => argument(source, cx));
  if (path) return along(path, 'object', cx, stored());
  const [type, start, bytes = number('0')] = (!isWide && reinterpreted(target, cx)) || [];
  if (type && start) return invoke('$.store', type, start, bytes, stored());
  const element = target.kind === 'dereference' && !isWide ? elementOf(target, cx) : undefined;
  const place = isWide ? member(widePointerTo(target, cx), 'contents') : placeOf(target, cx, false);
  const previous = readsPrevious(source) ? read(target, cx) : place;
  // The same code on both sides makes `x |= y`.
  const isSame = flat(previous.doc) !== undefined && flat(previous.doc) === flat(place.doc);
  const code = cx.withPrevious(isSame ? place : previous, () => argument(source, cx));
  return element ? method(element.sequence, 'set', element.index, code) : assign(place, code);
}
