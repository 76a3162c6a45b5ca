// From declaration specifiers to the base type (C11 6.7.2).
import { skips } from '../../model/catalogue/skips.js';
import type { Skipped } from '../../model/declaration.js';
import { hasEffects } from '../../model/inspect.js';
import { refuse } from '../../model/refusal.js';
import {
  bare,
  isDynamic,
  isVariablyModified,
  qualified,
  unqualified,
  VOID,
  type CType,
  type Qualifier,
} from '../../model/type.js';
import type { Specifiers, TypeSpecifier } from '../../parse/syntax.js';
import { isRest, RestIsCounted } from '../expressions/calls.js';
import { exactType } from '../expressions/conversions.js';
import { withOwnType } from '../expressions/operators.js';
import { forItsType } from '../expressions/unevaluated.js';
import { extentOf } from '../../target/layout-extent.js';
import { typed } from '../expressions/expression.js';
import type { Scope } from '../unit.js';
import { typeOfName } from './declarators.js';
import { enumType } from './enums.js';
import { recordType } from './records.js';

const MAX_COPIED_PARTS = 512;

const QUALIFIERS: readonly string[] = ['const', 'volatile', 'restrict', '_Atomic'];

export const qualifiersAmong = (words: readonly string[]): Qualifier[] =>
  words.filter((word): word is Qualifier => QUALIFIERS.includes(word));

/** Gives the first cause, however long the chain of dependents is. */
export function refuseDependent({ name, reason }: Pick<Skipped, 'name' | 'reason'>): never {
  return refuse(reason.code === 'dependency' || name === '' ? reason : skips.dependency(name, reason.message));
}

/** The words may come in any order, and `int` and `signed` mostly go without saying. */
function scalarName(words: readonly string[]): string {
  const isUnsigned = words.includes('unsigned');
  let rest = words.filter((word) => word !== 'unsigned' && word !== 'signed' && word !== '_Complex');
  if (rest.includes('short') || rest.includes('long')) rest = rest.filter((word) => word !== 'int');
  const base = rest.sort().reverse().join(' ').replace('__int64', 'long long');
  if (base === '' && words.length === 1 && words[0] === '_Complex') return 'double';
  if (base === 'char' && words.includes('signed')) return 'signed char';
  return (isUnsigned ? 'unsigned ' : '') + (base || 'int');
}

function basicType(words: readonly string[], scope: Scope): CType {
  const { types } = scope.unit;
  const single = words.length === 1 ? (words[0] === 'void' ? VOID : types.find(words[0])) : undefined;
  if (single) return single;
  const type = types.find(scalarName(words));
  if (type && !words.includes('_Complex')) return type;
  if (type?.kind === 'float') return { kind: 'complex', of: type };
  return refuse(skips.unsupported(`the type '${words.join(' ')}'`));
}

/** Clang pads a small `_Atomic` type to a power of two, which makes it a type of another size. */
function withQualifiers(type: CType, qualifiers: readonly Qualifier[], { unit: { target } }: Scope): CType {
  const size = target.compiler === 'clang' && qualifiers.includes('_Atomic') ? extentOf(type, target)?.size : undefined;
  if (size !== undefined && size < 16 && !Number.isInteger(Math.log2(size)))
    refuse(skips.unsupported(`an _Atomic type of ${size} bytes`));
  return qualified(type, qualifiers);
}

function specifiedType(specifier: TypeSpecifier, scope: Scope): CType {
  switch (specifier.kind) {
    case 'name': {
      const entity = scope.find(specifier.name);
      if (entity?.kind === 'typedef')
        return scope.flow && (isVariablyModified(entity) || isDynamic(entity)) ? entity.type : entity;
      if (entity?.kind === 'skipped') return refuseDependent(entity);
      if (entity?.kind !== 'local' || entity.role !== 'type') return refuse(skips.unknownType(specifier.name));
      return { kind: 'argument', like: { kind: 'local', local: entity, type: entity.type } };
    }
    case 'typeof': {
      const { operand, isUnqualified } = specifier;
      const expression = operand.kind === 'type-name' ? undefined : withOwnType(typed(operand, scope), true);
      if (expression && isRest(expression.kind === 'comma' ? expression.right : expression)) throw new RestIsCounted();
      if (expression && isDynamic(expression.type))
        return { kind: 'argument', like: forItsType(expression), isUnqualified };
      const type = operand.kind === 'type-name' ? typeOfName(operand, scope) : exactType(expression!, scope.unit);
      if (expression && isVariablyModified(type) && hasEffects(expression))
        refuse(skips.untranslatable('a side effect in typeof'));
      checkSpellable(type);
      if (!isUnqualified) return type;
      const inner = bare(type);
      return inner.kind === 'argument' ? { ...inner, isUnqualified } : unqualified(type);
    }
    case 'atomic':
      return withQualifiers(typeOfName(specifier.operand, scope), ['_Atomic'], scope);
    case 'enum':
      return enumType(specifier, scope);
    default:
      return recordType(specifier, scope);
  }
}

/** `typeof` copies a type without giving it a name, so a few lines can build one that is too large to write out. */
function checkSpellable(type: CType): void {
  const parts = [type];
  for (const part of parts) {
    if (part.kind === 'function') parts.push(part.returns, ...part.params.map((param) => param.type));
    else if (part.kind === 'pointer') parts.push(part.to);
    else if (part.kind === 'array') parts.push(part.of);
    else if (part.kind === 'qualified' || part.kind === 'aligned') parts.push(part.type);
    if (parts.length > MAX_COPIED_PARTS) refuse(skips.tooDeep());
  }
}

export function baseType({ type, typeWords, words }: Specifiers, scope: Scope): CType {
  if (type && typeWords.length > 0)
    refuse(
      type.kind === 'name' && !scope.find(type.name) ? skips.unknownMacro(type.name) : skips.syntaxError(typeWords[0]),
    );
  const base = type ? specifiedType(type, scope) : basicType(typeWords, scope);
  return words.length > 0 ? withQualifiers(base, qualifiersAmong(words), scope) : base;
}
