// `_Generic` on a macro's argument, whose type is known only at the call.
import { c_void } from '../declare/scalars.js';
import { type CType, typeOf } from '../types/c-type.js';
import { isCompatible } from '../types/compatible.js';
import type { AnyType } from '../typings.js';
import { fault } from '../faults.js';
import { factsOf } from './facts.js';
import type { Operand } from './operand.js';
import { operand, type Term } from './operands.js';

/** A null type is `default`. */
type Association = readonly [type: AnyType | null, value: () => Term | void];

const KEYWORDS = /^(?:(?:un)?signed |long )*(?:bool|char|short|int|long)$/;

/** C tells `long` from `long long`, which an enum or a name such as `int64_t` leaves open. `isStrict` allows no such doubt. */
function isSame(a: CType, b: CType, isStrict: boolean): boolean {
  if (a.kind === 'pointer' && b.kind === 'pointer')
    return a.toConst === b.toConst && isSame(a.target, b.target, isStrict);
  if (!isCompatible(a, b) || a.kind === 'float') return a.spelling === b.spelling;
  if (a.kind !== 'integer' || a.spelling === b.spelling) return true;
  if (a.traits.width) return false;
  const spellings = [a.spelling, b.spelling];
  // An enum is compatible with a signed or an unsigned type, and plain `char` is neither.
  if (spellings.includes('char') && spellings.some((each) => each.startsWith('enum '))) return false;
  const areDistinct =
    spellings.every((each) => KEYWORDS.test(each)) || spellings.every((each) => each.startsWith('enum '));
  return !areDistinct && !(isStrict && spellings.some((each) => each === 'char' || each.endsWith('long long')));
}

export function generic(subject: Operand, ...associations: Association[]): Operand {
  const given = subject.decayed.type;
  const find = (type: CType): Association | undefined => {
    const matching = (isStrict: boolean): Association | undefined =>
      associations.find(([each]) => each && isSame(type, typeOf(each), isStrict));
    return matching(true) ?? matching(false);
  };
  // As everywhere, an instance passes for its address, and a pointer for one to `const`.
  const target = given.kind === 'record' ? given : given.kind === 'pointer' ? given.target : undefined;
  const chosen =
    find(given) ??
    (given.kind === 'record' ? find(factsOf(given).pointerTo(false).type) : undefined) ??
    associations.find(([type]) => type === null) ??
    (target && find(factsOf(target).pointerTo(true).type));
  const value = chosen?.[1]();
  if (chosen) return operand(value === undefined ? c_void : value);
  const types = associations.map(([type]) => String(type)).join(', ');
  throw fault(TypeError, `its _Generic takes ${types}, and not ${given.spelling}`);
}
