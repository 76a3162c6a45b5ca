// Arithmetic that tells whether it has overflowed is done in a type that is wide enough, and compared with what was stored. Written
// as that, it needs no operands, and the variable for the result needs no memory.
import { after, converted, type Expression, type ExpressionOf, store } from '../../model/expression.js';
import { hasEffects, uncast } from '../../model/inspect.js';
import { type NewVariable, withVariables } from '../../model/rebuild.js';
import type { Statement } from '../../model/statement.js';
import { asInteger, bare, type CType, INT, type IntegerType, pointee, qualifiersOf } from '../../model/type.js';

const OPERATORS = { addOverflow: '+', subOverflow: '-', mulOverflow: '*' } as const;

const isPlain = (type: CType | undefined): boolean =>
  type !== undefined && bare(type).kind === 'integer' && [8, 16, 32, 64].includes(asInteger(type)!.bits);

const isChecked = (node: Expression): node is ExpressionOf<'builtin'> =>
  node.kind === 'builtin' &&
  node.name in OPERATORS &&
  [node.args[0].type, node.args[1].type, pointee(node.args[2].type)].every(isPlain) &&
  qualifiersOf(pointee(node.args[2].type)!).length === 0 &&
  !node.args.some(hasEffects);

/** JavaScript has integers of any width, whatever the target has. */
const EXACT: IntegerType = { kind: 'integer', name: '__int128', bits: 130, isSigned: true };

function asComparison({ name, args: [a, b, to], type }: ExpressionOf<'builtin'>, variable: NewVariable): Expression {
  const [address, narrow] = [uncast(to), pointee(to.type)!];
  const isVariable =
    address.kind === 'address' && address.operand.kind === 'local' && bare(address.operand.type) === bare(narrow);
  const target: Expression = isVariable ? address.operand : { kind: 'dereference', operand: to, type: narrow };
  const [exact, wrapped] = [variable('exact', EXACT), variable('wrapped', narrow)];
  const operator = OPERATORS[name as keyof typeof OPERATORS];
  const result: Expression = {
    kind: 'arithmetic',
    operator,
    left: converted(a, EXACT),
    right: converted(b, EXACT),
    type: EXACT,
  };
  return after(
    [store(exact, result), store(wrapped, converted(exact, narrow)), store(target, wrapped)],
    converted({ kind: 'comparison', operator: '!=', left: converted(wrapped, EXACT), right: exact, type: INT }, type),
  );
}

export const withoutOverflows = (body: readonly Statement[]): readonly Statement[] =>
  withVariables(body, isChecked, asComparison);
