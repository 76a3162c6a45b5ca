// A function with its rules. glue.ts has the steps, and this file runs them around the call: in a loop, or for speed as
// code that is written out for the one function.
import { countError } from '../calls/arguments.js';
import { calleeOf, functionMethods, variantOf } from '../calls/callable.js';
import { lostPlace } from '../calls/conveniences.js';
import { lostTo, thread } from '../calls/thread.js';
import { compile } from '../compile.js';
import { unqualified } from '../declare/type.js';
import { within } from '../errors.js';
import { commonLane, type Lane } from '../host/lanes.js';
import { endUse, pin } from '../memory/owners.js';
import { placeOf } from '../memory/place.js';
import { CALLEE } from '../shared.js';
import { routineOf } from '../translated/routine.js';
import type { FunctionType } from '../types/c-type.js';
import { functionOf, type Signature } from '../types/prototype.js';
import type { AnyFunction } from '../typings.js';
import { resolved } from '../values/stand-in.js';
import { variableFor } from './by-address.js';
import { asOwner } from './fates.js';
import { Glue } from './glue.js';
import { needsLifting } from './outputs.js';
import { onOwnLane } from './own-lanes.js';
import { type Args, type Plan, type Run, targetOf, type Value, Values, withoutRules } from './plan.js';
import { isStillUsed, putOff } from './put-off.js';
import type { Friendly } from './typings.js';

/** What the unrolled text refers to, besides its own function's steps. */
const HELPERS = { within, thread, lostTo, pin, endUse, placeOf, isStillUsed };

/** The pointer that the rules for an argument are about. */
const subjectOf = ({ rule, type }: Value): ((given: unknown) => unknown) =>
  rule.fate ? (given) => asOwner(resolved(given), targetOf(rule.byAddress ? targetOf(type) : type)) : resolved;

class Ruled {
  private readonly glue: Glue;
  private readonly type: FunctionType;
  /** The function, or its variant that gives a pointer in place of a string. */
  private readonly variant: Run;
  /** Calls that with the arguments as `forC` leaves them. */
  private readonly target: Run;
  readonly call: Run;

  constructor(
    private readonly raw: object,
    plan: Plan,
  ) {
    const routine = routineOf(raw) as ReturnType<typeof routineOf> | undefined;
    this.type = routine ? functionOf(() => routine.signature as Signature, routine.name) : calleeOf(raw).type;
    const values = new Values(this.type.title, this.type.prototype, plan);
    const { type, rule } = values.result;
    this.glue = new Glue(values);
    if (type.kind !== 'pointer' || !type.readsString || !needsLifting(rule, type)) this.variant = raw as Run;
    else this.variant = routine?.raw ?? variantOf<Run>(raw, () => ({ returns: unqualified(type.plain) }));
    const isDirect = !this.glue.ended.some((each) => each.rule.byAddress);
    this.target = isDirect ? this.variant : (...args) => this.variant(...this.forC(args));
    this.call = this.unrolled() ?? ((...given) => this.looped(this.checked(given)));
  }

  /** The steps are about the object that a call ends, even where C takes the address of its pointer. */
  private forC(args: Args): Args {
    const given = [...args];
    for (const { key, index, type, rule } of this.glue.ended) {
      try {
        if (rule.byAddress) given[index] = variableFor(targetOf(type), args[index]);
      } catch (error) {
        throw within(`${this.type.title}: parameter ${key}`, error);
      }
    }
    return given;
  }

  private wrongCount(given: number): TypeError {
    const { params } = this.type.prototype;
    return countError(
      this.type,
      this.glue.inputs.map(({ index }) => params[index]),
      given,
    );
  }

  /** Checks their number, and replaces each stand-in that a rule is about. */
  private checked(given: unknown[]): unknown[] {
    const { inputs, pinned } = this.glue;
    if (this.type.prototype.variadic ? given.length < inputs.length : given.length !== inputs.length)
      throw this.wrongCount(given.length);
    return given.map((value, i) => (pinned.has(inputs[i]?.index) ? subjectOf(inputs[i])(value) : value));
  }

  private begin(given: unknown[]): Args {
    const { inputs, values } = this.glue;
    const args = [...values.params.map((value) => given[inputs.indexOf(value)]), ...given.slice(inputs.length)];
    try {
      this.glue.prepares.forEach((step) => step(args));
    } catch (error) {
      this.giveUp(args, false);
      throw within(this.type.title, error);
    }
    return args;
  }

  /** `raw` is what C returned, if that is known. A routine's result is not that of the last function that it called. */
  private giveUp(args: Args, hasRun: boolean, raw?: unknown): void {
    const lost = hasRun && !routineOf(this.raw) && lostPlace(this.glue.values.result.type, raw);
    if (lost) this.glue.freeResult(lost);
    if (hasRun) this.glue.doubt(args, true);
    else this.glue.abandon(args);
    this.glue.cleanups.forEach((step) => step(args));
  }

  private finish(result: unknown, args: Args, isElsewhere: boolean): unknown {
    const { glue } = this;
    let isKnown = false;
    try {
      const error = glue.failures.test?.(result, args);
      const outputs: unknown[] = [];
      if (!error) for (const at of glue.order) outputs[at] = glue.readers[at](result, args);
      isKnown = true;
      if (error) glue.fail(error, result, args, isElsewhere);
      glue.commits.forEach((step) => step(args, outputs));
      return outputs.length > 1 ? outputs : outputs[0];
    } finally {
      if (!isKnown) glue.doubt(args, false);
      glue.cleanups.forEach((step) => step(args));
    }
  }

  private putOff(given: unknown[]): { result: unknown } | undefined {
    return putOff(this.glue, this.raw, given, (later) => this.looped(later));
  }

  private looped(given: unknown[]): unknown {
    const waiting = this.putOff(given);
    if (waiting) return waiting.result;
    const args = this.begin(given);
    const uses = [...this.glue.pinned].map((index) => pin(placeOf(args[index])));
    try {
      let result: unknown;
      try {
        thread.hasReturned = false;
        do result = this.target(...args);
        while (this.glue.again?.(result, args));
      } catch (error) {
        this.giveUp(args, thread.hasReturned, lostTo(error));
        throw error;
      }
      return this.finish(result, args, false);
    } finally {
      uses.forEach(endUse);
    }
  }

  /** The steps of `looped`. */
  private unrolled(): Run | undefined {
    const { glue, type } = this;
    const { inputs, values, prepares, readers, commits, cleanups, failures } = glue;
    if (type.prototype.variadic) return undefined;
    const scope: Record<string, unknown> = { ...HELPERS, self: this, glue, target: this.target, test: failures.test };
    const pinned = (write: (index: number) => string): string => [...glue.pinned].map(write).join(' ');
    const calls = (name: string, steps: readonly unknown[], args: string): string[] =>
      steps.map((step, i) => ((scope[`${name}${i}`] = step), `${name}${i}(${args})`));
    scope.subjects = values.params.map(subjectOf);
    const isUnsure = (i: number): string =>
      `place${i}${values.params[i].rule.fate ? '?.block.owner' : ''} === undefined`;
    const reads = calls('read', readers, 'result, args');
    const source = `return function (${inputs.map(({ index }) => `a${index}`)}) {
      if (arguments.length !== ${inputs.length}) throw self.wrongCount(arguments.length);
      const args = [${values.params.map((value) => (inputs.includes(value) ? `a${value.index}` : 'undefined'))}];
      let result, isReady = false, isKnown = false;
      ${pinned((i) => `let place${i} = placeOf(args[${i}]); if (${isUnsure(i)}) place${i} = placeOf((args[${i}] = subjects[${i}](args[${i}])));`)}
      ${glue.ended.map(({ index }) => `if (isStillUsed(args[${index}])) return self.looped([${inputs.map((each) => `args[${each.index}]`)}]);`).join(' ')}
      ${pinned((i) => `const use${i} = pin(place${i});`)}
      try {
        try {
          ${calls('prepare', prepares, 'args').join('; ')};
          isReady = true;
          thread.hasReturned = false;
          do result = target(${values.params.map(({ index }) => `args[${index}]`)});
          while (${glue.again ? 'glue.again(result, args)' : 'false'});
        } catch (error) {
          self.giveUp(args, isReady && thread.hasReturned, lostTo(error));
          throw isReady ? error : within(self.type.title, error);
        }
        try {
          ${failures.test ? 'const error = test(result, args); if (error !== undefined) (isKnown = true), glue.fail(error, result, args);' : ''}
          ${glue.order.map((at) => `const output${at} = ${reads[at]};`).join(' ')}
          const outputs = [${reads.map((_, at) => `output${at}`)}];
          isKnown = true;
          ${calls('commit', commits, 'args, outputs').join('; ')};
          return ${reads.length > 1 ? 'outputs' : reads.length > 0 ? 'outputs[0]' : 'undefined'};
        } finally {
          if (!isKnown) glue.doubt(args, false);
          ${calls('clean', cleanups, 'args').join('; ')}
        }
      } finally { ${pinned((i) => `endUse(use${i});`)} }
    };`;
    return compile(scope, source);
  }

  private async onLane(args: Args, lane: Lane): Promise<unknown> {
    const { glue } = this;
    const AGAIN = args;
    let ended: { result: unknown } | undefined;
    const conclude = (result: unknown): unknown => {
      if (glue.again?.(result, args)) return AGAIN;
      ended = { result };
      return this.finish(result, args, true);
    };
    let [hasBegun, lost]: [boolean, unknown] = [false, undefined];
    try {
      for (;;) {
        const running = calleeOf(this.variant)
          .link()
          .async(this.forC(args), { conclude, lose: (raw) => (lost = raw), lane });
        hasBegun = true;
        const outcome = await running;
        if (outcome !== AGAIN) return outcome;
      }
    } catch (error) {
      const state = glue.values.plan.message?.state;
      if (!ended) this.giveUp(args, hasBegun, lost);
      else if (state) {
        const known = await calleeOf(withoutRules(state))
          .link()
          .async([], { conclude: (result) => result, lane });
        glue.failures.reword(error as Error, ended.result, args, [known]);
      }
      throw error;
    }
  }

  async async(values: unknown[]): Promise<unknown> {
    const given = this.checked(values);
    const waiting = this.putOff(given);
    if (waiting) return waiting.result;
    const [args, lane] = [this.begin(given), calleeOf(this.variant).lane()];
    const needsOwn = this.glue.values.plan.message?.state !== undefined && lane === commonLane();
    const uses = [...this.glue.pinned].map((index) => pin(placeOf(args[index])));
    try {
      return await (needsOwn ? onOwnLane((own) => this.onLane(args, own)) : this.onLane(args, lane));
    } finally {
      uses.forEach(endUse);
    }
  }
}

/** `raw` with the rules of a config. Nothing is worked out until it is called. @forGeneratedCode */
export function friendly<F, Raw, const P extends Plan = Plan>(raw: NoInfer<Raw>, plan: () => P): Friendly<F, Raw>;
// Without `const`, TypeScript takes the rules of a parameter named `constructor` or `toString` for that member of Object.
export function friendly(raw: AnyFunction, plan: () => Plan): object {
  let ruled: Ruled | undefined;
  const known = (): Ruled => (ruled ??= new Ruled(raw, plan()));
  // As in a plain C function, the first call puts the linked one in place.
  const link = Object.create({ call: (...args: unknown[]): unknown => (link.call = known().call)(...args) });
  const fn = (...args: unknown[]): unknown => link.call(...args);
  if (routineOf(raw)) return Object.assign(fn, raw, { raw });
  return Object.defineProperties(Object.setPrototypeOf(fn, functionMethods), {
    [CALLEE]: { value: calleeOf(raw) },
    raw: { value: raw },
    async: { value: async (...args: unknown[]) => known().async(args) },
  });
}
