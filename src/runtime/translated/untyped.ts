// A plain function has no C type, and what it returns has one only when it has run. A traced body can still call the one, and test,
// compare or cast the other.
import type { ComparisonOperator } from '../pure/arithmetic.js';
import { VOID } from '../types/basic.js';
import { Facts } from './facts.js';
import type { Operand } from './operand.js';
import { operand } from './operands.js';
import type { Trace } from './trace.js';
import { plainOf, Traced } from './traced.js';

/** A body that asks anything of this type is left as it is. */
class Unknown extends Facts {
  override get decayed(): never {
    throw new TypeError('only the call tells the type');
  }

  override get size(): never {
    return this.decayed;
  }
}

/** In the text it is a JavaScript value, or an ordinary operand. */
export class Untyped extends Traced {
  constructor(
    source: string,
    trace: Trace,
    readonly isFunction: boolean,
  ) {
    super(new Unknown(VOID), source, trace);
  }

  override get revived(): string {
    return `${this.trace.nameOf(operand)}(${this.source})`;
  }

  override get published(): string {
    return `${this.revived}.value`;
  }

  override get asGiven(): string {
    return `(${this.revived}.given ?? ${this.published})`;
  }

  override get isTrue(): boolean {
    return this.trace.ask(`${this.revived}.isTrue`);
  }

  override test(operator: ComparisonOperator, other: Operand): boolean {
    const right = Traced.of(other, this.trace).snapshot().revived;
    return this.trace.ask(`${this.revived}.test('${operator}', ${right})`);
  }

  override convertedTo(facts: Facts): Traced {
    const { trace } = this;
    const convert = (value: Operand): unknown => plainOf(value.convertedTo(facts));
    return new Traced(facts, trace.define(`${trace.nameOf(convert)}(${this.revived})`), trace);
  }
}
