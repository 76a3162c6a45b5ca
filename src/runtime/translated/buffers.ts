// Checking a buffer and finding its address cost more than most routines do. A loop passes the same buffers again and again, or
// new ones of one class, so each parameter remembers what it has made of them.
import { borrowLike } from '../memory/allocate.js';
import type { Block } from '../memory/block.js';
import { expectWrites, hasPointers } from '../memory/hold.js';
import { type Place, placeOf } from '../memory/place.js';
import { settleSoon, touched } from '../memory/settle.js';
import type { CType } from '../types/c-type.js';
import { wrapperOf } from '../values/pointer.js';
import { Operand } from './operand.js';

type Convert = (value: unknown) => unknown;
type Elements = ArrayBufferView & { readonly length: number };

interface Seen {
  readonly view: Elements;
  readonly length: number;
  readonly home: Block;
  readonly pointer: unknown;
}

/** Remembering a buffer costs as much as finding it anew, and many are passed only once. A prime gives each of a rotation its turn. */
const TURNS = 13;

/** A DataView passes too, and then has no length. */
const isElements = ArrayBuffer.isView as (value: unknown) => value is Elements;

/** Whether any other buffer of its class, whatever its length, would give the same kind of pointer. */
const isModel = ({ type, isPointer }: Place): boolean =>
  isPointer && type.kind !== 'record' && type.pointers.length === 0;

const isStill = ({ view, length, home }: Seen): boolean => view.length === length && home.ended === undefined;

export function withQuickBuffers(convert: Convert): Convert {
  const seen = new WeakMap<Elements, Seen>();
  let latest: Seen | undefined;
  const cache = { forget: () => (latest = undefined) };
  let model: { Class: unknown; type: CType; isConst: boolean; wrap: (place: Place) => object } | undefined;
  let misses = 0;

  function convertAnew(view: Elements): unknown {
    const quick =
      model !== undefined && view.constructor === model.Class ? borrowLike(view, model.type, model.isConst) : undefined;
    const pointer = model && quick && !hasPointers(quick.block) ? model.wrap(quick) : convert(view);
    const place = quick ?? placeOf(pointer) ?? (pointer instanceof Operand ? pointer.place : undefined);
    const home = place?.block.region?.home;
    if (place === undefined || home === undefined) return pointer;
    if (!quick && !(pointer instanceof Operand) && isModel(place))
      model = {
        Class: view.constructor,
        type: place.type,
        isConst: place.isConst,
        wrap: wrapperOf(place.type),
      };
    expectWrites(home);
    if (misses++ % TURNS === 0) seen.set(view, { view, length: view.length, home, pointer });
    return pointer;
  }

  function convertOther(view: Elements): unknown {
    const known = seen.get(view);
    if (known === undefined || !isStill(known)) return view.length > 0 ? convertAnew(view) : convert(view);
    expectWrites(known.home);
    if (latest === undefined) {
      touched.caches.push(cache);
      settleSoon();
    }
    return (latest = known).pointer;
  }

  return (value) =>
    latest !== undefined && value === latest.view && isStill(latest)
      ? latest.pointer
      : isElements(value)
        ? convertOther(value)
        : convert(value);
}
