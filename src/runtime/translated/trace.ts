// A record of what a macro's body does on traced operands, as source text. The body is run once for each way through its conditions.
// A way ends at a junction that another has passed before, so a loop is followed once, and conditions in a row do not multiply.
import { Scope } from '../compile.js';
import type { Block } from '../memory/block.js';
import { cached } from '../shared.js';

/** Beyond this many ways, or this many statements in all its runs, a body is left as it is. */
const MOST_WAYS = 256;
const MOST_STATEMENTS = 40_000;

const jumpTo = (junction: number): string => `at = ${junction}; continue;`;

export class Trace extends Scope {
  /** That of the body which is running now, if it runs on traced operands. */
  static current: Trace | undefined;

  /** Whether variables stand for some cells, which are out of date until the body has ended. */
  keepsCells = false;
  /** The blocks of the objects that the body names. */
  readonly blocks = new Set<Block | undefined>();

  /** The answers that this run gives at its first forks. It takes the others for true. */
  private answers: readonly boolean[] = [];
  /** The conditions and junctions that it has met, and the statements before, between and after them. */
  private forks: (string | number)[] = [];
  private stretches: string[] = [];
  private constants = 0;
  private variables = 0;
  private mostVariables = 0;
  private ways = 0;
  private written = 0;
  private readonly names = new Map<unknown, string>();
  /** The statements from each junction on. */
  private readonly sections = new Map<number, string>();

  /** `isShared` says that the macro names a type that is `_Atomic` or `volatile`. */
  constructor(
    values: Record<string, unknown>,
    readonly isShared: boolean,
  ) {
    super(values);
  }

  override nameOf(value: unknown): string {
    if (typeof value === 'bigint') return `(${value}n)`;
    if (typeof value === 'number') return Object.is(value, -0) ? '(-0)' : `(${value})`;
    return cached(this.names, value, () => super.nameOf(value));
  }

  write(statement: string): void {
    if (++this.written > MOST_STATEMENTS) throw new RangeError('it is too long');
    this.stretches[this.forks.length] += statement;
  }

  /** Evaluates `source` at this point, and gives a name for its value, which holds up to the next junction. */
  define(source: string): string {
    const name = `v${this.constants++}`;
    this.write(`const ${name} = ${source};`);
    return name;
  }

  /** The same for a call, which may run any code. */
  call(source: string): string {
    if (this.keepsCells) throw new TypeError('it could see a cell');
    return this.define(source);
  }

  /** A name that holds beyond junctions. All ways to one have declared the variables that are in scope there, in the same order. */
  variable(): string {
    this.mostVariables = Math.max(this.mostVariables, this.variables + 1);
    return `x${this.variables++}`;
  }

  /** Gives the name of a function of one parameter, whose statements and result are what `run` traces. */
  closure(run: (param: string) => string): string {
    const [name, { length }] = [`v${this.constants++}`, this.forks];
    this.write(`const ${name} = (${name}_) => {`);
    this.write(`return ${run(`${name}_`)}; };`);
    if (this.forks.length > length) throw new RangeError('a condition would end outside its function');
    return name;
  }

  /** Ends this way through the body. */
  end(statement: string): never {
    this.write(statement);
    throw this;
  }

  ask(fork: string | number): boolean {
    this.stretches.push('');
    return this.answers[this.forks.push(fork) - 1] ?? true;
  }

  meet(junction: number): void {
    if (this.forks.length >= this.answers.length) {
      if (this.sections.has(junction)) this.end(jumpTo(junction));
      this.sections.set(junction, '');
    }
    this.ask(junction);
  }

  private lastOf(run: () => string): string {
    try {
      Trace.current = this;
      return `return ${run()};`;
    } catch (error) {
      if (error !== this) throw error;
      return '';
    } finally {
      Trace.current = undefined;
    }
  }

  /** The statements for every way that starts with these answers. */
  private follow(run: () => string, answers: readonly boolean[]): string {
    if (++this.ways > MOST_WAYS) throw new RangeError('there are too many conditions');
    const [forks, stretches]: [(string | number)[], string[]] = [[], ['']];
    Object.assign(this, { answers, forks, stretches, constants: 0, variables: 0 });
    const last = this.lastOf(run);
    let source = stretches[forks.length] + last;
    for (let i = forks.length - 1; i >= answers.length; i--) {
      const [fork, before] = [forks[i], Array.from({ length: i }, (_, at) => answers[at] ?? true)];
      if (typeof fork === 'number') this.sections.set(fork, source);
      source =
        stretches[i] +
        (typeof fork === 'number'
          ? jumpTo(fork)
          : `if (${fork}) { ${source} } ${this.follow(run, [...before, false])}`);
    }
    return source;
  }

  /** The statements for all ways. `run` runs the body, and gives the text of its result. */
  statements(run: () => string): string {
    const start = this.follow(run, []);
    const variables = Array.from({ length: this.mostVariables }, (_, index) => `let x${index};`).join(' ');
    if (this.sections.size === 0) return variables + start;
    const cases = [[0, start], ...this.sections].map(([junction, source]) => `case ${junction}: { ${source} }`);
    return `${variables} for (let at = 0; ; ) switch (at) { ${cases.join('\n')} }`;
  }
}

/** Marks a point at which all ways through a macro go on alike, so that the runtime can compile what follows once. */
export function junction(number: number): void {
  Trace.current?.meet(number);
}
