// What a pointer leads to is reached by one path, as in `p.fields['a.b[]->c'](i)`, and the runtime makes no object for what lies
// on the way. Only the last member has to lie within the memory that is pointed to.
import type { Expression, ExpressionOf } from '../../model/expression.js';
import { isShared } from '../../model/inspect.js';
import { bare, isConst, isRecord, isText, pointee } from '../../model/type.js';
import { someNode } from '../../model/walk.js';
import { invoke, member, method, primary, type Code } from './code.js';
import type { Context } from './context.js';
import { value } from './expressions.js';
import { count } from './integers.js';
import { followed, sourceOfCast, withoutIdleCasts } from './pointers.js';

export interface Path {
  readonly start: Expression;
  readonly key: string;
  /** For the `[]` in the key. */
  readonly index?: Expression;
}

/** What is wanted of a path: a number or a pointer that is read, an object that may be written, or the address for an atomic operation. */
export type Use = 'value' | 'object' | 'address';

/** The index of `*p`. */
export const FIRST: Expression = {
  kind: 'literal',
  value: 0,
  type: { kind: 'float', name: 'double', format: 'binary64' },
};

function toElement({ operand, type }: ExpressionOf<'dereference'>, cx: Context): Path | undefined {
  const pointer = withoutIdleCasts(operand, cx);
  const isIndexed = pointer.kind === 'offset' && pointer.operator === '+';
  const [start, index] = isIndexed ? [withoutIdleCasts(pointer.pointer, cx), pointer.count] : [pointer, FIRST];
  const sequence = start.kind === 'address' && start.isDecay ? start.operand : start;
  const before = sequence.kind === 'member' && !isShared(sequence) ? pathTo(sequence, cx) : undefined;
  if (before && !before.index) return { ...before, key: `${before.key}[]`, index };
  return isRecord(bare(type)) && isIndexed && start.kind !== 'address' ? { start, key: '[]', index } : undefined;
}

function toMember(
  { operand, field: { name } }: ExpressionOf<'member'>,
  cx: Context,
  mayIndex: boolean,
): Path | undefined {
  const pointer = operand.kind === 'dereference' ? withoutIdleCasts(operand.operand, cx) : undefined;
  const isArrow = pointer !== undefined && pointer.kind !== 'offset' && pointer.kind !== 'address';
  const holder = isArrow ? pointer : operand;
  const before = isShared(holder) ? undefined : pathTo(holder, cx, mayIndex);
  if (before) return { ...before, key: `${before.key}${isArrow ? '->' : '.'}${name}` };
  return isArrow ? { start: holder, key: name } : undefined;
}

const mayCall = (node: Expression): boolean => someNode(node, ({ kind }) => kind === 'call' || kind === 'block');

/** The pointers on a path are followed after its index has been worked out, so that must not be able to change them. */
export function pathTo(object: Expression, cx: Context, mayIndex = true): Path | undefined {
  if (object.kind === 'member') return toMember(object, cx, mayIndex);
  const pointer = object.kind === 'dereference' ? withoutIdleCasts(object.operand, cx) : undefined;
  if (pointer?.kind === 'address' && !pointer.isDecay) return pathTo(pointer.operand, cx, mayIndex);
  const path = object.kind === 'dereference' && mayIndex && !isText(object.type) ? toElement(object, cx) : undefined;
  return path && !mayCall(path.index!) ? path : undefined;
}

/** The path by which `source` can be stored in an element, or in a member of one. */
export function indexedPathTo(target: Expression, source: Expression, cx: Context): Path | undefined {
  const path = mayCall(source) ? undefined : pathTo(target, cx);
  return path?.index && path;
}

/**
 * `p.fields` makes what later uses of `p` are quick with, so it suits a parameter, which comes again in each call. `T.fieldsAt(p)` makes
 * nothing, so it suits a cast and a new pointer. But it goes by `T` alone, and does not ask whether `p` is const.
 */
function fieldsOf(start: Expression, use: Use, cx: Context): Code {
  const whole = start.kind === 'local' && cx.wholes.get(start.local);
  if (whole) return primary(whole);
  const [record, source] = [pointee(start.type)!, sourceOfCast(start, cx)];
  const isNew =
    !cx.hasChoices && (start.kind !== 'local' || !cx.params.includes(start.local) || cx.isInCell(start.local));
  const isDirect = use === 'value' ? source || isNew : use === 'object' && source && !isConst(record);
  return isDirect
    ? method(cx.runtime(record), 'fieldsAt', source ?? value(start, cx))
    : member(followed(start, cx), 'fields');
}

/** What reads the object. With an index, it writes what is `stored`. */
export function along({ start, key, index }: Path, use: Use, cx: Context, ...stored: Code[]): Code {
  const code = member(fieldsOf(start, use, cx), key);
  return index ? invoke(code.doc, count(index, cx), ...stored) : code;
}
