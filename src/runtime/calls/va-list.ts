// The arguments after `...` in a callback. The gate has saved the argument registers, so these are read as `va_arg` reads them:
// from the registers of their kind while those last, and then from the stack.
import type { Plan } from '../abi/abi.js';
import { footprintOf, INTEGER_REGISTERS } from '../host/footprint.js';
import { theGate } from '../host/gate.js';
import { wordAt } from '../host/heap.js';
import type { NativeSignature } from '../host/native.js';
import { host } from '../host/platform.js';
import { setWord } from '../host/words.js';
import { newPlace } from '../memory/allocate.js';
import { foreignBlock } from '../memory/block.js';
import { Place, placeWithRoom } from '../memory/place.js';
import { INSPECT } from '../shared.js';
import { DOUBLE, VOID } from '../types/basic.js';
import { typeOf } from '../types/c-type.js';
import { type AnyType, asParameter } from '../typings.js';
import { read } from '../values/codec.js';
import { newPointer } from '../values/pointer.js';

/** Where `struct call` in native/gate.c has the first argument register of each kind, and the address of the stack's. */
const [INTEGERS_AT, VECTORS_AT, STACK_AT] = [host.abi === 'sysvX64' ? 32 : 0, 80, 208];
const USES_REGISTERS = host.abi === 'sysvX64' || host.abi === 'aapcs64';

/** Addresses: of the next argument, and of the end. */
type Area = [next: number, end: number];

const pointerTo = (address: number): object => newPointer(new Place(VOID, foreignBlock(), address, false));

export class VaListHandle {
  #areas: { integers: Area; vectors: Area; stack: Area } | string;

  /** To be made as soon as the callback begins. */
  constructor({ slots }: Plan, signature: NativeSignature) {
    const call = theGate()?.get('current_call');
    if (call === undefined || slots.some(({ kind }) => kind === 'area' || kind === 'filler')) {
      this.#areas = `cannot be read ${call ? 'after parameters that are on the stack' : 'on this system'}`;
      return;
    }
    const { integers, vectors, stackSize } = footprintOf(signature);
    const area = (start: number, used: number, size: number): Area => [
      call + start + (USES_REGISTERS ? Math.min(used, size) : size),
      call + start + size,
    ];
    this.#areas = {
      integers: area(INTEGERS_AT, 8 * integers, 8 * INTEGER_REGISTERS),
      vectors: area(VECTORS_AT, 16 * vectors, STACK_AT - VECTORS_AT),
      stack: [wordAt(call + STACK_AT) + (host.abi === 'win64' ? 8 * integers : stackSize), Infinity],
    };
  }

  static end(list: VaListHandle): void {
    list.#areas = 'are gone, since it has returned';
  }

  #open(): Record<'integers' | 'vectors' | 'stack', Area> {
    if (typeof this.#areas === 'string') throw new TypeError(`the variable arguments of this callback ${this.#areas}`);
    return this.#areas;
  }

  next(declared: AnyType): unknown {
    const { integers, vectors, stack } = this.#open();
    const type = typeOf(declared);
    if ((type.kind !== 'integer' && type.kind !== 'pointer' && type.kind !== 'float') || type.size > 8)
      throw new TypeError(
        `only an integer, a pointer or a double can be read from variable arguments, and not ${type.spelling}`,
      );
    const registers = type.kind === 'float' ? vectors : integers;
    const area = registers[0] < registers[1] ? registers : stack;
    const value = read(placeWithRoom(type.kind === 'float' ? DOUBLE : type, foreignBlock(), area[0], true));
    area[0] += area === vectors ? 16 : 8;
    return value;
  }

  /** A new `va_list` of those that are left, so it can be passed more than once. */
  get [asParameter](): unknown {
    const { integers, vectors, stack } = this.#open();
    if (!USES_REGISTERS) return pointerTo(stack[0]);
    if (host.abi === 'aapcs64') {
      const [__stack, __gr_top, __vr_top] = [stack[0], integers[1], vectors[1]].map(pointerTo);
      return { __stack, __gr_top, __vr_top, __gr_offs: integers[0] - integers[1], __vr_offs: vectors[0] - vectors[1] };
    }
    const saved = integers[1] - 8 * INTEGER_REGISTERS;
    const list = newPlace(VOID, 24, 8);
    const { view, offset } = list;
    [integers, vectors].forEach(([next], i) => view.setUint32(offset + 4 * i, next - saved, true));
    [stack[0], saved].forEach((address, i) => setWord(view, offset + 8 + 8 * i, address));
    return newPointer(list.as(VOID));
  }

  [INSPECT](): string {
    return '[variable arguments]';
  }
}
