// Expressions of known type. Each is written for one of three positions: as a value, which is exactly what the
// runtime would give for that C type; as a condition, a boolean; or as an argument, where the callee converts.
import type { Expression, ExpressionOf } from '../../model/expression.js';
import { hasEffects, pointedString, widenedFrom } from '../../model/inspect.js';
import {
  asArithmetic,
  asFunction,
  asInteger,
  bare,
  INT,
  isDynamic,
  isText,
  knownAs,
  pointee,
  VOID,
  type CType,
  type FloatType,
} from '../../model/type.js';
import { operandsOf } from '../../model/walk.js';
import { block, flat, huggingCall } from '../doc.js';
import { changesShape } from '../conveniences.js';
import { primitiveOf } from '../types.js';
import { arithmeticText, initialValue, textOf } from '../values.js';
import { assignment } from './assignments.js';
import { builtinCall, failedAssertion } from './builtins.js';
import { infix, invoke, member, method, number, prefix, primary, single, ternary, within, type Code } from './code.js';
import { narrowedBy, type Context } from './context.js';
import { dynamicComparison, operand, openOffset } from './dynamic.js';
import { acceptedInteger, exactInteger, testedInteger, wrapped } from './integers.js';
import { read } from './objects.js';
import { checked, followed, pointerArgument, pointerComparison, pointerValue } from './pointers.js';
import { returning, statements } from './statements.js';

const isPointer = (type: CType): boolean => bare(type).kind === 'pointer';
const isBool = (type: CType): boolean => asInteger(type)?.name === '_Bool';

export function negation(code: Code): Code {
  const opposite = { '===': '!==', '!==': '===' }[code.operator];
  return opposite
    ? infix(code.operands![0], opposite, code.operands![1])
    : { ...prefix('!', code), operands: [code, code] };
}

/** The same value, where TypeScript would take it for one of a few literals, and refuse to compare it with another. */
export function widened(code: Code, type: CType, cx: Context, isConstant = false): Code {
  const isNarrowed =
    isConstant ||
    ['?:', '=', ','].includes(code.operator) ||
    (cx.narrowed.includes(flat(code.doc) ?? '\n') && !/^-?\d/.test(flat(code.doc)!));
  return isNarrowed ? invoke(primitiveOf(asArithmetic(type)!) === 'bigint' ? 'BigInt' : 'Number', code) : code;
}

/** What is no constant in C, such as `((void) x, 1)`, can still come out as a literal or as a constant's name. */
export const endsInConstant = (node: Expression): boolean =>
  node.value !== undefined ||
  (node.kind === 'comma' ? endsInConstant(node.right) : node.kind === 'convert' && endsInConstant(node.operand));

/** `left` is written for `node`. */
const equality = (left: Code, operator: string, right: Code, node: Expression, cx: Context): Code =>
  infix(
    widened(left, node.type, cx, endsInConstant(node) || /^-?\d[\w.]*$/.test(flat(left.doc) ?? '')),
    operator,
    flat(right.doc) === 'NaN' ? invoke('Number', right) : right,
  );

/** After a `<`, TypeScript would take `a > (b)` for the end of type arguments and a call. */
function ordering(left: Code, operator: string, right: Code): Code {
  const code = infix(left, operator, right);
  return operator === '>' && flat(code.doc)?.includes(' > (') ? infix(right, '<', left) : code;
}

/** A wide integer as the narrow one that it was made from, which compares alike and needs no bigint. */
function unwidened(node: Expression): Expression | undefined {
  const [type, { value: known }] = [asInteger(node.type), node];
  if (!type || type.bits <= 32 || node.kind === 'reference') return undefined;
  if (typeof known === 'bigint')
    return known === BigInt.asIntN(32, known) ? { kind: 'literal', value: known, type: INT } : undefined;
  const from = widenedFrom(node);
  return from && asInteger(from.type)!.bits <= 32 ? from : undefined;
}

function comparison(expression: ExpressionOf<'comparison'>, cx: Context): Code {
  const [narrowLeft, narrowRight] = [unwidened(expression.left), unwidened(expression.right)];
  const { operator, left, right } =
    narrowLeft && narrowRight ? { ...expression, left: narrowLeft, right: narrowRight } : expression;
  if (isDynamic(left.type) || isDynamic(right.type)) return dynamicComparison(expression, cx);
  if (isPointer(left.type)) return pointerComparison(expression, cx);
  if (operator !== '==' && operator !== '!=') return ordering(value(left, cx), operator, value(right, cx));
  if (right.value === 0n && right.kind !== 'reference')
    return operator === '!=' ? condition(left, cx) : negation(condition(left, cx));
  const [a, b] = [value(left, cx), value(right, cx)];
  return left.value === undefined
    ? equality(a, `${operator}=`, b, left, cx)
    : equality(b, `${operator}=`, a, right, cx);
}

/** Whether a conversion leaves zero as zero and all else as non-zero. */
function keepsTruth({ operand: from, type }: ExpressionOf<'convert'>): boolean {
  if (isBool(type) || (isPointer(type) && isPointer(from.type))) return true;
  return (asInteger(type)?.bits ?? 0) >= (asInteger(from.type)?.bits ?? Infinity);
}

export function condition(expression: Expression, cx: Context): Code {
  const { type } = expression;
  if (expression.value !== undefined) return primary(String(expression.value !== 0n && expression.value !== 0));
  if (expression.kind === 'comparison') return comparison(expression, cx);
  if (expression.kind === 'unary' && expression.operator === '!') return negation(condition(expression.operand, cx));
  if (expression.kind === 'logical') {
    if (expression.left.value !== undefined) return condition(expression.right, cx);
    const left = condition(expression.left, cx);
    const right = cx.withNarrowed(narrowedBy(left, expression.operator === '&&'), () =>
      condition(expression.right, cx),
    );
    return infix(left, expression.operator, right);
  }
  if (expression.kind === 'comma') return sequence(effects(expression.left, cx), condition(expression.right, cx))!;
  if (isDynamic(type)) return member(operand(expression, cx), 'isTrue');
  if (expression.kind === 'convert' && keepsTruth(expression)) return condition(expression.operand, cx);
  if (isBool(type)) return valueOfOther(expression, cx);
  if (isPointer(type)) return infix(value(expression, cx), '!==', primary('null'));
  const tested = asInteger(type) ? testedInteger(expression, cx) : value(expression, cx);
  return equality(tested, '!==', number(arithmeticText(0n, type)), expression, cx);
}

function rounded(code: Code, { format }: FloatType): Code {
  return format === 'binary32'
    ? invoke('Math.fround', code)
    : format === 'binary16'
      ? invoke('$.convert', primary('$.c_float16'), code)
      : code;
}

/** Any conversion to an arithmetic type but one between integers. */
function conversion({ operand: from, type }: ExpressionOf<'convert'>, cx: Context): Code {
  const [source, target] = [asArithmetic(from.type), asArithmetic(type)];
  if (isBool(type)) return condition(from, cx);
  const code = value(from, cx);
  if (!target) return code;
  if (!source) {
    const bits = invoke('$.addressof', code);
    return wrapped(bits, true, asInteger(type)!);
  }
  if (target.kind === 'integer') {
    const isOdd = target.bits > 32 && target.bits !== 64;
    return wrapped(isOdd ? invoke('$.builtin.whole', code) : code, isOdd, target);
  }
  if (source.kind === 'float')
    return source.format === target.format || source.format === 'binary16' ? code : rounded(code, target);
  if (primitiveOf(source) === 'bigint' && target.format === 'binary32') return invoke('$.float', code);
  return rounded(primitiveOf(source) === 'number' ? code : invoke('Number', code), target);
}

function variadicArgument(expression: Expression, cx: Context): Code {
  if (expression.kind === 'local' && expression.local.role === 'rest')
    return primary(['...', cx.nameOf(expression.local)]);
  if (isDynamic(expression.type)) return member(operand(expression, cx), 'vararg');
  // A whole number would be taken for an `int`, and a bigint for a `long long`.
  const needsType =
    ['float', 'complex'].includes(bare(expression.type).kind) || (asInteger(expression.type)?.bits ?? 0) > 64;
  return needsType ? invoke('$.cell', cx.runtime(expression.type), value(expression, cx)) : value(expression, cx);
}

/** Whether a call may have more arguments than its format takes. Those of the macro's own caller are held to the format. */
function mayHaveUnused({ callee, args }: ExpressionOf<'call'>): boolean {
  const format = callee.kind === 'reference' && 'format' in callee.declaration && callee.declaration.format;
  if (!format || args.some((arg) => arg.kind === 'local' && arg.local.role === 'rest')) return false;
  const literal = pointedString(args[format.param]);
  const conversions = (literal && textOf(literal))?.match(/%./gs)?.filter((each) => !/%[%m*]/.test(each)) ?? [];
  return conversions.length < args.length - asFunction(callee.type)!.params.length;
}

function call(node: ExpressionOf<'call'>, cx: Context): Code {
  const { callee, args } = node;
  // In a macro that is traced, the arguments and the result are operands.
  const known = knownAs(node.type);
  const type = known ?? node.type;
  const { params } = asFunction(callee.type)!;
  const isNamed = callee.kind === 'reference' && bare(callee.type).kind === 'function';
  const failed = failedAssertion(node, cx);
  if (failed) return failed;
  const target = isNamed
    ? primary(cx.types.names.of(callee.declaration))
    : followed(callee.kind === 'dereference' && !isPointer(callee.type) ? callee.operand : callee, cx);
  const codes = args.map((arg, index) => {
    if (index >= params.length) return variadicArgument(arg, cx);
    if (known && isDynamic(arg.type)) return operand(arg, cx);
    const code = argument(arg, cx);
    return params[index].isNonnull && isPointer(params[index].type) ? checked(code) : code;
  });
  if (mayHaveUnused(node)) codes.push(primary('$.someUnused'));
  const rules = isNamed ? cx.types.adjustments.calls.get(callee.declaration) : undefined;
  // `errno` is a call of this kind in every C library.
  if (args.length === 0 && !rules && asInteger(pointee(type) ?? VOID)?.name === 'int')
    return invoke('$.withErrno', invoke(within('primary', target)));
  const isPlain = !isText(type) && !rules && !cx.types.readsAsNumber(type);
  if (known) return invoke('$.call', cx.runtime(type), isPlain ? target : invoke('$.raw', target), ...codes);
  if (isPlain) return invoke(within('primary', target), ...codes);
  const declared =
    cx.isTyped && changesShape(rules) ? ['<', cx.types.functionValue(asFunction(callee.type)!), '>'] : '';
  const result = invoke(invoke(['$.raw', declared], target).doc, ...codes);
  if (!isText(type)) return result;
  return asInteger((bare(type) as { to: CType }).to)!.bits === 8 ? result : invoke('$.cast', result, cx.runtime(type));
}

function aggregate(expression: Expression, cx: Context): Code {
  return primary(initialValue(expression, cx.types, (part) => single(argument(part, cx))));
}

const ONLY_COMPUTE = ['unary', 'arithmetic', 'comparison', 'offset', 'difference', 'dereference', 'address', 'member'];

/** What must run for an expression whose value is not used; undefined where that is nothing. */
export function effects(expression: Expression, cx: Context): Code | undefined {
  if (!hasEffects(expression)) return undefined;
  if (expression.kind === 'convert') return effects(expression.operand, cx);
  if (expression.kind === 'assign') return assignment(expression, cx, false);
  if (expression.kind === 'comma') return sequence(effects(expression.left, cx), effects(expression.right, cx));
  if (expression.kind === 'logical') {
    const test = condition(expression.left, cx);
    return hasEffects(expression.right) ? infix(test, expression.operator, effects(expression.right, cx)!) : test;
  }
  if (ONLY_COMPUTE.includes(expression.kind))
    return operandsOf(expression)
      .map((each) => effects(each, cx))
      .reduce(sequence);
  if (expression.kind !== 'conditional') return value(expression, cx);
  const test = condition(expression.condition, cx);
  const [a, b] = [expression.whenTrue, expression.whenFalse].map((branch, index) =>
    cx.withNarrowed(narrowedBy(test, index === 0), () => effects(branch, cx) ?? primary('undefined')),
  );
  return ternary(test, a, b);
}

function sequence(first: Code | undefined, second: Code | undefined): Code | undefined {
  return first && second ? infix(first, ',', second) : (first ?? second);
}

/** Writes the branches of a conditional with `write`. */
export function choice(
  { condition: test, whenTrue, whenFalse }: ExpressionOf<'conditional'>,
  cx: Context,
  write: (branch: Expression) => Code,
): Code {
  if (test.value !== undefined) return write(test.value === 0n || test.value === 0 ? whenFalse : whenTrue);
  const code = condition(test, cx);
  const branch = (expression: Expression, outcome: boolean): Code =>
    cx.withNarrowed(narrowedBy(code, outcome), () => write(expression));
  return ternary(code, branch(whenTrue, true), branch(whenFalse, false));
}

/** The kinds of node that are written alike whatever their type. */
export function valueOfOther(expression: Expression, cx: Context): Code {
  switch (expression.kind) {
    case 'convert':
      return isDynamic(expression.operand.type) ? fromOperand(expression, cx) : conversion(expression, cx);
    case 'arithmetic': {
      const { left, operator, right, type } = expression;
      return rounded(infix(value(left, cx), operator, value(right, cx)), bare(type) as FloatType);
    }
    case 'unary':
      return prefix('-', value(expression.operand, cx));
    case 'difference': {
      const elements = invoke('$.diff', value(expression.left, cx), value(expression.right, cx));
      return asInteger(expression.type)!.bits > 32 ? invoke('BigInt', elements) : elements;
    }
    case 'conditional':
      return choice(expression, cx, (branch) => value(branch, cx));
    case 'comma':
      return sequence(effects(expression.left, cx), value(expression.right, cx))!;
    case 'assign':
      return assignment(expression, cx, true);
    case 'previous':
      return cx.previous!;
    case 'call':
      return call(expression, cx);
    case 'builtin':
      return builtinCall(expression, cx);
    case 'block': {
      const { result } = expression;
      const body = statements(expression.body, cx, () => (result ? returning(result, cx) : []));
      return primary(['(() => ', block(body), ')()']);
    }
    case 'aggregate':
      return primary(
        huggingCall(
          '$.object',
          cx.runtime(expression.type).doc,
          ...(expression.entries.length > 0 ? [aggregate(expression, cx).doc] : []),
        ),
      );
    case 'complex':
    case 'braces':
      return aggregate(expression, cx);
    default:
      return read(expression, cx);
  }
}

function fromOperand(expression: ExpressionOf<'convert'>, cx: Context): Code {
  const offset = openOffset(expression, cx);
  if (offset) return asInteger(expression.type)!.bits > 32 ? invoke('BigInt', offset) : offset;
  return method(operand(expression.operand, cx), 'to', cx.runtime(expression.type));
}

export function value(expression: Expression, cx: Context): Code {
  const { type } = expression;
  if (isDynamic(type)) return operand(expression, cx);
  if (bare(type).kind === 'void' && (expression.kind === 'convert' || expression.kind === 'conditional')) {
    return effects(expression, cx) ?? primary('undefined');
  }
  if (isPointer(type)) return pointerValue(expression, cx);
  if (asInteger(type) && !isBool(type)) return exactInteger(expression, cx);
  if (expression.value === undefined) return valueOfOther(expression, cx);
  return expression.kind === 'reference'
    ? primary(cx.types.names.of(expression.declaration))
    : number(arithmeticText(expression.value, type));
}

/** For a parameter or a field. */
export function argument(expression: Expression, cx: Context): Code {
  const { type } = expression;
  if (isDynamic(type)) return member(operand(expression, cx), 'vararg');
  if (isPointer(type)) return pointerArgument(expression, cx);
  if (expression.kind === 'aggregate' || expression.kind === 'string') return aggregate(expression, cx);
  return asInteger(type) && !isBool(type) ? acceptedInteger(expression, cx) : value(expression, cx);
}
