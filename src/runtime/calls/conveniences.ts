// What a signature can say beyond C: which parameters are outputs, how the result is checked, who frees it.
import { getSystemErrorMap } from 'node:util';
import { errors, keepingErrors, lastError } from '../host/errno.js';
import { newPlace } from '../memory/allocate.js';
import { dispose } from '../memory/owners.js';
import { type Place, placeOf } from '../memory/place.js';
import { placeAt } from '../memory/recent.js';
import { readText } from '../memory/text.js';
import type { CType, FunctionType } from '../types/c-type.js';
import type { CallInfo } from '../types/prototype.js';
import type { AnyFunction } from '../typings.js';
import { handleFor } from '../values/cell.js';
import { read } from '../values/codec.js';
import { pointerTaker } from '../values/own.js';
import { newPointer } from '../values/pointer.js';
import { placeOrBuffer } from '../values/targets.js';
import { countError } from './arguments.js';

export interface Conveniences {
  /** The arguments for C, from those that the user gave. */
  before(values: unknown[]): unknown[];
  after(result: unknown, args: readonly unknown[]): unknown;
  /** In place of `after`, where a callback has thrown. `raw` is what koffi gave, if that is known. */
  lose(raw: unknown): void;
}

/** The type of the object that C writes through each out-parameter, by the parameter's index. */
function outputsOf({ prototype: { params }, title }: FunctionType): [index: number, type: CType][] {
  return params.flatMap(({ type, declared, isOut, name }, i): [number, CType][] => {
    if (!isOut) return [];
    if (type.kind !== 'pointer') throw new TypeError(`${title}: the out-parameter ${name} is not a pointer`);
    return [[i, declared?.kind === 'array' ? declared : type.target]];
  });
}

/** Whether C gave back the caller's own buffer, as realpath() may, and allocated nothing. */
function isCallers({ block, address, type }: Place, args: readonly unknown[]): boolean {
  const lies = (arg: unknown): boolean => placeOrBuffer(arg, type)?.block.contains(address) ?? typeof arg === 'string';
  return !block.isForeign && args.some(lies);
}

/** C may hand back the caller's own memory, as realpath() does. `(void *) -1` is no object either. */
export function freeNow(place: Place, free: AnyFunction | undefined): void {
  if (free && place.word !== 0 && place.word !== -1 && place.block.isForeign)
    keepingErrors(free as () => unknown, newPointer(place));
}

/** What a result that never reached the caller points to. `raw` is what koffi gave, if that is known. */
export function lostPlace(returns: CType, raw: unknown): Place | undefined {
  return typeof raw === 'number' && returns.kind === 'pointer' ? placeAt(returns.target, raw, false) : undefined;
}

function freed(
  { prototype: { returns, signature }, title }: FunctionType,
  result: unknown,
  args: readonly unknown[],
): unknown {
  if (!signature.free || result === null) return result;
  const place = placeOf(result);
  if (returns.kind !== 'pointer' || !place) throw new TypeError(`${title}: only a pointer result can be freed`);
  const isOwned = !isCallers(place, args);
  if (isOwned) pointerTaker(place.type, signature.free, {}, true)(place);
  try {
    return returns.readsString ? readText(place, returns.target.size) : result;
  } finally {
    if (isOwned && returns.readsString) keepingErrors(() => dispose(place.block));
  }
}

export function conveniencesOf(type: FunctionType): Conveniences | undefined {
  const { params, signature, variadic } = type.prototype;
  const outputs = outputsOf(type);
  if (outputs.length === 0 && !signature.errcheck && !signature.free) return undefined;
  const inputs = params.filter(({ isOut }) => !isOut);
  return {
    before(values) {
      if (outputs.length === 0) return values;
      if (variadic ? values.length < inputs.length : values.length !== inputs.length)
        throw countError(type, inputs, values.length);
      for (const [index, output] of outputs) values.splice(index, 0, handleFor(newPlace(output)));
      return values;
    },
    after(raw, args) {
      let result = freed(type, raw, args);
      if (signature.errcheck) {
        const call: CallInfo = { name: type.title, args, errno: errors.errno, lastError: lastError() };
        result = Reflect.apply(signature.errcheck, signature, [result, call]);
      }
      if (outputs.length === 0) return result;
      const all: unknown[] = result === undefined ? [] : [result];
      for (const place of outputs.map(([index]) => placeOf(args[index]))) if (place) all.push(read(place));
      return all.length === 1 ? all[0] : all;
    },
    lose(raw) {
      const place = lostPlace(type.prototype.returns, raw);
      if (place) freeNow(place, signature.free);
    },
  };
}

/** What the ready-made checks throw. */
export class CallError extends Error {
  override readonly name = 'CallError';
  readonly errno: number;
  /** The name of errno, such as `ENOENT`; set by `failWithErrno`. */
  readonly code: string | undefined;
  /** What C left in an error parameter: its text, its number, or the numbers and strings of its struct. */
  declare detail?: string | number | bigint | Readonly<Record<string, string | number | bigint | boolean>>;

  constructor(
    call: CallInfo,
    readonly result: unknown,
    usesErrno = false,
  ) {
    const [code, text] = (usesErrno && getSystemErrorMap().get(-call.errno)) || [];
    const reason = !usesErrno ? `it returned ${result ?? 'NULL'}` : code ? `${code}, ${text}` : `errno ${call.errno}`;
    super(result === undefined && !usesErrno ? `${call.name} failed` : `${call.name} failed: ${reason}`);
    this.errno = call.errno;
    this.code = code;
  }
}

/** An `errcheck` hook that throws a `CallError` for a result below 0. */
export function failIfNegative<R extends number | bigint>(result: R, call: CallInfo): R {
  if (result < 0) throw new CallError(call, result);
  return result;
}

/** For a function that gives 1 or a count on success, and 0 or less on failure. */
export function failIfNonpositive<R extends number | bigint | boolean>(result: R, call: CallInfo): R {
  if (Number(result) <= 0) throw new CallError(call, result);
  return result;
}

/** An `errcheck` hook that throws a `CallError` for NULL. */
export function failIfNull<R>(result: R, call: CallInfo): NonNullable<R> {
  if (result === null || result === undefined) throw new CallError(call, result);
  return result;
}

/** For a status code. It returns nothing, so that a call with out-parameters gives only those. */
export function failIfNonzero(result: number | bigint, call: CallInfo): undefined {
  if (Number(result) !== 0) throw new CallError(call, result);
}

/** The POSIX convention: a negative number, NULL or `(void *) -1` is a failure, and errno says which. */
export function failWithErrno<R>(result: R, call: CallInfo): NonNullable<R> {
  const isNumber = typeof result === 'number' || typeof result === 'bigint';
  if (isNumber ? result < 0 : result === null || placeOf(result)?.word === -1) throw new CallError(call, result, true);
  return result as NonNullable<R>;
}
