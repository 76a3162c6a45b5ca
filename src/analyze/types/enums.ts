// Enums, with the underlying type that the compiler picks: `unsigned int` unless a value is negative, wider where
// a value needs it, and as narrow as can be when packed. An enumerator is an `int` where it fits, and otherwise
// has the enum's type. In C23 they all have that type if any does not fit.
import { skips } from '../../model/catalogue/skips.js';
import { radixOf } from '../../model/inspect.js';
import type { Constant, Enum } from '../../model/declaration.js';
import type { Problem } from '../../model/diagnostic.js';
import { attempt, Refusal, refuse } from '../../model/refusal.js';
import { asInteger, wrap, type CType, type IntegerType } from '../../model/type.js';
import type { Enumerator, EnumSpecifier } from '../../parse/syntax.js';
import { constantOf } from '../entities.js';
import { typed } from '../expressions/expression.js';
import type { Draft, Scope } from '../unit.js';
import { deprecation, findAttribute, withMode } from './attributes.js';
import { typeOfName } from './declarators.js';
import { refuseDependent } from './specifiers.js';
import { defineTagged, taggedType, withEarlierAttributes } from './tags.js';

const fits = (value: bigint, type: IntegerType): boolean => wrap(value, type) === value;

const valueOf = (constant: Constant): bigint => constant.expression.value as bigint;

function fixedType({ base }: EnumSpecifier, scope: Scope): IntegerType | undefined {
  if (base) return asInteger(typeOfName(base, scope)) ?? refuse(skips.invalid('an enum whose base is no integer type'));
  return scope.unit.target.enums === 'int' ? scope.unit.types.int : undefined;
}

function smallestHolding(values: readonly bigint[], leastBits: number, scope: Scope): IntegerType {
  const isSigned = values.some((value) => value < 0n);
  const widths = [8, 16, 32, 64].filter((bits) => bits >= leastBits);
  const candidates = widths.map((bits) => scope.unit.types.integerOfWidth(bits, isSigned)!);
  return candidates.find((type) => values.every((value) => fits(value, type))) ?? candidates[candidates.length - 1];
}

function enumerator(
  syntax: Enumerator,
  previous: Constant | undefined,
  fixed: IntegerType | undefined,
  scope: Scope,
): Constant {
  const { unit } = scope;
  const given = syntax.value && typed(syntax.value, scope);
  if (given && (typeof given.value !== 'bigint' || !asInteger(given.type))) refuse(skips.notConstant('its value'));
  let value = given ? (given.value as bigint) : previous ? valueOf(previous) + 1n : 0n;
  if (fixed) value = wrap(value, fixed);
  // Until the enum is complete, one that is too large for `int` keeps the type that it was computed in.
  const computedIn = asInteger((given ?? previous)?.type ?? unit.types.int)!;
  const wide = fits(value, computedIn) ? computedIn : smallestHolding([value], 64, scope);
  const type = fixed ?? (fits(value, unit.types.int) ? unit.types.int : wide);
  const model = given ?? previous?.expression;
  const comment = unit.source.commentFor(syntax.name, syntax.last);
  const named = unit.locate(syntax.name, { comment, deprecated: deprecation(syntax.attributes, scope) });
  return constantOf('enumerator', named, type, { kind: 'literal', type, value, radix: model && radixOf(model) });
}

/** An enumerator that fails takes with it those that count on from it, and the enum, whose type is then unknown. */
function define(type: Draft<Enum>, specifier: EnumSpecifier, scope: Scope): void {
  const { unit } = scope;
  const fixed = fixedType(specifier, scope);
  const members: Draft<Constant>[] = [];
  let failure: { name: string; reason: Problem } | undefined;
  let followsFailure = false;
  for (const syntax of specifier.enumerators!) {
    const outcome = attempt(() => {
      if (followsFailure && !syntax.value) refuseDependent(failure!);
      return enumerator(syntax, members.at(-1), fixed, scope);
    });
    followsFailure = outcome instanceof Refusal;
    if (outcome instanceof Refusal) failure = { name: syntax.name.text, reason: outcome.problem };
    else members.push(outcome);
    const entity =
      outcome instanceof Refusal
        ? ({ kind: 'skipped', what: 'constant', ...unit.locate(syntax.name), reason: outcome.problem } as const)
        : outcome;
    (unit.owner === null ? unit.fileScope : scope).define(entity.name, unit.enter(entity, syntax.name.file));
  }
  if (failure) refuseDependent(failure);
  // GCC ignores the request.
  if (unit.target.compiler === 'clang' && findAttribute(specifier.attributes, 'aligned'))
    refuse(skips.unsupported('an enum with an alignment of its own'));

  const isPacked = findAttribute(specifier.attributes, 'packed') !== undefined || unit.target.enums === 'short';
  const mode = findAttribute(specifier.attributes, 'mode');
  let underlying: CType = fixed ?? smallestHolding(members.map(valueOf), isPacked ? 8 : 32, scope);
  if (mode) underlying = withMode(underlying, mode, scope);
  type.underlying = asInteger(underlying)!;
  type.members = members;
  const wide = members.filter((each) => !fixed && each.type !== unit.types.int);
  for (const member of unit.target.isC23 && wide.length > 0 ? members : wide) {
    member.type = type.underlying;
    member.expression = { ...member.expression, type: member.type, value: wrap(valueOf(member), type.underlying) };
  }
}

export function enumType(written: EnumSpecifier, scope: Scope): Enum {
  const type = taggedType(written, written.enumerators !== null, scope) as Draft<Enum>;
  const specifier = withEarlierAttributes(written, type, scope);
  if (!specifier.enumerators) {
    type.underlying ??= fixedType(specifier, scope) ?? null;
    return type;
  }
  defineTagged(type, specifier, scope, () => define(type, specifier, scope));
  // After its enumerators.
  return scope.unit.enter(type, specifier.keyword.file);
}
