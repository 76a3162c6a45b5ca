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

/** A number or a pointer in a traced body. It needs no memory, since each way through the body is traced by itself. */
class TracedVariable extends Traced {
  private held: Traced;

  constructor(facts: Facts, trace: Trace) {
    super(facts, '', trace, undefined, PLAIN);
    if (!facts.pointer && !facts.number) throw new TypeError('it needs memory');
    this.held = Traced.of(operand(0).convertedTo(facts), trace);
  }

  override snapshot(): Traced {
    return this.held;
  }

  override address(): never {
    throw new TypeError('it needs memory');
  }

  override set(term: Term): Operand {
    return this.update(() => term);
  }

  override update(change: (previous: Operand) => Term | undefined, options?: { yieldsPrevious?: boolean }): Operand {
    const { facts, held, trace } = this;
    const { source } = Traced.of(operand(change(held) as Term).convertedTo(facts), trace);
    this.held = new Traced(facts, trace.define(source), trace);
    return options?.yieldsPrevious ? held : this.held;
  }
}

/** A local variable or a compound literal that has the type of `like`. */
export function objectLike(like: Term, braces?: Braces): Operand {
  const { type, facts } = operand(like).unevaluated;
  return new Operand(facts, isInitializer(braces) ? braces[INITIALIZE](type) : newPlace(type), PLAIN);
}

/** The same for one that is assigned to, and so is no array. */
export function variableLike(like: Term, initial?: Term): Operand {
  const type = operand(like).unevaluated.snapshot();
  const variable = Trace.current ? new TracedVariable(type.facts, Trace.current) : objectLike(type);
  if (initial !== undefined) variable.set(initial);
  return variable;
}

/** A local variable that has the type of its first value. */
export const variableOf = (initial: Term): Operand => variableLike(initial, initial);
