// Format 2 only adds kinds of fact to format 1. They can't be recovered from an old lock, so what is held against one is
// first cut down to what that format could say, and shows no change that did not happen.
import type { Lock, LockedDeclaration } from './lock.js';

const NEW_KEYS = ['threadLocal', 'deallocator', 'transparent', 'aliases'];

function inFormat1(declaration: LockedDeclaration): LockedDeclaration {
  const text = JSON.stringify(declaration, (key, value) => {
    if (NEW_KEYS.includes(key)) return undefined;
    return key === 'type' ? value?.replace(/\[\[elements\(\d+\)\]\] /g, '') : value;
  });
  return JSON.parse(text);
}

/** The lock, with no kind of fact that `other` could not have. */
export function inFormatOf(other: Lock, lock: Lock): Lock {
  if (other.formatVersion >= lock.formatVersion) return lock;
  const declarations = new Map([...lock.declarations].map(([key, each]) => [key, inFormat1(each)]));
  return { ...lock, formatVersion: 1, sonames: undefined, modules: undefined, declarations };
}
