// The result of a call. C often hands back a pointer into an argument (strchr, gmtime_r), which then gets that
// argument's bounds. The index would only know the whole of a Buffer's ArrayBuffer.
import type { Word } from '../host/words.js';
import type { Block } from '../memory/block.js';
import { glanceAt } from '../memory/glance.js';
import { suspect } from '../memory/keep.js';
import type { Place } from '../memory/place.js';
import { placeAt, placeIn } from '../memory/recent.js';
import { holdsPointers, type PointerType } from '../types/c-type.js';

/** Whether C, given this, has something of JavaScript's that it could store elsewhere. */
export function isOurs({ block: { region, allocation } }: Place): boolean {
  const { kept, script, foreign } = allocation;
  return (
    region !== undefined ||
    kept !== undefined ||
    script !== undefined ||
    (foreign !== undefined && foreign.owners.length > 0 && !foreign.mayBeCounted)
  );
}

function blockAround(address: number, held: readonly Place[], least: number): Block | undefined {
  let widest: Block | undefined;
  for (const { block } of held) {
    const room = block.isForeign ? -1 : block.roomAt(address);
    if (room < least) continue;
    widest = block;
    least = room + 1;
  }
  return widest;
}

/** For a call that was given something of JavaScript's. `held` are its arguments that are or hold pointers. */
export function resultPlace({ target, toConst }: PointerType, word: Word, held: readonly Place[]): Place {
  if (typeof word !== 'number' || word === 0) return placeAt(target, word, toConst);
  const around = blockAround(word, held, 1);
  if (around) return placeIn(target, word, toConst, around);
  const place = placeAt(target, word, toConst);
  if (!place.block.isForeign) return place;
  // Just past the end of a buffer, where the index stops.
  const ended = blockAround(word, held, 0);
  if (ended) return placeIn(target, word, toConst, ended);
  if (!holdsPointers(target)) return place;
  glanceAt(place);
  for (const { block } of held) suspect(place.block.allocation, block.allocation);
  return place;
}
