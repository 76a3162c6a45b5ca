// Which new declaration continues which old one. Mostly it is the one with the same key; the other ways keep a
// change of spelling, such as a tag given to `typedef struct { … } point`, from reading as a removal and an addition.
import { nameIn } from '../lock/lock.js';
import { parseType } from '../lock/parse-type.js';
import type { LockedType } from '../lock/type-text.js';
import { isTag, type Release } from './release.js';

export interface Releases {
  readonly before: Release;
  readonly after: Release;
  /** From old keys to new ones. */
  readonly pairs: ReadonlyMap<string, string>;
}

/** The record or enum at the bottom of a type such as `struct s *`. */
function tagIn(type: LockedType): string | undefined {
  if (type.kind === 'named') return isTag(type.key) ? type.key : undefined;
  return 'of' in type ? tagIn(type.of) : undefined;
}

export function pairUp(before: Release, after: Release): Releases {
  const pairs = new Map<string, string>();
  const [unpaired, unclaimed] = [new Set(before.lock.declarations.keys()), new Set(after.lock.declarations.keys())];
  const pair = (old: string | undefined, next: string | undefined): void => {
    if (!old || !next || !unpaired.has(old) || !unclaimed.has(next)) return;
    pairs.set(old, next);
    unpaired.delete(old);
    unclaimed.delete(next);
  };

  for (const key of unpaired) pair(key, key);
  const tagsByName = new Map([...unclaimed].filter(isTag).map((key) => [nameIn(key), key]));
  for (const key of [...unpaired].filter(isTag)) pair(key, tagsByName.get(nameIn(key)));
  // Two tags that stand in the same place are one type, if neither release has both. The loop sees what it adds.
  for (const [oldKey, newKey] of pairs) {
    const [old, next] = [before.get(oldKey), after.get(newKey)];
    if (old.kind === 'typedef' && next.kind === 'typedef' && old.type !== next.type)
      pair(tagIn(parseType(old.type)), tagIn(parseType(next.type)));
    for (const { name, type } of ('fields' in old && old.fields) || []) {
      const field = 'fields' in next ? next.fields?.find((each) => each.name === name) : undefined;
      if (field && field.type !== type) pair(tagIn(parseType(type)), tagIn(parseType(field.type)));
    }
  }
  return { before, after, pairs };
}
