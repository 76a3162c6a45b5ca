// Variables that take the type of their initialiser: GNU's `__auto_type`, and C23's `auto`.
import { skips } from '../../model/catalogue/skips.js';
import { refuse } from '../../model/refusal.js';
import { bare, type CType, isDynamic, qualified, unqualified } from '../../model/type.js';
import type { Declarator, Specifiers } from '../../parse/syntax.js';
import { decayed, exactType } from '../expressions/conversions.js';
import { typedInitializer } from '../expressions/initializers.js';
import { withOwnType } from '../expressions/operators.js';
import type { Scope } from '../unit.js';
import { qualifiersAmong } from './specifiers.js';

export const isDeduced = (
  { typeWords, words, isTypeOmitted }: Specifiers,
  declarators: readonly Declarator[],
): boolean =>
  typeWords.includes('__auto_type') ||
  (isTypeOmitted === true && words.includes('auto') && declarators.some(({ initializer }) => initializer));

export function deducedType(
  { words, isTypeOmitted }: Specifiers,
  { initializer, derivations }: Declarator,
  scope: Scope,
): CType {
  if (!initializer || derivations.length > 0) refuse(skips.syntaxError(isTypeOmitted ? 'auto' : '__auto_type'));
  const value = decayed(typedInitializer(initializer, scope));
  const type = isDynamic(withOwnType(value, true).type) ? undefined : unqualified(exactType(value, scope.unit));
  // Before C23 it is an `int`, whatever it is given. Whoever writes it today means the other, but only a flag can say so.
  if (isTypeOmitted && !scope.unit.target.isC23 && (!type || bare(type) !== scope.unit.types.int))
    refuse(skips.needsC23("'auto' in place of a type"));
  return type ? qualified(type, qualifiersAmong(words)) : { kind: 'argument' };
}
