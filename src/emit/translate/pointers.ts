// Pointer values. A cast is written only where the runtime or the type checker would see a different type.
import type { Expression, ExpressionOf } from '../../model/expression.js';
import { pointedString } from '../../model/inspect.js';
import {
  asFunction,
  asInteger,
  bare,
  isConst,
  isDynamic,
  isWideCharacter,
  pointee,
  type CType,
} from '../../model/type.js';
import { sentinel, staticText } from '../values.js';
import { infix, invoke, method, nonnull, prefix, primary, type Code } from './code.js';
import type { Context } from './context.js';
import { choice, value, valueOfOther } from './expressions.js';
import { count } from './integers.js';
import { addressOf, memoryOf } from './objects.js';

const isVoidPointer = (type: CType): boolean => bare(pointee(type)!).kind === 'void';

/** A pointer that must not be null here. */
export const checked = (code: Code): Code => (code.isNonnull ? code : nonnull(invoke('$.nonnull', code)));

/** Whether pointers to these two have one type in TypeScript and at run time. */
function areAlike(first: CType, second: CType, cx: Context): boolean {
  const { types } = cx;
  const [a, b] = [bare(first), bare(second)];
  if (a.kind === 'pointer' && b.kind === 'pointer')
    return types.readsAsString(first) === types.readsAsString(second) && areAlike(a.to, b.to, cx);
  return (
    a === b &&
    isWideCharacter(first) === isWideCharacter(second) &&
    types.readsAsNumber(first) === types.readsAsNumber(second)
  );
}

/** The pointer under any number of casts between pointer types. */
function uncast(expression: Expression): Expression {
  const isCast =
    expression.kind === 'convert' && pointee(expression.operand.type) && !isDynamic(expression.operand.type);
  return isCast ? uncast(expression.operand) : expression;
}

export function cast(code: Code, type: CType, cx: Context): Code {
  return primary(invoke('$.cast', code, cx.runtime(type)).doc, code.isNonnull);
}

function converted(expression: ExpressionOf<'convert'>, cx: Context): Code {
  const source = uncast(expression);
  const { type } = expression;
  if (source.kind === 'convert') {
    // From an integer, or from an argument of unknown type; the casts in between change nothing.
    return isDynamic(source.operand.type)
      ? valueOfOther({ ...source, type }, cx)
      : cast(value(source.operand, cx), type, cx);
  }
  const [from, to] = [pointee(source.type)!, pointee(type)!];
  const dropsConst = isConst(from) && !isConst(to);
  return areAlike(from, to, cx) && !dropsConst ? value(source, cx) : cast(value(source, cx), type, cx);
}

/** Arithmetic on NULL is undefined, except that C programs do it on purpose to a pointer that they have made by a cast. */
const mayBeNull = (pointer: Expression): boolean =>
  pointer.value !== undefined || (pointer.kind === 'convert' && pointer.isExplicit && !asFunction(pointer.type));

function moved({ pointer, operator, count: elements }: ExpressionOf<'offset'>, cx: Context): Code {
  const start = value(pointer, cx);
  const distance = operator === '+' ? count(elements, cx) : prefix('-', count(elements, cx));
  const isForward = operator === '+' && Number(elements.value) > 0 && Number(elements.value) < 2 ** 31;
  return start.isNonnull || (isForward && !mayBeNull(pointer))
    ? nonnull(method(checked(start), 'add', distance))
    : invoke('$.add', start, distance, ...(mayBeNull(pointer) ? [cx.declared(pointee(pointer.type)!)] : []));
}

export function pointerValue(expression: Expression, cx: Context): Code {
  const { type } = expression;
  if (expression.value !== undefined) {
    const isNamed = expression.kind === 'reference' && expression.value !== 0n;
    const doc = isNamed
      ? cx.types.names.of(expression.declaration)
      : sentinel(expression.value as bigint, type, cx.types);
    return primary(doc, expression.value !== 0n);
  }
  const literal = pointedString(expression);
  if (literal) return nonnull(primary(staticText(literal, type, cx.types)));
  if (expression.kind === 'convert') return converted(expression, cx);
  if (expression.kind === 'offset') return moved(expression, cx);
  return expression.kind === 'address' ? addressOf(expression, cx) : valueOfOther(expression, cx);
}

/** A parameter or a field takes any pointer for `void *`, `void *` for any pointer, and an object for its address. */
export function pointerArgument(expression: Expression, cx: Context): Code {
  if (expression.value !== undefined || pointedString(expression)) return pointerValue(expression, cx);
  if (expression.kind === 'conditional') return choice(expression, cx, (branch) => pointerArgument(branch, cx));
  const source = uncast(expression);
  if (source.kind === 'convert') return pointerValue(expression, cx);
  const [from, to] = [pointee(source.type)!, pointee(expression.type)!];
  const dropsConst = isConst(from) && !isConst(to);
  if (dropsConst || (!isVoidPointer(source.type) && !isVoidPointer(expression.type) && !areAlike(from, to, cx)))
    return pointerValue(expression, cx);
  return source.kind === 'address' ? memoryOf(source, cx) : pointerValue(source, cx);
}

export function pointerComparison({ operator, left, right }: ExpressionOf<'comparison'>, cx: Context): Code {
  const [a, b] = [left, right].map((side) => (side.value === undefined ? value(uncast(side), cx) : value(side, cx)));
  if (operator !== '==' && operator !== '!=')
    return infix(invoke('$.addressof', a), operator, invoke('$.addressof', b));
  if (left.value === 0n || right.value === 0n) return infix(left.value === 0n ? b : a, `${operator}=`, primary('null'));
  return operator === '==' ? invoke('$.same', a, b) : prefix('!', invoke('$.same', a, b));
}

/** A `const char *` that lies in memory, read as the pointer that it is. */
export function textIn(memory: Code, type: CType, cx: Context): Code {
  const pointer = invoke('$.textAt', memory);
  return asInteger(pointee(type)!)!.bits === 8 ? pointer : cast(pointer, type, cx);
}
