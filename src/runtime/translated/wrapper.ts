// What stands around a translated body. It checks the arguments on the way in, and turns the result into what a C function
// would give. As for calls, each routine gets a text of its own, which the engine can inline along with the body.
import { compile, Scope } from '../compile.js';
import { within } from '../errors.js';
import { named } from '../faults.js';
import type { Allocation } from '../memory/allocation.js';
import { endUse, pin } from '../memory/owners.js';
import { placeOf } from '../memory/place.js';
import { isType, typeOf } from '../types/c-type.js';
import type { Format } from '../types/prototype.js';
import type { AnyType } from '../typings.js';
import {
  ACCEPTING,
  acceptSource,
  type Argument,
  caseSource,
  givesPointer,
  isInt,
  placeSource,
} from './accept-source.js';
import { beginUse, keepsPointers } from './holds.js';
import { endLoans, loans } from './loans.js';
import { operandOf } from './operands.js';
import { converterOf, type MacroParameter, typedForm } from './parameters.js';
import { anotherPointer, publisher } from './results.js';
import { Specials, UNTRACED } from './tracing.js';

/** A faster body, for arguments of just these types. It lists the parameters that otherwise take their type from the argument. */
interface Case {
  readonly params: Readonly<Record<string, MacroParameter>>;
  /** Where the macro's own depends on the arguments, and the body's value is not yet as the caller gets it. */
  readonly returns?: AnyType;
  readonly body: (...args: never) => unknown;
}

export interface MacroSignature {
  /** Absent where it depends on the arguments. */
  readonly returns?: AnyType;
  readonly params: Readonly<Record<string, MacroParameter>>;
  /** The integer parameter whose width the result takes. */
  readonly widthFrom?: string;
  /** Whether all that depends on the arguments is an operand in the body, so that the runtime can compile it for their types. */
  readonly isTraceable?: boolean;
  /** Whether such a body names a type that is `_Atomic` or `volatile`, which run-time types do not show. */
  readonly isShared?: boolean;
  /** Whether the body stores, as numbers, what could be the bytes of a pointer. */
  readonly storesBytes?: boolean;
  /** Whether a callback could dispose of an argument while the body is using what that leads to. */
  readonly callsOut?: boolean;
  readonly nonnull?: readonly string[];
  /** The parameters that the body only passes to one C function, so that a string needs no copy before that. */
  readonly passesOn?: readonly string[];
  readonly variadic?: boolean;
  readonly format?: Format;
  readonly cases?: readonly Case[];
}

export type Run = (...args: unknown[]) => unknown;

export interface Parts {
  readonly name: string;
  readonly signature: MacroSignature;
  readonly isInline: boolean;
  readonly body: Run;
  /** Makes one value of the arguments after `...`, where the body wants that. */
  readonly pack?: (args: unknown[]) => unknown;
}

function countError({ name, signature: { params, variadic } }: Parts, given: number): TypeError {
  const names = Object.keys(params);
  const expected = `${variadic ? 'at least ' : ''}${names.length} argument${names.length === 1 ? '' : 's'}`;
  return new TypeError(
    `${name}: expected ${expected}${names.length > 0 ? ` (${names.join(', ')})` : ''}, got ${given}`,
  );
}

const explained = ({ name, signature }: Parts, at: number, error: unknown): unknown =>
  at < 0 ? named(name, error) : within(`${name}: parameter ${Object.keys(signature.params)[at]}`, error);

const widened = (result: unknown, arg: unknown): unknown =>
  typeof result === 'number' && !isInt(arg) && operandOf(arg).size > 4 ? BigInt(result) : result;

const isNumber = (param: MacroParameter): boolean => isType(param) && ['integer', 'float'].includes(typeOf(param).kind);

function argumentsOf({ name: routine, signature, isInline }: Parts): Argument[] {
  const { params, nonnull = [], passesOn = [] } = signature;
  return Object.entries(params).map(([name, param], index) => ({
    index,
    param,
    site: { routine, name, isNonnull: nonnull.includes(name), copies: isInline },
    isPassedOn: passesOn.includes(name),
  }));
}

function stepByStep(parts: Parts, isRaw: boolean): Run {
  const { signature, isInline, body, pack } = parts;
  const { returns, params, variadic, widthFrom = '' } = signature;
  const converters = argumentsOf(parts).map(({ param, site }) => converterOf(param, site));
  const publish = publisher(returns && typeOf(returns), isRaw, isInline);
  const [count, decider] = [converters.length, Object.keys(params).indexOf(widthFrom)];
  return (...args) => {
    if (variadic ? args.length < count : args.length !== count) throw countError(parts, args.length);
    const { length } = loans;
    const rest = pack ? [pack(args)] : args.slice(count);
    let at = -1;
    const places = signature.storesBytes || signature.callsOut ? args.map(placeOf) : [];
    const uses: (Allocation | undefined)[] = [];
    try {
      const begin = signature.storesBytes && places.some(keepsPointers) ? beginUse : pin;
      for (const place of places) uses.push(begin(place));
      const values = converters.map((convert, i) => convert(args[(at = i)]));
      at = -1;
      const result = publish(body(...values, ...rest));
      return decider < 0 ? result : widened(result, args[decider]);
    } catch (error) {
      throw explained(parts, at, error);
    } finally {
      endLoans(length);
      uses.forEach(endUse);
    }
  };
}

/** For argument 0, `h0` is its place and `u0` its use. */
function holdSource(
  all: readonly Argument[],
  { storesBytes, callsOut }: MacroSignature,
): Record<'before' | 'begin' | 'end', string> {
  const args = storesBytes || callsOut ? all.filter(({ param }) => !isNumber(param)) : [];
  const each = (write: (index: number) => string, between = ' '): string =>
    args.map(({ index }) => write(index)).join(between);
  const isNeeded = storesBytes && each((i) => `keepsPointers(h${i})`, ' || ');
  const pins = callsOut ? each((i) => `u${i} = pin(h${i});`) : '';
  return {
    before: each((i) => `const h${i} = ${placeSource(i)}; let u${i};`),
    begin: isNeeded ? `if (${isNeeded}) { ${each((i) => `u${i} = beginUse(h${i});`)} } else { ${pins} }` : pins,
    end: each((i) => `endUse(u${i});`),
  };
}

function compiled(parts: Parts, isRaw: boolean): Run | undefined {
  const { signature, isInline, body } = parts;
  const { returns, cases = [], isTraceable, widthFrom } = signature;
  const args = argumentsOf(parts);
  const given = args.map(({ index }) => `a${index}`);
  const helpers = {
    countError,
    explained,
    widened,
    anotherPointer,
    endLoans,
    beginUse,
    endUse,
    pin,
    keepsPointers,
    UNTRACED,
  };
  const scope = new Scope({ ...ACCEPTING, ...helpers, parts, loans });
  const publishing = (type: AnyType | undefined): string =>
    scope.nameOf(publisher(type && typeOf(type), isRaw, isInline));

  // Of what a body can give back, only an object or an operand would show it.
  const hidesConst =
    returns !== undefined &&
    !['record', 'array'].includes(typeOf(returns).kind) &&
    args.every(({ param }) => isType(param) || (param.target ?? param.integer));
  const accepts = (some: readonly Argument[]): string =>
    some.map((arg) => acceptSource(arg, hidesConst, scope)).join(' ');
  const runs = (run: unknown, all: readonly Argument[], type: AnyType | undefined): string => {
    const call = `${scope.nameOf(run)}(${args.map(({ index }) => `p${index}`)})`;
    // An argument's pointer is used again in later calls, so the caller gets another.
    const shared = !type || typeOf(type).kind === 'pointer' ? all.filter(({ param }) => givesPointer(param)) : [];
    const isShared = shared.map(({ index }) => `result === p${index}`).join(' || ');
    // A case gives no operand.
    return `${type || run === body ? publishing(type) : ''}(${isShared ? `(result = ${call}, ${isShared}) ? anotherPointer(result) : result` : call})`;
  };

  const plain = args.map((arg) => ({ ...arg, param: typedForm(arg.param) ?? arg.param }));
  const quickly = cases.map((each) => {
    const narrowed = plain.map((arg) => ({
      ...arg,
      param: Object.hasOwn(each.params, arg.site.name) ? each.params[arg.site.name] : arg.param,
    }));
    const open = narrowed.filter(({ site }) => Object.hasOwn(each.params, site.name));
    return `if (${open.map((arg) => caseSource(arg, scope)).join(' && ')}) {
      ${accepts(narrowed)} at = -1;
      return ${runs(each.body, narrowed, each.returns ?? returns)};
    }`;
  });
  const special = isTraceable && new Specials(body, args, signature.isShared === true).callSource(scope);
  const decider = args.find(({ site }) => site.name === widthFrom);
  const widening = (result: string): string => (decider ? `widened(${result}, a${decider.index})` : result);
  const holding = holdSource(args, signature);
  const source = `return function (${given}) {
    if (arguments.length !== ${args.length}) throw countError(parts, arguments.length);
    const { length } = loans;
    let at = -1, result, place;
    ${holding.before}
    try {
      ${holding.begin}
      ${quickly.join('\n')}
      ${special ? `if ((result = ${special}) !== UNTRACED) return ${widening(`${returns ? publishing(returns) : ''}(result)`)};` : ''}
      ${accepts(args)}
      at = -1;
      return ${widening(runs(body, args, returns))};
    } catch (error) {
      throw explained(parts, at, error);
    } finally {
      if (loans.length !== length) endLoans(length);
      ${holding.end}
    }
  };`;
  return compile(scope.values, source);
}

export const wrapped = (parts: Parts, isRaw: boolean): Run =>
  (!parts.signature.variadic && compiled(parts, isRaw)) || stepByStep(parts, isRaw);
