// Reading and writing a whole object, for cells, pointers and arrays.
import type { Place } from '../memory/place.js';

export function read(place: Place): unknown {
  const { type } = place;
  return type.kind === 'record' || type.kind === 'array' ? type.view(place) : type.load(place, 0);
}

export function write(place: Place, value: unknown): void {
  place.checkWritable();
  if (place.type.kind === 'array') place.type.assign(place, value);
  else place.type.store(place, 0, value);
}
