// C's conversions (C11 6.3), written once for constants, macros and inline functions.
import { skips } from '../../model/catalogue/skips.js';
import type { Field } from '../../model/declaration.js';
import { type Expression, type Local, use, type Value } from '../../model/expression.js';
import { hasEffects } from '../../model/inspect.js';
import { refuse } from '../../model/refusal.js';
import { spell } from '../../model/spell.js';
import {
  ARGUMENT,
  asArithmetic,
  asInteger,
  bare,
  isDynamic,
  pointerTo,
  qualified,
  qualifiersOf,
} from '../../model/type.js';
import { unqualified, type CType } from '../../model/type.js';
import type { Unit } from '../unit.js';
import { bytesToHold, commonType, foldConversion, promotedType } from '../../runtime/pure/arithmetic.js';

export const isPointer = ({ type }: Expression): boolean => bare(type).kind === 'pointer';

export const isScalar = (expression: Expression): boolean =>
  isPointer(expression) || isDynamic(expression.type) || asArithmetic(expression.type) !== undefined;

/** The address of an object that was reached from a constant pointer, as in `((T *) 0)->member`. */
export function constantAddress(object: Expression): bigint | undefined {
  if (object.kind === 'dereference') return object.operand.value as bigint | undefined;
  if (object.kind !== 'member') return undefined;
  const base = constantAddress(object.operand);
  return base === undefined ? undefined : base + BigInt(object.field.offset);
}

/** An array becomes a pointer to its first element, and a function a pointer to itself. */
export function decayed(operand: Expression): Expression {
  const inner = bare(operand.type);
  if (inner.kind !== 'array' && inner.kind !== 'function') return operand;
  if (inner.kind === 'function' && operand.kind === 'dereference') return operand.operand;
  const to = inner.kind === 'array' ? qualified(inner.of, qualifiersOf(operand.type)) : operand.type;
  return { kind: 'address', operand, isDecay: true, type: pointerTo(to), value: constantAddress(operand) };
}

/** The value of a qualified scalar has no qualifiers, which `typeof` would show. */
export function asValue(operand: Expression): Expression {
  const type = unqualified(operand.type);
  const isScalar = (asArithmetic(type) || isPointer(operand)) && !widthOf(operand, true);
  return type !== operand.type && isScalar && !isDynamic(type)
    ? { kind: 'convert', operand, isExplicit: false, type, value: operand.value }
    : operand;
}

function convertedValue(value: Value | undefined, to: CType, unit: Unit): Value | undefined {
  if (value === undefined || isDynamic(to)) return undefined;
  const arithmetic = bare(to).kind === 'pointer' ? unit.types.size : asArithmetic(to);
  return arithmetic && foldConversion(value, arithmetic);
}

function canConvert(operand: Expression, to: CType): boolean {
  const [from, into] = [bare(operand.type), bare(to)];
  if (into.kind === 'void' || from === into) return true;
  if (from.kind === 'void') return false;
  if (isDynamic(from) || isDynamic(into)) return into.kind !== 'array' && into.kind !== 'function';
  if (from.kind === 'pointer') return into.kind === 'pointer' || asInteger(into) !== undefined;
  if (into.kind === 'pointer') return asInteger(from) !== undefined;
  if (from.kind === 'complex' && into.kind === 'complex') return from.of === into.of;
  return asArithmetic(from) !== undefined && asArithmetic(into) !== undefined;
}

/** A cast, or the conversion that an assignment makes. GCC allows the same pairs for both, with warnings. */
export function convert(expression: Expression, to: CType, unit: Unit, isExplicit = false): Expression {
  const operand = decayed(expression);
  const type = unqualified(to);
  if (!canConvert(operand, type)) {
    const conversion = `a conversion from ${spell(operand.type)} to ${spell(type)}`;
    const isLegal = [operand.type, type].some((each) => ['complex', 'vector', 'union'].includes(bare(each).kind));
    refuse(isLegal ? skips.untranslatable(conversion) : skips.invalid(conversion));
  }
  if (!isExplicit && bare(operand.type) === bare(type)) return operand;
  return { kind: 'convert', operand, isExplicit, type, value: convertedValue(operand.value, type, unit) };
}

/** The conversion on the way into a member: a bit-field keeps only as many bits as it has. */
export function stored(value: Expression, field: Field | undefined, unit: Unit): Expression {
  const integer = asInteger(value.type);
  const bits = field?.bits?.width;
  return integer && bits && bits < integer.bits ? convert(value, { ...integer, bits }, unit) : value;
}

/** The value of a bit-field is still one after an assignment or a comma. For GCC it also is after `x++`, and at the end of `({ })`. */
function widthOf(node: Expression, isGcc: boolean): number | undefined {
  if (node.kind === 'assign') return isGcc || !node.isPostfix ? widthOf(node.target, isGcc) : undefined;
  if (node.kind === 'comma') return widthOf(node.right, isGcc);
  if (node.kind === 'block') return isGcc && node.result ? widthOf(node.result, isGcc) : undefined;
  return node.kind === 'member' ? node.field.bits?.width : undefined;
}

/** The type that `sizeof`, `typeof` and `_Generic` see. GCC gives a bit-field one of just its width. */
export function exactType(expression: Expression, { target, types }: Unit): CType {
  const [integer, bits] = [asInteger(expression.type), target.compiler === 'gcc' && widthOf(expression, true)];
  if (!integer || !bits || bits >= integer.bits) return expression.type;
  const holder = types.integerOfWidth(8 * bytesToHold(bits), integer.isSigned)!;
  return holder.bits === bits ? holder : { ...holder, bits };
}

/** C11 6.3.1.1p2. */
export function promoted(expression: Expression, unit: Unit): Expression {
  const integer = asInteger(exactType(expression, unit));
  if (!integer) return decayed(expression);
  return convert(
    expression,
    promotedType(integer, widthOf(expression, false) ?? integer.bits, unit.types.integer),
    unit,
  );
}

/** The usual arithmetic conversions (C11 6.3.1.8). Beside an operand of unknown type, they wait for the call. */
export function balanced(first: Expression, second: Expression, unit: Unit): [Expression, Expression, CType] {
  const [left, right] = [promoted(first, unit), promoted(second, unit)];
  if (isDynamic(left.type) || isDynamic(right.type)) return [left, right, ARGUMENT];
  const [a, b] = [asArithmetic(left.type), asArithmetic(right.type)];
  if (!a || !b) return refuseOperand(a ? right : left);
  const type = commonType(a, b, unit.types.integer);
  return [convert(left, type, unit), convert(right, type, unit), type];
}

/** For a `build` that names its operand more than once. */
export function evaluatedOnce(operand: Expression, build: (value: Expression) => Expression): Expression {
  if (!hasEffects(operand)) return build(operand);
  const initializer = decayed(operand);
  const local: Local = {
    kind: 'local',
    name: 'value',
    type: isDynamic(initializer.type) ? ARGUMENT : unqualified(initializer.type),
  };
  const result = build(use(local));
  return { kind: 'block', body: [{ kind: 'declare', local, initializer }], result, type: result.type };
}

export function refuseOperand({ type }: Expression): never {
  const { kind } = bare(type);
  if (kind === 'complex' || kind === 'vector') return refuse(skips.untranslatable(`${kind} arithmetic`));
  return refuse(skips.invalid(`an operator is applied to ${spell(type)}`));
}

/** What is tested against zero. */
export function condition(expression: Expression): Expression {
  const operand = decayed(expression);
  return isScalar(operand) ? operand : refuseOperand(operand);
}
