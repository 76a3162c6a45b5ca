// Expressions whose type depends on a macro's arguments. They become method calls on the runtime's operands, which
// apply C's conversions at each call.
import type { ArithmeticOperator, ComparisonOperator, Expression, ExpressionOf } from '../../model/expression.js';
import { isOpenLiteral, offsetMembers, uncast } from '../../model/inspect.js';
import {
  asArithmetic,
  asFunction,
  bare,
  hasLike,
  isConst,
  isDynamic,
  knownAs,
  likeOf,
  pointee,
  type CType,
} from '../../model/type.js';
import { someNode } from '../../model/walk.js';
import { list, quoted } from '../doc.js';
import { assignment } from './assignments.js';
import { arrow, invoke, member, method, number, primary, single, type Code } from './code.js';
import type { Context } from './context.js';
import { choice, value, valueOfOther } from './expressions.js';
import { count } from './integers.js';

const METHODS: Record<ArithmeticOperator | ComparisonOperator, string> = {
  '+': 'plus',
  '-': 'minus',
  '*': 'times',
  '/': 'dividedBy',
  '%': 'modulo',
  '&': 'and',
  '|': 'or',
  '^': 'xor',
  '<<': 'shiftLeft',
  '>>': 'shiftRight',
  '==': 'eq',
  '!=': 'ne',
  '<': 'lt',
  '<=': 'le',
  '>': 'gt',
  '>=': 'ge',
};

/** Whether the runtime would give a plain JavaScript value of this type the same type again. */
function isSelfEvident({ type, value: known }: Expression, { isUnevaluated }: Mode): boolean {
  const arithmetic = asArithmetic(type);
  if (!arithmetic) return true;
  // A bigint is taken for a `long`, which only `_Generic` tells from this.
  if (isUnevaluated && arithmetic.name === 'long long') return false;
  if (arithmetic.kind === 'integer') return arithmetic.isSigned && (arithmetic.bits === 32 || arithmetic.bits === 64);
  return arithmetic.format === 'binary64' && typeof known === 'number' && !Number.isInteger(known);
}

const isRest = (node: Expression): node is ExpressionOf<'local'> => node.kind === 'local' && node.local.role === 'rest';

interface Mode {
  /** Only the type is wanted, so nothing may run, and nothing be read. */
  readonly isUnevaluated?: boolean;
  /** Whether the parameters, too, must give up their values. */
  readonly dropsValues?: boolean;
}

/** As the argument of an operand's method. */
export function term(expression: Expression, cx: Context, mode: Mode = {}): Code {
  if (isDynamic(expression.type)) return operand(expression, cx, mode);
  if (mode.isUnevaluated && expression.value === undefined) return cx.runtime(expression.type);
  const code = value(expression, cx);
  return isSelfEvident(expression, mode) ? code : invoke('$.operand', code, cx.runtime(expression.type));
}

const isUnqualified = (type: CType, inner = bare(type)): boolean => inner.kind === 'argument' && !!inner.isUnqualified;

/** An operand that has this type, which depends on an argument, or on a pointer to it. */
export function operandOfType(type: CType, cx: Context): [like: Code, ...indirections: Code[]] {
  let depth = 0;
  for (; pointee(type); depth++) type = pointee(type)!;
  const known = knownAs(type);
  const whole = known ? cx.runtime(known) : unevaluated(likeOf(type)!, cx);
  const like = isUnqualified(type) ? member(whole, 'unqualified') : whole;
  return depth > 0 ? [like, number(String(depth)), ...(isConst(type) ? [primary('true')] : [])] : [like];
}

/** An operand with the type of `expression`, which is not evaluated. */
export function unevaluated(expression: Expression, cx: Context): Code {
  const dropsValues = someNode(
    expression,
    (node) => node.kind === 'dereference' || node.kind === 'member' || node.kind === 'address' || node.kind === 'call',
  );
  return operand(expression, cx, { isUnevaluated: true, dropsValues });
}

/** What decides the type of plain arithmetic: its parameters, and any type wider than `int`. Undefined for all else. */
function typeSources(expression: Expression): string[] | undefined {
  if (!isDynamic(expression.type)) {
    const name = asArithmetic(expression.type)?.name;
    return name === undefined ? undefined : name === 'int' ? [] : [name];
  }
  if (expression.kind === 'local') return [`$${expression.local.name}`];
  if (expression.kind === 'unary') return typeSources(expression.operand);
  if (expression.kind !== 'arithmetic') return undefined;
  const [left, right] = [
    typeSources(expression.left),
    expression.operator.length > 1 ? [] : typeSources(expression.right),
  ];
  return left && right && [...new Set([...left, ...right])].sort();
}

function conditional(expression: ExpressionOf<'conditional'>, cx: Context, mode: Mode): Code {
  // A bare parameter has not been promoted yet.
  const [first, second] = [expression.whenTrue, expression.whenFalse].map((branch) =>
    branch.kind === 'local' ? undefined : typeSources(branch)?.join(),
  );
  if (first !== undefined && first === second) {
    return mode.isUnevaluated
      ? operand(expression.whenTrue, cx, mode)
      : choice(expression, cx, (branch) => operand(branch, cx));
  }
  const types = [expression.whenTrue, expression.whenFalse].map((branch) =>
    isDynamic(branch.type) ? unevaluated(branch, cx) : term(branch, cx, { isUnevaluated: true }),
  );
  const chosen = mode.isUnevaluated
    ? member(operand(expression.whenTrue, cx, mode), 'unevaluated')
    : choice(expression, cx, (branch) => term(branch, cx));
  return invoke('$.balanced', chosen, ...types);
}

/** What is under casts to pointers, which make no difference before a further one. */
function beforeCasts(pointer: Expression): Expression {
  const node = uncast(pointer);
  const isCast = node.kind === 'convert' && pointee(node.type) && !asFunction(node.type);
  return isCast && isDynamic(node.operand.type) ? beforeCasts(node.operand) : node;
}

/** What a pointer is moved by, where its type makes no difference. */
const elements = (node: Expression, cx: Context): Code => (isDynamic(node.type) ? operand(node, cx) : count(node, cx));

const memberName = ({ namedBy, field }: ExpressionOf<'member'>, cx: Context): Code =>
  primary(namedBy ? cx.nameOf(namedBy) : quoted(field.name));

/** `(size_t) &((T *) 0)->m` as a number, where the type or the member is an argument. */
export function openOffset(expression: Expression, cx: Context): Code | undefined {
  const [record, members] = offsetMembers(expression, cx.types.target.pointer.size * 8) ?? [];
  if (!record || !members) return undefined;
  const like = isDynamic(record) ? operandOfType(record, cx)[0] : invoke('$.operand', cx.runtime(record));
  return method(like, 'offsetOf', ...members.map((each) => memberName(each, cx)));
}

export function operand(expression: Expression, cx: Context, mode: Mode = {}): Code {
  const inner = (node: Expression): Code => operand(node, cx, mode);
  if (!isDynamic(expression.type)) {
    const code = term(expression, cx, mode);
    return isSelfEvident(expression, mode) || (mode.isUnevaluated && expression.value === undefined)
      ? invoke('$.operand', code)
      : code;
  }
  const known = knownAs(expression.type);
  if (known && mode.isUnevaluated) return invoke('$.operand', cx.runtime(known));
  switch (expression.kind) {
    case 'local': {
      const name = primary(cx.nameOf(expression.local));
      return mode.dropsValues ? member(name, 'unevaluated') : name;
    }
    case 'arithmetic':
      return method(inner(expression.left), METHODS[expression.operator], term(expression.right, cx, mode));
    case 'offset':
      return method(inner(expression.pointer), METHODS[expression.operator], elements(expression.count, cx));
    case 'unary':
      return method(inner(expression.operand), expression.operator === '-' ? 'negated' : 'inverted');
    case 'dereference': {
      const pointer = expression.operand;
      if (expression.isAtomic) return member(inner({ ...expression, isAtomic: false }), 'atomic');
      if (pointer.kind === 'offset' && pointer.operator === '+')
        return method(inner(pointer.pointer), 'at', elements(pointer.count, cx));
      const isIndexed = pointer.kind === 'arithmetic' && pointer.operator === '+';
      return isIndexed
        ? method(inner(pointer.left), 'at', term(pointer.right, cx, mode))
        : method(inner(pointer), 'at');
    }
    case 'member':
      return method(inner(expression.operand), 'member', memberName(expression, cx));
    case 'builtin': {
      if (mode.isUnevaluated && expression.name === 'atomic.compareAndSwap')
        return member(method(inner(expression.args[0]), 'at'), 'unevaluated');
      if (!isOpenLiteral(expression)) return valueOfOther(expression, cx);
      const [like] = operandOfType(expression.type, cx);
      // An object of that type, with its `const`.
      if (mode.isUnevaluated) return method(method(member(invoke('$.operand', like), 'unevaluated'), 'address'), 'at');
      return invoke('$.objectLike', like, value(expression.args[0], cx));
    }
    case 'call': {
      if (!isDynamic(expression.callee.type)) return valueOfOther(expression, cx);
      const args = expression.args.map((arg) =>
        isRest(arg) ? primary(['...', cx.nameOf(arg.local)]) : term(arg, cx, mode),
      );
      return invoke('$.callOperand', inner(expression.callee), ...args);
    }
    case 'address':
      return method(inner(expression.operand), 'address');
    case 'convert': {
      const from = expression.operand;
      // A pointer that is null does not say what it points to.
      const isNullable =
        !isDynamic(from.type) && pointee(from.type) && !(mode.isUnevaluated && from.value === undefined);
      if (!hasLike(expression.type))
        return isNullable ? invoke('$.operand', value(from, cx), cx.runtime(from.type)) : inner(from);
      const source = mode.isUnevaluated
        ? invoke('$.operand', primary('$.c_void'))
        : inner(pointee(expression.type) ? beforeCasts(from) : from);
      return method(source, 'as', ...operandOfType(expression.type, cx));
    }
    case 'conditional':
      return known ? choice(expression, cx, inner) : conditional(expression, cx, mode);
    case 'generic': {
      const choices = expression.associations.map(({ type, result }) => {
        const isVoid = bare(result.type).kind === 'void';
        const chosen = arrow('', single(isVoid && !mode.isUnevaluated ? value(result, cx) : term(result, cx, mode)));
        return primary(list('[', [type ? cx.declared(type).doc : 'null', chosen.doc], ']'));
      });
      return invoke('$.generic', unevaluated(expression.subject, cx), ...choices);
    }
    case 'assign':
      return mode.isUnevaluated ? inner(expression.target) : assignment(expression, cx, true);
    case 'comma':
      if (!mode.isUnevaluated) return valueOfOther(expression, cx);
      return expression.right.kind === 'comma' ? inner(expression.right) : method(inner(expression.right), 'snapshot');
    default:
      return valueOfOther(expression, cx);
  }
}

/** A macro's own result. A pointer that is only cast to a type argument, as what an allocator gives is, needs no operand. */
export function resultValue(result: Expression, cx: Context): Code {
  const target = result.kind === 'convert' ? pointee(result.type) : undefined;
  const like = target && !pointee(target) && !isUnqualified(target) ? likeOf(target) : undefined;
  const source = result.kind === 'convert' ? uncast(result.operand) : result;
  const isKnown =
    pointee(source.type) && !isDynamic(source.type) && !asFunction(source.type) && source.value === undefined;
  return target && isKnown && like?.kind === 'local' && like.local.role === 'type'
    ? method(operand(like, cx), 'pointerFrom', value(source, cx), ...(isConst(target) ? [primary('true')] : []))
    : value(result, cx);
}

export function dynamicComparison({ operator, left, right }: ExpressionOf<'comparison'>, cx: Context): Code {
  return method(operand(left, cx), METHODS[operator], term(right, cx));
}
