// Selection finds out more about declarations that others already refer to: an inline function's translation, that a shim
// stands in for it, that a record is opaque, the name of an unnamed type. It changes none of them. It notes each revision
// here, and at its end the revised declarations are copied, together with all that refers to them.
import type { Declaration } from '../../model/declaration.js';
import { visitReferences } from '../../model/walk.js';

export class Revisions {
  private readonly revised = new Map<Declaration, Declaration>();

  /** The declaration as it will be, except that it still refers to the originals. */
  current<T extends Declaration>(original: T): T | Declaration {
    return this.revised.get(original) ?? original;
  }

  revise(original: Declaration, changes: Partial<Declaration>): void {
    this.revised.set(original, { ...this.current(original), ...changes } as Declaration);
  }

  /** Those of `bound` that are revised, or that refer to such at any remove. */
  private affectedAmong(bound: readonly Declaration[]): Set<Declaration> {
    const affected = new Set(bound.filter((each) => this.revised.has(each)));
    const users = new Map<Declaration, Declaration[]>();
    for (const user of affected.size > 0 ? bound : [])
      visitReferences(this.current(user), (used) => (users.get(used) ?? users.set(used, []).get(used)!).push(user));
    for (const each of affected) for (const user of users.get(each) ?? []) affected.add(user);
    return affected;
  }

  /** A function that gives the final form of one of `bound`, or of any plain data that refers to them. */
  applyTo(bound: readonly Declaration[]): <T>(value: T) => T {
    const affected = this.affectedAmong(bound);
    // Declarations refer to each other in circles, so each copy exists before any is filled.
    const copies = new Map<object, object>(
      bound.map((each) => [each, affected.has(each) ? { ...this.current(each) } : each]),
    );
    const fill = (copy: object): object => {
      const parts: Record<string, unknown> = Object(copy);
      for (const key in parts) if (typeof parts[key] === 'object' && key !== 'place') parts[key] = final(parts[key]);
      return copy;
    };
    function final<T>(value: T): T {
      if (typeof value !== 'object' || value === null) return value;
      if (Array.isArray(value)) return value.map(final) as T;
      // The basic types are told apart by identity.
      const { kind } = Object(value);
      const known = kind === 'integer' || kind === 'float' || kind === 'void' ? value : copies.get(value);
      if (known) return known as T;
      const copy = { ...value };
      copies.set(value, copy);
      return fill(copy) as T;
    }
    for (const each of affected) fill(copies.get(each)!);
    return final;
  }
}
