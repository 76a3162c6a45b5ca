// A config's rules, for translated code. They apply where JavaScript calls a routine, and never inside one.
import { conveniencesOf } from '../calls/conveniences.js';
import { placeOf } from '../memory/place.js';
import { plainPointerTo } from '../types/derived.js';
import { FunctionType, type Signature } from '../types/function.js';
import type { IntegerType } from '../types/integer.js';
import { publish } from '../types/type.js';
import type { Addressed, Pointer } from '../typings.js';
import { cast } from '../values/addresses.js';
import { nonnull } from './pointers.js';
import { raw, routineOf } from './routine.js';
import type { Macro } from './typings.js';

type Extras = Pick<Signature, 'out' | 'errcheck' | 'free'>;
type Call = (...args: unknown[]) => unknown;

function convenient(routine: Call, extras: Extras): Call {
  const { name, signature } = routineOf(routine);
  // Only outputs need the parameters' types, which a macro may not have.
  const whole = { ...signature, ...extras, params: extras.out ? signature.params : {} } as Signature;
  const { before, after } = conveniencesOf(new FunctionType(() => whole, name))!;
  // A string can be freed only by its address.
  const run = extras.free ? (raw(routine as never) as Call) : routine;
  return (...values) => {
    const args = before(values);
    return after(run(...args), args);
  };
}

/** A macro or an inline function with outputs, an error check or a deallocator. */
export function withRules<F>(routine: { readonly '@is': 'macro' }, extras: () => Extras): Macro<F> {
  let call: Call | undefined;
  const ruled: Call = (...args) => (call ??= convenient(routine as unknown as Call, extras()))(...args);
  return Object.assign(ruled, routine) as unknown as Macro<F>;
}

/** A pointer to a wide integer that `asNumber` applies to, through which all of its values can be read. */
export function wide(address: Addressed | null): Pointer<bigint> {
  const type = (placeOf(nonnull(address))!.type as IntegerType).exact;
  return cast(address, plainPointerTo(publish({ type, isConst: false }))) as Pointer<bigint>;
}
