// Pointer types. All that can be passed for a `T *` is first reduced to a place, which is then checked against T.
import { type Carrier, pointerCarrier } from '../abi/carriers.js';
import { functionAt } from '../calls/callable.js';
import { storedCallback } from '../calls/trampolines.js';
import { mismatch } from '../errors.js';
import { host } from '../host.js';
import { type Block, foreignBlock, isBytes } from '../memory/block.js';
import { placeOfBytes } from '../memory/expose.js';
import { keep, keptBlock } from '../memory/keep.js';
import { checkRange, type Place, placeOf, targetPlace, type Word } from '../memory/place.js';
import { newText, readText } from '../memory/text.js';
import { DECLARED } from '../shared.js';
import { type AnyFunction, asParameter, type Bytes } from '../typings.js';
import { PointerHandle } from '../values/pointer.js';
import { isStandIn } from '../values/stand-in.js';
import { type Codec, type CType, VOID } from './c-type.js';
import { holdsElements, isCompatible } from './compatible.js';

export const NULL: Place = targetPlace(VOID, foreignBlock(), 0, false);
const ITSELF = [0];

/** A function of the user's, as opposed to one of C's or a type. */
export function isScript(value: unknown): value is AnyFunction {
  return typeof value === 'function' && !(DECLARED in value) && placeOf(value) === undefined;
}

export class PointerType implements Codec {
  readonly kind = 'pointer';
  readonly size: number = host.pointerSize;
  readonly align: number = host.pointerSize;
  readonly pointers: readonly number[] = ITSELF;
  readonly carrier: Carrier = pointerCarrier(host.pointerSize);
  /** The latest type that was found to match. */
  private matched: CType;

  constructor(
    readonly target: CType,
    readonly toConst: boolean,
    readonly readsString = false,
  ) {
    this.matched = target;
  }

  get spelling(): string {
    const { target } = this;
    if (target.kind === 'function') return target.spell('(*)');
    if (target.kind === 'pointer') return `${target.spelling}${this.toConst ? 'const *' : '*'}`;
    return `${this.toConst ? 'const ' : ''}${target.kind === 'array' ? target.spell(' (*)') : `${target.spelling} *`}`;
  }

  /** The place that a value points to. The caller must keep it alive. */
  accept(value: unknown): Place {
    if (value === null) return NULL;
    const place = placeOf(value);
    if (place === undefined) return this.acceptOther(value);
    if (place.type !== this.matched) {
      if (!this.matches(place)) throw mismatch(this.spelling, value, this.advice(place));
      this.matched = place.type;
    }
    place.block.check();
    return place;
  }

  /** As in C, `void *` converts to and from any pointer, and an array to a pointer to its first element. */
  private matches({ type }: Place): boolean {
    if (this.target.kind === 'void' || type.kind === 'void' || isCompatible(this.target, type)) return true;
    return type.kind === 'array' && isCompatible(this.target, type.element);
  }

  private advice({ type, isPointer }: Place): string | undefined {
    if (!isPointer && isCompatible(this, type)) return 'pass its .value';
    if (type.spelling === this.target.spelling) return 'the two declarations have different layouts';
    return undefined;
  }

  private acceptOther(value: unknown): Place {
    const { target } = this;
    if (typeof value === 'string') {
      if (target.kind === 'void') return newText(value, target, 1);
      if (target.kind === 'integer' && target.traits.character) return newText(value, target, target.size);
    } else if (isBytes(value)) {
      return this.acceptBytes(value);
    } else if (isStandIn(value)) {
      return this.accept(value[asParameter]);
    } else if (isScript(value)) {
      if (target.kind === 'function') return storedCallback(target, value);
      throw mismatch(this.spelling, value, 'give it a C type with callback()');
    }
    throw mismatch(this.spelling, value);
  }

  private acceptBytes(bytes: Bytes): Place {
    let element = this.target;
    while (element.kind === 'array') element = element.element;
    if (element.kind !== 'void' && !holdsElements(bytes, element)) {
      throw mismatch(this.spelling, bytes, element.kind === 'record' ? 'view it with fromBuffer()' : undefined);
    }
    const place = placeOfBytes(bytes, this.target);
    if (this.target.kind === 'array' && this.target.length) checkRange(place.block, place.address, this.target.size);
    return place;
  }

  /** The JavaScript value of a pointer; `block` is the memory that it is known to point into. */
  lift(word: Word, block?: Block): unknown {
    if (word === 0) return null;
    if (this.readsString) return readText(block ?? foreignBlock(), Number(word), this.target.size);
    return this.handle(word, block);
  }

  /** A pointer object, whatever the address and even for a string. */
  handle(word: Word, block: Block = foreignBlock()): object {
    const place = targetPlace(this.target, block, word, this.toConst);
    return this.target.kind === 'function' ? functionAt(this.target, place) : new PointerHandle(place);
  }

  /** The pointer that lies at `offset` in `at`, without following it. */
  peek(at: Place, offset: number): [word: Word, block: Block | undefined] {
    const word = this.carrier.get(at, offset) as Word;
    return [word, word === 0 ? undefined : keptBlock(at.block, at.address + offset, Number(word))];
  }

  load(at: Place, offset: number): unknown {
    const [word, block] = this.peek(at, offset);
    return this.lift(word, block);
  }

  store(at: Place, offset: number, value: unknown): void {
    const target = this.accept(value);
    this.carrier.put(at, offset, target.word);
    keep(at.block, at.address + offset, target === NULL ? undefined : target);
  }
}
