// A macro whose types only its arguments tell works with operands, which is slow. So where it does nothing else, it gets a text of its
// own for each combination of those types. The text is found by running the body on operands that stand for the arguments.
import { compile, type Scope } from '../compile.js';
import { placeOf } from '../memory/place.js';
import { PLACE } from '../shared.js';
import { ArrayType, type CType, isType } from '../types/c-type.js';
import type { Vararg } from '../typings.js';
import type { Argument } from './accept-source.js';
import { LONG } from './arithmetic.js';
import { Facts, PLAIN } from './facts.js';
import { Operand } from './operand.js';
import { kindOfNumber } from './operands.js';
import { converterOf, type MacroParameter } from './parameters.js';
import { Trace } from './trace.js';
import { Traced, TRACED } from './traced.js';

type Run = (...args: unknown[]) => unknown;

/** What a specialised body gives for arguments that the general one has to take. */
export const UNTRACED = Symbol('untraced');

/** Each call tries them in turn, so there must not be too many. */
const MOST_TEXTS = 32;

/** An array of any length. A body that depends on the length is left as it is. */
class AnyLength extends Facts {
  constructor(element: CType) {
    super(new ArrayType(element, null));
  }

  override get size(): never {
    throw new TypeError('it depends on the length');
  }

  override pointerTo(): never {
    return this.size;
  }
}

const isTyped = (param: MacroParameter): boolean => !isType(param) && param.plain !== undefined;

/** Whether its C type is all that a body can go by. A plain function has one only where its parameter has. */
function isTraceable(value: unknown, { param }: Argument): boolean {
  const place = placeOf(value);
  if (place) return place.word !== 0 && place.block.ended === undefined;
  if (typeof value === 'object') return value === null || (ArrayBuffer.isView(value) && value.byteLength > 0);
  return typeof value !== 'function' || isType(value) || isTyped(param);
}

/** Stands for an argument that is or has an address. */
class StandIn extends Traced {
  constructor(
    private readonly sample: Operand,
    private readonly name: string | undefined,
    source: string,
    trace: Trace,
    ordinary?: 'all',
  ) {
    const { facts, isObject, place } = sample;
    const type = facts.kind === 'array' ? new AnyLength(facts.target.type) : facts;
    super(type, source, trace, { isConst: place.isConst, checks: '', ordinary }, isObject ? PLAIN : undefined);
  }

  override get vararg(): Vararg {
    return this.name ? this.verbatim(this.name) : super.vararg;
  }

  override convertedTo(facts: Facts): Traced {
    // That refuses to take a string for a character.
    if (typeof this.sample.given === 'string' && facts.number) this.sample.convertedTo(facts);
    return super.convertedTo(facts);
  }
}

/** The test for arguments like a sample, and what the body is given for them. For argument 0, `a0` is its value and `q0` its place. */
type Likeness = readonly [test: string, standIn: unknown];

function numberLikeness(sample: unknown, { facts }: Operand, { index, param, site }: Argument, trace: Trace): Likeness {
  const [a, q, declared] = [`a${index}`, `q${index}`, !isType(param) && param.declared];
  const source = facts.type === LONG && typeof sample === 'number' ? `toBigInt(${a})` : a;
  if (!declared) return [`kindOfNumber(${a}) === ${kindOfNumber(sample)}`, new Traced(facts, source, trace)];
  const convert = trace.nameOf(converterOf(declared, site));
  const test = `typeof ${a} === '${typeof sample}' && (${q} = attempt(${convert}, ${a})) !== undefined`;
  return [test, new Traced(facts, facts.size === 1 ? `+${q}` : q, trace)];
}

function likenessOf(sample: unknown, argument: Argument, trace: Trace): Likeness | undefined {
  const [a, q, place] = [`a${argument.index}`, `q${argument.index}`, placeOf(sample)];
  const convert = converterOf(argument.param, argument.site);
  const given = convert(sample);
  const isNumber = typeof sample === 'number' || typeof sample === 'bigint';
  if (!(given instanceof Operand) || sample === null || typeof sample === 'boolean' || isType(sample))
    return [`${a} === ${trace.nameOf(sample)}`, given];
  if (isNumber) return numberLikeness(sample, given, argument, trace);
  const standIn = new StandIn(
    given,
    given.given === sample ? a : undefined,
    q,
    trace,
    isTyped(argument.param) ? 'all' : undefined,
  );
  if (!place) {
    const isAlike =
      typeof sample === 'object'
        ? `${a}?.constructor === ${trace.nameOf(sample?.constructor)} && ${a}.length > 0`
        : `typeof ${a} === '${typeof sample}' && ${a}[PLACE] === undefined && !isType(${a})`;
    return [`${isAlike} && (${q} = attempt(${trace.nameOf(convert)}, ${a})?.datum)`, standIn];
  }
  const isAlike =
    place.type.kind === 'array' && !place.isPointer
      ? `${q}.type.element === ${trace.nameOf(place.type.element)}`
      : `${q}.type === ${trace.nameOf(place.type)}`;
  const test = `(${q} = ${a}?.[PLACE]) !== undefined && ${isAlike} && ${q}.isPointer === ${place.isPointer}
    && ${q}.isConst === ${place.isConst} && ${q}.word !== 0 && ${q}.block.ended === undefined`;
  return given.place.word === place.word ? [test, standIn] : undefined;
}

function resultSource(result: unknown, trace: Trace): string {
  if (result instanceof Traced) return result.published;
  const value = result instanceof Operand ? result.value : result;
  if (Object(value) === value) throw new TypeError('each call has to give an object of its own');
  return trace.nameOf(value);
}

/** Whatever goes wrong here, the general body will deal with it or say why. */
function attempt<T>(run: (value: unknown) => T, value?: unknown): T | undefined {
  try {
    return run(value);
  } catch {
    return undefined;
  }
}

/** A chain of texts, each for arguments of some types. */
export class Specials {
  run: Run | undefined;

  constructor(
    private readonly body: Run,
    private readonly args: readonly Argument[],
    private readonly isShared: boolean,
    private readonly count = 0,
  ) {}

  /** The text that calls this chain with the arguments `a0`, `a1` and so on. */
  callSource(scope: Scope): string {
    const [chain, given] = [scope.nameOf(this), this.args.map(({ index }) => `a${index}`)];
    return `(${chain}.run !== undefined || ${chain}.learn([${given}]) ? ${chain}.run(${given}) : UNTRACED)`;
  }

  /** Makes the text for arguments like these, and says whether there is one now. */
  learn(samples: readonly unknown[]): boolean {
    const { body, args, isShared, count } = this;
    if (count === MOST_TEXTS || !args.every((arg) => isTraceable(samples[arg.index], arg))) return false;
    const trace = new Trace({ ...TRACED, PLACE, UNTRACED, kindOfNumber, isType, attempt }, isShared);
    const likenesses = attempt(() => args.map((arg) => likenessOf(samples[arg.index], arg, trace)));
    if (!likenesses?.every((each) => each !== undefined)) return false;
    const standIns = likenesses.map(([, standIn]) => standIn);
    const statements = attempt(() => trace.statements(() => resultSource(body(...standIns), trace)));
    const source = `return (${args.map(({ index }) => `a${index}`)}) => {
      let ${args.map(({ index }) => `q${index}`)};
      if (${likenesses.map(([test]) => test).join(' && ')}) { ${statements ?? 'return UNTRACED;'} }
      return ${new Specials(body, args, isShared, count + 1).callSource(trace)};
    };`;
    return (this.run = compile<Run>(trace.values, source)) !== undefined;
  }
}
