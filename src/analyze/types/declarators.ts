// From a base type and a declarator to the declared type (C11 6.7.6).
import { skips } from '../../model/catalogue/skips.js';
import { type Expression as Typed, type Local, use } from '../../model/expression.js';
import { hasEffects } from '../../model/inspect.js';
import { attempt, Refusal, refuse } from '../../model/refusal.js';
import { spell } from '../../model/spell.js';
import {
  asFunction,
  asInteger,
  bare,
  isDynamic,
  isVariablyModified,
  pointerTo,
  qualified,
  qualifiersOf,
} from '../../model/type.js';
import type { CType, FunctionType, Parameter } from '../../model/type.js';
import type { Attribute, Declarator, Derivation, Expression, Specifiers, TypeName } from '../../parse/syntax.js';
import { extentOf } from '../../target/layout-extent.js';
import { BLOCK_TAG } from '../../target/macos.js';
import type { Extent } from '../../target/target.js';
import { convert, refuseOperand } from '../expressions/conversions.js';
import { integerConstant, typed } from '../expressions/expression.js';
import type { Scope } from '../unit.js';
import { changesConvention, findAttribute, withAlignment, withConvention, withTypeAttributes } from './attributes.js';
import {
  isAboutItself,
  isAssumedNonnull,
  isNullability,
  leadingAttributes,
  statedNonnull,
  withNonnull,
} from './nullability.js';
import { baseType, qualifiersAmong, refuseDependent } from './specifiers.js';

export interface Declared {
  readonly type: CType;
  /** Those that speak of the thing declared, from the specifiers and from the declarator. */
  readonly attributes: readonly Attribute[];
}

/** Past this, offsets in bits would no longer be exact as numbers. */
export const MAX_OBJECT_SIZE = 2 ** 49;

export function completeExtent(type: CType, scope: Scope): Extent {
  const extent = extentOf(type, scope.unit.target);
  if (extent) return extent;
  const inner = bare(type);
  if ('problem' in inner && inner.problem) refuseDependent({ name: inner.name, reason: inner.problem });
  if (inner.kind === 'argument')
    refuse(skips.needsSignature('it has an array or a record of a type that depends on its arguments'));
  return refuse(skips.incompleteType(spell(inner)));
}

/** A length that is not constant. In a declaration it is fixed there and then (C11 6.7.6.2p5). */
function variableLength(size: Expression, scope: Scope): Typed {
  const { unit, lengths } = scope;
  const given = typed(size, scope);
  const initializer =
    asInteger(given.type) || isDynamic(given.type) ? convert(given, unit.types.size, unit) : refuseOperand(given);
  if (!lengths) return hasEffects(given) ? refuse(skips.untranslatable('a side effect in a type name')) : initializer;
  const local: Local = { kind: 'local', name: 'length', type: unit.types.size };
  lengths.push({ kind: 'declare', local, initializer });
  return use(local);
}

function arrayOf(of: CType, { size }: Derivation & { kind: 'array' }, scope: Scope, isParameter: boolean): CType {
  const element =
    bare(of).kind === 'array' && (isParameter || isVariablyModified(of)) ? undefined : completeExtent(of, scope);
  if (element && element.size % element.align !== 0)
    refuse(skips.invalid('an array of elements whose size is no multiple of their alignment'));
  if (!size) return { kind: 'array', of, length: null };
  const length = attempt(() => Number(integerConstant(size, scope, "an array's length")));
  if (length instanceof Refusal) {
    if (isParameter) return { kind: 'array', of, length: null };
    if (!scope.flow || length.problem.code !== 'not-constant') throw length;
    return { kind: 'array', of, length: null, count: variableLength(size, scope) };
  }
  if (length < 0) refuse(skips.invalid('an array of negative length'));
  if (length * (element?.size ?? 1) > MAX_OBJECT_SIZE) refuse(skips.tooLarge());
  return { kind: 'array', of, length };
}

function pointerOf(to: CType, { words, isBlock }: Derivation & { kind: 'pointer' }, { unit }: Scope): CType {
  const target = isBlock ? (unit.fileScope.findTag(BLOCK_TAG) ?? refuse(skips.unsupported('a block'))) : to;
  return qualified(pointerTo(target), qualifiersAmong(words));
}

/** C11 6.7.6.3p7 and p8. */
export function adjusted(type: CType): CType {
  const inner = bare(type);
  if (inner.kind === 'array') return pointerTo(qualified(inner.of, qualifiersOf(type)));
  return inner.kind === 'function' ? pointerTo(type) : type;
}

function parameter(written: TypeName, scope: Scope): Parameter {
  const { specifiers, declarator } = written;
  const base = baseType(specifiers, scope);
  const { type: declaredType, attributes } = declare(base, specifiers, declarator, scope, true);
  const type = adjusted(declaredType);
  const name = declarator.name?.text ?? null;
  const outermost = declarator.derivations.at(-1);
  const isNonnull =
    (outermost?.kind === 'array' && outermost.words.includes('static')) ||
    attributes.some((attribute) => isAboutItself(attribute, type, scope)) ||
    (statedNonnull(declaredType, attributes) ?? isAssumedNonnull(written, base, declaredType, scope));
  if (name) scope.define(name, { kind: 'local', name, type });
  return { name, type, declaredType, isNonnull };
}

function functionOf(returns: CType, derivation: Derivation & { kind: 'function' }, scope: Scope): FunctionType {
  const { kind } = bare(returns);
  if (kind === 'array' || kind === 'function') refuse(skips.invalid(`a function that returns ${spell(returns)}`));
  const prototypeScope = scope.child();
  const params = derivation.params.map((param) => parameter(param, prototypeScope));
  if (kind === 'argument' || params.some(({ type }) => bare(type).kind === 'argument'))
    refuse(skips.needsSignature('it has a function type that depends on its arguments'));
  const { isVariadic } = derivation;
  const hasPrototype = params.length > 0 || isVariadic || scope.unit.target.isC23 === true;
  if (params.length === 1 && bare(params[0].type).kind === 'void') params.pop();
  return { kind: 'function', returns, params, isVariadic, hasPrototype };
}

/** `isParameter` allows arrays of variable length. */
export function declare(
  base: CType,
  specifiers: Specifiers,
  declarator: Declarator,
  scope: Scope,
  isParameter = false,
): Declared {
  const { target } = scope.unit;
  const leading = leadingAttributes(base, specifiers, declarator);
  const own = declarator.attributes.length === 0 ? leading : declarator.attributes.concat(leading);
  const conventionAmong = (attributes: readonly Attribute[]): string | undefined =>
    attributes.find((attribute) => changesConvention(attribute, target))?.name;
  const hoisted: Attribute[] = [];
  let convention = own.length > 0 ? conventionAmong(own) : undefined;
  let type = base;

  for (let index = 0; index < declarator.derivations.length; index++) {
    const derivation = declarator.derivations[index];
    if (derivation.kind === 'pointer') type = pointerOf(type, derivation, scope);
    else if (derivation.kind === 'array') type = arrayOf(type, derivation, scope, isParameter);
    else if (derivation.kind === 'function') type = functionOf(type, derivation, scope);
    else {
      const { attributes } = derivation;
      type = withAlignment(withTypeAttributes(type, attributes, scope), attributes, scope);
      // A convention belongs to the function just derived, as in `(__stdcall *f)(void)`, or else to one to come.
      const named = conventionAmong(attributes);
      const isForNext = declarator.derivations[index + 1]?.kind === 'function' && !asFunction(type);
      const changed = named && !isForNext && withConvention(type, named);
      if (changed) type = changed;
      else convention ??= named;
      const isLast = declarator.derivations.every(({ kind }, at) => at <= index || kind === 'attributes');
      hoisted.push(...attributes.filter((each) => each.name !== 'aligned' && (isLast || !isNullability(each))));
    }
  }
  if (own.length === 0 && hoisted.length === 0) return { type, attributes: own };
  if (convention) type = withConvention(type, convention) ?? type;
  const attributes = own.concat(hoisted);
  const aboutType = isParameter ? attributes.filter((attribute) => !isAboutItself(attribute, type, scope)) : attributes;
  return { type: withNonnull(withTypeAttributes(type, own, scope), aboutType, scope), attributes };
}

export function typeOfName({ specifiers, declarator }: TypeName, scope: Scope): CType {
  const { type, attributes } = declare(baseType(specifiers, scope), specifiers, declarator, scope);
  return findAttribute(attributes, 'aligned') ? withAlignment(type, attributes, scope) : type;
}
