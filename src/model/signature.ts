import type { CFunction, Routine } from './declaration.js';
import { ARGUMENT, type FunctionType } from './type.js';

/** The names that parameters go by in a signature's keys, in rules and in error messages. */
export function parameterKeys({ params }: FunctionType): string[] {
  let given: Set<string | null> | undefined;
  return params.map(({ name }, index) => {
    if (name !== null) return name;
    given ??= new Set(params.map((param) => param.name));
    let key = `arg${index + 1}`;
    while (given.has(key)) key += '_';
    return key;
  });
}

/** A macro's types, as if it were a function. A parameter that is more than a value of one type has none. */
export function prototypeOf(callable: CFunction | Routine): FunctionType {
  if (callable.kind === 'function') return callable.type;
  const { params: locals, returns } = callable.translation;
  const params = locals
    .filter(({ role }) => role !== 'rest')
    .map(({ name, type: own, role, accepts, isNonnull = false }, index) => {
      const type = role || accepts ? ARGUMENT : own;
      return { name, type, declaredType: callable.type?.params[index].declaredType ?? type, isNonnull };
    });
  return { kind: 'function', returns, params, isVariadic: params.length < locals.length, hasPrototype: true };
}

/** A parameter's name without the underscores that keep it out of the user's way. */
export const plainName = (name: string): string => (name[0] === '_' ? name.replace(/^_+(?=[A-Za-z])/, '') : name);
