// The declarations that a large header has by the ten thousand. Each is written out field by field, in one place:
// built by spreading, they would be slow to make, and slower still to read, since each would have its own shape.
import type { CFunction, Constant, Named, Typedef } from '../model/declaration.js';
import type { Expression } from '../model/expression.js';
import { dependsOnPosition, radixOf } from '../model/inspect.js';
import { bare, isWideCharacter, qualifiersOf, type CType, type FunctionType } from '../model/type.js';
import type { Unit } from './unit.js';

export function constantOf(origin: Constant['origin'], named: Named, type: CType, given: Expression): Constant {
  // Only the value is kept of a folded one, or constants that are built on constants would make one endless tree.
  const { value } = given;
  const expression: Expression =
    value === undefined || given.kind === 'literal'
      ? given
      : { kind: 'literal', type: given.type, value, radix: radixOf(given), isPositional: dependsOnPosition(given) };
  const { name, place, header, comment, deprecated, definition } = named;
  return { kind: 'constant', name, place, header, comment, deprecated, definition, type, origin, expression };
}

export function functionOf(named: Named, type: FunctionType, symbol: string): CFunction {
  const { name, place, header, comment, deprecated, definition } = named;
  return {
    kind: 'function',
    name,
    place,
    header,
    comment,
    deprecated,
    definition,
    type,
    symbol,
    isWeak: false,
    returnsTwice: false,
    format: undefined,
    deallocator: undefined,
  };
}

export function typedefOf(named: Named, type: CType, { types, target }: Unit, isNonnull?: boolean): Typedef {
  const { name, place, header, comment, deprecated, definition } = named;
  const qualifiers = [...new Set(qualifiersOf(type))];
  const isWide = (name === 'wchar_t' && bare(type) === types.integer(target.wcharType)) || isWideCharacter(type);
  return {
    kind: 'typedef',
    name,
    place,
    header,
    comment,
    deprecated,
    definition,
    type,
    bare: bare(type),
    qualifiers,
    isWideCharacter: isWide,
    isNonnull,
  };
}
