// Expressions whose type depends on a macro's arguments, and is worked out at each call without running them. Statements
// would not allow that.
import { skips } from '../../model/catalogue/skips.js';
import { after, type Expression, type ExpressionOf, type Local } from '../../model/expression.js';
import { replaced } from '../../model/rebuild.js';
import { refuse } from '../../model/refusal.js';
import { INT, isDynamic, likeOf, pointee } from '../../model/type.js';
import { someNode } from '../../model/walk.js';
import { decayed } from './conversions.js';

const isOpenBlock = (node: Expression): node is ExpressionOf<'block'> => node.kind === 'block' && isDynamic(node.type);

const refuseStatements = (): never =>
  refuse(skips.needsSignature('a type in it depends on both its arguments and its statements'));

/** For an expression that may also be run. */
export function checkNoStatements(expression: Expression): void {
  if (someNode(expression, isOpenBlock)) refuseStatements();
}

/** After a comma, an array has decayed. */
export const afterComma = (node: Expression): Expression =>
  isDynamic(node.type) && node.kind !== 'arithmetic'
    ? after([{ kind: 'literal', value: 0n, type: INT }], node)
    : decayed(node);

/** A statement expression's last expression, with each of its variables replaced by what gives that its type. */
function resultOf({ body, result }: ExpressionOf<'block'>): Expression {
  const sources = new Map<Local, Expression | undefined>();
  for (const each of body) {
    if (each.kind !== 'declare' || !isDynamic(each.local.type)) continue;
    const { type } = each.local;
    sources.set(
      each.local,
      pointee(type) ? undefined : (likeOf(type) ?? (each.initializer && afterComma(each.initializer))),
    );
  }
  const isOwn = (node: Expression): boolean => node.kind === 'local' && sources.has(node.local);
  const hasOwnType = ({ type }: Expression): boolean => {
    const like = likeOf(type);
    return like !== undefined && someNode(like, (node) => isOwn(node) || hasOwnType(node));
  };
  const substitute = (expression: Expression | undefined): Expression =>
    replaced(forItsType(expression ?? refuseStatements()), (node) => {
      if (node.kind === 'local') return isOwn(node) ? substitute(sources.get(node.local)) : node;
      return node.kind === 'convert' && hasOwnType(node) ? refuseStatements() : undefined;
    });
  return afterComma(substitute(result));
}

/** An expression of the same type, which has no statements. */
export function forItsType(expression: Expression): Expression {
  return someNode(expression, isOpenBlock)
    ? replaced(expression, (node) => (isOpenBlock(node) ? resultOf(node) : undefined))
    : expression;
}
