// The memory that a call supplies for C to write to.
import { freeNow } from '../calls/conveniences.js';
import { keepingErrors } from '../host/errno.js';
import { newPlace } from '../memory/allocate.js';
import { loadPointer } from '../memory/keep.js';
import { type Place, placeOf } from '../memory/place.js';
import { isWholeObject } from '../pure/plan.js';
import { CHAR } from '../types/basic.js';
import { arrayType, type CType } from '../types/c-type.js';
import { ArrayHandle, write } from '../values/array.js';
import { CellHandle, handleFor } from '../values/cell.js';
import { codecOf } from '../values/codec.js';
import { type Args, targetOf, type Value, withoutRules } from './plan.js';

/** Until a parameter has been given one, its place among the arguments holds the caller's value, which may be a cell too. */
class OwnCell extends CellHandle {}

/** One parameter's objects. Those of a scalar are used again, since allocating one costs more than a call. */
export class Cells {
  readonly type: CType;
  private readonly spare: object[] = [];
  private readonly isScalar: boolean;

  constructor(readonly value: Value) {
    const { declared, rule } = value;
    const isWhole = declared.kind === 'array' && declared.length !== null && isWholeObject(rule);
    this.type = isWhole ? declared : targetOf(value.type);
    this.isScalar = this.type.kind !== 'record' && this.type.kind !== 'array';
  }

  /** It holds zeros, or `initial`. */
  take(initial?: unknown): object {
    const cell =
      this.spare.pop() ?? (this.isScalar ? new OwnCell(newPlace(this.type)) : handleFor(newPlace(this.type)));
    if (initial !== undefined) write(this.placeIn(cell), initial);
    return cell;
  }

  takeArray(length: number): object {
    const type = this.type.kind === 'void' ? arrayType(CHAR, length) : arrayType(this.type, length);
    return new ArrayHandle(newPlace(type));
  }

  placeIn(cell: unknown): Place {
    return placeOf(cell) as Place;
  }

  read(args: Args): unknown {
    return codecOf(this.type).read(this.placeIn(args[this.value.index]));
  }

  /** For a cell of a pointer. */
  pointer(args: Args): Place {
    const { type } = this;
    return loadPointer(
      this.placeIn(args[this.value.index]),
      0,
      targetOf(type),
      type.kind === 'pointer' && type.toConst,
    );
  }

  /** Frees what C has left here, if a rule says how. A struct is given to its deallocator unless it is all zeros. */
  release(args: Args): void {
    const { index, rule } = this.value;
    const [place, free] = [placeOf(args[index]), rule.free && withoutRules(rule.free)];
    if (!place || !free) return;
    if (this.type.kind === 'pointer') return freeNow(this.pointer(args), free);
    const { buffer, byteOffset } = place.view;
    if (new Uint8Array(buffer, byteOffset + place.offset, place.size).some(Boolean))
      keepingErrors(free, Object(args[index]));
  }

  giveBack(args: Args): void {
    const cell = args[this.value.index];
    if (!(cell instanceof OwnCell)) return;
    const place = this.placeIn(cell);
    for (let at = 0; at < place.size; at++) place.view.setUint8(place.offset + at, 0);
    // No call is using the old target, so with the zeros there already, it is not looked up.
    if (this.type.kind === 'pointer') write(place, null);
    this.spare.push(cell);
  }
}
