import { Handle, placeIn } from '../memory/place.js';
import { INSPECT } from '../shared.js';
import { read, write } from './access.js';
import { type InspectOptions, inspectObject } from './inspect.js';

export class CellHandle extends Handle {
  get value(): unknown {
    return read(placeIn(this));
  }

  set value(value: unknown) {
    write(placeIn(this), value);
  }

  [INSPECT](depth: number, options: InspectOptions): string {
    return `Cell<${placeIn(this).type.spelling}> { value: ${inspectObject.call(this, depth, options)} }`;
  }
}
