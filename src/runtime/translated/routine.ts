// Macros and inline functions, translated. Making one does no work: it gets its wrapper when it is first called.
import { callback } from '../calls/callable.js';
import { listPacker } from '../calls/va-list.js';
import { unqualified } from '../declare/type.js';
import { mismatch } from '../errors.js';
import { isPlaceOf, type Place, placeOf } from '../memory/place.js';
import { cached, CALLEE, ENTRY, INSPECT, PLACE } from '../shared.js';
import { type CType, type FunctionType, qualifiedOf } from '../types/c-type.js';
import { isCompatible } from '../types/compatible.js';
import { functionOf, type Signature } from '../types/prototype.js';
import { isBytes } from '../types/typed-arrays.js';
import type { AnyType, FunctionPointer } from '../typings.js';
import { loadedWrapper } from '../values/pointer.js';
import { isRoutine } from '../values/stand-in.js';
import { anyPointer } from './parameters.js';
import type { Body, Hiding, Macro, Raw } from './typings.js';
import { type MacroSignature, type Run, wrapped } from './wrapper.js';

/** A type as C code sees it: a pointer is never a string there, and a wide integer never a number. */
function inside(declared: AnyType): AnyType {
  const { type } = qualifiedOf(declared);
  return type.kind === 'pointer'
    ? unqualified(type.plain)
    : type.kind === 'integer'
      ? unqualified(type.exact)
      : declared;
}

/** C may keep these for good, so they are never disposed of. */
const lasting = new Map<object, Map<FunctionType, object>>();

class Routine {
  #signature: MacroSignature | undefined;
  #raw: Run | undefined;
  #type: FunctionType | undefined;
  hidden: (() => Run & { readonly available?: boolean }) | undefined;

  constructor(
    readonly name: string,
    private readonly define: () => MacroSignature,
    private readonly body: Run,
    readonly isInline: boolean,
  ) {}

  get signature(): MacroSignature {
    return (this.#signature ??= this.define());
  }

  private wrap(isRaw: boolean): Run {
    const { name, signature, isInline, body } = this;
    const pack =
      isInline && signature.variadic ? listPacker(functionOf(() => signature as Signature, name)) : undefined;
    return wrapped({ name, signature, isInline, body, pack }, isRaw);
  }

  /** The first call shadows this method with the wrapper, which the engine then takes for a constant. */
  call(...args: unknown[]): unknown {
    return (this.call = this.orHidden(this.wrap(false)))(...args);
  }

  /** A macro that looks at what its argument points to has no use for a `void *`. The function of its name has. */
  private orHidden(run: Run): Run {
    const hidden = this.hidden?.();
    const open = Object.values(this.signature.params).flatMap((param, index) => (param === anyPointer ? index : []));
    if (!hidden || open.length === 0) return run;
    const isUntyped = (value: unknown): boolean => isBytes(value) || placeOf(value)?.type.kind === 'void';
    return (...args) => (open.some((index) => isUntyped(args[index])) && hidden.available ? hidden : run)(...args);
  }

  /** As C code calls it. */
  get raw(): Run {
    return (this.#raw ??= this.wrap(true));
  }

  /** That of an inline function's address. */
  private get type(): FunctionType {
    return (this.#type ??= functionOf(() => {
      const { returns, params, variadic } = this.signature as Signature;
      return { returns: inside(returns), params: Object.values(params).map(inside), variadic };
    }));
  }

  /** Its address, as a pointer to `wanted`. An inline function has one address for every type that suits it. */
  entry(wanted?: CType): object {
    const isOwn = this.isInline && (wanted?.kind !== 'function' || isCompatible(wanted, this.type));
    const type = isOwn ? this.type : wanted;
    if (type?.kind !== 'function')
      throw new TypeError(`the macro ${this.name} has no C type; give it one with callback()`);
    const run: Run = isOwn && this.signature.variadic ? this.withList() : this.raw;
    return cached(
      cached(lasting, this, () => new Map()),
      type,
      () => callback(unqualified<Run>(type), run),
    );
  }

  /** A variadic callback is given its list as the last argument. */
  private withList(): Run {
    const { name, signature, body } = this;
    return wrapped({ name, signature, body, isInline: true, pack: (args) => args.at(-1) }, true);
  }
}

const ROUTINE = Symbol.for('hbind.routine');

interface Translated extends Run {
  [ROUTINE]: Routine;
}

export const routineOf = (fn: object): Pick<Routine, 'name' | 'signature' | 'raw' | 'entry' | 'hidden'> =>
  (fn as Translated)[ROUTINE];

function inspect(this: Translated): string {
  return `[C ${this[ROUTINE].isInline ? 'inline function' : 'macro'}: ${this[ROUTINE].name}]`;
}

function addressOf(this: Translated, target: CType): Place | undefined {
  return placeOf(this[ROUTINE].entry(target));
}

function translated(routine: Routine): Translated {
  const call = (...args: unknown[]): unknown => routine.call(...args);
  call[ROUTINE] = routine;
  call[INSPECT] = inspect;
  call[ENTRY] = addressOf;
  return call;
}

/** A translated macro. It takes records as they are, so that what it does to one shows. */
export function macro<F>(name: string, signature: () => MacroSignature, body: NoInfer<Body<F>>): Macro<F>;
export function macro(name: string, signature: () => MacroSignature, body: unknown): object {
  return translated(new Routine(name, signature, body as Run, false));
}

/** Unlike a macro, it takes and gives records by value. A variadic one's body gets a `VaList` as its last argument. */
export function inline<F>(name: string, signature: () => MacroSignature, body: NoInfer<Body<F, true>>): Macro<F>;
export function inline(name: string, signature: () => MacroSignature, body: unknown): object {
  return translated(new Routine(name, signature, body as Run, true));
}

type All<Macros> = Macros extends readonly [infer First, ...infer Others] ? First & All<Others> : unknown;

/** A macro that counts its arguments, from one macro for each number of them. The last may take any more. */
export function overloaded<Macros extends readonly object[]>(...macros: Macros): All<Macros>;
export function overloaded(...macros: Run[]): object {
  const chosen: Run[] = [];
  function choose(count: number): Run {
    const all = macros.map((each) => Object.keys(routineOf(each).signature.params).length);
    const { name, signature } = routineOf(macros[macros.length - 1]);
    const index = signature.variadic && count > Math.max(...all) ? all.length - 1 : all.indexOf(count);
    if (index >= 0) return macros[index];
    const expected = new Intl.ListFormat('en', { type: 'disjunction' }).format([
      ...all.map(String),
      ...(signature.variadic ? ['more'] : []),
    ]);
    throw new TypeError(`${name}: expected ${expected} arguments, got ${count}`);
  }
  return Object.assign((...args: unknown[]) => (chosen[args.length] ??= choose(args.length))(...args), macros[0]);
}

/** A macro that hides a function. As in C, its name without a call is that function. */
export function hiding<M, H>(hidden: () => NoInfer<H>, macro: NoInfer<Macro<M>>): Hiding<M, H>;
export function hiding(hidden: () => object, macro: object): object {
  routineOf(macro).hidden = hidden as () => Run;
  const forward = (key: PropertyKey): PropertyDescriptor => ({ get: () => Reflect.get(hidden(), key) });
  return Object.defineProperties(macro, {
    [PLACE]: forward(PLACE),
    [CALLEE]: forward(CALLEE),
    [ENTRY]: { value: (target: CType) => [hidden()].find(isRoutine)?.[ENTRY](target) },
    async: forward('async'),
    available: forward('available'),
    equals: forward('equals'),
  });
}

const rawForms = new WeakMap<object, Run>();
const rawFinders = new WeakMap<FunctionType, (place: Place) => Run>();

/** Finds the functions of a type by their places, as C code calls them. */
export const rawCallAt = (type: FunctionType): ((place: Place) => Run) =>
  cached(rawFinders, type, () => {
    const { signature } = type.prototype;
    const plain = { returns: inside(signature.returns), out: undefined, errcheck: undefined, free: undefined };
    const raw = functionOf(() => ({ ...signature, ...plain }), type.name);
    const wrap = loadedWrapper(raw);
    return (place) => wrap(place.as(raw)) as Run;
  });

function newRawCall(fn: object): Run {
  if (ROUTINE in fn) return routineOf(fn).raw;
  const place = placeOf(fn);
  if (!isPlaceOf(place, 'function')) throw mismatch('a C function', fn);
  return rawCallAt(place.type)(place);
}

export const rawCall = (fn: object): Run => rawForms.get(fn) ?? cached(rawForms, fn, newRawCall.bind(null, fn));

/** A function as C code calls it: with a pointer for a string result, a bigint for a wide one, and with no conveniences. */
export function raw<F>(fn: { readonly '@of': F }): Raw<F>;
/** Where rules have changed its TypeScript type, `F` is the one that C declares. */
export function raw<F>(fn: { readonly '@of': unknown }): Raw<F>;
export function raw(fn: object): Run {
  return rawCall(fn);
}

/** The address of an inline function, which C may keep for good. */
export function entry<F>(fn: Macro<F>): FunctionPointer<F>;
export function entry(fn: object): object {
  return routineOf(fn).entry();
}
