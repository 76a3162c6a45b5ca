import { isNameable, nameIn } from '../lock/lock.js';
import type { Diagnostic, Problem } from '../model/diagnostic.js';

/** A declaration, or one of its fields. */
export interface Subject {
  /** Its key in the lock; absent for what belongs to the target or to a library. */
  readonly key?: string;
  /** For people: `struct stat.st_size`. */
  readonly name: string;
}

export interface Difference {
  /** `size`, `alignment`, `offset`, `bit offset`, `width`, `type`, `value`, `symbol`… */
  readonly what: string;
  /** What the bindings have. */
  readonly expected: string;
  readonly actual: string;
}

/** A fact on which the bindings differ from the compiler or the library. */
export interface Mismatch extends Subject, Difference, Diagnostic {}

export interface Unchecked extends Subject, Problem {
  /** Where only a part of it is unchecked: how a call passes its values, or what a translated body computes. */
  readonly aspect?: 'call' | 'body';
}

/** What the checks add to as they go. */
export interface Findings {
  readonly mismatches: Mismatch[];
  readonly warnings: (Diagnostic & Partial<Subject>)[];
  readonly unchecked: Unchecked[];
}

export function subjectOf(key: string, member?: string): Subject {
  const name = isNameable(key) || key.includes(' ') ? key : nameIn(key);
  return { key, name: member ? `${name}.${member}` : name };
}

export function differences(what: string, expected: unknown, actual: unknown): Difference[] {
  return String(expected) === String(actual) ? [] : [{ what, expected: String(expected), actual: String(actual) }];
}
