// A macro whose types only its arguments tell works with operands, which is slow. So where it does nothing else, it gets a text of its
// own for each combination of those types. The text is found by running the body on operands that stand for the arguments.
import { compile, type Scope } from '../compile.js';
import type { Argument } from './accept-source.js';
import { attempt, isTraceable, LIKENESS, likenessOf } from './likeness.js';
import { Operand } from './operand.js';
import { Trace } from './trace.js';
import { Traced, TRACED } from './traced.js';

type Run = (...args: unknown[]) => unknown;

/** What a specialised body gives for arguments that the general one has to take. */
export const UNTRACED = Symbol('untraced');

/** Each call tries them in turn, so there must not be too many. */
const MOST_TEXTS = 32;

function resultSource(result: unknown, trace: Trace): string {
  if (result instanceof Traced) return result.published;
  const value = result instanceof Operand ? result.value : result;
  if (Object(value) === value) throw new TypeError('each call has to give an object of its own');
  return trace.nameOf(value);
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
    const trace = new Trace({ ...TRACED, ...LIKENESS, UNTRACED }, isShared);
    const likenesses = attempt(() => args.map((arg) => likenessOf(samples[arg.index], arg, trace)));
    if (!likenesses) return false;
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
