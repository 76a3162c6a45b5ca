// What stands around a translated body. It checks the arguments on the way in, and turns the result into what a C function
// would give. As for calls, each routine gets a text of its own, which the engine can inline along with the body.
import { compile } from '../compile.js';
import { within } from '../errors.js';
import { named } from '../faults.js';
import { isType, typeOf } from '../types/c-type.js';
import type { Format } from '../types/prototype.js';
import type { AnyType } from '../typings.js';
import { acceptScope, acceptSource, likelyOf, likelySource, targetOf } from './accept-source.js';
import { endLoans, loans } from './loans.js';
import { kindOfNumber, NUMBER_KINDS, operandOf } from './operands.js';
import { anyValue, converterOf, type MacroParameter, type Site } from './parameters.js';
import { anotherPointer, publisher } from './results.js';
import { specialized } from './tracing.js';

export interface MacroSignature {
  /** Absent where it depends on the arguments. */
  readonly returns?: AnyType;
  readonly params: Readonly<Record<string, MacroParameter>>;
  /** The integer parameter whose width the result takes. */
  readonly widthFrom?: string;
  /** Whether the body does nothing but compute with its arguments and constants. */
  readonly isArithmetic?: boolean;
  readonly nonnull?: readonly string[];
  /** The parameters that the body only passes to one C function, so that a string needs no copy before that. */
  readonly passesOn?: readonly string[];
  readonly variadic?: boolean;
  readonly format?: Format;
}

export type Run = (...args: unknown[]) => unknown;

export interface Parts {
  readonly name: string;
  readonly signature: MacroSignature;
  readonly isInline: boolean;
  readonly body: Run;
  /** The same as `body`, for when each open parameter is given an `int`. */
  readonly forInts?: Run;
  /** Makes one value of the arguments after `...`, where the body wants that. */
  readonly pack?: (args: unknown[]) => unknown;
}

const isInt = (value: unknown): boolean => typeof value === 'number' && (value | 0) === value && !Object.is(value, -0);

function countError({ name, signature: { params, variadic } }: Parts, given: number): TypeError {
  const names = Object.keys(params);
  const expected = `${variadic ? 'at least ' : ''}${names.length} argument${names.length === 1 ? '' : 's'}`;
  return new TypeError(
    `${name}: expected ${expected}${names.length > 0 ? ` (${names.join(', ')})` : ''}, got ${given}`,
  );
}

/** Each combination of kinds gets a text, so there must not be too many. */
const MOST_TRACED_PARAMETERS = 4;

/** The text that runs the body as it is specialised for the kinds of its arguments, if they are all numbers. */
function specialSource(args: readonly string[]): string {
  return `const kinds = ${args.map((arg, i) => `kindOfNumber(${arg}) * ${NUMBER_KINDS ** i}`).join(' + ')};
    const special = kinds >= 0 && (specials[kinds] ??= specialized(body, [${args}]) ?? false);
    if (special) { at = -1; return publish(special(${args})); }`;
}

export function wrapped(parts: Parts, isRaw: boolean): Run {
  const { name, signature, isInline, body, forInts, pack } = parts;
  const { returns, nonnull = [], passesOn = [], variadic, widthFrom = '' } = signature;
  const [names, params] = [Object.keys(signature.params), Object.values(signature.params)];
  const siteOf = (key: string): Site => ({
    routine: name,
    name: key,
    isNonnull: nonnull.includes(key),
    copies: isInline,
  });
  const converters = names.map((key, i) => converterOf(params[i], siteOf(key)));
  const publish = publisher(returns && typeOf(returns), isRaw, isInline);
  const decider = names.indexOf(widthFrom);
  const widen = (result: unknown, arg: unknown): unknown =>
    typeof result === 'number' && !isInt(arg) && operandOf(arg).size > 4 ? BigInt(result) : result;
  const explain = (at: number, error: unknown): unknown =>
    at < 0 ? named(name, error) : within(`${name}: parameter ${names[at]}`, error);

  const stepByStep: Run = (...args) => {
    if (variadic ? args.length < names.length : args.length !== names.length) throw countError(parts, args.length);
    const { length } = loans;
    const rest = pack ? [pack(args)] : args.slice(names.length);
    let at = -1;
    try {
      const values = converters.map((convert, i) => convert(args[(at = i)]));
      at = -1;
      const result = publish(body(...values, ...rest));
      return decider < 0 ? result : widen(result, args[decider]);
    } catch (error) {
      throw explain(at, error);
    } finally {
      endLoans(length);
    }
  };
  if (variadic) return stepByStep;

  const list = (write: (i: number) => string): string => names.map((_, i) => write(i)).join(', ');
  const likelies = params.map((param, i) => forInts && likelyOf(param, siteOf(names[i])));
  const isOpen = (i: number): boolean => params[i] === anyValue || likelies[i] !== undefined;
  const isLikely = (i: number): string =>
    likelies[i] ? `(at = ${i}, l${i} = ${likelySource(i)}) !== undefined` : `isInt(a${i})`;
  const likely = (i: number): string => `${likelies[i] ? 'l' : isOpen(i) ? 'a' : 'p'}${i}`;
  // Of what a body can give back, only an object or an operand would show it.
  const hidesConst =
    returns !== undefined &&
    !['record', 'array'].includes(typeOf(returns).kind) &&
    params.every((param) => isType(param) || (param.target ?? param.integer));
  const accepts = (wanted: boolean): string =>
    params
      .map((param, i) => (isOpen(i) === wanted ? acceptSource(param, i, hidesConst, passesOn.includes(names[i])) : ''))
      .join(' ');
  const areInts = names.flatMap((_, i) => (isOpen(i) ? isLikely(i) : [])).join(' && ');
  // An argument's pointer is used again in later calls, so the caller gets another.
  const givesPointer = returns !== undefined && typeOf(returns).kind === 'pointer';
  const isGiven = names.flatMap((_, i) =>
    givesPointer && (likelies[i] ?? targetOf(params[i])) ? `result === ${likely(i)}` : [],
  );
  const published = (call: string): string =>
    `publish(${isGiven.length > 0 ? `(result = ${call}, ${isGiven.join(' || ')}) ? anotherPointer(result) : result` : call})`;
  const result = published(`body(${list((i) => `p${i}`)})`);
  const source = `return function (${list((i) => `a${i}`)}) {
    if (arguments.length !== ${names.length}) throw countError(parts, arguments.length);
    const { length } = loans;
    let at = -1, result ${likelies.map((each, i) => (each ? `, l${i}` : '')).join('')};
    try {
      ${accepts(false)}
      ${forInts ? `if (${areInts}) { at = -1; return ${published(`forInts(${list(likely)})`)}; }` : ''}
      ${signature.isArithmetic && names.length <= MOST_TRACED_PARAMETERS ? specialSource(names.map((_, i) => `a${i}`)) : ''}
      ${accepts(true)}
      at = -1;
      return ${decider < 0 ? result : `widen(${result}, a${decider})`};
    } catch (error) {
      throw explain(at, error);
    } finally {
      if (loans.length !== length) endLoans(length);
    }
  };`;
  const scope = {
    ...acceptScope(params, converters),
    ...Object.fromEntries(likelies.map((each, i) => [`likely${i}`, each])),
    ...{ parts, loans, body, forInts, publish, widen, explain, countError, endLoans, anotherPointer },
    ...{ specials: [], specialized, kindOfNumber, isInt },
  };
  return compile(scope, source) ?? stepByStep;
}
