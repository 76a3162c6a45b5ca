import { skips } from '../../model/catalogue/skips.js';
import { counted } from '../../model/counted.js';
import type { Expression } from '../../model/expression.js';
import { precisionOf } from '../../runtime/pure/floats.js';
import { Refusal, refuse } from '../../model/refusal.js';
import {
  ARGUMENT,
  asFunction,
  bare,
  isDynamic,
  unqualified,
  type CType,
  type FunctionType,
  type Parameter,
} from '../../model/type.js';
import type { Unit } from '../unit.js';
import { convert, decayed, promoted, refuseOperand } from './conversions.js';

/** A variadic macro hands its arguments to named parameters, so it is read again with those. */
export class RestIsNamed extends Refusal {
  constructor(
    readonly params: readonly Parameter[],
    readonly hasMore: boolean,
  ) {
    super(skips.untranslatable('its variable arguments in more than one way'));
  }
}

/** The variable arguments stand where their number matters: in an initialiser, or in `typeof`. */
export class RestIsCounted extends Refusal {
  constructor() {
    super(skips.untranslatable('its variable arguments other than to pass them on'));
  }
}

export const isRest = (expression: Expression): boolean =>
  expression.kind === 'local' && expression.local.role === 'rest';

function argument(expression: Expression, type: CType, unit: Unit): Expression {
  const inner = bare(type);
  const isTransparent = inner.kind === 'union' && inner.isTransparent && bare(expression.type) !== inner;
  return isTransparent && !isDynamic(expression.type) ? decayed(expression) : convert(expression, type, unit);
}

/** C11 6.5.2.2p6. */
export function defaultPromoted(expression: Expression, unit: Unit): Expression {
  const inner = bare(expression.type);
  const isNarrow = inner.kind === 'float' && precisionOf(inner.format) < precisionOf(unit.types.double.format);
  return isNarrow ? convert(expression, unit.types.double, unit) : promoted(expression, unit);
}

function checkCount({ params, isVariadic, hasPrototype }: FunctionType, args: readonly Expression[]): void {
  const rest = args.findIndex(isRest);
  if (rest >= 0 && hasPrototype && (rest < params.length || !isVariadic)) {
    if (rest < args.length - 1)
      refuse(skips.untranslatable('variable arguments for named parameters, before other arguments'));
    throw new RestIsNamed(params.slice(rest), isVariadic);
  }
  if (args.length < params.length || (args.length > params.length && hasPrototype && !isVariadic)) {
    refuse(skips.invalid(`it passes ${counted(args.length, 'argument')} to a function that takes ${params.length}`));
  }
}

/** A call of a macro's parameter, or through a member of one. Its type comes with the record, or else at each call. */
function dynamicCall(designator: Expression, args: readonly Expression[]): Expression {
  if (
    designator.kind === 'dereference' &&
    (designator.operand.kind === 'member' || designator.operand.kind === 'local')
  )
    return dynamicCall(designator.operand, args);
  return { kind: 'call', callee: designator, args: args.map(decayed), type: ARGUMENT };
}

export function call(designator: Expression, given: readonly Expression[], unit: Unit): Expression {
  if (isDynamic(designator.type)) return dynamicCall(designator, given);
  const type = asFunction(designator.type) ?? refuseOperand(designator);
  checkCount(type, given);
  const args = given.map((arg, index) =>
    index < type.params.length ? argument(arg, type.params[index].type, unit) : defaultPromoted(arg, unit),
  );
  const pointer = decayed(designator);
  const callee = pointer.kind === 'address' ? pointer.operand : pointer;
  const returns = unqualified(type.returns);
  // At run time, a function that returns `T *` for a macro's `T` returns `void *`.
  if (isDynamic(returns)) return convert({ kind: 'call', callee, args, type: ARGUMENT }, returns, unit, true);
  return { kind: 'call', callee, args, type: returns };
}
