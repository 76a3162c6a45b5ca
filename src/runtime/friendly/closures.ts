// Callbacks that come with user data. A JavaScript function carries its own, so C's is only used to tell a destroy
// function which callbacks have had their day.
import { callback } from '../calls/callable.js';
import { compile } from '../compile.js';
import { unqualified } from '../declare/type.js';
import { placeOf } from '../memory/place.js';
import { placeAt } from '../memory/recent.js';
import { cached, shared } from '../shared.js';
import { VOID } from '../types/basic.js';
import type { CType } from '../types/c-type.js';
import { newPointer } from '../values/pointer.js';
import { isScript } from '../values/stand-in.js';
import { handleWrapper, isHandleType } from './handles.js';
import { type Run, targetOf, type Value } from './plan.js';

/** The callbacks that were made for a call, and that nobody else can dispose of. */
const made = new WeakSet<object>();

export function disposeIfMade(value: unknown): void {
  if (made.has(Object(value))) Object(value).dispose();
}

export function unrefIfMade(value: unknown): void {
  if (made.has(Object(value))) Object(value).unref();
}

type Wrap = ReturnType<typeof handleWrapper>;

function asHandle(wrap: Wrap | undefined, value: unknown): unknown {
  const place = wrap && placeOf(value);
  return place ? wrap(place) : value;
}

/** Gives a function handles in place of pointers, and no user data. */
function adapter(
  wraps: readonly (Wrap | undefined)[],
  dataAt: number | undefined,
  isVariadic: boolean,
): (run: Run) => Run {
  if (dataAt === undefined && !wraps.some(Boolean)) return (run) => run;
  const given = [...wraps.map((_, i) => `a${i}`), ...(isVariadic ? ['rest'] : [])];
  const passed = given
    .map((name, i) => (wraps[i] ? `asHandle(wraps[${i}], ${name})` : name))
    .filter((_, i) => i !== dataAt);
  return (
    compile({ wraps, asHandle }, `return (run) => (${given}) => run(${passed});`) ??
    ((run) =>
      (...args) =>
        run(...args.map((each, i) => asHandle(wraps[i], each)).filter((_, i) => i !== dataAt)))
  );
}

/** From the caller's function to the one that C is given. `isLasting` if C may call it after the call. */
export function callbackMaker(
  { type, rule: { dataAt, once } }: Value,
  isLasting: boolean,
): (given: unknown) => unknown {
  const target = targetOf(type);
  const params = target.kind === 'function' ? target.prototype.params : [];
  const wraps = params.map(({ type: each }) =>
    each.kind === 'pointer' && isHandleType(each.target) ? handleWrapper(each.target) : undefined,
  );
  const adapted = adapter(wraps, dataAt, target.kind === 'function' && target.prototype.variadic);
  return (given) => {
    if (!isScript(given)) return given;
    const run = adapted(given as Run);
    if (!isLasting) return run;
    const last: Run = (...args) => {
      try {
        return run(...args);
      } finally {
        lasting.dispose();
      }
    };
    const lasting = callback(unqualified<Run>(target), once ? last : run);
    made.add(lasting);
    // C owes it a call, as a timer does.
    return once ? lasting.ref() : lasting;
  };
}

const waiting = shared('closures', () => ({ byToken: new Map<unknown, readonly unknown[]>(), last: 0 }));
const destroyers = new WeakMap<CType, object>();

/** No memory has an address as low as this. It is itself the token for callbacks that need no disposing of. */
const LAST_TOKEN = 65535;

/** User data that stands for these callbacks. */
export function tokenFor(callbacks: readonly unknown[]): object {
  if (!callbacks.some((each) => made.has(Object(each)))) return newPointer(placeAt(VOID, LAST_TOKEN, false));
  if (waiting.byToken.size === LAST_TOKEN - 1)
    throw new RangeError('too many callbacks are waiting for their destroy function');
  do waiting.last = (waiting.last % (LAST_TOKEN - 1)) + 1;
  while (waiting.byToken.has(waiting.last));
  waiting.byToken.set(waiting.last, callbacks);
  return newPointer(placeAt(VOID, waiting.last, false));
}

export function destroy(token: unknown): void {
  const { word } = placeOf(token) ?? {};
  waiting.byToken.get(word)?.forEach(disposeIfMade);
  waiting.byToken.delete(word);
}

/** The destroy function of a type. One serves for all calls. */
export function destroyerOf({ type }: Value): object {
  const target = targetOf(type);
  return cached(destroyers, target, () => callback(unqualified<Run>(target), (...args) => args.forEach(destroy)));
}
