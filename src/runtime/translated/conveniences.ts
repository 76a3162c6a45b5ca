// A config's rules, for translated code. They apply where JavaScript calls a routine, and never inside one.
import { conveniencesOf } from '../calls/conveniences.js';
import { functionOf, type Signature } from '../types/prototype.js';
import type { Addressed, Pointer } from '../typings.js';
import { newPointer } from '../values/pointer.js';
import { placeOfMemory } from '../values/targets.js';
import { nonnull } from './pointers.js';
import { rawCall, routineOf } from './routine.js';
import type { Macro } from './typings.js';

type Extras = Pick<Signature, 'out' | 'errcheck' | 'free'>;
type Call = (...args: unknown[]) => unknown;

function convenient(routine: Call, extras: Extras): Call {
  const { name, signature } = routineOf(routine);
  // Only outputs need the parameters' types, which a macro may not have.
  const whole = { ...signature, ...extras, params: extras.out ? signature.params : {} } as Signature;
  const conveniences = conveniencesOf(functionOf(() => whole, name));
  if (!conveniences) return routine;
  // A string can be freed only by its address.
  const run = extras.free ? rawCall(routine) : routine;
  return (...values) => {
    const args = conveniences.before(values);
    return conveniences.after(run(...args), args);
  };
}

/** A macro or an inline function with outputs, an error check or a deallocator. */
export function withRules<F>(routine: { readonly '@is': 'macro' }, extras: () => Extras): Macro<F>;
export function withRules(routine: object, extras: () => Extras): object {
  let call: Call | undefined;
  const ruled: Call = (...args) => (call ??= convenient(routine as Call, extras()))(...args);
  return Object.assign(ruled, routine, { raw: routine });
}

/** A pointer to a wide integer that `asNumber` applies to, through which all of its values can be read. */
export function wide(address: Addressed | null): Pointer<bigint>;
export function wide(address: Addressed | null): object {
  const place = placeOfMemory(nonnull(address));
  return newPointer(place.as(place.type.kind === 'integer' ? place.type.exact : place.type, false));
}
