// The engine learns what flows through a piece of source text, and is fast only while that is of one shape. So the
// hottest code gets a text of its own for each C function and each record. No name from a header reaches it.

let serial = 0;
let isAllowed = true;

/** Runs `source` with the members of `scope` as its constants. Nothing where the engine forbids generated code. */
export function compile<T>(scope: Readonly<Record<string, unknown>>, source: string): T | undefined {
  if (!isAllowed) return undefined;
  try {
    // Without the serial number, the engine would share what it learns between equal texts.
    const text = `'use strict'; const { ${Object.keys(scope).join(', ')} } = scope; // ${serial++}\n${source}`;
    return new Function('scope', text)(scope);
  } catch (error) {
    if (!(error instanceof EvalError)) throw error;
    isAllowed = false;
    return undefined;
  }
}

/** Gives names to the values that a text refers to. */
export class Scope {
  private count = 0;

  constructor(readonly values: Record<string, unknown> = {}) {}

  nameOf(value: unknown): string {
    const name = `k${this.count++}`;
    this.values[name] = value;
    return name;
  }
}
