import { HbindError } from 'hbind';

/** The message of the error that a promise has to end in. */
export async function failure(promise) {
  try {
    await promise;
  } catch (error) {
    if (error instanceof HbindError) return error.message;
    throw error;
  }
  throw new Error('expected it to fail');
}

/** Those about the rules: a fixture without a library also hears that its symbols are missing. */
export const warnings = ({ $result }) =>
  $result.warnings.filter(({ code }) => code !== 'symbols-missing').map(({ message }) => message);

export const exportsOf = (bindings) => Object.keys(bindings).filter((name) => !name.startsWith('$'));
