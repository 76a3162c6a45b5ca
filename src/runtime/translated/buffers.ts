// Checking a buffer and finding its address cost more than most routines do. A loop passes the same few buffers again and again, or
// many of one class, so each parameter remembers the latest ones and what it made of them.
import { borrowLike } from '../memory/allocate.js';
import type { Block } from '../memory/block.js';
import { expectWrites, hasPointers } from '../memory/hold.js';
import { type Place, placeOf } from '../memory/place.js';
import { settleSoon, touched } from '../memory/settle.js';
import { wrapperOf } from '../values/pointer.js';
import { Operand } from './operand.js';

type Convert = (value: unknown) => unknown;
type Elements = ArrayBufferView & { readonly length: number; readonly BYTES_PER_ELEMENT: number };

interface Seen {
  readonly view: Elements;
  readonly length: number;
  readonly home: Block;
  readonly pointer: unknown;
}

const MOST_SEEN = 8;
/** Once the list is full, how seldom another buffer takes a place in it. */
const TURNS = 127;

/** A DataView passes too, and then has no length. */
const isElements = ArrayBuffer.isView as (value: unknown) => value is Elements;

/** Whether any other buffer of its class, whatever its length, would give the same kind of pointer. */
const isModel = ({ type, isPointer }: Place): boolean =>
  isPointer && type.kind !== 'record' && type.kind !== 'pointer' && type.pointers.length === 0;

export function withQuickBuffers(convert: Convert): Convert {
  const seen: Seen[] = [];
  const cache = { forget: () => (seen.length = 0) };
  let model: { Class: unknown; like: Pick<Place, 'type' | 'isConst'>; wrap: (place: Place) => object } | undefined;
  let misses = 0;

  function remember(view: Elements, { region }: Block, pointer: unknown): void {
    if (region === undefined || (seen.length === MOST_SEEN && ++misses % TURNS !== 0)) return;
    if (seen.length === 0) touched.caches.push(cache);
    settleSoon();
    if (seen.unshift({ view, length: view.length, home: region.home, pointer }) > MOST_SEEN) seen.pop();
  }

  function convertAnew(view: Elements): unknown {
    const quick = model !== undefined && view.constructor === model.Class ? borrowLike(view, model.like) : undefined;
    const pointer = model && quick && !hasPointers(quick.block) ? model.wrap(quick) : convert(view);
    const place = quick ?? placeOf(pointer) ?? (pointer instanceof Operand ? pointer.place : undefined);
    if (place === undefined) return pointer;
    if (!quick && !(pointer instanceof Operand) && isModel(place))
      model = {
        Class: view.constructor,
        like: { type: place.type, isConst: place.isConst },
        wrap: wrapperOf(place.type),
      };
    expectWrites(place.block);
    remember(view, place.block, pointer);
    return pointer;
  }

  return (value) => {
    if (!isElements(value)) return convert(value);
    const { length } = value;
    for (let i = 0; i < seen.length; i++) {
      const each = seen[i];
      if (each.view === value && each.length === length && each.home.ended === undefined) return each.pointer;
    }
    return length > 0 ? convertAnew(value) : convert(value);
  };
}
