// Which pointers must not be null: gcc's `nonnull`, and Clang's `_Nonnull` and `assume_nonnull`.
import { asFunction, bare, type CType, pointerTo, qualified, qualifiersOf } from '../../model/type.js';
import type { Attribute, Declarator, Specifiers, TypeName } from '../../parse/syntax.js';
import type { Scope } from '../unit.js';
import { integerArgument } from './attributes.js';
import { inForceAt } from './in-force.js';

const NULLABILITY = ['_Nonnull', '_Nullable', '_Null_unspecified'];

export const isNullability = ({ name }: Attribute): boolean => NULLABILITY.includes(name);

/** The attributes of the specifiers that are about what is declared. In `handle _Nonnull *list`, the mark is the elements'. */
export function leadingAttributes(
  base: CType,
  { attributes }: Specifiers,
  { derivations }: Declarator,
): readonly Attribute[] {
  const isOfBase =
    attributes.some(isNullability) &&
    bare(base).kind === 'pointer' &&
    derivations.some(({ kind }) => kind !== 'attributes');
  return isOfBase ? attributes.filter((each) => !isNullability(each)) : attributes;
}

/** What a declaration or the typedef that it names says of its pointer; undefined if neither says anything. */
export function statedNonnull(type: CType, attributes: readonly Attribute[]): boolean | undefined {
  const stated = attributes.find(isNullability);
  if (stated) return stated.name === '_Nonnull';
  if (type.kind === 'typedef') return type.isNonnull;
  return type.kind === 'qualified' || type.kind === 'aligned' ? statedNonnull(type.type, []) : undefined;
}

const levelsOf = (type: CType): number => {
  const inner = bare(type);
  return inner.kind === 'pointer' ? 1 + levelsOf(inner.to) : 0;
};

const isVaList = (type: CType): boolean =>
  type.kind === 'typedef' && (type.name === '__builtin_va_list' || isVaList(type.type));

/**
 * Under `assume_nonnull`, Clang marks a parameter that has one level of pointer. It counts every `*` of the
 * declarator, even that of a function's result, but stops at a block's `^`.
 */
export function isAssumedNonnull(
  { specifiers, declarator }: TypeName,
  base: CType,
  type: CType,
  scope: Scope,
): boolean {
  const { source, owner } = scope.unit;
  // A macro's types are read where it is used, and `typeof` may have dropped a `_Nullable`.
  if (owner !== null || !inForceAt(source.switches.assume_nonnull, null, scope)?.isOn) return false;
  if (specifiers.type?.kind === 'typeof' || bare(type).kind !== 'pointer' || isVaList(base)) return false;
  const pointers = declarator.derivations.filter((each) => each.kind === 'pointer');
  return pointers.at(-1)?.isBlock === true || pointers.length + levelsOf(base) === 1;
}

/** On a parameter, Clang takes a bare `nonnull` for that parameter. gcc takes it for the function that one points to. */
export function isAboutItself({ name, args }: Attribute, type: CType, scope: Scope): boolean {
  return name === 'nonnull' && args.length === 0 && (scope.unit.target.compiler !== 'gcc' || !asFunction(type));
}

/** `nonnull` speaks of the parameters of a function, or of the one that a pointer points to. */
export function withNonnull(type: CType, attributes: readonly Attribute[], scope: Scope): CType {
  const marks = attributes.filter(({ name }) => name === 'nonnull');
  const fn = marks.length > 0 ? asFunction(type) : undefined;
  if (!fn) return type;
  const isAll = marks.some(({ args }) => args.length === 0);
  const positions = marks.flatMap(({ args }) => args.map((arg) => integerArgument(arg, scope)));
  const params = fn.params.map((param, index) => {
    const isMarked = bare(param.type).kind === 'pointer' && (isAll || positions.includes(index + 1));
    return isMarked ? { ...param, isNonnull: true } : param;
  });
  return bare(type) === fn ? { ...fn, params } : qualified(pointerTo({ ...fn, params }), qualifiersOf(type));
}
