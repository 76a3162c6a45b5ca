// A routine can copy a pointer without storing one, as a swap does that goes byte by byte. The runtime would not see that, and
// might free the target. So a routine that has such a store says so, and its arguments are read again as after a call of C.
import type { Expression } from '../../model/expression.js';
import { uncast } from '../../model/inspect.js';
import type { Statement } from '../../model/statement.js';
import { asArithmetic, asInteger, bare, type CType, isAggregate, isDynamic, pointee, VOID } from '../../model/type.js';
import { expressionsIn, operandsOf, someNode } from '../../model/walk.js';

/** A struct of one member is how C reaches a word that is not aligned. */
const isOverlay = (type: CType, record = bare(type)): boolean =>
  record.kind === 'union' || (record.kind === 'struct' && record.layout?.fields.length === 1);

const isInOverlay = (object: Expression): boolean =>
  object.kind === 'member' && (isOverlay(object.operand.type) || isInOverlay(object.operand));

const isOfNumbers = (type: CType, inner = bare(type)): boolean =>
  inner.kind === 'array' ? isOfNumbers(inner.of) : asArithmetic(type) !== undefined;

/** Whether a pointer to an integer may lead into memory that was made for another type. */
function mayOverlay(pointer: Expression): boolean {
  const start = uncast(pointer);
  if (start.kind === 'offset') return mayOverlay(start.pointer);
  if (start.kind !== 'address') return true;
  const { operand } = start;
  return (
    !isOfNumbers(operand.type) || (operand.kind === 'dereference' ? mayOverlay(operand.operand) : isInOverlay(operand))
  );
}

const COMPUTED = new Set(['convert', 'unary', 'arithmetic', 'previous']);

/** A struct's own integers, and what is computed from them, are no pointer. */
const mayBePointer = (node: Expression): boolean =>
  node.kind === 'member' && asArithmetic(node.type)
    ? isInOverlay(node)
    : node.value === undefined && (!COMPUTED.has(node.kind) || operandsOf(node).some(mayBePointer));

function isByteStore(node: Expression): boolean {
  if (node.kind === 'builtin' && /^atomic\.(compare|swapped)/.test(node.name))
    return asInteger(pointee(node.args[0].type) ?? VOID) !== undefined && mayOverlay(node.args[0]);
  if (node.kind !== 'assign' || !mayBePointer(node.source)) return false;
  const { target } = node;
  if (target.kind !== 'dereference') return asInteger(target.type) !== undefined && isInOverlay(target);
  if (asInteger(target.type)) return mayOverlay(target.operand);
  // `*list->tail = x` stores a whole element of the list's own type.
  return isDynamic(target.type)
    ? target.operand.kind !== 'member'
    : isAggregate(target.type) && target.operand.kind === 'convert';
}

export const storesBytes = (body: readonly Statement[]): boolean =>
  expressionsIn(body).some((expression) => someNode(expression, isByteStore));
