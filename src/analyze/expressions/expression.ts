// From syntax to the typed expression tree.
import { skips } from '../../model/catalogue/skips.js';
import { type Expression, use } from '../../model/expression.js';
import { hasEffects } from '../../model/inspect.js';
import { refuse } from '../../model/refusal.js';
import {
  areCompatible,
  asInteger,
  bare,
  isAggregate,
  isVariablyModified,
  pointerTo,
  VOID,
  type CType,
  qualifiersOf,
} from '../../model/type.js';
import type * as syntax from '../../parse/syntax.js';
import { isPositional, type Token } from '../../preprocess/token.js';
import { standardAlign } from '../../target/layout-extent.js';
import { MACRO_FLOW, refuseJump } from '../routines/flow.js';
import { statementExpression } from '../routines/statements.js';
import { completeExtent, typeOfName } from '../types/declarators.js';
import { refuseDependent } from '../types/specifiers.js';
import type { Scope } from '../unit.js';
import { atomic, fence } from './atomics.js';
import { builtin } from './builtins.js';
import { call } from './calls.js';
import { convert, decayed, evaluatedOnce, exactType } from './conversions.js';
import { forItsType } from './unevaluated.js';
import { unfortified } from './fortified.js';
import { generic, typesCompatible } from './generic.js';
import { asAggregate, braces, initialize } from './initializers.js';
import { hasKnownPrototype, libraryBuiltin } from './library-builtins.js';
import { characterLiteral, literal, numberLiteral, stringLiteral, stringOfUnits, stringText } from './literals.js';
import { addressOf, assignment, dereference, findField, member, memberNamedBy } from './objects.js';
import { binary, conditional, unary } from './operators.js';
import { copyList, nextArgument, startList } from './variadic.js';

type Syntax<Kind> = Extract<syntax.Expression, { kind: Kind }>;

const FUNCTION_NAMES = ['__func__', '__FUNCTION__', '__PRETTY_FUNCTION__'];

const fromTokens = (literal: Expression, tokens: readonly Token[]): Expression =>
  tokens.some(isPositional) ? { ...literal, isPositional: true } : literal;

function named(token: Token, scope: Scope, name = token.text): Expression {
  const { owner, types } = scope.unit;
  const entity = scope.find(name) ?? libraryBuiltin(name, token, scope.unit);
  if (!entity && owner && FUNCTION_NAMES.includes(name))
    return { ...stringOfUnits([...Buffer.from(owner)], types.integer('char')), isPositional: true };
  if (!entity && name === 'NULL' && scope.flow)
    return convert(literal(0n, types.int), pointerTo(VOID), scope.unit, true);
  if (!entity)
    return refuse(
      /^__(builtin|atomic|c11_atomic|sync)_/.test(name) ? skips.untranslatable(name) : skips.undeclared(name),
    );
  switch (entity.kind) {
    case 'skipped':
      return refuseDependent(entity);
    case 'typedef':
      return refuse(skips.syntaxError(name));
    case 'local':
      return entity.isIndirect ? dereference(use(entity)) : use(entity);
    case 'constant':
      return { kind: 'reference', declaration: entity, type: entity.type, value: entity.expression.value };
    default:
      return { kind: 'reference', declaration: entity, type: entity.type! };
  }
}

function sizeOf(type: CType, scope: Scope): Expression {
  const { unit } = scope;
  const inner = bare(type);
  if (inner.kind !== 'array' || !isVariablyModified(inner))
    return literal(BigInt(completeExtent(type, scope).size), unit.types.size);
  const length = inner.count ?? literal(BigInt(inner.length ?? completeExtent(type, scope).size), unit.types.size);
  return binary('*', length, sizeOf(inner.of, scope), unit);
}

function measure({ operator, operand }: Syntax<'measure'>, scope: Scope): Expression {
  const { types, target } = scope.unit;
  const expression = operand.kind === 'type-name' ? undefined : typed(operand, scope);
  const type = expression ? exactType(expression, scope.unit) : typeOfName(operand as syntax.TypeName, scope);
  const inner = bare(type);
  if (inner.kind === 'argument') {
    if (qualifiersOf(type).includes('_Atomic')) refuse(skips.needsSignature("it measures its argument's atomic type"));
    const subject = forItsType(expression ?? inner.like!);
    return { kind: 'builtin', name: operator === 'sizeof' ? 'sizeof' : 'alignof', args: [subject], type: types.size };
  }
  if (operator !== 'sizeof' && (expression?.kind === 'member' || expression?.kind === 'reference'))
    refuse(skips.unsupported("the alignment of an object, as against a type's,"));
  if (inner.kind === 'void' || inner.kind === 'function') return literal(1n, types.size);
  if (expression && inner.kind === 'array' && isVariablyModified(inner) && hasEffects(expression))
    refuse(skips.untranslatable('a side effect in sizeof'));
  if (operator === 'sizeof') return sizeOf(type, scope);
  const extent = completeExtent(type, scope);
  const align = operator === '_Alignof' ? standardAlign(extent, target) : (extent.preferredAlign ?? extent.align);
  return literal(BigInt(align), types.size);
}

/** Undefined for a name that the compiler does not know by itself. */
function intrinsic(name: string, args: readonly Expression[], scope: Scope): Expression | undefined {
  const { unit } = scope;
  if (unit.target.os === 'windows') name = name.replace(/^__builtin_ms_va_/, '__builtin_va_');
  if (name === '__builtin_va_start' && args.length > 0) return startList(args[0], scope);
  if (name === '__va_start' && unit.target.environment === 'msvc') return startList(dereference(args[0]), scope);
  if (name === '__builtin_va_copy' && args.length === 2) return copyList(args[0], args[1], scope);
  // No library could have these, whatever a header declares.
  if (/^_?alloca$/.test(name) && (scope.find(name)?.kind ?? 'function') === 'function')
    return builtin('alloca', args, unit);
  // A header may leave it to its user to include these, and the compiler knows them anyway.
  if (/^(mem(cpy|move|set|cmp)|bcopy|bzero|strlen|l{0,2}abs)$/.test(name) && !scope.find(name))
    return builtin(name, args, unit);
  if (!name.startsWith('__builtin_'))
    return name.startsWith('__') && !scope.find(name) ? atomic(name, args, unit) : undefined;
  return builtin(name.slice('__builtin_'.length), args, unit);
}

function functionCall({ callee, args }: Syntax<'call'>, scope: Scope): Expression {
  const name = callee.kind === 'name' ? callee.token.text : '';
  const [plain, kept] = unfortified(name, args) ?? [name, name === '__va_start' ? args.slice(0, 1) : args];
  const given = kept.map((arg) => typed(arg, scope));
  const called = (designator: Expression): Expression => call(designator, given, scope.unit);
  if (callee.kind === 'generic') return generic(callee, scope, called);
  if (callee.kind !== 'name') return called(typed(callee, scope));
  // The compiler also knows a standard function that is called with no declaration.
  const isImplicit = !scope.find(plain) && hasKnownPrototype(plain, scope.unit);
  return (
    intrinsic(plain, given, scope) ?? called(named(callee.token, scope, isImplicit ? `__builtin_${plain}` : plain))
  );
}

function prefix(
  { operator, operand: inner }: Syntax<'prefix' | 'postfix'>,
  scope: Scope,
  isPostfix: boolean,
): Expression {
  const { unit } = scope;
  const operand =
    ['&', '++', '--'].includes(operator) && inner.kind === 'compound-literal'
      ? compoundLiteral(inner, scope, true)
      : typed(inner, scope);
  if (operator === '++' || operator === '--')
    return assignment(operator[0], operand, literal(1n, unit.types.int), unit, isPostfix);
  if (operator === '*') return dereference(operand);
  if (operator === '&') return addressOf(operand);
  if (operator !== '__real__' && operator !== '__imag__') return unary(operator, operand, unit);
  if (operand.kind !== 'complex') return refuse(skips.untranslatable('complex arithmetic'));
  return operator === '__real__' ? operand.re : operand.im;
}

function choice({ condition, whenTrue, whenFalse }: Syntax<'conditional'>, scope: Scope): Expression {
  const test = typed(condition, scope);
  if (whenTrue) return conditional(test, typed(whenTrue, scope), typed(whenFalse, scope), scope.unit);
  return evaluatedOnce(test, (value) => conditional(value, value, typed(whenFalse, scope), scope.unit));
}

/** GCC also casts to a union, from the type of any of its members. */
function cast(operand: Expression, type: CType, { unit }: Scope): Expression {
  const inner = bare(type);
  const value = decayed(operand);
  const key =
    inner.kind === 'union' && inner.layout?.members.find((each) => areCompatible(each.type, value.type) && !each.bits);
  const field = key && key.name !== null && findField(inner, key.name);
  return field ? { kind: 'aggregate', entries: [{ key: field, value }], type } : convert(value, type, unit, true);
}

/** A scalar that `needsAddress` is the one element of an array. */
function compoundLiteral(node: Syntax<'compound-literal'>, scope: Scope, needsAddress = false): Expression {
  const lasting = node.type.specifiers.words.find((word) => word === 'static' || word === '_Thread_local');
  if (lasting) refuse(skips.untranslatable(`a ${lasting} compound literal`));
  const type = typeOfName(node.type, scope);
  const value = initialize(type, braces(node.initializer, scope), scope.unit);
  // In code, `(char[8]){ "a" }` is a new array each time, where a string literal is one for good.
  if (value.kind === 'string' && scope.flow) return asAggregate(value);
  if (isAggregate(type) || bare(type).kind === 'argument') return value;
  // It is no bit-field and no other object, whatever it is made from.
  if (!needsAddress) return value.value === undefined ? convert(value, type, scope.unit, true) : value;
  return dereference({ kind: 'aggregate', entries: [{ key: 0, value }], type: { kind: 'array', of: type, length: 1 } });
}

/** Instructions that only order memory or pass the time. */
const BARRIER =
  /^\s*(|nop|pause|yield|rep;?\s*nop|[mls]fence|(dmb|dsb)\s+\w+|isb(\s+sy)?|lock;?\s*(add|or)[lq]\s+\$0,\s*-?\d*\(%+[re]sp\))[\s;]*$/;

/** Any other assembly is refused later, so that a macro's signature can still be inferred for its wrapper in a shim. */
function assembly({ tokens }: Syntax<'assembly'>): Expression {
  const colon = tokens.findIndex(({ kind }) => kind !== 'string');
  const hasOperands = tokens.some(({ kind, text }) => kind !== 'string' && !/^[:,]+$/.test(text));
  const isBarrier = !hasOperands && BARRIER.test(stringText(colon < 0 ? tokens : tokens.slice(0, colon)));
  return isBarrier ? fence() : { kind: 'builtin', name: 'asm', args: [], type: VOID };
}

export function typed(node: syntax.Expression, scope: Scope): Expression {
  const { unit } = scope;
  switch (node.kind) {
    case 'name':
      return named(node.token, scope);
    case 'number':
      return fromTokens(numberLiteral(node.token.text, unit), [node.token]);
    case 'character':
      return characterLiteral(node.token.text, unit);
    case 'string':
      return fromTokens(stringLiteral(node.parts, unit), node.parts);
    case 'prefix':
    case 'postfix':
      return prefix(node, scope, node.kind === 'postfix');
    case 'binary':
      if (node.operator === '...') refuse(skips.syntaxError(node.operator));
      return binary(node.operator, typed(node.left, scope), typed(node.right, scope), unit);
    case 'assignment':
      return assignment(node.operator.slice(0, -1), typed(node.left, scope), typed(node.right, scope), unit);
    case 'conditional':
      return choice(node, scope);
    case 'cast':
      return cast(typed(node.operand, scope), typeOfName(node.type, scope), scope);
    case 'measure':
      return measure(node, scope);
    case 'call':
      return functionCall(node, scope);
    case 'member': {
      const [operand, entity] = [typed(node.operand, scope), scope.find(node.name)];
      const record = node.isArrow ? dereference(operand) : operand;
      const isArgument = entity?.kind === 'local' && entity.role === 'member';
      return isArgument ? memberNamedBy(entity, record, unit) : member(record, node.name, unit);
    }
    case 'subscript':
      return dereference(binary('+', typed(node.operand, scope), typed(node.index, scope), unit));
    case 'compound-literal':
      return compoundLiteral(node, scope);
    case 'statement-expression':
      return statementExpression(node.body, scope);
    case 'types-compatible':
      return typesCompatible(node, scope);
    case 'generic':
      return generic(node, scope);
    case 'va-arg':
      return nextArgument(typed(node.list, scope), typeOfName(node.type, scope), scope);
    case 'label-address':
      return scope.flow?.labels?.addressOf(node.label) ?? refuseJump('&&', scope.flow ?? MACRO_FLOW);
    case 'assembly':
      return assembly(node);
  }
}

/** `what` names the expression's purpose, for the reason that is given where it is not constant. */
export function integerConstant(node: syntax.Expression, scope: Scope, what: string): bigint {
  const { value, type } = typed(node, scope);
  return typeof value === 'bigint' && asInteger(type) ? value : refuse(skips.notConstant(what));
}
