// The lock as text. A line holds one thing that can change: an input, a declaration, a field or a statement.
import type { Lock } from './lock.js';

/** Lists whose items get a line each. */
const LISTS = new Set(['fields', 'enumerators', 'body']);

const entriesOf = (object: object): [string, unknown][] =>
  Object.entries(object).filter(([, value]) => value !== undefined);

function block(open: string, lines: readonly string[], close: string): string {
  return lines.length === 0 ? open + close : `${open}\n  ${lines.join(',\n').replaceAll('\n', '\n  ')}\n${close}`;
}

function inline(value: unknown): string {
  if (Array.isArray(value)) return `[${value.map(inline).join(', ')}]`;
  if (typeof value !== 'object' || value === null) return JSON.stringify(value);
  return `{ ${entriesOf(value)
    .map(([key, each]) => `"${key}": ${inline(each)}`)
    .join(', ')} }`;
}

const spread = (value: unknown): string => (Array.isArray(value) ? block('[', value.map(inline), ']') : inline(value));

function properties<T>(entries: readonly (readonly [string, T])[], write: (value: T, key: string) => string): string {
  const lines = entries.map(([key, value]) => `${JSON.stringify(key)}: ${write(value, key)}`);
  return block('{', lines, '}');
}

function declarationText(declaration: object): string {
  const entries = entriesOf(declaration);
  if (!entries.some(([key]) => LISTS.has(key))) return inline(declaration);
  return properties(entries, (value, key) => (LISTS.has(key) ? spread(value) : inline(value)));
}

export const declarationsText = (lock: Lock): string => properties([...lock.declarations], declarationText);

export function formatLock(lock: Lock): string {
  const parts = {
    formatVersion: inline(lock.formatVersion),
    target: inline(lock.target),
    inputs: properties(entriesOf(lock.inputs), spread),
    libraries: spread(lock.libraries),
    sonames: lock.sonames?.length ? spread(lock.sonames) : undefined,
    modules: lock.modules && spread(lock.modules),
    symbolsChecked: inline(lock.symbolsChecked),
    declarations: declarationsText(lock),
  };
  return `${properties(entriesOf(parts), String)}\n`;
}
