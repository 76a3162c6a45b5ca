// Checking arguments: what a parameter adds to its type's own conversion.
import { isPlainObject, mismatch, within } from '../errors.js';
import { keptBy } from '../memory/keep.js';
import { newPlace, type Place, placeOf } from '../memory/place.js';
import { isCompatible } from '../types/compatible.js';
import type { FunctionType, Parameter } from '../types/function.js';
import type { RecordType } from '../types/record.js';
import { acceptArgument, type Argument } from './lowering.js';

export type Accept = (value: unknown) => Argument;

/** A transparent union takes whatever one of its members takes. */
function acceptTransparent(union: RecordType, value: unknown): Place {
  const given = placeOf(value);
  if (isPlainObject(value) || (given && !given.isPointer && isCompatible(union, given.type)))
    return union.accept(value);
  const place = newPlace(union);
  const { fields } = union.layout;
  for (const { type } of fields) {
    try {
      type.store(place, 0, value);
      return place;
    } catch (error) {
      if (!(error instanceof TypeError)) throw error;
    }
  }
  throw mismatch(`one of ${fields.map(({ type }) => type.spelling).join(', ')}`, value);
}

/** A buffer can be detached after it was stored in a field, and C would then follow a dangling pointer. */
function checkStoredBuffers(place: Place): Place {
  if (place.block.kept === undefined) return place;
  for (const { block } of keptBy(place)) if (block.source) block.check();
  return place;
}

function acceptorOfType({ type }: Parameter): Accept {
  if (type.kind === 'record' && type.layout.transparent) return (value) => acceptTransparent(type, value);
  if (type.kind === 'pointer' && type.target.kind === 'record')
    return (value) => checkStoredBuffers(type.accept(value));
  if (type.kind === 'record') return (value) => checkStoredBuffers(type.accept(value));
  // The commonest cases come first and use only constants, so that they shrink to a test or two once inlined.
  if (type.kind === 'integer' && type.carrier) {
    const { least, most } = type;
    return (value) =>
      typeof value === 'number' && (value | 0) === value && value >= least && value <= most
        ? value
        : type.accept(value);
  }
  if (type.kind === 'float' && type.carrier) return (value) => (typeof value === 'number' ? value : type.accept(value));
  if (type.kind === 'pointer') return (value) => type.accept(value);
  return (value) => acceptArgument(type, value);
}

export function acceptorOf(param: Parameter): Accept {
  const { adapter, type, nonnull } = param;
  const accept = acceptorOfType(param);
  const adapted: Accept = adapter ? (value) => accept(adapter(value)) : accept;
  if (!nonnull || type.kind !== 'pointer') return adapted;
  return (value) => {
    const argument = adapted(value);
    if ((argument as Place).address !== 0) return argument;
    throw new TypeError(`expected ${type.spelling}, got null; the parameter is declared nonnull`);
  };
}

export function argumentError(type: FunctionType, index: number, error: unknown): unknown {
  const name = type.prototype.params[index]?.name ?? `#${index + 1}`;
  return within(`${type.title}: ${name.startsWith('#') ? 'argument' : 'parameter'} ${name}`, error);
}

export function countError(type: FunctionType, params: readonly Parameter[], given: number): TypeError {
  const least = type.prototype.variadic ? 'at least ' : '';
  const list = params.length > 0 ? ` (${params.map(({ name, type }) => `${name}: ${type.spelling}`).join(', ')})` : '';
  const noun = params.length === 1 ? 'argument' : 'arguments';
  return new TypeError(`${type.title}: expected ${least}${params.length} ${noun}${list}, got ${given}`);
}
