// What a traced macro's text is for: a test for arguments that are like those of one call, and the operands that stand for them.
import { placeOf } from '../memory/place.js';
import { PLACE } from '../shared.js';
import { ArrayType, type CType, isType } from '../types/c-type.js';
import type { Vararg } from '../typings.js';
import { isRoutine, isScript } from '../values/stand-in.js';
import type { Argument } from './accept-source.js';
import { LONG } from './arithmetic.js';
import { Facts, PLAIN } from './facts.js';
import { Operand } from './operand.js';
import { kindOfNumber } from './operands.js';
import { converterOf, typedForm } from './parameters.js';
import type { Trace } from './trace.js';
import { Traced } from './traced.js';
import { Untyped } from './untyped.js';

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

/** Stands for an argument whose parameter has no type. A plain function or a variadic one is given that very argument. */
class StandIn extends Traced {
  constructor(
    private readonly sample: Operand,
    private readonly name: string,
    source: string,
    trace: Trace,
  ) {
    const { facts, isObject, datum } = sample;
    const type = facts.kind === 'array' ? new AnyLength(facts.target.type) : facts;
    const isConst = typeof datum === 'object' && datum.isConst;
    super(type, source, trace, { isConst, checks: '' }, isObject ? PLAIN : undefined);
  }

  override get asGiven(): string {
    return this.name;
  }

  override get vararg(): Vararg {
    return this.verbatim(this.name);
  }

  override convertedTo(facts: Facts): Traced {
    // That refuses to take a string for a character.
    if (typeof this.sample.given === 'string' && facts.number) this.sample.convertedTo(facts);
    return super.convertedTo(facts);
  }
}

const isUntyped = (value: unknown): boolean => isScript(value) || (isRoutine(value) && placeOf(value) === undefined);

/** Whether a test can tell that another argument is the same to the body. */
export function isTraceable(value: unknown, { param }: Argument): boolean {
  if (typedForm(param)) return true;
  const place = placeOf(value);
  if (place) return place.word !== 0 && place.block.ended === undefined;
  if (typeof value === 'object') return value === null || (ArrayBuffer.isView(value) && value.byteLength > 0);
  return typeof value !== 'function' || isType(value) || isUntyped(value);
}

/** Whatever goes wrong here, the general body will deal with it or say why. */
export function attempt<T>(run: (value: unknown) => T, value?: unknown): T | undefined {
  try {
    return run(value);
  } catch {
    return undefined;
  }
}

/** The test, and what the body is given. For argument 0, `a0` is its value and `q0` its place. */
type Likeness = readonly [test: string, standIn: unknown];

/** Nothing where the argument has to be converted, since the body does not take it for what it is. */
function placeTest(sample: unknown, given: Operand, index: number, trace: Trace): string | undefined {
  const [a, q, place, { type }] = [`a${index}`, `q${index}`, placeOf(sample), given.place];
  if (!place || place.word === 0) return undefined;
  const element = place.type.kind === 'array' && !place.isPointer ? place.type.element : undefined;
  if (place.type !== type && element !== type) return undefined;
  const isAlike = element ? `${q}.type.element === ${trace.nameOf(element)}` : `${q}.type === ${trace.nameOf(type)}`;
  return `(${q} = ${a}?.[PLACE]) !== undefined && ${isAlike} && ${q}.isPointer === ${place.isPointer}
    && ${q}.isConst === ${place.isConst} && ${q}.word !== 0 && ${q}.block.ended === undefined`;
}

function typedLikeness(sample: unknown, given: Operand, { index, param, site }: Argument, trace: Trace): Likeness {
  const [a, q, { facts, isObject }] = [`a${index}`, `q${index}`, given];
  const converted = (by = param): string => `(${q} = attempt(${trace.nameOf(converterOf(by, site))}, ${a}))`;
  if (facts.number && !isObject)
    return [`${converted(typedForm(param))} !== undefined`, new Traced(facts, facts.size === 1 ? `+${q}` : q, trace)];
  const known = { isConst: given.place.isConst, checks: '', ordinary: 'all' } as const;
  const isAlike = `${converted()}?.facts === ${trace.nameOf(facts)} && (${q} = ${q}.datum).isConst === ${known.isConst}`;
  return [
    placeTest(sample, given, index, trace) ?? isAlike,
    new Traced(facts, q, trace, known, isObject ? PLAIN : undefined),
  ];
}

export function likenessOf(sample: unknown, argument: Argument, trace: Trace): Likeness {
  const { index, param, site } = argument;
  const [a, q, convert] = [`a${index}`, `q${index}`, converterOf(param, site)];
  const given = convert(sample);
  const isConstant = sample === null || isType(sample) || (typeof sample === 'boolean' && !typedForm(param));
  if (isConstant || !(given instanceof Operand)) return [`${a} === ${trace.nameOf(sample)}`, given];
  if (typedForm(param)) return typedLikeness(sample, given, argument, trace);
  if (isUntyped(sample)) return [`isUntyped(${a})`, new Untyped(a, trace, true)];
  if (typeof sample === 'number' || typeof sample === 'bigint') {
    const source = given.type === LONG && typeof sample === 'number' ? `toBigInt(${a})` : a;
    return [`kindOfNumber(${a}) === ${kindOfNumber(sample)}`, new StandIn(given, a, source, trace)];
  }
  const isAlike =
    typeof sample === 'string'
      ? `typeof ${a} === 'string'`
      : `${a}?.constructor === ${trace.nameOf(Object(sample).constructor)} && ${a}.length > 0`;
  const test =
    placeTest(sample, given, index, trace) ?? `${isAlike} && (${q} = attempt(${trace.nameOf(convert)}, ${a})?.datum)`;
  return [test, new StandIn(given, a, q, trace)];
}

/** What these tests refer to, besides what they have given a name. */
export const LIKENESS: Record<string, unknown> = { PLACE, kindOfNumber, isUntyped, attempt };
