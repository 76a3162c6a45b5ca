// Macros and inline functions, translated. The body computes as C does; the wrapper here checks the arguments on the
// way in, and turns the result into what a C function would give.
import { callback, functionAt, signatureOf } from '../calls/callable.js';
import { within } from '../errors.js';
import { placeOf } from '../memory/place.js';
import { INSPECT } from '../shared.js';
import { functionType } from '../types/derived.js';
import { FunctionType, type Signature } from '../types/function.js';
import { PointerType } from '../types/pointer.js';
import { create, publish, qualifiedOf } from '../types/type.js';
import type { AnyType, FunctionPointer } from '../typings.js';
import { read } from '../values/access.js';
import { inFrame } from './frame.js';
import { Operand } from './operand.js';
import { operand, type Term } from './operands.js';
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
  const type = declared && qualifiedOf(declared).type;
  if (type?.kind === 'void') return undefined;
  if (type?.kind === 'integer' && typeof value === 'bigint') return type.lift(value);
  const place = type?.kind === 'pointer' && type.readsString ? placeOf(value) : undefined;
  return place ? (type as PointerType).lift(place.word, place.block) : value;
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
      return operand(args[this.decidesWidth] as Term).size > 4 ? BigInt(result) : result;
    const { type } = this.isInline ? qualifiedOf(this.signature.returns!) : {};
    return type?.kind === 'record' ? read(create({ type, isConst: false }, result)) : result;
  }
}

const ROUTINE = Symbol.for('hbind.routine');

interface Translated extends Run {
  [ROUTINE](): Routine;
}

export const routineOf = (fn: object): Pick<Routine, 'name' | 'signature'> => (fn as Translated)[ROUTINE]();

function translated(name: string, define: () => MacroSignature, body: Run, isInline: boolean): Translated {
  let routine: Routine | undefined;
  const prepared = (): Routine => (routine ??= new Routine(name, define, body, isInline));
  const call = (...args: unknown[]): unknown => published(prepared().run(args), routine!.signature.returns);
  const inspect = (): string => `[C ${isInline ? 'inline function' : 'macro'}: ${name}]`;
  call[ROUTINE] = prepared;
  call[INSPECT] = inspect;
  return call;
}

export function macro<F>(name: string, signature: () => MacroSignature, body: NoInfer<Body<F>>): Macro<F> {
  return translated(name, signature, body as Run, false) as unknown as Macro<F>;
}

/** Unlike a macro, it takes and gives records by value. */
export function inline<F>(name: string, signature: () => MacroSignature, body: NoInfer<Body<F>>): Macro<F> {
  return translated(name, signature, body as Run, true) as unknown as Macro<F>;
}

const rawForms = new WeakMap<object, unknown>();
const rawTypes = new WeakMap<object, FunctionType>();

function rawType(type: FunctionType, signature: Signature): FunctionType {
  const { type: result } = qualifiedOf(signature.returns);
  const plain = result.kind === 'pointer' ? new PointerType(result.target, result.toConst) : result;
  const returns = publish({ type: plain.kind === 'integer' ? plain.exact : plain, isConst: false });
  return new FunctionType(
    () => ({ ...signature, returns, out: undefined, errcheck: undefined, free: undefined }),
    type.name,
  );
}

/** A function as C code calls it: with a pointer for a string result, a bigint for a wide one, and with no conveniences. */
export function raw<F>(fn: { readonly '@of': F }): Raw<F>;
/** Where rules have changed its TypeScript type, `F` is the one that C declares. */
export function raw<F>(fn: { readonly '@of': unknown }): Raw<F>;
export function raw<F>(fn: object): Raw<F> {
  if (!rawForms.has(fn)) {
    if (ROUTINE in fn) rawForms.set(fn, (...args: unknown[]) => (fn as unknown as Translated)[ROUTINE]().run(args));
    else {
      const place = placeOf(fn)!;
      const type = place.type as FunctionType;
      if (!rawTypes.has(type)) rawTypes.set(type, rawType(type, signatureOf(fn as never)));
      rawForms.set(fn, functionAt(rawTypes.get(type)!, place));
    }
  }
  return rawForms.get(fn) as Raw<F>;
}

const entries = new WeakMap<object, unknown>();

/** The address of an inline function, which C may keep for good. */
export function entry<F>(fn: Macro<F>): FunctionPointer<F> {
  if (!entries.has(fn)) {
    const { signature } = (fn as unknown as Translated)[ROUTINE]();
    entries.set(
      fn,
      callback(
        functionType(() => signature as Signature),
        raw(fn) as never,
      ),
    );
  }
  return entries.get(fn) as FunctionPointer<F>;
}
