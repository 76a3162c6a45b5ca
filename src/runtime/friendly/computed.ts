// What a rule's C expression gives before the call: a fixed argument, the size of an array, or a field's first value.
import { count } from '../errors.js';
import type { CType } from '../types/c-type.js';
import { ArrayHandle } from '../values/array.js';
import { Cells } from './cells.js';
import { type Args, type Code, type Step, targetOf, type Value, type Values } from './plan.js';

/** As in C, 0 is a null pointer. */
function computer(values: Values, code: Code, type: CType | undefined): (args: Args) => unknown {
  const evaluate = values.evaluator(code);
  const zero = type?.kind === 'pointer' ? null : 0;
  return (args) => {
    const value = evaluate(undefined, args);
    return value === 0n || Object.is(value, 0) ? zero : value;
  };
}

function fixings(values: Values, usesOthers: boolean): Step[] {
  return values.params.flatMap(({ index, type, rule: { mode, value } }) => {
    if (mode !== 'fixed' || !value || Boolean(value.uses) !== usesOthers) return [];
    const compute = computer(values, value, type);
    return (args: Args) => (args[index] = compute(args));
  });
}

function sizing(values: Values, value: Value): Step[] {
  const { index, key, rule } = value;
  if (rule.mode === 'fixed' || !rule.value) return [];
  const [cells, size] = [new Cells(value), values.evaluator(rule.value)];
  return [(args) => (args[index] = cells.takeArray(count(size(undefined, args), `the size of ${key}`)))];
}

function initializing(values: Values, { index, type, rule: { initial = {} } }: Value): Step[] {
  const record = targetOf(type);
  return Object.entries(initial).map(([field, code]) => {
    const own = record.kind === 'record' ? record.layout.fields.find(({ name }) => name === field) : undefined;
    const compute = computer(values, code, own?.type);
    return (args) => {
      const given = args[index];
      if (given === null) return;
      for (const each of given instanceof ArrayHandle ? given : [given])
        Reflect.set(Object(each), field, compute(args));
    };
  });
}

export const constantSteps = (values: Values): Step[] => fixings(values, false);

/** These follow the lengths. rules/expressions.ts knows their order, and refuses an expression that uses what comes after it. */
export const computedSteps = (values: Values): Step[] => [
  ...fixings(values, true),
  ...values.params.flatMap((value) => sizing(values, value)),
  ...values.params.flatMap((value) => initializing(values, value)),
];
