// What console.log shows. It never follows a pointer into memory that is not known to be there.
import { inspect, type InspectOptions } from 'node:util';
import { type Place, placeIn, targetPlace } from '../memory/place.js';
import { foreignBlock } from '../memory/block.js';
import { readText } from '../memory/text.js';
import { INSPECT } from '../shared.js';
import type { PointerType } from '../types/pointer.js';
import { elementOf, knownLength } from './array.js';

export type { InspectOptions };

export function showPointer({ type, word, block }: Place): string {
  const address = `0x${BigInt.asUintN(64, BigInt(word)).toString(16)}`;
  return `Pointer<${type.spelling}> ${address}${block.ended ? ' (disposed)' : ''}`;
}

function verbatim(text: string): object {
  return { [INSPECT]: () => text };
}

function pointerPreview(type: PointerType, place: Place): unknown {
  const [word, block = foreignBlock()] = type.peek(place, 0);
  if (word === 0) return null;
  const isSafe = !block.isForeign && !block.ended && !block.source;
  if (type.readsString && isSafe) return type.lift(word, block);
  return verbatim(showPointer(targetPlace(type.target, block, word, false)));
}

/** An ordinary value that prints as the object should, down to `depth` levels and `most` elements. */
function preview(place: Place, depth: number, most: number): unknown {
  const { type } = place;
  if (type.kind === 'pointer') return pointerPreview(type, place);
  if (type.kind !== 'array' && type.kind !== 'record') return type.load(place, 0);
  if (depth < 0) return verbatim(`[${type.spelling}]`);
  if (type.kind === 'array') {
    if (place.extent === Infinity && place.size === 0) return verbatim(`[${type.spelling}]`);
    const { element } = type;
    if (element.kind === 'integer' && element.traits.character) {
      return readText(place.block, place.address, element.size, place.size);
    }
    const items = new Array<unknown>(knownLength(place));
    // One more than is shown, since Node.js looks at it to align the columns.
    for (let i = 0; i < items.length && i <= most; i++) items[i] = preview(elementOf(place, i), depth - 1, most);
    return items;
  }
  const shown: object = new { [type.name]: class {} }[type.name]();
  for (const member of type.members.values()) {
    const value = member.bits
      ? member.codec.load(place, member.offset)
      : preview(type.placeOfMember(place, member), depth - 1, most);
    Object.defineProperty(shown, member.name, { value, enumerable: true });
  }
  return shown;
}

export function inspectObject(this: object, depth: number | null, options: InspectOptions): string {
  const place = placeIn(this);
  if (place.block.ended) return `[${place.type.spelling} (disposed)]`;
  const shown = preview(place, depth ?? Infinity, options.maxArrayLength ?? Infinity);
  return inspect(shown, { ...options, depth: null });
}
