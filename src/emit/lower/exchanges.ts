// An atomic compare-and-swap of an integer is an atomic assignment whose new value depends on the old one. Written as that, the
// variable that holds the expected value needs no memory.
import { after, type Expression, type ExpressionOf, store } from '../../model/expression.js';
import { hasEffects, uncast } from '../../model/inspect.js';
import { type NewVariable, withVariables } from '../../model/rebuild.js';
import type { Statement } from '../../model/statement.js';
import { asInteger, bare, type CType, INT, pointee, pointerTo, qualified, unqualified } from '../../model/type.js';

const [NO, YES] = [0n, 1n].map((value): Expression => ({ kind: 'literal', value, type: INT }));

const isExchange = (node: Expression): node is ExpressionOf<'builtin'> =>
  node.kind === 'builtin' &&
  /^atomic\.(compareExchange|compareAndSwap|swapped)$/.test(node.name) &&
  (asInteger(pointee(node.args[0].type) ?? node.type)?.bits ?? 1) > 1 &&
  (node.name !== 'atomic.compareExchange' || pointee(node.args[1].type) !== undefined) &&
  !node.args.slice(0, 2).some(hasEffects);

/** What `pointer` points to, as an object of this type. */
function objectAt(pointer: Expression, type: CType): Expression {
  return {
    kind: 'dereference',
    type,
    operand: { kind: 'convert', operand: pointer, isExplicit: true, type: pointerTo(type) },
  };
}

function asAssignment(
  { name, args: [address, expected, desired], type: result }: ExpressionOf<'builtin'>,
  variable: NewVariable,
): Expression {
  const type = unqualified(pointee(address.type)!);
  const given = uncast(expected);
  const isVariable =
    given.kind === 'address' && given.operand.kind === 'local' && bare(given.operand.type) === bare(type);
  const holder = name !== 'atomic.compareExchange' ? undefined : isVariable ? given.operand : objectAt(expected, type);
  const [wanted, next, seen] = ['expected', 'desired', 'seen'].map((each) => variable(each, type));
  const previous: Expression = { kind: 'previous', type };
  const isWanted = (left: Expression): Expression => ({
    kind: 'comparison',
    operator: '==',
    left,
    right: wanted,
    type: INT,
  });
  const source: Expression = {
    kind: 'conditional',
    condition: isWanted(previous),
    whenTrue: next,
    whenFalse: previous,
    type,
  };
  const target = objectAt(address, qualified(type, ['_Atomic']));
  const outcome: Expression = holder
    ? {
        kind: 'conditional',
        condition: isWanted(seen),
        whenTrue: YES,
        whenFalse: after([store(holder, seen)], NO),
        type: INT,
      }
    : isWanted(seen);
  return after(
    [
      store(next, desired),
      store(wanted, holder ?? expected),
      store(seen, { kind: 'assign', target, source, isPostfix: true, type }),
    ],
    name === 'atomic.compareAndSwap' ? seen : { kind: 'convert', operand: outcome, isExplicit: false, type: result },
  );
}

export const withoutExchanges = (body: readonly Statement[]): readonly Statement[] =>
  withVariables(body, isExchange, asAssignment);
