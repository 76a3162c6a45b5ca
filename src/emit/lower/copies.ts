// `memcpy(&n, p, sizeof n)` is how portable C reads an integer that may not be aligned. Here any access may be unaligned, so
// that becomes `n = *(T *)p`, and the variable needs no memory.
import { type Expression, store } from '../../model/expression.js';
import { hasEffects, uncast } from '../../model/inspect.js';
import { mapParts } from '../../model/rebuild.js';
import { evaluate, type Statement } from '../../model/statement.js';
import { asArithmetic, bare, pointee, pointerTo, qualifiersOf } from '../../model/type.js';

function argumentsOfCopy(node: Expression): readonly Expression[] {
  if (node.kind === 'builtin') return node.name === 'memmove' ? node.args : [];
  const callee = node.kind === 'call' && node.callee.kind === 'reference' && node.callee.declaration;
  return callee && callee.kind === 'function' && /^mem(cpy|move)$/.test(callee.symbol) ? node.args : [];
}

/** The integer variable that `pointer` points to, if it has that size. */
function variableAt(pointer: Expression, size: Expression): Expression | undefined {
  const address = uncast(pointer);
  const variable = address.kind === 'address' && address.operand.kind === 'local' ? address.operand : undefined;
  const type = variable && qualifiersOf(variable.type).every((each) => each === 'const') && bare(variable.type);
  return type &&
    type.kind === 'integer' &&
    [8, 16, 32, 64, 128].includes(type.bits) &&
    BigInt(type.bits / 8) === size.value
    ? variable
    : undefined;
}

/** What `pointer` points to, as an object like `variable`. Memory that may hold pointers is left to the copy, which keeps them alive. */
function objectAt(pointer: Expression, variable: Expression | undefined): Expression | undefined {
  const operand = uncast(pointer);
  const target = pointee(operand.type);
  if (!variable || !target || hasEffects(operand) || !(bare(target).kind === 'void' || asArithmetic(target)))
    return undefined;
  const type = bare(variable.type);
  return { kind: 'dereference', type, operand: { kind: 'convert', operand, isExplicit: true, type: pointerTo(type) } };
}

function asAssignment(node: Expression): Expression | undefined {
  const [to, from, size] = argumentsOfCopy(node);
  if (!size) return undefined;
  const [written, read] = [variableAt(to, size), variableAt(from, size)];
  const [source, target] = [objectAt(from, written), objectAt(to, read)];
  return source ? store(written!, source) : target && store(target, read!);
}

export function withoutCopies(body: readonly Statement[]): Statement[] {
  return body.map((node) =>
    node.kind === 'evaluate'
      ? evaluate(asAssignment(node.expression) ?? node.expression)
      : mapParts(node, (expression) => expression, withoutCopies),
  );
}
