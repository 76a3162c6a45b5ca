import { fault } from '../faults.js';
import { Operand } from './operand.js';
import { operand, type Term, typedOperand } from './operands.js';
import { rawCall } from './routine.js';

/** Calls a function pointer whose type was not known before, converting each argument as C would. */
export function callOperand(callee: Operand, ...terms: Term[]): Operand {
  const { type } = callee;
  if (type.kind !== 'pointer' || type.target.kind !== 'function')
    throw fault(TypeError, `${type.spelling} can't be called`);
  const { params, returns } = type.target.prototype;
  if (!callee.hasValue) return new Operand(returns);
  if (!callee.isTrue) throw fault(TypeError, 'it calls a NULL pointer');

  const args = terms.map((term, index) => {
    const wanted = params[index]?.type;
    if (!wanted) return operand(term).vararg;
    return operand(term).convertedTo(wanted.kind === 'pointer' ? wanted.plain : wanted).value;
  });
  const result = rawCall(callee.value as object)(...args);
  return returns.kind === 'void' ? new Operand(returns) : typedOperand(result, returns);
}
