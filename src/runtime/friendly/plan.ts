import type { CallPlan, ValuePlan } from '../pure/plan.js';
import type { CType } from '../types/c-type.js';
import type { CallInfo, Prototype } from '../types/prototype.js';
import type { AnyFunction } from '../typings.js';
import { RESULT } from '../pure/plan.js';
import { takingPointer } from './by-address.js';

export type Run = (...args: unknown[]) => unknown;

/** A C expression from a rule. */
export interface Code {
  readonly run: AnyFunction;
  /** The values that it takes, by key. */
  readonly uses?: readonly string[];
  /** A function whose result it takes after those. That may be the state of the thread on which the call ran. */
  readonly state?: AnyFunction;
}

export type Plan = CallPlan<AnyFunction, Code, (result: never, call: CallInfo) => unknown>;
export type Rule = ValuePlan<AnyFunction, Code>;

/** The arguments for C. */
export type Args = unknown[];

export type Step = (args: Args) => void;

/** A parameter or the result, with its rules. */
export interface Value {
  readonly key: string;
  /** -1 for the result. */
  readonly index: number;
  readonly type: CType;
  /** Before an array decays to a pointer. */
  readonly declared: CType;
  readonly rule: Rule;
}

/** The rule with a deallocator that takes the pointer itself. */
function withPlainFree(rule: Rule): Rule {
  const key = rule.freeItems ? 'freeItems' : 'free';
  return rule.byAddress && rule[key] ? { ...rule, [key]: takingPointer(withoutRules(rule[key])) } : rule;
}

/** A function's values, by key. */
export class Values {
  readonly params: readonly Value[];
  readonly result: Value;

  constructor(
    readonly name: string,
    readonly prototype: Prototype,
    readonly plan: Plan,
  ) {
    const { params, returns } = prototype;
    const ruleFor = (key: string): Rule => (Object.hasOwn(plan.values, key) ? withPlainFree(plan.values[key]) : {});
    this.params = params.map(({ name: key, type, declared = type }, index) => ({
      key,
      index,
      type,
      declared,
      rule: ruleFor(key),
    }));
    this.result = { key: RESULT, index: -1, type: returns, declared: returns, rule: ruleFor(RESULT) };
  }

  get(key: string): Value {
    const value = key === RESULT ? this.result : this.params.find((each) => each.key === key);
    if (!value) throw new TypeError(`${this.name} has no parameter ${key}`);
    return value;
  }

  /** `state` is the result of `code.state`, where that has been called already. */
  evaluator({ run, uses = [], state }: Code): (result: unknown, args: Args, known?: [unknown]) => unknown {
    const indexes = uses.map((key) => this.get(key).index);
    const call = run as Run;
    if (!state && indexes.length === 1 && indexes[0] < 0) return (result) => call(result);
    return (result, args, known) =>
      call(
        ...indexes.map((index) => (index < 0 ? result : args[index])),
        ...(state ? (known ?? [withoutRules(state)()]) : []),
      );
  }
}

export const withoutRules = (fn: AnyFunction): Run => Reflect.get(fn, 'raw') ?? fn;

/** What a pointer points to. */
export const targetOf = (type: CType): CType => (type.kind === 'pointer' ? type.target : type);

/** The type of the result, or of what C writes through a parameter. */
export const outputType = ({ index, type }: Value): CType => (index < 0 ? type : targetOf(type));
