// A fault in what a routine does with its arguments. It gets the routine's name on its way out, so that a call that goes
// well has no name to keep.
const unnamed = new WeakSet<object>();

export function fault(Class: ErrorConstructor, message: string): Error {
  const error = new Class(message);
  unnamed.add(error);
  return error;
}

export function followsNull(): never {
  throw fault(TypeError, 'it follows a NULL pointer');
}

/** Any other error passes unchanged. */
export function named(name: string, error: unknown): unknown {
  if (!(error instanceof Error) || !unnamed.delete(error)) return error;
  const { message, stack } = error;
  return Object.assign(error, {
    message: `${name}: ${message}`,
    stack: stack?.replace(message, () => `${name}: ${message}`),
  });
}
