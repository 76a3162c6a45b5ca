// A record of what a macro's body does in one run on traced operands, as source text.
import { Scope } from '../compile.js';

/** Beyond this many ways through its conditions, a body is left as it is. */
const MOST_WAYS = 64;

export class Trace extends Scope {
  /** That of the body which is running now, if it runs on traced operands. */
  static current: Trace | undefined;

  /** The answers that this run gives to its first conditions. It takes the others for true. */
  private answers: readonly boolean[] = [];
  /** The conditions that it has met, and the statements before, between and after them. */
  private conditions: string[] = [];
  private stretches: string[] = [];
  private variables = 0;
  private ways = 0;

  write(statement: string): void {
    this.stretches[this.conditions.length] += statement;
  }

  /** Evaluates `source` at this point, and gives a name for its value. */
  define(source: string): string {
    const name = `v${this.variables++}`;
    this.write(`const ${name} = ${source};`);
    return name;
  }

  /** Gives the name of a function of one parameter, whose statements and result are what `run` traces. */
  closure(run: (param: string) => string): string {
    const [name, { length }] = [`v${this.variables++}`, this.conditions];
    this.write(`const ${name} = (${name}_) => {`);
    this.write(`return ${run(`${name}_`)}; };`);
    if (this.conditions.length > length) throw new RangeError('a condition would end outside its function');
    return name;
  }

  /** Ends this way through the body with a call that throws. */
  abort(fail: () => never): never {
    this.write(`${this.nameOf(fail)}();`);
    throw this;
  }

  ask(condition: string): boolean {
    this.stretches.push('');
    return this.answers[this.conditions.push(condition) - 1] ?? true;
  }

  private resultOf(run: () => string): string {
    try {
      Trace.current = this;
      return run();
    } catch (error) {
      if (error !== this) throw error;
      return '';
    } finally {
      Trace.current = undefined;
    }
  }

  /** The statements for every way that starts with these answers. `run` runs the body, and gives the text of its result. */
  follow(run: () => string, answers: readonly boolean[] = []): string {
    if (++this.ways > MOST_WAYS) throw new RangeError('there are too many conditions');
    const [conditions, stretches]: string[][] = [[], ['']];
    Object.assign(this, { answers, conditions, stretches, variables: 0 });
    const result = this.resultOf(run);
    let source = `${stretches[conditions.length]} return ${result};`;
    for (let i = conditions.length - 1; i >= answers.length; i--) {
      const otherwise = this.follow(run, [...Array.from({ length: i }, (_, at) => answers[at] ?? true), false]);
      source = `${stretches[i]} if (${conditions[i]}) { ${source} } ${otherwise}`;
    }
    return source;
  }
}
