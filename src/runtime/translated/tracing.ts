// A macro that is nothing but arithmetic on its arguments gets a text of its own for each combination of their types. The text
// is found by running the body on operands that stand for the arguments, once for each way through its conditions.
import { compile, Scope } from '../compile.js';
import { fault } from '../faults.js';
import type { ArithmeticOperator, ComparisonOperator } from '../pure/arithmetic.js';
import { INT } from '../types/basic.js';
import { type CType, type IntegerType, typeOf } from '../types/c-type.js';
import type { AnyType, Plain, TypeOf } from '../typings.js';
import { LONG } from './arithmetic.js';
import { type Facts, factsOf } from './facts.js';
import { Operand } from './operand.js';
import { operandOf, typedOperand } from './operands.js';

type Run = (...args: unknown[]) => unknown;

const MOST_WAYS = 64;

const isDouble = (type: CType): boolean => type.kind === 'float' && type.format === 'binary64';
/** Whether its values are numbers up to 32 bits, and bigints beyond. */
const isWhole = (type: CType): type is IntegerType =>
  type.kind === 'integer' && type.exact === type && type.traits.reads !== 'boolean';

function wrapped(source: string, isBigint: boolean, { size, signed }: IntegerType): string {
  if (!isBigint && size <= 4) return `((${source}) << ${32 - 8 * size} ${signed ? '>>' : '>>>'} ${32 - 8 * size})`;
  const wide = `BigInt.as${signed ? 'Int' : 'Uint'}N(${8 * size}, ${isBigint ? source : `BigInt(${source})`})`;
  return size > 4 ? wide : `Number(${wide})`;
}

function nonzero<T>(divisor: T): T {
  if (divisor === 0 || divisor === 0n) throw fault(RangeError, 'division by zero');
  return divisor;
}

class Trace extends Scope {
  /** The answers that this run gives to its conditions, and the conditions that it has met. */
  answers: readonly boolean[] = [];
  conditions: string[] = [];

  ask(condition: string): boolean {
    return this.answers[this.conditions.push(condition) - 1] ?? true;
  }

  lifted(given: Operand): Traced | undefined {
    if (given instanceof Traced) return given;
    return given.hasValue ? new Traced(given.facts, this.nameOf(given.value), this) : undefined;
  }
}

class Traced extends Operand {
  constructor(
    facts: Facts,
    readonly source: string,
    private readonly trace: Trace,
  ) {
    super(facts);
  }

  /** What is rare enough is left to the operands, at each call. */
  private deferred(facts: Facts, step: (a: Operand, b: Operand) => Operand, right: Traced = this): Traced {
    const run: Run = (a, b) => step(typedOperand(a, this.type), typedOperand(b, right.type)).value;
    return new Traced(facts, `${this.trace.nameOf(run)}(${this.source}, ${right.source})`, this.trace);
  }

  override convertedTo(facts: Facts): Traced {
    const [{ type, source, trace }, to] = [this, facts.type];
    if (to === type || (isDouble(to) && isDouble(type))) return new Traced(facts, source, trace);
    if (isWhole(type) && isWhole(to)) return new Traced(facts, wrapped(source, type.size > 4, to), trace);
    if (isWhole(type) && isDouble(to)) return new Traced(facts, `Number(${source})`, trace);
    return this.deferred(facts, (value) => value.convertedTo(facts));
  }

  override apply(operator: ArithmeticOperator, other: Operand): Operand {
    const [untraced, right] = [super.apply(operator, other), this.trace.lifted(other)];
    const { type, facts } = untraced;
    if (!right) return untraced;
    if (!isDouble(type) && !isWhole(type)) return this.deferred(facts, (a, b) => a.apply(operator, b), right);
    const [a, b] = [this.convertedTo(facts).source, right.convertedTo(facts).source];
    if (!isWhole(type)) return new Traced(facts, `(${a} ${operator} ${b})`, this.trace);
    const isWide = type.size > 4;
    let source = `${a} ${operator} ${operator === '/' || operator === '%' ? `nonzero(${b})` : b}`;
    if (operator === '*' && !isWide) source = `Math.imul(${a}, ${b})`;
    if (operator === '<<' || operator === '>>') {
      const count = `(${right.convertedTo(factsOf(LONG)).convertedTo(factsOf(INT)).source} & ${8 * type.size - 1})`;
      source = isWide
        ? `${a} ${operator} BigInt${count}`
        : `${a} ${operator === '>>' && !type.signed ? '>>>' : operator} ${count}`;
    }
    return new Traced(facts, wrapped(source, isWide, type), this.trace);
  }

  override test(operator: ComparisonOperator, other: Operand): boolean {
    const [type, right] = [this.commonType(other), this.trace.lifted(other)];
    if (!right) return super.test(operator, other);
    const spelled = operator === '==' || operator === '!=' ? `${operator}=` : operator;
    return this.trace.ask(`${this.convertedTo(type).source} ${spelled} ${right.convertedTo(type).source}`);
  }

  override asLeft(left: Operand): Operand {
    return this.trace.lifted(left) ?? left;
  }

  override get isTrue(): boolean {
    return this.ne(0);
  }

  /** Only the whole result of such a macro is ever cast, so no code goes on to use it as a value. */
  override to<V>(type: TypeOf<V>): Plain<V>;
  override to(type: AnyType): unknown {
    return this.convertedTo(factsOf(typeOf(type)));
  }

  [Symbol.toPrimitive](): never {
    throw new TypeError('it stands for an argument, and has no value');
  }
}

/** The body for numbers of the same kinds as `samples`, or nothing where it has to run as it is. */
export function specialized(body: Run, samples: readonly unknown[]): Run | undefined {
  const trace = new Trace({ nonzero });
  const args = samples.map((sample, i) => {
    const { type, facts } = operandOf(sample);
    return new Traced(facts, type === LONG && typeof sample === 'number' ? `BigInt(a${i})` : `a${i}`, trace);
  });
  let ways = 0;
  const follow = (answers: readonly boolean[]): string => {
    if (++ways > MOST_WAYS) throw new RangeError('it has too many conditions');
    const conditions: string[] = [];
    Object.assign(trace, { answers, conditions });
    const result = body(...args);
    let source =
      result instanceof Traced ? result.source : trace.nameOf(result instanceof Operand ? result.value : result);
    // This run took each new condition for true.
    for (let i = conditions.length - 1; i >= answers.length; i--)
      source = `(${conditions[i]} ? ${source} : ${follow([...Array.from({ length: i }, (_, at) => answers[at] ?? true), false])})`;
    return source;
  };
  try {
    const source = follow([]);
    return compile<Run>(trace.values, `return (${samples.map((_, i) => `a${i}`)}) => ${source};`);
  } catch {
    return undefined;
  }
}
