// glibc has a few functions only in a static archive, which the linker copies into each program. Each just calls a function
// of the shared library, with null for what identifies the caller.
import { callback, functionAt } from '../calls/callable.js';
import { functionType } from '../declare/derived.js';
import { c_int, c_void_p } from '../declare/scalars.js';
import { addressIn } from '../host/native.js';
import { host } from '../host/platform.js';
import { foreignBlock } from '../memory/block.js';
import { Place, placeOf } from '../memory/place.js';
import { NONSHARED } from '../pure/special-functions.js';
import { type FunctionType } from '../types/c-type.js';
import { functionOf } from '../types/prototype.js';

/** Code that does what the archive's does, if `symbol` is one of those functions. */
export function nonsharedFunction(symbol: string, { prototype: { signature } }: FunctionType): Place | undefined {
  const [real, nulls = 0] = (host.isGlibc && NONSHARED.get(symbol)) || [];
  const address = real && addressIn(null, real);
  if (!address) return undefined;
  const own = Object.values(signature.params);
  const type = functionOf(() => ({ returns: c_int, params: [...own, ...new Array(nulls).fill(c_void_p)] }), symbol);
  const call = functionAt<(...args: unknown[]) => number>(type, new Place(type, foreignBlock(), address, false));
  const declared = functionType<(...args: unknown[]) => number>(() => ({ returns: c_int, params: own }));
  return placeOf(callback(declared, (...args) => call(...args, ...new Array(nulls).fill(null))));
}
