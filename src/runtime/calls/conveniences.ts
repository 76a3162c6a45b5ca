// What a signature can say beyond C: which parameters are outputs, how the result is checked, who frees it.
import { getSystemErrorMap } from 'node:util';
import { newPlace, placeOf } from '../memory/place.js';
import type { CallInfo, FunctionType } from '../types/function.js';
import { handleFor } from '../types/type.js';
import type { Pointer } from '../typings.js';
import { read } from '../values/access.js';
import { ownByDefault } from '../values/own.js';
import { countError } from './parameters.js';
import { keepingErrors, lastError, thread } from './state.js';

export interface Conveniences {
  /** The arguments for C, from those that the user gave. */
  before(values: unknown[]): unknown[];
  after(result: unknown, args: readonly unknown[]): unknown;
}

function withOutputs(type: FunctionType, values: unknown[]): unknown[] {
  const { params, variadic } = type.prototype;
  const inputs = params.filter(({ isOut }) => !isOut);
  if (variadic ? values.length < inputs.length : values.length !== inputs.length) {
    throw countError(type, inputs, values.length);
  }
  const args = [...values];
  params.forEach(({ type: param, declared, isOut, name }, i) => {
    if (!isOut) return;
    if (param.kind !== 'pointer') throw new TypeError(`${type.title}: the out-parameter ${name} is not a pointer`);
    args.splice(i, 0, handleFor(newPlace(declared?.kind === 'array' ? declared : param.target)));
  });
  return args;
}

function freed({ prototype: { returns, signature }, title }: FunctionType, result: unknown): unknown {
  if (!signature.free || result === null) return result;
  if (returns.kind !== 'pointer') throw new TypeError(`${title}: only a pointer result can be freed`);
  // C gave back the caller's own buffer, as realpath() may, and allocated nothing.
  if (!placeOf(result)!.block.isForeign) return returns.readsString ? (result as Pointer<unknown>).string() : result;
  const owned = ownByDefault(result as Pointer<unknown>, signature.free as (pointer: unknown) => unknown);
  if (!returns.readsString) return owned;
  try {
    return owned.string();
  } finally {
    keepingErrors(() => owned.dispose());
  }
}

export function conveniencesOf(type: FunctionType): Conveniences | undefined {
  const { params, signature } = type.prototype;
  const outputs = params.flatMap(({ isOut }, i) => (isOut ? [i] : []));
  if (outputs.length === 0 && !signature.errcheck && !signature.free) return undefined;
  return {
    before: (values) => (outputs.length > 0 ? withOutputs(type, values) : values),
    after(raw, args) {
      let result = freed(type, raw);
      if (signature.errcheck)
        result = signature.errcheck(result as never, {
          name: type.title,
          args,
          errno: thread.errno,
          lastError: lastError(),
        });
      if (outputs.length === 0) return result;
      const all = [...(result === undefined ? [] : [result]), ...outputs.map((i) => read(placeOf(args[i])!))];
      return all.length === 1 ? all[0] : all;
    },
  };
}

/** What the ready-made checks throw. */
export class CallError extends Error {
  override readonly name = 'CallError';
  readonly errno: number;
  /** The name of errno, such as `ENOENT`; set by `failWithErrno`. */
  readonly code: string | undefined;

  constructor(
    call: CallInfo,
    readonly result: unknown,
    usesErrno = false,
  ) {
    const [code, text] = (usesErrno && getSystemErrorMap().get(-call.errno)) || [];
    const reason = !usesErrno ? `it returned ${result ?? 'NULL'}` : code ? `${code}, ${text}` : `errno ${call.errno}`;
    super(`${call.name} failed: ${reason}`);
    this.errno = call.errno;
    this.code = code;
  }
}

export function failIfNegative<R extends number | bigint>(result: R, call: CallInfo): R {
  if (result < 0) throw new CallError(call, result);
  return result;
}

/** For a function that gives 1 or a count on success, and 0 or less on failure. */
export function failIfNonpositive<R extends number | bigint | boolean>(result: R, call: CallInfo): R {
  if (Number(result) <= 0) throw new CallError(call, result);
  return result;
}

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
  return result!;
}
