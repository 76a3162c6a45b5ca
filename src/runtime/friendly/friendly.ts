// A function with its rules. glue.ts has the steps, and this file runs them around the call: in a loop, or for speed as
// code that is written out for the one function.
import { countError } from '../calls/arguments.js';
import { calleeOf, functionMethods, variantOf } from '../calls/callable.js';
import { compile } from '../compile.js';
import { unqualified } from '../declare/type.js';
import { within } from '../errors.js';
import { commonLane, type Lane, singleLane } from '../host/lanes.js';
import { CALLEE } from '../shared.js';
import { routineOf } from '../translated/routine.js';
import type { FunctionType } from '../types/c-type.js';
import { functionOf, type Signature } from '../types/prototype.js';
import type { AnyFunction } from '../typings.js';
import { Glue } from './glue.js';
import { needsLifting } from './outputs.js';
import { type Args, type Plan, type Run, Values, withoutRules } from './plan.js';
import type { Friendly } from './typings.js';

/** Threads that each serve one call at a time, so that its message can be asked for on the thread that has it. */
const idleLanes: Lane[] = [];
const queue: ((lane: Lane) => void)[] = [];
const MOST_LANES = 16;
let laneCount = 0;

async function onOwnLane<T>(use: (lane: Lane) => Promise<T>): Promise<T> {
  const lane =
    idleLanes.pop() ??
    (laneCount < MOST_LANES
      ? singleLane(`message ${laneCount++}`)
      : await new Promise<Lane>((resolve) => queue.push(resolve)));
  try {
    return await use(lane);
  } finally {
    if (queue.length > 0) queue.shift()?.(lane);
    else idleLanes.push(lane);
  }
}

class Ruled {
  private readonly glue: Glue;
  private readonly type: FunctionType;
  /** What is called: the function, or its variant that gives a pointer in place of a string. */
  private readonly target: Run;
  readonly call: Run;

  constructor(raw: object, plan: Plan) {
    const routine = routineOf(raw) as ReturnType<typeof routineOf> | undefined;
    this.type = routine ? functionOf(() => routine.signature as Signature, routine.name) : calleeOf(raw).type;
    const values = new Values(this.type.title, this.type.prototype, plan);
    const { type, rule } = values.result;
    this.glue = new Glue(values);
    if (type.kind !== 'pointer' || !type.readsString || !needsLifting(rule, type)) this.target = raw as Run;
    else this.target = routine?.raw ?? variantOf<Run>(raw, () => ({ returns: unqualified(type.plain) }));
    this.call = this.unrolled() ?? ((...given) => this.looped(given));
  }

  private wrongCount(given: number): TypeError {
    const { params } = this.type.prototype;
    return countError(
      this.type,
      this.glue.inputs.map(({ index }) => params[index]),
      given,
    );
  }

  private begin(given: unknown[]): Args {
    const { inputs, values } = this.glue;
    if (this.type.prototype.variadic ? given.length < inputs.length : given.length !== inputs.length)
      throw this.wrongCount(given.length);
    const args = [...values.params.map((value) => given[inputs.indexOf(value)]), ...given.slice(inputs.length)];
    try {
      this.glue.prepares.forEach((step) => step(args));
    } catch (error) {
      this.giveUp(args);
      throw within(this.type.title, error);
    }
    return args;
  }

  private giveUp(args: Args): void {
    this.glue.abandon(args);
    this.glue.cleanups.forEach((step) => step(args));
  }

  private finish(result: unknown, args: Args, isElsewhere: boolean): unknown {
    const { glue } = this;
    try {
      const error = glue.failures.test?.(result, args);
      if (error) glue.fail(error, result, args, isElsewhere);
      const outputs = glue.readers.map((read) => read(result, args));
      glue.commits.forEach((step) => step(args, outputs));
      return outputs.length > 1 ? outputs : outputs[0];
    } finally {
      glue.cleanups.forEach((step) => step(args));
    }
  }

  /** What a destructor that has to wait returns. */
  private get nothing(): unknown {
    const { type } = this.glue.values.result;
    return this.glue.readers.length === 0 ? undefined : type.kind === 'pointer' ? null : type.size > 4 ? 0n : 0;
  }

  private looped(given: unknown[]): unknown {
    const args = this.begin(given);
    if (this.glue.defers?.(args)) return this.nothing;
    let result: unknown;
    try {
      do result = this.target(...args);
      while (this.glue.again?.(result, args));
    } catch (error) {
      this.giveUp(args);
      throw error;
    }
    return this.finish(result, args, false);
  }

  /** The steps of `looped`. */
  private unrolled(): Run | undefined {
    const { glue, type } = this;
    const { inputs, values, prepares, readers, commits, cleanups, failures } = glue;
    if (type.prototype.variadic || glue.defers) return undefined;
    const scope: Record<string, unknown> = { self: this, glue, target: this.target, test: failures.test, within };
    const calls = (name: string, steps: readonly unknown[], args: string): string[] =>
      steps.map((step, i) => ((scope[`${name}${i}`] = step), `${name}${i}(${args})`));
    const reads = calls('read', readers, 'result, args');
    const source = `return function (${inputs.map(({ index }) => `a${index}`)}) {
      if (arguments.length !== ${inputs.length}) throw self.wrongCount(arguments.length);
      const args = [${values.params.map((value) => (inputs.includes(value) ? `a${value.index}` : 'undefined'))}];
      let result, isReady = false;
      try {
        ${calls('prepare', prepares, 'args').join('; ')};
        isReady = true;
        do result = target(${values.params.map(({ index }) => `args[${index}]`)});
        while (${glue.again ? 'glue.again(result, args)' : 'false'});
      } catch (error) {
        self.giveUp(args);
        throw isReady ? error : within(self.type.title, error);
      }
      try {
        ${failures.test ? 'const error = test(result, args); if (error !== undefined) glue.fail(error, result, args);' : ''}
        const outputs = [${reads}];
        ${calls('commit', commits, 'args, outputs').join('; ')};
        return ${reads.length > 1 ? 'outputs' : reads.length > 0 ? 'outputs[0]' : 'undefined'};
      } finally { ${calls('clean', cleanups, 'args').join('; ')} }
    };`;
    return compile(scope, source);
  }

  /** The call ends while its arguments are still held, so that nothing which it has made can lose its parent. */
  private async onLane(args: Args, lane: Lane): Promise<unknown> {
    const { glue } = this;
    const AGAIN = args;
    let ended: { result: unknown } | undefined;
    const conclude = (result: unknown): unknown => {
      if (glue.again?.(result, args)) return AGAIN;
      ended = { result };
      return this.finish(result, args, true);
    };
    try {
      for (;;) {
        const outcome = await calleeOf(this.target).link().async(args, { conclude, lane });
        if (outcome !== AGAIN) return outcome;
      }
    } catch (error) {
      const state = glue.values.plan.message?.state;
      if (!ended) this.giveUp(args);
      else if (state) {
        const known = await calleeOf(withoutRules(state))
          .link()
          .async([], { conclude: (result) => result, lane });
        glue.failures.reword(error as Error, ended.result, args, [known]);
      }
      throw error;
    }
  }

  async async(given: unknown[]): Promise<unknown> {
    const [args, lane] = [this.begin(given), calleeOf(this.target).lane()];
    if (this.glue.defers?.(args)) return this.nothing;
    const needsOwn = this.glue.values.plan.message?.state !== undefined && lane === commonLane();
    return needsOwn ? onOwnLane((own) => this.onLane(args, own)) : this.onLane(args, lane);
  }
}

/** `raw` with the rules of a config. Nothing is worked out until it is called. @forGeneratedCode */
export function friendly<F, Raw>(raw: NoInfer<Raw>, plan: () => Plan): Friendly<F, Raw>;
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
