import { isPlainObject } from '../errors.js';
import { fault } from '../faults.js';
import { VOID } from '../types/basic.js';
import { isType } from '../types/c-type.js';
import { isRoutine } from '../values/stand-in.js';
import { factsOf } from './facts.js';
import { Operand } from './operand.js';
import { operand, operandOf, type Term, typedOperand } from './operands.js';
import { rawCall } from './routine.js';

/** A plain function or a translated routine has no C type to convert to, so it gets the values as they are. */
function callScript(run: (...args: unknown[]) => unknown, terms: readonly Term[]): Operand {
  const args = terms.map((term) => (term instanceof Operand ? (term.given ?? term.value) : term));
  const result = (isRoutine(run) ? rawCall(run) : run)(...args);
  return result === undefined ? new Operand(factsOf(VOID)) : operandOf(result);
}

/** Calls a function whose type was not known before, converting each argument as C would. `(p)(x)` is a cast if `p` is given a type. */
export function callOperand(callee: Operand, ...terms: Term[]): Operand {
  const { type, given } = callee;
  if (isType(given) && terms.length === 1) return operand(terms[0]).as(callee);
  if (type === VOID && typeof given === 'function') return callScript(given as () => unknown, terms);
  if (type.kind !== 'pointer' || type.target.kind !== 'function')
    throw fault(TypeError, `${type.spelling} can't be called`);
  const { params, returns } = type.target.prototype;
  if (!callee.hasValue) return new Operand(factsOf(returns));
  if (!callee.isTrue) throw fault(TypeError, 'it calls a NULL pointer');

  const args = terms.map((term, index) => {
    const wanted = params[index]?.type;
    if (isPlainObject(term)) return term;
    if (!wanted) return operand(term).vararg;
    return operand(term).convertedTo(factsOf(wanted).plain).value;
  });
  const result = rawCall(callee.value as object)(...args);
  return returns.kind === 'void' ? new Operand(factsOf(returns)) : typedOperand(result, returns);
}
