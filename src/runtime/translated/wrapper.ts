// What stands around a translated body. It checks the arguments on the way in, and turns the result into what a C function
// would give. As for calls, each routine gets a text of its own, which the engine can inline along with the body.
import { copyOf } from '../calls/lowering.js';
import { compile } from '../compile.js';
import { within } from '../errors.js';
import { type Place, placeOf } from '../memory/place.js';
import { readText } from '../memory/text.js';
import { PLACE, POINTER } from '../shared.js';
import { type CType, isType, qualifiedOf, typeOf } from '../types/c-type.js';
import type { Format } from '../types/prototype.js';
import type { AnyType } from '../typings.js';
import { read } from '../values/codec.js';
import { liftInteger } from '../values/numbers.js';
import { pointerHandle, wrapperOf } from '../values/pointer.js';
import { named } from '../faults.js';
import { endLoans, loans } from './loans.js';
import { Operand } from './operand.js';
import { kindOfNumber, NUMBER_KINDS, operandOf } from './operands.js';
import { anyValue, converterOf, likelyPointer, type MacroParameter, type Site } from './parameters.js';
import { literals } from './pointers.js';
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

function withConst(pointer: unknown): unknown {
  const place = placeOf(pointer);
  return place?.isConst === false && place.type.kind !== 'function'
    ? pointerHandle(place.as(place.type, true))
    : pointer;
}

/** From what a body gives to what its caller gets. C code, which `isRaw`, gets pointers and bigints as they are. */
export function publisher(type: CType | undefined, isRaw: boolean, copies = false): (value: unknown) => unknown {
  if (type === undefined) return (value) => (value instanceof Operand ? value.value : value);
  if (type.kind === 'void') return () => undefined;
  if (type.kind === 'record' && copies) return (value) => read(copyOf(placeOf(value) as Place, type));
  if (type.kind === 'integer' && type.exact !== type && !isRaw) return (value) => liftInteger(type, value as bigint);
  if (type.kind !== 'pointer') return (value) => value;
  if (!type.readsString || isRaw) return type.toConst ? withConst : (value) => value;
  return (value) => {
    const place = placeOf(value);
    if (!place || place.word === 0) return place ? null : value;
    return (place.block.region && type.target.size === 1 && literals.get(value)) || readText(place, type.target.size);
  };
}

/** What a parameter points to, if a handle of that very type needs no other check. */
function targetOf(param: MacroParameter): CType | undefined {
  if (!isType(param)) return param.target;
  const { type, adapter } = qualifiedOf(param);
  return type.kind === 'pointer' && !adapter ? type.target : undefined;
}

const isInt = (value: unknown): boolean => typeof value === 'number' && (value | 0) === value && !Object.is(value, -0);
const isReady = ({ word, block }: Place): boolean =>
  word !== 0 && block.ended === undefined && block.source === undefined;

function countError({ name, signature: { params, variadic } }: Parts, given: number): TypeError {
  const names = Object.keys(params);
  const expected = `${variadic ? 'at least ' : ''}${names.length} argument${names.length === 1 ? '' : 's'}`;
  return new TypeError(
    `${name}: expected ${expected}${names.length > 0 ? ` (${names.join(', ')})` : ''}, got ${given}`,
  );
}

/** The text for the argument `a` as a value of an arithmetic type. What is not plain to see is left to `convert`. */
function numberSource(type: CType | undefined, a: string, convert: string): string {
  if (type?.kind === 'float' && (type.format === 'binary64' || type.format === 'binary32'))
    return `typeof ${a} === 'number' ? ${type.size === 4 ? `Math.fround(${a})` : a} : ${convert}`;
  if (type?.kind !== 'integer' || type.traits.reads === 'boolean' || type.size > 8) return convert;
  const { size, signed } = type;
  const spare = 32 - 8 * size;
  if (size <= 4) {
    const wrapped = `${a} << ${spare} ${signed ? '>>' : '>>>'} ${spare}`;
    return `typeof ${a} === 'number' && ${wrapped} === ${a} ? ${wrapped} : ${convert}`;
  }
  // The outer wrap tells the engine that the value fits a register.
  const wrap = `BigInt.as${signed ? 'Int' : 'Uint'}N`;
  return `${wrap}(64, typeof ${a} === 'number' && (${a} | 0) === ${a} ? BigInt(${a} | 0)
    : typeof ${a} === 'bigint' && ${wrap}(64, ${a}) === ${a} ? ${a} : ${convert})`;
}

/** The text that makes `p0` of the argument `a0`. With `hidesConst`, nobody can tell whether a pointer has been made const. */
function acceptSource(param: MacroParameter, i: number, hidesConst: boolean, isPassedOn: boolean): string {
  const [a, q] = [`a${i}`, `q${i}`];
  const convert = `(${isPassedOn && targetOf(param) ? `typeof ${a} === 'string' ? ${a} :` : ''} convert${i}(${a}))`;
  const declared = isType(param) && !qualifiedOf(param).adapter ? typeOf(param) : undefined;
  const target = targetOf(param);
  if (!target) return `at = ${i}; const p${i} = ${numberSource(isType(param) ? declared : param.integer, a, convert)};`;
  const isSame = `${q}.type === target${i}`;
  // A cast takes any object, and makes what it points to writable.
  const isTaken = target.kind === 'void' ? 'true' : declared ? isSame : `(${isSame} || ${q}.block.isForeign)`;
  const addsConst = declared?.kind === 'pointer' && declared.toConst && !hidesConst;
  const isConst = !declared ? 'false' : addsConst ? 'true' : `${q}.isConst`;
  const isAlike = [isTaken !== isSame && isSame, (!declared || addsConst) && `${q}.isConst === ${isConst}`];
  // A buffer is slow to say that it has no place.
  return `at = ${i}; const ${q} = isView(${a}) ? undefined : ${a}?.[PLACE];
    const p${i} = !(${q} !== undefined && ${isTaken} && isReady(${q})) ? ${convert}
      : (${[...isAlike, `${a}[POINTER]`].filter(Boolean).join(' && ')}) || wrap${i}(${q}.as(target${i}, ${isConst}));`;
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
  const likelies = params.map((param, i) => forInts && likelyPointer(param, siteOf(names[i])));
  const isOpen = (i: number): boolean => params[i] === anyValue || likelies[i] !== undefined;
  const isLikely = (i: number): string =>
    likelies[i] ? `(at = ${i}, l${i} = likely${i}(a${i})) !== undefined` : `isInt(a${i})`;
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
  const result = `publish(body(${list((i) => `p${i}`)}))`;
  const source = `return function (${list((i) => `a${i}`)}) {
    if (arguments.length !== ${names.length}) throw countError(parts, arguments.length);
    const { length } = loans;
    let at = -1 ${likelies.map((each, i) => (each ? `, l${i}` : '')).join('')};
    try {
      ${accepts(false)}
      ${forInts ? `if (${areInts}) { at = -1; return publish(forInts(${list(likely)})); }` : ''}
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
  const scope: Record<string, unknown> = { PLACE, POINTER, parts, loans, body, forInts, publish, widen, explain };
  params.map(targetOf).forEach((target, i) => {
    Object.assign(scope, {
      [`convert${i}`]: converters[i],
      [`target${i}`]: target,
      [`likely${i}`]: likelies[i],
      [`wrap${i}`]: target && wrapperOf(target),
    });
  });
  return (
    compile(
      {
        ...scope,
        specials: [],
        specialized,
        kindOfNumber,
        countError,
        endLoans,
        isInt,
        isReady,
        isView: ArrayBuffer.isView,
      },
      source,
    ) ?? stepByStep
  );
}
