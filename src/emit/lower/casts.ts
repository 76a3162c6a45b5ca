// A macro's open parameter is an operand, which finds out its C type at each call. Most need none, since all that the macro does
// with them is to cast them to one type. Such a parameter is given to the body already cast.
import type { Translation } from '../../model/declaration.js';
import { type Expression, type Local, use } from '../../model/expression.js';
import { hasEffects, mentions } from '../../model/inspect.js';
import { mapExpressions, replaced } from '../../model/rebuild.js';
import type { Statement } from '../../model/statement.js';
import {
  asFunction,
  asInteger,
  bare,
  type CType,
  hasLike,
  isDynamic,
  likeOf,
  pointee,
  pointerTo,
  VOID,
} from '../../model/type.js';
import { expressionsIn, someNode, visitNodes } from '../../model/walk.js';
import { assertedText } from '../../target/assertions.js';

/** Whether `parent` only asks if `node` is zero. A cast to a pointer does not change the answer. */
function isTested(node: Expression, parent: Expression | undefined): boolean {
  if (parent?.kind === 'conditional') return parent.condition === node;
  if (parent?.kind === 'unary') return parent.operator === '!';
  if (parent?.kind !== 'comparison') return parent?.kind === 'logical';
  return /^[=!]=$/.test(parent.operator) && parent.left === node && parent.right.value === 0n;
}

/** The type that every use of an open parameter is a cast to, if there is one. For several pointer types it is `void *`. */
function onlyCast(param: Local, body: readonly Statement[]): CType | undefined {
  const types: (CType | undefined)[] = [];
  let hasTest = false;
  const note = (node: Expression, parent: Expression | undefined): void => {
    if (node.kind !== 'local' || node.local !== param) return;
    if (isTested(node, parent)) hasTest = true;
    else types.push(parent?.kind === 'convert' ? parent.type : undefined);
  };
  const expressions = expressionsIn(body);
  for (const expression of expressions) visitNodes(expression, note);
  const [first] = types;
  if (!first || isDynamic(first) || asFunction(first)) return undefined;
  const target = pointee(first);
  if (target) {
    const targets = types.map((type) => type && !asFunction(type) && pointee(type));
    if (!targets.every(Boolean)) return undefined;
    return targets.every((each) => each && bare(each) === bare(target)) ? first : pointerTo(VOID);
  }
  // A cell is read where it is used, and something may have changed it by then.
  const isAlike = types.every((type) => type && bare(type) === bare(first));
  return isAlike && (asInteger(first)?.bits ?? 1) > 1 && !hasTest && !expressions.some(hasEffects) ? first : undefined;
}

/** Whether the type of anything in these expressions is written in terms of `param`, where no walk would find it. */
function decidesType(param: Local, expressions: readonly Expression[]): boolean {
  const isInType = ({ type }: Expression): boolean => {
    const like = likeOf(type);
    return like !== undefined && (mentions(like, param) || someNode(like, isInType));
  };
  return expressions.some((each) => someNode(each, isInType));
}

export function withCastParameters(translation: Translation): Translation {
  const { body, cases } = translation;
  const isOpen = ({ type, role, accepts }: Local): boolean => isDynamic(type) && !role && !accepts;
  if (!translation.params.some(isOpen)) return translation;
  const expressions = expressionsIn(body);
  const has = (test: (node: Expression) => boolean): boolean => expressions.some((each) => someNode(each, test));
  // If other operands remain, the runtime does better to trace the whole body. Beside a call, they are often too few for that.
  const staysOpen = has(({ kind, type }) => isDynamic(type) && (kind !== 'local' || hasLike(type)));
  if (staysOpen && !has((node) => node.kind === 'call' && !assertedText(node))) return translation;
  const cast = new Map<Local, Local>();
  const params = translation.params.map((param) => {
    const type = isOpen(param) && !decidesType(param, expressions) && onlyCast(param, body);
    return type ? cast.set(param, { ...param, type, role: 'cast' }).get(param)! : param;
  });
  if (cases && params.some(({ type }) => isDynamic(type))) return translation;
  const replace = (node: Expression): Expression | undefined =>
    node.kind === 'local' && cast.has(node.local) ? use(cast.get(node.local)!) : undefined;
  const replacedBody = mapExpressions(body, (expression) => replaced(expression, replace));
  return { ...translation, params, body: replacedBody, cases: undefined };
}
