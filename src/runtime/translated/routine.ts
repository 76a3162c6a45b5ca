// Macros and inline functions, translated. The body computes as C does; the wrapper here checks the arguments on the
// way in, and turns the result into what a C function would give.
import { callback, functionAt } from '../calls/callable.js';
import { functionType } from '../declare/derived.js';
import { unqualified } from '../declare/type.js';
import { mismatch, within } from '../errors.js';
import { isPlaceOf, placeOf } from '../memory/place.js';
import { readText } from '../memory/text.js';
import { cached, INSPECT } from '../shared.js';
import { type FunctionType, typeOf } from '../types/c-type.js';
import { functionOf, type Signature } from '../types/prototype.js';
import type { AnyType, FunctionPointer } from '../typings.js';
import { read } from '../values/codec.js';
import { create } from '../values/create.js';
import { liftInteger } from '../values/numbers.js';
import { inFrame } from './frame.js';
import { Operand } from './operand.js';
import { operandOf } from './operands.js';
import { converterOf, type Convert, type MacroParameter } from './parameters.js';
import type { Body, Macro, Raw } from './typings.js';

export interface MacroSignature {
  /** Absent where it depends on the arguments. */
  readonly returns?: AnyType;
  readonly params: Readonly<Record<string, MacroParameter>>;
  /** The integer parameter whose width the result takes. */
  readonly widthFrom?: string;
  readonly nonnull?: readonly string[];
  readonly variadic?: boolean;
}

type Run = (...args: unknown[]) => unknown;

/** A value from a body, as the user gets it. */
export function published(value: unknown, declared: AnyType | undefined): unknown {
  if (value instanceof Operand) return value.value;
  const type = declared && typeOf(declared);
  if (type?.kind === 'void') return undefined;
  if (type?.kind === 'integer' && typeof value === 'bigint') return liftInteger(type, value);
  if (type?.kind !== 'pointer' || !type.readsString) return value;
  const place = placeOf(value);
  return !place ? value : place.word === 0 ? null : readText(place, type.target.size);
}

class Routine {
  readonly signature: MacroSignature;
  private readonly names: readonly string[];
  private readonly converters: readonly Convert[];
  private readonly decidesWidth: number;

  constructor(
    readonly name: string,
    define: () => MacroSignature,
    private readonly body: Run,
    private readonly isInline: boolean,
  ) {
    const { params, nonnull, widthFrom = '' } = (this.signature = define());
    this.names = Object.keys(params);
    this.converters = this.names.map((key) => converterOf(params[key], key, nonnull?.includes(key) ?? false, isInline));
    this.decidesWidth = this.names.indexOf(widthFrom);
  }

  private convert(args: unknown[]): unknown[] {
    const { name, names, converters } = this;
    const { variadic } = this.signature;
    if (variadic ? args.length < names.length : args.length !== names.length) {
      const expected = `${variadic ? 'at least ' : ''}${names.length} argument${names.length === 1 ? '' : 's'}`;
      throw new TypeError(
        `${name}: expected ${expected}${names.length > 0 ? ` (${names.join(', ')})` : ''}, got ${args.length}`,
      );
    }
    return args.map((value, index) => {
      try {
        return index < converters.length ? converters[index](value) : value;
      } catch (error) {
        throw within(`${name}: parameter ${names[index]}`, error);
      }
    });
  }

  /** The result as C code would see it. */
  run(args: unknown[]): unknown {
    const result = inFrame(this.name, () => {
      const value = this.body(...this.convert(args));
      return value instanceof Operand ? value.value : value;
    });
    if (this.decidesWidth >= 0 && typeof result === 'number')
      return operandOf(args[this.decidesWidth]).size > 4 ? BigInt(result) : result;
    const type = this.isInline ? typeOf(this.signature.returns) : undefined;
    return type?.kind === 'record' ? read(create({ type, isConst: false }, result)) : result;
  }
}

const ROUTINE = Symbol.for('hbind.routine');

interface Translated extends Run {
  [ROUTINE](): Routine;
}

export const routineOf = (fn: object): Pick<Routine, 'name' | 'signature' | 'run'> => (fn as Translated)[ROUTINE]();

function translated(name: string, define: () => MacroSignature, body: Run, isInline: boolean): Translated {
  let routine: Routine | undefined;
  const prepared = (): Routine => (routine ??= new Routine(name, define, body, isInline));
  const call = (...args: unknown[]): unknown => published(prepared().run(args), prepared().signature.returns);
  const inspect = (): string => `[C ${isInline ? 'inline function' : 'macro'}: ${name}]`;
  call[ROUTINE] = prepared;
  call[INSPECT] = inspect;
  return call;
}

export function macro<F>(name: string, signature: () => MacroSignature, body: NoInfer<Body<F>>): Macro<F>;
export function macro(name: string, signature: () => MacroSignature, body: Run): object {
  return translated(name, signature, body, false);
}

/** Unlike a macro, it takes and gives records by value. */
export function inline<F>(name: string, signature: () => MacroSignature, body: NoInfer<Body<F>>): Macro<F>;
export function inline(name: string, signature: () => MacroSignature, body: Run): object {
  return translated(name, signature, body, true);
}

const rawForms = new WeakMap<object, Run>();
const rawTypes = new WeakMap<FunctionType, FunctionType>();

function rawType({ prototype: { returns: result, signature }, name }: FunctionType): FunctionType {
  const returns = unqualified(
    result.kind === 'pointer' ? result.plain : result.kind === 'integer' ? result.exact : result,
  );
  return functionOf(() => ({ ...signature, returns, out: undefined, errcheck: undefined, free: undefined }), name);
}

export function rawCall(fn: object): Run {
  return cached(rawForms, fn, (): Run => {
    if (ROUTINE in fn) return (...args) => routineOf(fn).run(args);
    const place = placeOf(fn);
    if (!isPlaceOf(place, 'function')) throw mismatch('a C function', fn);
    return functionAt<Run>(
      cached(rawTypes, place.type, () => rawType(place.type)),
      place,
    );
  });
}

/** A function as C code calls it: with a pointer for a string result, a bigint for a wide one, and with no conveniences. */
export function raw<F>(fn: { readonly '@of': F }): Raw<F>;
/** Where rules have changed its TypeScript type, `F` is the one that C declares. */
export function raw<F>(fn: { readonly '@of': unknown }): Raw<F>;
export function raw(fn: object): Run {
  return rawCall(fn);
}

const entries = new WeakMap<object, object>();

/** The address of an inline function, which C may keep for good. */
export function entry<F>(fn: Macro<F>): FunctionPointer<F>;
export function entry(fn: object): object {
  return cached(entries, fn, () =>
    callback(
      functionType<Run>(() => routineOf(fn).signature as Signature),
      rawCall(fn),
    ),
  );
}
