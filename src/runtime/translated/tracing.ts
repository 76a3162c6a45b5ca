// A macro whose types only its arguments tell works with operands, which is slow. So where it does nothing else, it gets a text of its
// own for each combination of those types. The text is found by running the body on operands that stand for the arguments.
import { compile, type Scope } from '../compile.js';
import { placeOf } from '../memory/place.js';
import { isPrivate } from '../values/shared-memory.js';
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

/** Whether an argument is a number or a pointer in memory that neither C nor another argument can reach. */
function isOwnCell(samples: readonly unknown[], index: number): boolean {
  const place = placeOf(samples[index]);
  if (!place || place.isPointer || place.isConst || !isPrivate(place.block)) return false;
  const isShared = samples.some((other, i) => i !== index && placeOf(other)?.block === place.block);
  return !isShared && ['integer', 'float', 'pointer'].includes(place.type.kind);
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
    if (this.count === MOST_TEXTS || !this.args.every((arg) => isTraceable(samples[arg.index], arg))) return false;
    const cells = this.args.map(({ index }) => index).filter((index) => isOwnCell(samples, index));
    this.run = (cells.length > 0 ? this.compiled(samples, cells) : undefined) ?? this.compiled(samples, []);
    return this.run !== undefined;
  }

  /** The arguments at `cells` are kept in variables. Nothing if the body does not allow that. */
  private compiled(samples: readonly unknown[], cells: readonly number[]): Run | undefined {
    const { body, args, isShared, count } = this;
    const trace = new Trace({ ...TRACED, ...LIKENESS, UNTRACED, isPrivate }, isShared);
    const likenesses = attempt(() => args.map((arg) => likenessOf(samples[arg.index], arg, trace)));
    if (!likenesses) return undefined;
    const standIns = likenesses.map(([, standIn]) => standIn);
    const kept = cells.filter((i) => standIns[i] instanceof Traced && standIns[i].isObject);
    const stores = kept.map((i) => (standIns[i] as Traced).keepIn(`c${i}`)).join(' ');
    const statements = attempt(() => trace.statements(() => resultSource(body(...standIns), trace)));
    if (kept.some((i) => !statements || trace.blocks.has(placeOf(samples[i])?.block))) return undefined;
    const isApart = (i: number): string[] => [
      `isPrivate(q${i}.block)`,
      ...[
        ...args.flatMap(({ index }) => (index === i ? [] : `q${index}?.block`)),
        ...[...trace.blocks].map((block) => trace.nameOf(block)),
      ].map((block) => `q${i}.block !== ${block}`),
    ];
    const source = `return (${args.map(({ index }) => `a${index}`)}) => {
      let ${[...args.map(({ index }) => `q${index}`), ...kept.map((i) => `c${i}, c${i}Changed = false`)]};
      if (${[...likenesses.map(([test]) => test), ...kept.flatMap(isApart)].join(' && ')}) {
        ${kept.length > 0 ? `try { ${statements} } finally { ${stores} }` : (statements ?? 'return UNTRACED;')}
      }
      return ${new Specials(body, args, isShared, count + 1).callSource(trace)};
    };`;
    return compile<Run>(trace.values, source);
  }
}
