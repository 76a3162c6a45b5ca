// Pointer values. A cast is written only where the runtime or the type checker would see a different type.
import type { Expression, ExpressionOf, Local } from '../../model/expression.js';
import { pointedString, uncast } from '../../model/inspect.js';
import {
  asArithmetic,
  asFunction,
  asInteger,
  bare,
  isConst,
  isDynamic,
  isWideCharacter,
  pointee,
  type CType,
} from '../../model/type.js';
import { flat } from '../doc.js';
import { sentinel, staticText } from '../values.js';
import { infix, invoke, method, nonnull, number, prefix, primary, type Code } from './code.js';
import type { Context } from './context.js';
import { choice, value, valueOfOther } from './expressions.js';
import { count } from './integers.js';
import { addressOf, memoryOf } from './objects.js';

const isVoidPointer = (type: CType): boolean => bare(pointee(type)!).kind === 'void';
const isBytePointer = (type: CType): boolean => isVoidPointer(type) || asInteger(pointee(type)!)?.bits === 8;

/** A pointer that must not be null here. */
export const checked = (code: Code): Code => (code.isNonnull ? code : nonnull(invoke('$.nonnull', code)));

/** A pointer that is about to be followed. Where TypeScript can see that it is null, that has to be told its type. */
export function followed(pointer: Expression, cx: Context, code = value(pointer, cx)): Code {
  const text = cx.isTyped && !code.isNonnull && flat(code.doc);
  const isNull = text && (text === 'null' || cx.narrowed.includes(text));
  return isNull ? nonnull(invoke(['$.nonnull<', cx.annotation(pointer.type), '>'], code)) : checked(code);
}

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

/** Whether any of a pointer's conversions is written out, or is to another type. */
function isRecast(pointer: Expression, cx: Context): boolean {
  if (pointer.kind !== 'convert' || uncast(pointer) === pointer) return false;
  const { isExplicit, operand, type } = pointer;
  return isExplicit || !areAlike(pointee(operand.type)!, pointee(type)!, cx) || isRecast(operand, cx);
}

/** Whether a pointer's casts change nothing, in TypeScript or at run time. Where several records fit, one may be of another. */
function isIdle(pointer: Expression, cx: Context): boolean {
  const source = uncast(pointer);
  const [from, to] = [pointee(source.type)!, pointee(pointer.type)!];
  if (source.kind === 'convert' || !areAlike(from, to, cx) || (isConst(from) && !isConst(to))) return false;
  return !(cx.hasChoices && !asArithmetic(to) && isRecast(pointer, cx));
}

export const withoutIdleCasts = (pointer: Expression, cx: Context): Expression =>
  pointer.kind === 'convert' && isIdle(pointer, cx) ? uncast(pointer) : pointer;

export function cast(code: Code, type: CType, cx: Context): Code {
  return primary(invoke('$.cast', code, cx.runtime(type)).doc, code.isNonnull);
}

function converted(expression: ExpressionOf<'convert'>, cx: Context): Code {
  const source = uncast(expression);
  const { type } = expression;
  if (source.kind === 'convert') {
    // From an integer, or from an argument of unknown type; the casts in between change nothing.
    if (isDynamic(source.operand.type)) return valueOfOther({ ...source, type }, cx);
    const address = value(source.operand, cx);
    return cast(asInteger(source.operand.type)?.name === '_Bool' ? invoke('Number', address) : address, type, cx);
  }
  if (isIdle(expression, cx)) return value(source, cx);
  const [start, bytes] = startOf(source, cx);
  return bytes ? invoke('$.offsetBy', start, bytes, cx.runtime(type)) : cast(start, type, cx);
}

/** A pointer that is about to be cast, as anything that has an address, and the bytes to add to that. */
function startOf(source: Expression, cx: Context): [start: Code, bytes?: Code] {
  if (source.kind === 'offset' && mayBeNull(source.pointer, cx) && isBytePointer(source.type))
    return [
      value(source.pointer.value === undefined ? uncast(source.pointer) : source.pointer, cx),
      distanceOf(source, cx),
    ];
  const isNamed = source.kind === 'address' && (source.operand.kind === 'local' || asFunction(source.type));
  return [isNamed ? memoryOf(source, cx) : value(source, cx)];
}

/** What a pointer is a cast of: an integer, or anything that has an address. Nothing unless the cast makes a difference. */
export function sourceOfCast(pointer: Expression, cx: Context): Code | undefined {
  const source = uncast(pointer);
  if (source.value !== undefined || asFunction(source.type)) return undefined;
  if (source.kind === 'convert')
    return (asInteger(source.operand.type)?.bits ?? 1) > 1 ? value(source.operand, cx) : undefined;
  if (source === pointer || isIdle(pointer, cx)) return undefined;
  const [start, bytes] = startOf(source, cx);
  return bytes ? invoke('$.offsetBy', start, bytes, cx.runtime(pointer.type)) : start;
}

/** For a number that is reached through a cast: the arguments of `$.load`, which makes no pointer. */
export function reinterpreted(object: Expression, cx: Context): [type: Code, start: Code, bytes?: Code] | undefined {
  if (object.kind !== 'dereference' || !asArithmetic(object.type)) return undefined;
  const source = uncast(object.operand);
  const isOther =
    source !== object.operand && source.kind !== 'convert' && source.value === undefined && !isIdle(object.operand, cx);
  return isOther ? [cx.runtime(object.type), ...startOf(source, cx)] : undefined;
}

/** Arithmetic on NULL is undefined, except that C programs do it on purpose to a pointer that they have made up. */
function mayBeNull(pointer: Expression, cx: Context, seen = new Set<Local>()): boolean {
  if (pointer.kind === 'offset') return mayBeNull(pointer.pointer, cx, seen);
  if (pointer.kind !== 'local')
    return (
      pointer.value !== undefined || (pointer.kind === 'convert' && pointer.isExplicit && !asFunction(pointer.type))
    );
  if (seen.has(pointer.local)) return false;
  seen.add(pointer.local);
  // A cast of another pointer is too common in a variable to count.
  return cx.valuesOf(pointer.local).some((each) => mayBeNull(each.value === undefined ? uncast(each) : each, cx, seen));
}

const distanceOf = ({ operator, count: elements }: ExpressionOf<'offset'>, cx: Context): Code =>
  operator === '+' ? count(elements, cx) : prefix('-', count(elements, cx));

function moved(offset: ExpressionOf<'offset'>, cx: Context): Code {
  const { pointer, operator, count: elements } = offset;
  const [start, distance] = [value(pointer, cx), distanceOf(offset, cx)];
  const isForward = operator === '+' && Number(elements.value) > 0 && Number(elements.value) < 2 ** 31;
  return start.isNonnull || (isForward && !mayBeNull(pointer, cx))
    ? nonnull(method(followed(pointer, cx, start), 'add', distance))
    : invoke('$.add', start, distance, ...(mayBeNull(pointer, cx) ? [cx.declared(pointee(pointer.type)!)] : []));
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

/** Whether its casts can be left out. A parameter or a field takes any pointer for `void *`, and `void *` for any pointer. */
export function isPassedAsItIs(expression: Expression, cx: Context): boolean {
  const source = uncast(expression);
  if (source.kind === 'convert') return false;
  const [from, to] = [pointee(source.type)!, pointee(expression.type)!];
  const dropsConst = isConst(from) && !isConst(to);
  return !dropsConst && (isVoidPointer(source.type) || isVoidPointer(expression.type) || isIdle(expression, cx));
}

/** For a parameter or a field, which also takes an object for its address. */
export function pointerArgument(expression: Expression, cx: Context): Code {
  if (expression.value !== undefined || pointedString(expression)) return pointerValue(expression, cx);
  if (expression.kind === 'conditional') return choice(expression, cx, (branch) => pointerArgument(branch, cx));
  if (!isPassedAsItIs(expression, cx)) return pointerValue(expression, cx);
  const source = uncast(expression);
  return source.kind === 'address' ? memoryOf(source, cx) : pointerValue(source, cx);
}

export function pointerComparison({ operator, left, right }: ExpressionOf<'comparison'>, cx: Context): Code {
  const [a, b] = [left, right].map((side) => (side.value === undefined ? value(uncast(side), cx) : value(side, cx)));
  if (operator !== '==' && operator !== '!=') return infix(invoke('$.compare', a, b), operator, number('0'));
  if (left.value === 0n || right.value === 0n) return infix(left.value === 0n ? b : a, `${operator}=`, primary('null'));
  return operator === '==' ? invoke('$.same', a, b) : prefix('!', invoke('$.same', a, b));
}

/** A `const char *` that lies in memory, read as the pointer that it is. */
export function textIn(memory: Code, type: CType, cx: Context): Code {
  const pointer = invoke('$.textAt', memory);
  return asInteger(pointee(type)!)!.bits === 8 ? pointer : cast(pointer, type, cx);
}
