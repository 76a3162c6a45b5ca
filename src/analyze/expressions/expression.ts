// From syntax to the typed expression tree.
import { skips } from '../../model/catalogue/skips.js';
import type { Expression } from '../../model/expression.js';
import { refuse } from '../../model/refusal.js';
import { areCompatible, asInteger, bare, isDynamic, qualifiersOf, VOID, type CType } from '../../model/type.js';
import { hasEffects } from '../../model/inspect.js';
import type * as syntax from '../../parse/syntax.js';
import { isPositional, type Token } from '../../preprocess/token.js';
import { standardAlign } from '../../target/layout-extent.js';
import { statementExpression } from '../routines/statements.js';
import { completeExtent, typeOfName } from '../types/declarators.js';
import { refuseDependent } from '../types/specifiers.js';
import type { Scope } from '../unit.js';
import { builtin } from './builtins.js';
import { call } from './calls.js';
import { convert, decayed, forItsType } from './conversions.js';
import { braces, initialize } from './initializers.js';
import { characterLiteral, literal, numberLiteral, stringLiteral, stringOfUnits } from './literals.js';
import { addressOf, assignment, dereference, member } from './objects.js';
import { binary, conditional, unary } from './operators.js';

type Syntax<Kind> = Extract<syntax.Expression, { kind: Kind }>;

const FUNCTION_NAMES = ['__func__', '__FUNCTION__', '__PRETTY_FUNCTION__'];

const fromTokens = (literal: Expression, tokens: readonly Token[]): Expression =>
  tokens.some(isPositional) ? { ...literal, isPositional: true } : literal;

function named(name: string, scope: Scope): Expression {
  const { owner, types } = scope.unit;
  const entity = scope.find(name);
  if (!entity && owner && FUNCTION_NAMES.includes(name))
    return { ...stringOfUnits([...Buffer.from(owner)], types.integer('char')), isPositional: true };
  if (!entity)
    return refuse(/^__(builtin|atomic|sync)_/.test(name) ? skips.untranslatable(name) : skips.undeclared(name));
  switch (entity.kind) {
    case 'skipped':
      return refuseDependent(entity);
    case 'typedef':
      return refuse(skips.syntaxError(name));
    case 'local':
      return { kind: 'local', local: entity, type: entity.type };
    case 'constant':
      return { kind: 'reference', declaration: entity, type: entity.type, value: entity.expression.value };
    default:
      return { kind: 'reference', declaration: entity, type: entity.type! };
  }
}

function measure({ operator, operand }: Syntax<'measure'>, scope: Scope): Expression {
  const { types, target } = scope.unit;
  const expression = operand.kind === 'type-name' ? undefined : typed(operand, scope);
  const type = expression?.type ?? typeOfName(operand as syntax.TypeName, scope);
  const inner = bare(type);
  if (inner.kind === 'argument') {
    const subject = forItsType(expression ?? inner.like!);
    return { kind: 'builtin', name: operator === 'sizeof' ? 'sizeof' : 'alignof', args: [subject], type: types.size };
  }
  if (inner.kind === 'void' || inner.kind === 'function') return literal(1n, types.size);
  const extent = completeExtent(type, scope);
  if (operator === 'sizeof') return literal(BigInt(extent.size), types.size);
  if (expression?.kind === 'member' || expression?.kind === 'reference') {
    refuse(skips.unsupported("the alignment of an object, as against a type's,"));
  }
  const align = operator === '_Alignof' ? standardAlign(extent, target) : (extent.preferredAlign ?? extent.align);
  return literal(BigInt(align), types.size);
}

function functionCall({ callee, args }: Syntax<'call'>, scope: Scope): Expression {
  const given = args.map((arg) => typed(arg, scope));
  const name = callee.kind === 'name' && callee.token.text.startsWith('__builtin_') && callee.token.text.slice(10);
  if (!name) return call(typed(callee, scope), given, scope.unit);
  // The rest of the built-ins are library functions under another name.
  const inLibrary = scope.find(name)?.kind === 'function' && name !== 'alloca';
  return (
    builtin(name, given, scope.unit) ?? call(inLibrary ? named(name, scope) : typed(callee, scope), given, scope.unit)
  );
}

function known(type: CType): CType {
  return isDynamic(type) ? refuse(skips.needsSignature("it chooses by its argument's type")) : type;
}

function generic({ subject, associations }: Syntax<'generic'>, scope: Scope): Expression {
  const type = known(decayed(typed(subject, scope)).type);
  const matches = (name: syntax.TypeName): boolean => {
    const candidate = typeOfName(name, scope);
    return areCompatible(type, candidate) && qualifiersOf(candidate).length === 0;
  };
  const chosen =
    associations.find((each) => each.type && matches(each.type)) ?? associations.find((each) => !each.type);
  return chosen ? typed(chosen.result, scope) : refuse(skips.invalid('no association of its _Generic fits'));
}

function prefix(
  { operator, operand: inner }: Syntax<'prefix' | 'postfix'>,
  scope: Scope,
  isPostfix: boolean,
): Expression {
  const { unit } = scope;
  const operand = typed(inner, scope);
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
  if (!whenTrue && hasEffects(test)) refuse(skips.untranslatable("'?:' on a value with side effects"));
  return conditional(test, whenTrue ? typed(whenTrue, scope) : test, typed(whenFalse, scope), scope.unit);
}

function compoundLiteral({ type, initializer }: Syntax<'compound-literal'>, scope: Scope): Expression {
  return initialize(typeOfName(type, scope), braces(initializer, scope), scope.unit);
}

export function typed(node: syntax.Expression, scope: Scope): Expression {
  const { unit } = scope;
  switch (node.kind) {
    case 'name':
      return named(node.token.text, scope);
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
      return convert(typed(node.operand, scope), typeOfName(node.type, scope), unit, true);
    case 'measure':
      return measure(node, scope);
    case 'call':
      return functionCall(node, scope);
    case 'member': {
      const operand = typed(node.operand, scope);
      return member(node.isArrow ? dereference(operand) : operand, node.name, unit);
    }
    case 'subscript':
      return dereference(binary('+', typed(node.operand, scope), typed(node.index, scope), unit));
    case 'compound-literal':
      return compoundLiteral(node, scope);
    case 'statement-expression':
      return statementExpression(node.body, scope);
    case 'types-compatible': {
      const isSame = areCompatible(known(typeOfName(node.left, scope)), known(typeOfName(node.right, scope)));
      return literal(isSame ? 1n : 0n, unit.types.int);
    }
    case 'generic':
      return generic(node, scope);
    case 'va-arg':
      return refuse(skips.untranslatable('va_arg'));
    case 'assembly':
      // Refused later, so that a macro's signature can still be inferred for its wrapper in a shim.
      return { kind: 'builtin', name: 'asm', args: [], type: VOID };
  }
}

/** `what` names the expression's purpose, for the reason that is given where it is not constant. */
export function integerConstant(node: syntax.Expression, scope: Scope, what: string): bigint {
  const { value, type } = typed(node, scope);
  return typeof value === 'bigint' && asInteger(type) ? value : refuse(skips.notConstant(what));
}
