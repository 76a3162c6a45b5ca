// A conversion says what it expected and what it got; whoever called it adds where, with `within`.
import { DECLARED, PLACE } from './shared.js';

export function describe(value: unknown): string {
  const place: { describe(): string } | undefined = Object(value)[PLACE];
  if (place) return place.describe();
  switch (typeof value) {
    case 'string':
      return `string ${JSON.stringify(value.length > 40 ? `${value.slice(0, 40)}...` : value)}`;
    case 'number':
    case 'bigint':
    case 'boolean':
      return `${typeof value} ${value}`;
    case 'function':
      return DECLARED in value ? `the type ${value}` : 'a function';
    case 'object':
      if (value === null) return 'null';
      return isPlainObject(value) ? 'a plain object' : `an instance of ${value.constructor?.name}`;
    default:
      return typeof value;
  }
}

export function isPlainObject(value: unknown): value is Record<string, unknown> {
  if (typeof value !== 'object' || value === null) return false;
  const prototype: unknown = Reflect.getPrototypeOf(value);
  return prototype === Object.prototype || prototype === null || Object.getPrototypeOf(prototype) === null;
}

export function mismatch(expected: string, value: unknown, advice?: string): TypeError {
  return new TypeError(`expected ${expected}, got ${describe(value)}${advice ? `; ${advice}` : ''}`);
}

/** The same error with its place in front. Errors of a user's own class pass unchanged. */
export function within(context: string, error: unknown): unknown {
  if (!(error instanceof Error)) return error;
  const Class = [TypeError, RangeError, Error].find((each) => error.constructor === each);
  return Class ? new Class(`${context}: ${error.message}`) : error;
}

/** An index, offset or count, which C libraries give as either kind of number. */
export function wholeNumber(value: unknown, what: string): number {
  const number = typeof value === 'bigint' ? Number(value) : value;
  if (typeof number === 'number' && Number.isSafeInteger(number)) return number;
  throw mismatch(`a whole number as ${what}`, value);
}

export function count(value: unknown, what: string): number {
  const number = wholeNumber(value, what);
  if (number < 0) throw new RangeError(`${what} cannot be negative, got ${number}`);
  return number;
}
