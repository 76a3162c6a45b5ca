// Whether a call has failed, and the error that says why in the library's words.
import { CallError } from '../calls/conveniences.js';
import { errors, keepingErrors, lastError } from '../host/errno.js';
import { placeOf } from '../memory/place.js';
import { readText } from '../memory/text.js';
import { holds } from '../pure/arithmetic.js';
import { type CType, isCharacter } from '../types/c-type.js';
import type { CallInfo } from '../types/prototype.js';
import { newPointer } from '../values/pointer.js';
import type { Cells } from './cells.js';
import type { Args, Run, Values } from './plan.js';

type Detail = CallError['detail'];

const isTextUnit = (type: CType): boolean => isCharacter(type) || (type.kind === 'integer' && type.size === 1);

function textOf(value: unknown, isUnit = isTextUnit): string | undefined {
  const place = placeOf(value);
  if (!place) return typeof value === 'string' ? value : undefined;
  const element = place.type.kind === 'array' ? place.type.element : place.type;
  return isUnit(element) ? readText(place, element.size, place.room) : undefined;
}

/** A copy of what the error parameter holds. Nothing while that is zero. */
function detailIn(cells: Cells, args: Args): Detail {
  if (cells.value.rule.value) return textOf(args[cells.value.index]) || undefined;
  const pointer = cells.type.kind === 'pointer' ? cells.pointer(args) : undefined;
  if (pointer?.word === 0) return undefined;
  const value = pointer ? newPointer(pointer) : cells.read(args);
  if (typeof value === 'boolean') return Number(value) || undefined;
  if (typeof value === 'number' || typeof value === 'bigint') return value || undefined;
  const { type } = pointer ?? cells;
  if (type.kind !== 'record') return pointer && !isTextUnit(type) ? {} : textOf(value) || undefined;
  if (!type.isComplete) return {};
  const record = Object(pointer ? Object(value).fields : value);
  const entries = type.layout.fields.flatMap(({ name }) => {
    // A pointer with another name may lead to something that is no text.
    const field =
      typeof record[name] !== 'object'
        ? record[name]
        : /m(?:es)?s(?:a)?ge?|text|str|desc|reason|name/i.test(name) && textOf(record[name]);
    return field === false || field === undefined || typeof field === 'function' ? [] : [[name, field]];
  });
  return pointer || entries.some(([, field]) => field) ? Object.fromEntries(entries) : undefined;
}

export class Failures {
  /** Nothing if the call has worked. */
  readonly test: ((result: unknown, args: Args) => Error | undefined) | undefined;
  private readonly message: ReturnType<Values['evaluator']> | undefined;

  /** `errorCells` are those of the error parameter. */
  constructor(
    private readonly values: Values,
    private readonly errorCells: Cells | undefined,
  ) {
    const { errcheck, failsIf, message } = values.plan;
    this.message = message && values.evaluator(message);
    const fails = failsIf
      ? values.evaluator(failsIf)
      : errorCells && ((_: unknown, args: Args) => detailIn(errorCells, args) !== undefined);
    if (errcheck && !failsIf) this.test = (result, args) => thrownBy(errcheck as Run, result, this.infoOf(args));
    else if (fails)
      this.test = (result, args) => (holds(fails(result, args)) ? new CallError(this.infoOf(args), result) : undefined);
  }

  private infoOf(args: Args): CallInfo {
    return { name: this.values.name, args, errno: errors.errno, lastError: lastError() };
  }

  /** A message that can't be had must not hide the failure. `state` is as for `Values.evaluator`. */
  reword(error: Error, result: unknown, args: Args, state?: [unknown]): boolean {
    try {
      let text: string | undefined;
      keepingErrors(() => (text = textOf(this.message?.(result, args, state), ({ kind }) => kind === 'integer')));
      if (text) this.say(error, text);
      return Boolean(text);
    } catch {
      return false;
    }
  }

  private say(error: Error, text: string): void {
    const message = `${this.values.name} failed: ${text.trim()}`;
    error.stack = error.stack?.replace(error.message, () => message);
    error.message = message;
  }

  /** `isElsewhere`: the call ran on another thread, so this one's state says nothing about it. */
  explain(error: Error, result: unknown, args: Args, isElsewhere: boolean): void {
    const { plan, prototype } = this.values;
    const detail = this.errorCells && detailIn(this.errorCells, args);
    if (detail !== undefined) Object.assign(error, { detail });
    if (!(isElsewhere && plan.message?.state) && this.reword(error, result, args)) return;
    const text =
      typeof detail === 'object'
        ? Object.entries(detail).find(
            ([name, field]) => /m(?:es)?s(?:a)?g|text/i.test(name) && typeof field === 'string',
          )?.[1]
        : detail;
    const name = Object(prototype.signature.returns).nameOf?.(result);
    if (text !== undefined) this.say(error, typeof text === 'string' ? text : `error ${text}`);
    else if (name) this.say(error, name);
  }
}

function thrownBy(errcheck: Run, result: unknown, call: CallInfo): Error | undefined {
  try {
    return void errcheck(result, call);
  } catch (error) {
    return error as Error;
  }
}
