// A macro's local variables, where their types depend on its arguments.
import { newPlace } from '../memory/allocate.js';
import { INITIALIZE } from '../shared.js';
import type { Braces } from '../typings.js';
import { isInitializer } from '../values/stand-in.js';
import { type Facts, PLAIN } from './facts.js';
import { Operand } from './operand.js';
import { operand, type Term } from './operands.js';
import { Trace } from './trace.js';
import { Traced } from './traced.js';

/** A number or a pointer in a traced body, which is a variable of the text. */
class TracedVariable extends Traced {
  constructor(facts: Facts, trace: Trace) {
    super(facts, trace.variable(), trace, undefined, PLAIN);
    if (!facts.pointer && !facts.number) throw new TypeError('it needs memory');
  }

  protected override get isOrdinary(): boolean {
    return true;
  }

  override snapshot(): Traced {
    return new Traced(this.facts, this.trace.define(this.source), this.trace);
  }

  override address(): never {
    throw new TypeError('it needs memory');
  }

  override set(term: Term): Operand {
    this.trace.write(`${this.source} = ${Traced.of(operand(term).convertedTo(this.facts), this.trace).source};`);
    return this.snapshot();
  }
}

/** A local variable or a compound literal that has the type of `like`. */
export function objectLike(like: Term, braces?: Braces): Operand {
  const { type, facts, align } = operand(like).unevaluated;
  // Each call needs one of its own, so a trace can use only its type.
  if (Trace.current) return new Operand(facts);
  return new Operand(
    facts,
    isInitializer(braces) ? braces[INITIALIZE](type, align) : newPlace(type, type.size, align),
    PLAIN,
  );
}

/** The same for one that is assigned to, and so is no array. */
export function variableLike(like: Term, initial?: Term): Operand {
  const type = operand(like).unevaluated.snapshot();
  const variable = Trace.current ? new TracedVariable(type.facts, Trace.current) : objectLike(type);
  if (initial !== undefined || Trace.current) variable.set(initial === undefined ? 0 : initial);
  return variable;
}

/** A local variable that has the type of its first value. */
export const variableOf = (initial: Term): Operand => variableLike(initial, initial);
