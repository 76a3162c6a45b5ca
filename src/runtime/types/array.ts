// Array and vector types.
import { mismatch, within } from '../errors.js';
import { isBytes } from '../memory/block.js';
import { placeOfBytes } from '../memory/expose.js';
import { copyMemory } from '../memory/keep.js';
import { newPlace, type Place, placeOf } from '../memory/place.js';
import { encodeText } from '../memory/text.js';
import { moveMemory } from '../memory/windows.js';
import { INITIALIZE } from '../shared.js';
import { ArrayHandle } from '../values/array.js';
import { isInitializer } from '../values/stand-in.js';
import { type Codec, type CType, NO_POINTERS } from './c-type.js';
import { holdsElements, isCompatible } from './compatible.js';

export class ArrayType implements Codec {
  readonly kind = 'array';
  declare readonly carrier: undefined;
  private pointerOffsets: readonly number[] | undefined;

  constructor(
    readonly element: CType,
    /** Null when the declaration gives none. */
    readonly length: number | null,
    readonly isVector = false,
  ) {}

  get spelling(): string {
    return this.isVector ? `vector of ${this.length} ${this.element.spelling}` : this.spell('');
  }

  spell(declarator: string): string {
    const inner = `${declarator}[${this.length ?? ''}]`;
    return this.element.kind === 'array' ? this.element.spell(inner) : this.element.spelling + inner;
  }

  /** An array of unknown length adds nothing to the record that it ends. */
  get size(): number {
    return (this.length ?? 0) * this.element.size;
  }

  get align(): number {
    return this.isVector ? this.size : this.element.align;
  }

  get pointers(): readonly number[] {
    const { pointers, size } = this.element;
    if (pointers.length === 0) return NO_POINTERS;
    this.pointerOffsets ??= Array.from({ length: this.length ?? 0 }, (_, i) =>
      pointers.map((at) => i * size + at),
    ).flat();
    return this.pointerOffsets;
  }

  view(place: Place): object {
    return new ArrayHandle(place);
  }

  load(at: Place, offset: number): object {
    return this.view(at.member(this, offset, this.size, false));
  }

  store(at: Place, offset: number, value: unknown): void {
    this.assign(at.member(this, offset, this.size, false), value);
  }

  /** Replaces all elements, or none if one is refused. Those that `value` lacks become zero. */
  assign(place: Place, value: unknown): void {
    // What follows a trailing array may be another object, so only as much is written as `value` needs.
    const needed = place.extent > this.size ? this.lengthFor(value) * this.element.size : 0;
    const size = Math.max(this.size, Math.min(needed, place.extent));
    const fresh = newPlace(this, size);
    this.initialize(fresh, value);
    copyMemory(place, fresh, size, size === this.size ? this.pointers : undefined);
  }

  /** The number of elements that `value` needs, with a string's NUL. */
  lengthFor(value: unknown): number {
    const { size } = this.element;
    if (typeof value === 'string') return this.encode(value).length / size + 1;
    if (Array.isArray(value)) return value.length;
    return (isBytes(value) ? value.byteLength : this.sameArray(value).size) / size;
  }

  /** Fills new, zeroed memory. As in C, a string may fill its array to the end, leaving no room for a NUL. */
  initialize(place: Place, value: unknown): void {
    const { element } = this;
    const checkFits = (size: number): void => {
      if (size <= place.size) return;
      const [given, room] = [size / element.size, Math.floor(place.size / element.size)];
      const what = typeof value === 'string' ? `a string of ${given} characters is` : `${given} elements are`;
      throw new RangeError(`${what} too long for ${element.spelling}[${room}]`);
    };
    if (typeof value === 'string') {
      const bytes = this.encode(value);
      checkFits(bytes.length);
      if (bytes.length > 0) moveMemory(place.address, bytes, bytes.length);
    } else if (isInitializer(value)) {
      copyMemory(place, value[INITIALIZE](this), this.size);
    } else if (Array.isArray(value)) {
      checkFits(value.length * element.size);
      this.initializeEach(place, value);
    } else if (isBytes(value) && holdsElements(value, element)) {
      checkFits(value.byteLength);
      copyMemory(place, placeOfBytes(value, element), value.byteLength, NO_POINTERS);
    } else {
      const source = this.sameArray(value);
      checkFits(source.size);
      copyMemory(place, source, source.size);
    }
  }

  private initializeEach(place: Place, items: readonly unknown[]): void {
    const { element } = this;
    const { size } = element;
    let i = 0;
    try {
      for (; i < items.length; i++) element.store(place, i * size, items[i]);
    } catch (error) {
      throw within(`element ${i}`, error);
    }
  }

  private encode(text: string): Uint8Array {
    if (this.element.kind !== 'integer' || this.element.size > 4) throw mismatch(this.spelling, text);
    if (this.element.size > 1 && !this.element.traits.character && this.element.signed)
      throw mismatch(this.spelling, text);
    return encodeText(text, this.element.size);
  }

  private sameArray(value: unknown): Place {
    const place = placeOf(value);
    if (place?.type.kind === 'array' && !place.isPointer && isCompatible(this.element, place.type.element))
      return place;
    throw mismatch(this.spelling, value);
  }
}
