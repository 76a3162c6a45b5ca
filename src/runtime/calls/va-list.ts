// C's `va_list`, as each ABI has it. It leads to the arguments on the stack, and on System V and AAPCS64 first to those that
// came in registers, with an offset for each kind of register. A list that is made here has all of them "on the stack".
import type { Plan } from '../abi/abi.js';
import { footprintOf, INTEGER_REGISTERS, VECTOR_REGISTERS } from '../host/footprint.js';
import { theGate } from '../host/gate.js';
import { wordAt } from '../host/heap.js';
import type { NativeSignature } from '../host/native.js';
import { host } from '../host/platform.js';
import { newPlace } from '../memory/allocate.js';
import { foreignBlock } from '../memory/block.js';
import { copyMemory, loadPointer, storePointer } from '../memory/keep.js';
import { objectPlace, Place } from '../memory/place.js';
import { roundUp } from '../pure/layout-request.js';
import { INSPECT } from '../shared.js';
import { DOUBLE, VOID } from '../types/basic.js';
import { type CType, type FunctionType, typeOf } from '../types/c-type.js';
import { functionOf, type Parameter } from '../types/prototype.js';
import { type AnyType, asParameter, type VaList, type Vararg } from '../typings.js';
import { unqualified } from '../declare/type.js';
import { codecOf } from '../values/codec.js';
import { moved, newPointer } from '../values/pointer.js';
import { acceptTarget } from '../values/targets.js';
import { argumentError, PointerParameter } from './arguments.js';
import { variantChooser } from './variadic.js';

/** The saved registers of one kind: where the list has their offset and their address, and how the offset runs. */
interface Bank {
  readonly offsetAt: number;
  readonly addressAt: number;
  readonly end: number;
  readonly step: number;
}

interface Shape {
  readonly size: number;
  readonly stackAt: number;
  /** For integers, and for floating numbers. */
  readonly banks: readonly Bank[];
  readonly pointers: readonly number[];
}

const bank = (offsetAt: number, addressAt: number, end: number, step: number): Bank => ({
  offsetAt,
  addressAt,
  end,
  step,
});
const SHAPES: Partial<Record<typeof host.abi, Shape>> = {
  sysvX64: { size: 24, stackAt: 8, banks: [bank(0, 16, 48, 8), bank(4, 16, 176, 16)], pointers: [8, 16] },
  aapcs64: { size: 32, stackAt: 0, banks: [bank(24, 8, 0, 8), bank(28, 16, 0, 16)], pointers: [0, 8, 16] },
};
const WORD = host.pointerSize;
const {
  size: SIZE,
  stackAt,
  banks,
  pointers,
} = SHAPES[host.abi] ?? { size: WORD, stackAt: 0, banks: [], pointers: [0] };

const foreign = (address: number): Place => new Place(VOID, foreignBlock(), address, false);
const listAt = ({ block, address }: Place): Place => objectPlace(VOID, block, address, SIZE, false);

function checked(type: CType): CType {
  const isWide = type.kind === 'float' && type.format === 'x87' && host.abi !== 'win64';
  if (isWide || ((type.kind === 'integer' || type.kind === 'pointer' || type.kind === 'float') && type.size <= 8))
    return type;
  throw new TypeError(`a va_list can only have integers, pointers and doubles here, and not ${type.spelling}`);
}

const alignOf = ({ size }: CType): number => (size > 8 && WORD === 8 ? 16 : WORD);

/** `va_arg`: a pointer to the next argument of the list at `at`, which moves on. */
export function nextInList(at: Place, wanted: CType): Place {
  const [list, type] = [listAt(at), checked(wanted)];
  const { view, offset } = list;
  const registers = type.size <= 8 ? banks[Number(type.kind === 'float')] : undefined;
  const used = registers ? view.getInt32(offset + registers.offsetAt, true) : 0;
  if (registers && used < registers.end) {
    view.setInt32(offset + registers.offsetAt, used + registers.step, true);
    return moved(loadPointer(list, registers.addressAt, VOID, false), used, type);
  }
  const next = loadPointer(list, stackAt, VOID, false);
  const slot = moved(next, roundUp(next.address, alignOf(type)) - next.address, type);
  storePointer(list, stackAt, moved(slot, roundUp(type.size, WORD), VOID));
  return slot;
}

/** `left` are the registers of each kind that hold arguments, with the address at which those of that kind end. */
function newList(stack: Place, left: readonly (readonly [count: number, end: number])[] = []): Place {
  const list = newPlace(VOID, SIZE, 8);
  storePointer(list, stackAt, stack);
  banks.forEach(({ offsetAt, addressAt, end, step }, i) => {
    const [count = 0, endAddress = end] = left[i] ?? [];
    list.view.setInt32(list.offset + offsetAt, end - count * step, true);
    storePointer(list, addressAt, foreign(endAddress - end));
  });
  return list;
}

export class VaListHandle {
  /** Or why the arguments can't be read. */
  #list: Place | string;

  constructor(list: Place | string) {
    this.#list = list;
  }

  static end(handle: VaListHandle): void {
    handle.#list = 'are gone, since it has returned';
  }

  static open(handle: VaListHandle): Place {
    if (typeof handle.#list === 'string')
      throw new TypeError(`the variable arguments of this callback ${handle.#list}`);
    return handle.#list;
  }

  next(declared: AnyType): unknown {
    const given = typeOf(declared);
    const { type, block, address } = nextInList(
      VaListHandle.open(this),
      given.kind === 'float' && given.size < 8 ? DOUBLE : given,
    );
    return codecOf(type).follow(block, address, true);
  }

  /** A new `va_list` of those that are left, so it can be passed more than once. */
  get [asParameter](): unknown {
    const list = VaListHandle.open(this);
    const pointerAt = (offset: number): object => newPointer(loadPointer(list, offset, VOID, false));
    if (banks.length === 0) return pointerAt(0);
    if (host.abi === 'aapcs64') {
      const [__stack, __gr_top, __vr_top] = pointers.map(pointerAt);
      const [__gr_offs, __vr_offs] = banks.map(({ offsetAt }) => list.view.getInt32(list.offset + offsetAt, true));
      return { __stack, __gr_top, __vr_top, __gr_offs, __vr_offs };
    }
    const copy = newPlace(VOID, SIZE, 8);
    copyMemory(copy, list, SIZE, pointers);
    return newPointer(copy.as(VOID));
  }

  [INSPECT](): string {
    return '[variable arguments]';
  }
}

/** `va_start`, for the list at `at`. */
export function startList(at: Place, rest: object): void {
  copyMemory(listAt(at), VaListHandle.open(rest as VaListHandle), SIZE, pointers);
}

/** Where `struct call` in native/gate.c has the first argument register of each kind, and the address of the stack's. */
const [INTEGERS_AT, VECTORS_AT, STACK_AT] = [host.abi === 'sysvX64' ? 32 : 0, 80, 208];

/** The arguments after `...` of the callback that has just begun. The gate has saved its registers. */
export function callbackList({ slots }: Plan, signature: NativeSignature): VaListHandle {
  const call = theGate()?.get('current_call');
  if (call === undefined || slots.some(({ kind }) => kind === 'area' || kind === 'filler'))
    return new VaListHandle(`cannot be read ${call ? 'after parameters that are on the stack' : 'on this system'}`);
  const { integers, vectors, stackSize } = footprintOf(signature);
  const stack = wordAt(call + STACK_AT) + (host.abi === 'win64' ? 8 * integers : stackSize);
  return new VaListHandle(
    newList(foreign(stack), [
      [Math.max(0, INTEGER_REGISTERS - integers), call + INTEGERS_AT + 8 * INTEGER_REGISTERS],
      [Math.max(0, VECTOR_REGISTERS - vectors), call + VECTORS_AT + 16 * VECTOR_REGISTERS],
    ]),
  );
}

/** Makes a list of the arguments that a call of this variadic type has beyond its parameters. */
export function listPacker(type: FunctionType): (values: unknown[]) => VaListHandle {
  const fixed = type.prototype.params.length;
  const choose = variantChooser(type, (params) => {
    let size = 0;
    const slotOf = (param: Parameter, i: number): { param: Parameter; offset: number; pointer?: PointerParameter } => {
      const offset = roundUp(size, alignOf(checked(param.type)));
      size = offset + roundUp(param.type.size, WORD);
      return {
        param,
        offset,
        pointer:
          param.type.kind === 'pointer'
            ? new PointerParameter(param.type, param, fixed + i, undefined, true)
            : undefined,
      };
    };
    return { slots: params.slice(fixed).map(slotOf), size };
  });
  return (values) => {
    const { slots, size } = choose(values);
    const area = newPlace(VOID, size, 16);
    slots.forEach(({ param, offset, pointer }, i) => {
      const value = values[fixed + i];
      try {
        if (!pointer) codecOf(param.type).store(area, offset, param.adapter ? param.adapter(value) : value);
        else
          storePointer(
            area,
            offset,
            typeof value === 'string' && !param.adapter ? acceptTarget(pointer.type, value) : pointer.accept(values),
          );
      } catch (error) {
        throw argumentError(type, param, error);
      }
    });
    return new VaListHandle(newList(area.as(VOID)));
  };
}

let pack: ((values: unknown[]) => VaListHandle) | undefined;

/** A `va_list` of these values, each of the type that it would have in a variadic call without a format. */
export function vaList(...values: Vararg[]): VaList;
export function vaList(...values: unknown[]): object {
  pack ??= listPacker(functionOf(() => ({ returns: unqualified(VOID), params: [], variadic: true }), 'vaList'));
  return pack(values);
}
