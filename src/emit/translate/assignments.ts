// Assignments. A target without side effects can be written twice, as in `p.count = p.count + 1`. Any other, and any
// whose value is used, goes through `$.update`, which evaluates it once and reads the stored value back.
import type { Expression, ExpressionOf } from '../../model/expression.js';
import { hasEffects } from '../../model/inspect.js';
import { asArithmetic, isDynamic, isText } from '../../model/type.js';
import { someNode } from '../../model/walk.js';
import { quoted } from '../doc.js';
import { arrow, assign, invoke, member, method, primary, single, type Code } from './code.js';
import { isInCell, isObjectType, type Context } from './context.js';
import { operand, term } from './dynamic.js';
import { argument, value } from './expressions.js';
import { cellOf, elementOf, isNarrowedBitField, read, subscript, widePointerTo } from './objects.js';

type Assignment = ExpressionOf<'assign'>;

const YIELDS_PREVIOUS = primary('{ yieldsPrevious: true }');

const readsPrevious = ({ source }: Assignment): boolean => someNode(source, (node) => node.kind === 'previous');

/** The new value as a function of the old one, if it needs the old one. */
function change(node: Assignment, cx: Context, write: (source: Expression) => Code): Code {
  const name = readsPrevious(node) ? cx.localNames.claim('old') : '';
  const previous = isNarrowedBitField(node.target, cx) ? invoke('BigInt', primary(name)) : primary(name);
  const code = cx.withPrevious(previous, () => write(node.source));
  return arrow(
    name,
    node.source.kind === 'aggregate' || node.source.kind === 'complex' ? ['(', code.doc, ')'] : single(code),
  );
}

function holderOf(target: Expression, cx: Context): [holder: Code, key: string] {
  if (cx.types.readsAsNumber(target.type) && !isNarrowedBitField(target, cx))
    return [widePointerTo(target, cx), 'contents'];
  if (target.kind === 'member') return [value(target.operand, cx), target.field.name];
  if (target.kind !== 'dereference') return [cellOf(target, cx)!, 'value'];
  return [invoke('$.target', value(target.operand, cx)), 'contents'];
}

function toVariable(node: Assignment, cx: Context, isValueUsed: boolean): Code {
  const variable = read(node.target, cx);
  if (isObjectType(node.type)) return invoke('$.assign', variable, argument(node.source, cx));
  const code = assign(
    variable,
    cx.withPrevious(variable, () => value(node.source, cx)),
  );
  return isValueUsed && node.isPostfix ? invoke('$.first', variable, primary(['(', code.doc, ')'])) : code;
}

export function assignment(node: Assignment, cx: Context, isValueUsed: boolean): Code {
  const { target, source, isPostfix } = node;
  const options = isPostfix && isValueUsed ? [YIELDS_PREVIOUS] : [];
  if (isDynamic(target.type)) {
    const object = operand(target, cx);
    return readsPrevious(node)
      ? method(
          object,
          'update',
          change(node, cx, (each) => term(each, cx)),
          ...options,
        )
      : method(object, 'set', term(source, cx));
  }
  if (target.kind === 'local' && !isInCell(target.local)) return toVariable(node, cx, isValueUsed);

  const isCompound = readsPrevious(node);
  if (isValueUsed || (isCompound && hasEffects(target))) {
    const [holder, key] = holderOf(target, cx);
    const updated = invoke(
      '$.update',
      holder,
      primary(quoted(key)),
      change(node, cx, (each) => argument(each, cx)),
      ...options,
    );
    return isNarrowedBitField(target, cx) ? invoke('BigInt', updated) : updated;
  }
  const element =
    target.kind === 'dereference' && !cx.types.readsAsNumber(target.type) ? elementOf(target, cx) : undefined;
  const place = element ? subscript(element) : member(...holderOf(target, cx));
  const previous = isCompound && (isText(target.type) || isNarrowedBitField(target, cx)) ? read(target, cx) : place;
  const code = cx.withPrevious(previous, () => argument(source, cx, !element));
  return element && !asArithmetic(target.type)
    ? method(element.array, 'set', element.index, code)
    : assign(place, code);
}
