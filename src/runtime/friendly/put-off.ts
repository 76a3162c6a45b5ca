// A call that would destroy an object which a child or another call is still using. The object is disposed of at once, and the call is
// made when the object can be freed.
import { raiseUncaught } from '../calls/thread.js';
import { foreignBlock } from '../memory/block.js';
import { dispose, mustWait } from '../memory/owners.js';
import { Place } from '../memory/place.js';
import { liftInteger } from '../values/numbers.js';
import { newPointer } from '../values/pointer.js';
import type { Glue } from './glue.js';
import { pointerIn } from './outputs.js';

export const isStillUsed = (argument: unknown): boolean => mustWait(pointerIn(argument).block);

/** Nothing but a status can be given beforehand, or a destructor's pointer. */
function earlyResult({ readers, values }: Glue, isDestructor: boolean): unknown {
  const { type, rule } = values.result;
  if (readers.length === 0) return undefined;
  if (readers.length === 1 && type.kind === 'integer' && !rule.mode) return liftInteger(type, 0);
  if (isDestructor && type.kind === 'pointer') return null;
  throw new TypeError(`${values.name} would destroy an object that a child or a call is still using`);
}

/** Gives what the call returns, if it has been put off. `raw` is the function without its rules, and `call` calls it with them. */
export function putOff(
  glue: Glue,
  raw: object,
  given: readonly unknown[],
  call: (given: unknown[]) => unknown,
): { result: unknown } | undefined {
  const at = glue.ended.map((value) => glue.inputs.indexOf(value)).find((index) => isStillUsed(given[index]));
  if (at === undefined) return undefined;
  const { type, block, word } = pointerIn(given[at]);
  const isDestructor = block.owner?.deallocator === raw;
  const result = earlyResult(glue, isDestructor);
  if (block.owner && !isDestructor)
    block.owner.free = () => {
      try {
        call(given.with(at, newPointer(new Place(type, foreignBlock(), word, false))));
      } catch (error) {
        // Its caller has gone, and whoever has let go of the object is not to blame.
        raiseUncaught(error);
      }
    };
  dispose(block);
  return { result };
}
