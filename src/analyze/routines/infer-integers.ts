// Many macros give the same answer whichever integer type their argument has: `((mode) & 0170000) == 0040000`
// looks at the low bits alone. Such a parameter can be an `int`, and the translation plain arithmetic.
// Two facts are derived for a node of unknown type:
//   - its bound, where it has the same small, non-negative value for every integer type;
//   - whether its low n bits are the same for every integer type.
import type { Expression, Local } from '../../model/expression.js';
import { bitLength } from '../../runtime/pure/floats.js';
import type { Statement } from '../../model/statement.js';
import { asInteger, isDynamic, rangeOf } from '../../model/type.js';
import { expressionsIn, operandsOf } from '../../model/walk.js';

const INT_BITS = 32;
const INT_MAX = 2n ** 31n - 1n;

const small = (bound: bigint | undefined): bigint | undefined =>
  bound !== undefined && bound >= 0n && bound <= INT_MAX ? bound : undefined;

function shiftCount({ value }: Expression): number | undefined {
  return typeof value === 'bigint' && value >= 0n && value < INT_BITS ? Number(value) : undefined;
}

function knownBound(node: Expression): bigint | undefined {
  const integer = asInteger(node.type);
  if (!integer) return undefined;
  if (node.value !== undefined) return small(node.value as bigint);
  if (node.kind === 'comparison' || node.kind === 'logical') return 1n;
  if (node.kind === 'convert' && !node.isExplicit) return knownBound(node.operand);
  return integer.isSigned ? undefined : small(rangeOf(integer)[1]);
}

function bound(node: Expression): bigint | undefined {
  if (!isDynamic(node.type)) return knownBound(node);
  if (node.kind !== 'arithmetic') return undefined;
  const { operator, left, right } = node;
  const [a, b] = [bound(left), bound(right)];
  if (operator === '&' && b !== undefined && (a !== undefined || agrees(left, bitLength(b), true))) return b;
  if (operator === '&' && a !== undefined && agrees(right, bitLength(a), true)) return a;
  if (a === undefined || b === undefined || operator === '-') return undefined;
  if (operator === '<<' || operator === '>>')
    return shiftCount(right) === undefined ? undefined : small(operator === '<<' ? a << b : a >> b);
  if (operator === '+' || operator === '*') return small(operator === '+' ? a + b : a * b);
  return operator === '/' || operator === '%' ? a : (1n << BigInt(bitLength(a | b))) - 1n;
}

/** `isIntegral`: something around the node already rules out fractions and pointers. */
function agrees(node: Expression, bits: number, isIntegral: boolean): boolean {
  if (bits > INT_BITS) return bound(node) !== undefined;
  if (!isDynamic(node.type)) return asInteger(node.type) !== undefined;
  if (node.kind === 'local') return isIntegral;
  if (node.kind === 'unary') return agrees(node.operand, bits, isIntegral || node.operator === '~');
  if (node.kind !== 'arithmetic') return false;
  const { operator, left, right } = node;
  if (operator === '/' || operator === '%') return bound(node) !== undefined;
  if (operator === '<<' || operator === '>>') {
    const count = shiftCount(right);
    return count !== undefined && agrees(left, operator === '<<' ? bits : bits + count, true);
  }
  const isBitwise = isIntegral || /^[&|^]$/.test(operator);
  return agrees(left, bits, isBitwise) && agrees(right, bits, isBitwise);
}

function isIndifferent(node: Expression, consumer: Expression | undefined): boolean {
  if (consumer?.kind === 'comparison') return bound(consumer.left) !== undefined && bound(consumer.right) !== undefined;
  if (consumer?.kind === 'builtin') return false;
  const target = consumer?.kind === 'convert' ? asInteger(consumer.type) : undefined;
  if (target && target.name !== '_Bool' && consumer?.kind === 'convert')
    return agrees(node, target.bits, !consumer.isExplicit);
  return consumer?.kind !== 'call' && bound(node) !== undefined;
}

/** Those of `candidates` that can be `int`s without changing any result. */
export function indifferentParameters(body: readonly Statement[], candidates: readonly Local[]): Local[] {
  const groups: { locals: Set<Local>; isIndifferent: boolean }[] = [];
  const visit = (node: Expression, parent: Expression | undefined, locals: Set<Local> | undefined): void => {
    if (!isDynamic(node.type)) locals = undefined;
    else if (!locals) groups.push({ locals: (locals = new Set()), isIndifferent: isIndifferent(node, parent) });
    if (node.kind === 'local') locals?.add(node.local);
    for (const operand of operandsOf(node)) visit(operand, node, locals);
  };
  for (const expression of expressionsIn(body)) visit(expression, undefined, undefined);

  // Parameters that meet in one expression stand or fall together.
  const chosen = new Set(candidates.filter((local) => groups.some(({ locals }) => locals.has(local))));
  for (let count = -1; count !== chosen.size;) {
    count = chosen.size;
    for (const { locals, isIndifferent } of groups) {
      if (!isIndifferent || [...locals].some((local) => !chosen.has(local)))
        locals.forEach((local) => chosen.delete(local));
    }
  }
  return [...chosen];
}
