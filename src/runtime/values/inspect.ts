// What console.log shows. It never follows a pointer into memory that is not known to be there.
import { inspect, type InspectOptions } from 'node:util';
import { loadPointer } from '../memory/keep.js';
import { isPlaceOf, type Place } from '../memory/place.js';
import { readText } from '../memory/text.js';
import { INSPECT } from '../shared.js';
import { isCharacter, type PointerType } from '../types/c-type.js';
import { elementOf, knownLength } from './array.js';
import { read } from './codec.js';
import { accessOf, placeOfMember } from './record.js';

export type { InspectOptions };

export function showPointer({ type, word, block }: Place): string {
  const address = `0x${BigInt.asUintN(64, BigInt(word)).toString(16)}`;
  return `Pointer<${type.spelling}> ${address}${block.ended ? ' (disposed)' : ''}`;
}

const verbatim = (text: string): object => ({ [INSPECT]: () => text });

function pointerPreview(place: Place<PointerType>): unknown {
  const target = loadPointer(place, 0, place.type.target, false);
  if (target.word === 0) return null;
  const { isForeign, ended, source } = target.block;
  return place.type.readsString && !isForeign && !ended && !source ? read(place) : verbatim(showPointer(target));
}

/** An ordinary value that prints as the object should, down to `depth` levels and `most` elements. */
function preview(place: Place, depth: number, most: number): unknown {
  const { type } = place;
  if (isPlaceOf(place, 'pointer')) return pointerPreview(place);
  if (type.kind !== 'array' && type.kind !== 'record') return read(place);
  if (depth < 0 || (type.kind === 'array' && place.extent === null && place.size === 0))
    return verbatim(`[${type.spelling}]`);
  if (type.kind === 'record') {
    const shown: object = new { [type.name]: class {} }[type.name]();
    for (const member of type.layout.fields) {
      const value = member.bits
        ? accessOf(type, member).load(place, member.offset)
        : preview(placeOfMember(place, member), depth - 1, most);
      Object.defineProperty(shown, member.name, { value, enumerable: true });
    }
    return shown;
  }
  if (isCharacter(type.element) || !isPlaceOf(place, 'array')) return readText(place, type.element.size, place.size);
  const items = new Array<unknown>(knownLength(place));
  // One more than is shown, since Node.js looks at it to align the columns.
  for (let i = 0; i < items.length && i <= most; i++) items[i] = preview(elementOf(place, i), depth - 1, most);
  return items;
}

export function inspectObject(place: Place, depth: number | null, options: InspectOptions): string {
  if (place.block.ended) return `[${place.type.spelling} (disposed)]`;
  return inspect(preview(place, depth ?? Infinity, options.maxArrayLength ?? Infinity), { ...options, depth: null });
}
