// `<stdarg.h>`. The runtime knows each ABI's `va_list`, and works on one by its address.
import { skips } from '../../model/catalogue/skips.js';
import { builtinNode, type Expression, use } from '../../model/expression.js';
import { refuse } from '../../model/refusal.js';
import { spell } from '../../model/spell.js';
import { asArithmetic, bare, type CType, isDynamic, pointee, pointerTo, unqualified, VOID } from '../../model/type.js';
import { completeExtent } from '../types/declarators.js';
import type { Scope } from '../unit.js';
import { convert } from './conversions.js';
import { literal } from './literals.js';
import { addressOf, dereference } from './objects.js';

const listType = ({ unit }: Scope): CType => unit.fileScope.find('__builtin_va_list') as CType;

/** Where `va_list` is an array, a parameter of that type is a pointer already. */
function listAt(list: Expression, scope: Scope): Expression {
  const type = bare(listType(scope));
  if (type.kind === 'array') return convert(list, pointerTo(type.of), scope.unit);
  return convert(addressOf(list), pointerTo(listType(scope)), scope.unit);
}

export function startList(list: Expression, scope: Scope): Expression {
  const { function: around } = scope.flow ?? {};
  if (!around?.rest) refuse(around ? skips.invalid('va_start without variable arguments') : skips.jumpsOut('va_start'));
  return builtinNode('va_start', [listAt(list, scope), use(around.rest)], VOID);
}

export function nextArgument(list: Expression, type: CType, scope: Scope): Expression {
  if (isDynamic(type)) refuse(skips.needsSignature("it reads a variable argument of its argument's type"));
  const isPlain = (asArithmetic(type) || pointee(type)) && completeExtent(type, scope).size <= 8;
  if (!isPlain) refuse(skips.untranslatable(`va_arg for ${spell(type)}`));
  const slot = builtinNode('va_next', [listAt(list, scope)], pointerTo(unqualified(type)));
  return convert(dereference(slot), type, scope.unit, true);
}

export function copyList(to: Expression, from: Expression, scope: Scope): Expression {
  const { unit } = scope;
  const size = literal(BigInt(completeExtent(listType(scope), scope).size), unit.types.size);
  return convert(
    builtinNode('memmove', [listAt(to, scope), listAt(from, scope), size], pointerTo(VOID)),
    VOID,
    unit,
    true,
  );
}
