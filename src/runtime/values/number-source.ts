// The steps of a path of members, and the source text that reads or writes the number at its end.
import { getBigInt64, getBigUint64, setInt64 } from '../host/words.js';
import type { Member } from '../types/layout.js';

/** A member, or an element whose index lies in `range`. At most one step of a path is to an element. */
export interface Step extends Pick<Member, 'type' | 'offset' | 'bits' | 'isConst' | 'isTrailing'> {
  readonly range?: readonly [least: number, limit: number];
}

/** What these texts refer to. */
export const NUMBERS = { getBigInt64, getBigUint64, setInt64 };

/** The texts that read a number at `index` in `view`, and that write `value` there. Nothing for one that needs converting. */
export function numberSource(
  { type, bits }: Step,
  index: string,
  view: string,
  written = view,
): [get: string, put: string] | undefined {
  const isInteger = !bits && type.kind === 'integer' && type.traits.littleEndian;
  if (isInteger && type.traits.reads === 'bigint' && type.size === 8)
    return [`getBig${type.signed ? 'Int' : 'Uint'}64(${view}, ${index})`, `setInt64(${written}, ${index}, value)`];
  const isFloat = type.kind === 'float' && type.littleEndian && /^binary(32|64)$/.test(type.format);
  if (!isFloat && !(isInteger && type.traits.reads === 'number' && type.size <= 4)) return undefined;
  const name = `${!isInteger ? 'Float' : type.signed ? 'Int' : 'Uint'}${8 * type.size}`;
  return [`${view}.get${name}(${index}, true)`, `${written}.set${name}(${index}, value, true)`];
}
