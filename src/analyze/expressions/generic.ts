// `_Generic`, and GCC's older ways to choose by a type. Where that type is a macro argument's, the choice is made at each call.
import { skips } from '../../model/catalogue/skips.js';
import { type Association, builtinNode, type Expression } from '../../model/expression.js';
import { attempt, Refusal, refuse } from '../../model/refusal.js';
import {
  areCompatible,
  ARGUMENT,
  asFunction,
  bare,
  type CType,
  isDynamic,
  leadsToShared,
  pointerTo,
  qualifiersOf,
  unqualified,
  VOID,
} from '../../model/type.js';
import type * as syntax from '../../parse/syntax.js';
import { callObstacle } from '../../target/passing.js';
import { typeOfName } from '../types/declarators.js';
import type { Scope, Unit } from '../unit.js';
import { RestIsNamed } from './calls.js';
import { convert, decayed, exactType } from './conversions.js';
import { withOwnType } from './operators.js';
import { forItsType } from './unevaluated.js';
import { typed } from './expression.js';
import { literal, stringOfUnits } from './literals.js';

type Syntax<Kind> = Extract<syntax.Expression, { kind: Kind }>;

/** Whether it leads to a function whose result or parameters depend on a macro's arguments. */
function hasOpenFunction(type: CType, inner = bare(type)): boolean {
  if (inner.kind === 'pointer') return hasOpenFunction(inner.to);
  if (inner.kind !== 'function') return inner.kind === 'array' && hasOpenFunction(inner.of);
  return [inner.returns, ...inner.params.map((each) => each.type)].some(
    (each) => isDynamic(each) || hasOpenFunction(each),
  );
}

const refuseComparison = (): never => refuse(skips.needsSignature("it compares its arguments' types"));

const known = (type: CType): CType => (isDynamic(type) || hasOpenFunction(type) ? refuseComparison() : type);

/** One choice that can't be translated, such as that for `long double`, throws when it is made and leaves the others be. */
function resultOrReason(build: () => Expression, unit: Unit): Expression {
  const outcome = attempt(() => {
    const result = decayed(build());
    const callee = result.kind === 'call' ? asFunction(result.callee.type) : undefined;
    const obstacle = callee && callObstacle(callee, unit.target);
    return obstacle ? refuse(skips.notCallable(obstacle)) : result;
  });
  if (outcome instanceof RestIsNamed) throw outcome;
  if (!(outcome instanceof Refusal)) return outcome;
  return builtinNode(
    'unavailable',
    [stringOfUnits([...Buffer.from(outcome.problem.message)], unit.types.integer('char'))],
    VOID,
  );
}

/** `consume` is applied to what is chosen, so that a choice among functions becomes a choice among calls. */
export function generic(
  node: Syntax<'generic'>,
  scope: Scope,
  consume: (chosen: Expression) => Expression = (chosen) => chosen,
): Expression {
  const subject = decayed(withOwnType(typed(node.subject, scope), true));
  const resultOf = (result: syntax.Expression): Expression =>
    result.kind === 'generic' ? generic(result, scope, consume) : consume(typed(result, scope));
  // A qualified type never matches, since the subject has lost its qualifiers.
  const choices = node.associations
    .map(({ type, result }) => ({ type: type && known(typeOfName(type, scope)), result }))
    .filter(({ type }) => !type || qualifiersOf(type).length === 0);
  // `nullptr_t` is `void *` here, so a choice between those two can't be made.
  const pointers = choices.filter(({ type }) => type && areCompatible(type, pointerTo(VOID)));
  if (pointers.length > 1) refuse(skips.untranslatable('a _Generic that tells nullptr_t from void *'));
  if (!isDynamic(subject.type)) {
    const chosen =
      choices.find(({ type }) => type && areCompatible(known(exactType(subject, scope.unit)), type)) ??
      choices.find(({ type }) => !type);
    return chosen ? resultOf(chosen.result) : refuse(skips.invalid('no association of its _Generic fits'));
  }
  // No type is `volatile` at run time. An argument itself is taken for a plain one, where there is a choice for that.
  const shared = choices.filter(({ type }) => type && leadsToShared(type));
  if (leadsToShared(unqualified(subject.type)) || (shared.length > 0 && subject.kind !== 'local')) refuseComparison();
  const associations = [...choices.filter((each) => !shared.includes(each)), ...shared].map(({ type, result }) => ({
    type,
    result: resultOrReason(() => resultOf(result), scope.unit),
  }));
  const isUnavailable = ({ result }: Association): boolean =>
    result.kind === 'builtin' && result.name === 'unavailable';
  if (associations.every(isUnavailable)) choices.forEach(({ result }) => resultOf(result));
  return { kind: 'generic', subject: forItsType(subject), associations, type: ARGUMENT };
}

/** `__builtin_types_compatible_p` */
export function typesCompatible({ left, right }: Syntax<'types-compatible'>, scope: Scope): Expression {
  const { unit } = scope;
  const [yes, no] = [1n, 0n].map((value) => literal(value, unit.types.int));
  const [first, second] = [typeOfName(left, scope), typeOfName(right, scope)];
  const [open, other] = isDynamic(first) ? [bare(first), second] : [bare(second), first];
  // `_Generic` would take an array for a pointer.
  if (open.kind !== 'argument' || !open.like || ['pointer', 'array'].includes(bare(known(other)).kind))
    return areCompatible(known(first), known(second)) ? yes : no;
  const associations = [
    { type: unqualified(other), result: yes },
    { type: null, result: no },
  ];
  return convert({ kind: 'generic', subject: open.like, associations, type: ARGUMENT }, yes.type, unit);
}
