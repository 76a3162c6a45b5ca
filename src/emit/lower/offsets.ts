// `(T *) ((uintptr_t) p - 16)` is written as `(T *) ((char *) p - 16)`. An integer that becomes a pointer gets the bounds of whatever
// lies at that address, and for the head of a list that is taken for an item, that is some other object.
import type { Expression } from '../../model/expression.js';
import { rewritten } from '../../model/rebuild.js';
import type { Statement } from '../../model/statement.js';
import { asFunction, asInteger, isDynamic, pointee, pointerTo, VOID } from '../../model/type.js';

const BYTES = pointerTo(VOID);

/** What is under any conversions to integers that are as wide as a pointer. */
const unconverted = (node: Expression, bits: number): Expression =>
  node.kind === 'convert' && asInteger(node.type)?.bits === bits ? unconverted(node.operand, bits) : node;

/** `offsetof`, where the type or the member is a macro's argument. */
function isOpenOffset(node: Expression): boolean {
  if (node.kind === 'convert') return node.operand.value === 0n || isOpenOffset(node.operand);
  return (
    (node.kind === 'address' || node.kind === 'member' || node.kind === 'dereference') && isOpenOffset(node.operand)
  );
}

function asOffset(node: Expression, bits: number): Expression | undefined {
  if (node.kind !== 'convert' || node.value !== undefined || asFunction(node.type)) return undefined;
  const sum = pointee(node.type) || isDynamic(node.type) ? unconverted(node.operand, bits) : undefined;
  if (sum?.kind !== 'arithmetic' || asInteger(sum.type)?.bits !== bits) return undefined;
  const { operator, right: count } = sum;
  const start = unconverted(sum.left, bits);
  const isPointer = pointee(start.type) !== undefined && !asFunction(start.type);
  const isNear = typeof count.value === 'bigint' && count.value >= 0n && count.value < 2n ** 31n;
  const isFixed =
    (isPointer && isNear && pointee(node.type)) || ((isPointer || isDynamic(start.type)) && isOpenOffset(count));
  if (!isFixed || (operator !== '+' && operator !== '-')) return undefined;
  const pointer: Expression = { kind: 'convert', operand: start, isExplicit: true, type: BYTES };
  return { ...node, operand: { kind: 'offset', operator, pointer, count, type: BYTES } };
}

/** `bits` is the width of a pointer. */
export const withPointerOffsets = (body: readonly Statement[], bits: number): readonly Statement[] =>
  rewritten(body, (node) => asOffset(node, bits));
