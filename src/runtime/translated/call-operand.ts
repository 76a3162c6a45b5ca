// Calls whose arguments and result are operands.
import { isPlainObject } from '../errors.js';
import { fault } from '../faults.js';
import type { Place } from '../memory/place.js';
import { isIndexed } from '../shared.js';
import { VOID } from '../types/basic.js';
import { type CType, isType, typeOf } from '../types/c-type.js';
import type { AnyType, Complex } from '../typings.js';
import { isRoutine } from '../values/stand-in.js';
import { acceptTarget } from '../values/targets.js';
import { factsOf } from './facts.js';
import { Operand } from './operand.js';
import { operand, operandOf, type Term, typedOperand } from './operands.js';
import { rawCall, rawCallAt } from './routine.js';
import { Trace } from './trace.js';
import { plainOf, Traced } from './traced.js';
import { Untyped } from './untyped.js';

type Run = (...args: unknown[]) => unknown;

const isOperand = (value: unknown): value is Operand => !isIndexed(value) && value instanceof Operand;

function resultOf(run: Run, args: readonly unknown[], returns: CType): Operand {
  const result = run(...args.map((arg) => (isOperand(arg) ? arg.plain.value : arg)));
  return returns.kind === 'void' ? new Operand(factsOf(returns)) : typedOperand(result, returns);
}

/** The text of a call's `result`, as a trace holds values of that type. */
function datumSource(result: string, returns: CType, trace: Trace): string {
  if (returns.kind === 'void') return 'undefined';
  if (returns.kind === 'pointer') return `${trace.nameOf(acceptTarget)}(${trace.nameOf(returns)}, ${result})`;
  if (returns.kind === 'integer' && returns.size > 4) return `toBigInt(${result})`;
  if (returns.kind === 'integer' || returns.kind === 'float') return `+${result}`;
  return `${trace.nameOf((value: unknown) => plainOf(typedOperand(value, returns)))}(${result})`;
}

/** An argument that is no operand is the same in each call. */
function tracedResultOf(callee: string, args: readonly unknown[], returns: CType, trace: Trace): Operand {
  const sources = args.map((arg) => (isOperand(arg) ? Traced.of(arg.plain, trace).published : trace.nameOf(arg)));
  const result = trace.call(`${callee}(${sources})`);
  return new Traced(factsOf(returns), trace.define(datumSource(result, returns, trace)), trace);
}

/** Calls a known function, in a macro that the runtime compiles. Its arguments have their parameters' types already. */
export function call(returns: AnyType, fn: (...args: never) => unknown, ...args: unknown[]): Operand {
  const trace = Trace.current;
  if (trace) return tracedResultOf(trace.nameOf(fn), args, typeOf(returns), trace);
  return resultOf(fn as Run, args, typeOf(returns));
}

function callScript(run: Run, args: readonly unknown[]): Operand {
  const result = (isRoutine(run) ? rawCall(run) : run)(...args);
  return result === undefined ? new Operand(factsOf(VOID)) : operandOf(result);
}

/** A plain function or a translated routine has no C type to convert to, so it gets the values as they are. */
const asGiven = (term: unknown): unknown => (isOperand(term) ? (term.given ?? term.value) : term);

function tracedScript({ source }: Untyped, terms: readonly Term[], trace: Trace): Operand {
  const sources = terms.map((term) => (term instanceof Traced ? term.asGiven : trace.nameOf(asGiven(term))));
  return new Untyped(trace.call(`${trace.nameOf(callScript)}(${source}, [${sources}])`), trace, false);
}

function callsNull(): never {
  throw fault(TypeError, 'it calls a NULL pointer');
}

/** Calls a function whose type was not known before, converting each argument as C would. `(p)(x)` is a cast if `p` is given a type. */
export function callOperand(callee: Operand, ...args: (Term | Complex)[]): Operand {
  const terms = args as Term[];
  const { type, given } = callee;
  if (isType(given) && terms.length === 1) return operand(terms[0]).as(callee);
  if (type === VOID && typeof given === 'function') return callScript(given as Run, terms.map(asGiven));
  if (callee instanceof Untyped && callee.isFunction) return tracedScript(callee, terms, Trace.current as Trace);
  const target = type.kind === 'pointer' ? type.target : undefined;
  if (target?.kind !== 'function') throw fault(TypeError, `${type.spelling} can't be called`);
  const { params, returns } = target.prototype;
  if (!callee.hasValue && !(callee instanceof Traced)) return new Operand(factsOf(returns));

  const [address, callAt, trace] = [callee.snapshot(), rawCallAt(target), Trace.current];
  const find = (place: Place): Run => (place.word === 0 ? callsNull() : callAt(place));
  const fn = trace ? trace.define(`${trace.nameOf(find)}(${Traced.of(address, trace).source})`) : find(address.place);
  const passed = terms.map((term, index) => {
    const wanted = params[index]?.type;
    if (isPlainObject(term)) return term;
    return wanted ? operand(term).convertedTo(factsOf(wanted).plain) : operand(term).vararg;
  });
  return typeof fn === 'string' ? tracedResultOf(fn, passed, returns, trace as Trace) : resultOf(fn, passed, returns);
}
