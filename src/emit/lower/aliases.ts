// `struct list *self = (struct list *) object` and `struct queue *q = &ring->queue` would each make a pointer, only for it to be
// followed. So such a variable is replaced by what it stands for, which paths of members can take in.
import type { Expression, Local } from '../../model/expression.js';
import { changesIn, uncast } from '../../model/inspect.js';
import { mapParts, replaced } from '../../model/rebuild.js';
import type { Statement } from '../../model/statement.js';
import { asFunction, isDynamic, isVariablyModified, pointee } from '../../model/type.js';
import { expressionsIn, someNode, statementsIn, visitNodes } from '../../model/walk.js';

/** With more uses, the pointer repays its making. */
const MOST_USES = 8;

/** The variable that an address is worked out from by casts and members alone, with nothing read on the way. */
function baseOf(pointer: Expression): Local | undefined {
  const node = uncast(pointer);
  if (node.kind === 'local') return node.local;
  if (node.kind !== 'address' || node.isDecay) return undefined;
  let object = node.operand;
  while (object.kind === 'member') object = object.operand;
  return object.kind === 'dereference' ? baseOf(object.operand) : undefined;
}

/** Whether it costs nothing to write several times. */
export function isAlias(node: Expression): boolean {
  if (node.kind === 'comma') return isAlias(node.left) && isAlias(node.right);
  const isNumeric = node.kind === 'convert' && !pointee(node.type) && !pointee(node.operand.type);
  return node.value !== undefined || baseOf(node) !== undefined || (isNumeric && isAlias(node.operand));
}

/** An index is held to the length of an array that is named, and a pointer may run on beyond that. */
export function isDecay(pointer: Expression): boolean {
  const node = uncast(pointer);
  return node.kind === 'address' && node.isDecay;
}

/** For each use of a variable, the node that it is an operand of. */
export function usesOf(local: Local, expressions: readonly Expression[]): (Expression | undefined)[] {
  const parents: (Expression | undefined)[] = [];
  for (const expression of expressions)
    visitNodes(expression, (node, parent) => node.kind === 'local' && node.local === local && parents.push(parent));
  return parents;
}

/** With these values for variables. A pointer keeps the type that its variable has. */
export function substituted(node: Expression, values: ReadonlyMap<Local, Expression>): Expression {
  return replaced(node, (each) => {
    if (each.value !== undefined) return each;
    const pointer =
      each.kind === 'dereference' && each.operand.kind === 'local' ? substituted(each.operand, values) : undefined;
    if (pointer?.kind === 'address' && !pointer.isDecay) return pointer.operand;
    const value = each.kind === 'local' ? values.get(each.local) : undefined;
    return value && pointee(value.type) !== pointee(each.type)
      ? { kind: 'convert', operand: value, isExplicit: false, type: each.type }
      : value;
  });
}

export function withoutAliases(body: readonly Statement[]): readonly Statement[] {
  const all = statementsIn(body);
  const declares = all.some((node) => node.kind === 'declare' && node.initializer && pointee(node.local.type));
  if (!declares || all.some(({ kind }) => kind === 'loop')) return body;
  const [{ assigned, addressed }, expressions] = [changesIn(body), expressionsIn(body)];
  if (expressions.some((each) => someNode(each, ({ type }) => isDynamic(type) || isVariablyModified(type))))
    return body;
  const isFixed = (local: Local | undefined): boolean =>
    local !== undefined && local.role !== 'object' && !assigned.has(local) && !addressed.has(local);

  const values = new Map<Local, Expression>();
  for (const node of all) {
    if (node.kind !== 'declare' || !node.initializer || node.cleanup) continue;
    const { local, initializer } = node;
    if (!pointee(local.type) || asFunction(local.type) || !isFixed(local) || !isFixed(baseOf(initializer))) continue;
    // The declaration counts as a use.
    const uses = usesOf(local, expressions).slice(1);
    const isFollowed = uses.every((parent) => parent?.kind === 'dereference' || parent?.kind === 'convert');
    // A path can't go through a cast to a pointer to a pointer.
    const isFree = isFollowed && (uncast(initializer).kind === 'address' || !pointee(pointee(local.type)!));
    if (uses.length <= (isFree ? MOST_USES : 1)) values.set(local, substituted(initializer, values));
  }
  const expression = (node: Expression): Expression =>
    replaced(substituted(node, values), (each) =>
      each.kind === 'block'
        ? { ...each, body: statements(each.body), result: each.result && expression(each.result) }
        : undefined,
    );
  const statements = (list: readonly Statement[]): Statement[] =>
    list.flatMap((node) =>
      node.kind === 'declare' && values.has(node.local) ? [] : mapParts(node, expression, statements),
    );
  return values.size > 0 ? statements(body) : body;
}
