// Carrying out an ABI's plan, in both directions. Between a user's value and koffi's there is the
// "argument": a checked number for an arithmetic scalar, and a place for a pointer's target or for an
// object that travels as bytes.
import koffi, { type TypeObject } from 'koffi';
import type { CallShape, Plan, Slot } from '../abi/abi.js';
import { host } from '../host.js';
import { copyMemory } from '../memory/keep.js';
import { foreignBlock } from '../memory/block.js';
import { newPlace, objectPlace, type Place, type Word } from '../memory/place.js';
import { toBigInt } from '../memory/words.js';
import { type CType, NO_POINTERS, VOID } from '../types/c-type.js';
import type { IntegerType } from '../types/integer.js';
import { read } from '../values/access.js';

/** Windows promises this of the copies whose addresses are passed. */
const COPY_ALIGN = 16;

export type Argument = number | bigint | Place;

export interface Native {
  (...raw: unknown[]): unknown;
  async(...rawAndCallback: unknown[]): void;
}

export function acceptArgument(type: CType, value: unknown): Argument {
  if (type.carrier || type.kind === 'record') return (type as IntegerType).accept(value);
  const place = newPlace(type);
  type.store(place, 0, value);
  return place;
}

/** The value of a scalar that koffi gave. */
function liftScalar(type: CType, raw: unknown): unknown {
  return (type as IntegerType).lift(raw as Word);
}

/** koffi gives a callback its uint64 arguments as signed. */
function liftReceived(type: CType, raw: unknown): unknown {
  return type.kind === 'integer' && type.size === 8 ? type.wrap(BigInt(raw as Word)) : liftScalar(type, raw);
}

export function copyOf(place: Place, type: CType, align: number = type.align): Place {
  const copy = newPlace(type, type.size, align);
  copyMemory(copy, place, type.size, type.pointers);
  return copy;
}

function rawOf(argument: Argument): Word {
  return typeof argument === 'object' ? argument.word : argument;
}

/** The bytes that an area shares with an object that lies at `offset` in it, as a part of each. */
function overlap(area: Place, offset: number, object: Place, type: CType): [inArea: Place, inObject: Place] {
  const start = Math.max(offset, 0);
  const size = Math.min(offset + type.size, area.size) - start;
  return [area.member(VOID, start, size, false), object.member(VOID, start - offset, size, false)];
}

function copyBytes(to: Place, from: Place): void {
  copyMemory(to, from, from.size, NO_POINTERS);
}

function foreignObject(type: CType, address: unknown): Place {
  return objectPlace(type, foreignBlock(), Number(address), type.size, false);
}

function scalarResult(type: CType): (raw: unknown) => unknown {
  if (type.kind === 'integer' && type.traits.reads === 'bigint') return (raw) => toBigInt(raw as Word);
  const isReady =
    type.kind === 'float' || (type.kind === 'integer' && type.size <= 4 && type.traits.reads === 'number');
  return isReady ? (raw) => raw : (raw) => liftScalar(type, raw);
}

export class Lowering {
  readonly plan: Plan;
  readonly proto: TypeObject;
  /** Whether the result is an object in memory. */
  readonly returnsObject: boolean;
  /** The value of a scalar result. */
  readonly lift: (raw: unknown) => unknown;
  private readonly isAllScalars: boolean;
  private protoPointer: TypeObject | undefined;

  constructor(readonly shape: CallShape) {
    const { slots, result, convention = '__cdecl' } = (this.plan = host.abi.plan(shape));
    const carriers = slots.map((slot) => slot.carrier.koffi);
    const returned = result.kind === 'none' ? 'void' : result.carrier.koffi;
    this.proto = koffi.proto(convention, null, returned, carriers);
    this.lift = scalarResult(shape.returns);
    this.isAllScalars =
      slots.length === shape.params.length && slots.every((slot, i) => slot.kind === 'scalar' && slot.param === i);
    this.returnsObject = shape.returns.kind !== 'void' && result.kind !== 'scalar';
  }

  get pointerToProto(): TypeObject {
    return (this.protoPointer ??= koffi.pointer(this.proto));
  }

  nativeAt(address: Word): Native {
    return koffi.decode(address, this.proto);
  }

  newResult(): Place | undefined {
    return this.returnsObject ? newPlace(this.shape.returns) : undefined;
  }

  /** What koffi gets for one slot of a call. A copy that is made on the way replaces its original in `args`. */
  send(slot: Slot, args: Argument[], result: Place | undefined): unknown {
    switch (slot.kind) {
      case 'scalar':
        return rawOf(args[slot.param]);
      case 'piece':
        return slot.carrier.get(args[slot.param] as Place, slot.offset);
      case 'reference': {
        const type = this.shape.params[slot.param];
        return (args[slot.param] = copyOf(args[slot.param] as Place, type, Math.max(type.align, COPY_ALIGN))).address;
      }
      case 'result':
        return result!.address;
      case 'filler':
        return 0;
      case 'area': {
        const area = newPlace(VOID, slot.size, 1);
        for (const { param, offset } of slot.parts) {
          const type = this.shape.params[param];
          if (type.carrier) type.carrier.put(area, offset, rawOf(args[param]));
          else copyBytes(...overlap(area, offset, args[param] as Place, type));
        }
        return slot.carrier.get(area, 0);
      }
    }
  }

  /** The arguments of a callback, as its JavaScript function gets them. */
  receive(raws: readonly unknown[]): unknown[] {
    const { params } = this.shape;
    if (this.isAllScalars) return params.map((type, i) => liftReceived(type, raws[i]));
    const values: unknown[] = params.map((type) => (type.carrier ? undefined : newPlace(type)));
    this.plan.slots.forEach((slot, i) => {
      if (slot.kind === 'scalar') values[slot.param] = liftReceived(params[slot.param], raws[i]);
      else if (slot.kind === 'piece') slot.carrier.put(values[slot.param] as Place, slot.offset, raws[i]);
      else if (slot.kind === 'reference') {
        values[slot.param] = copyOf(foreignObject(params[slot.param], raws[i]), params[slot.param]);
      } else if (slot.kind === 'area') {
        const area = newPlace(VOID, slot.size, 1);
        slot.carrier.put(area, 0, raws[i]);
        for (const { param, offset } of slot.parts) {
          const type = params[param];
          if (type.carrier) values[param] = type.load(area, offset);
          else {
            const [inArea, inObject] = overlap(area, offset, values[param] as Place, type);
            copyBytes(inObject, inArea);
          }
        }
      }
    });
    return values.map((value, i) => (params[i].carrier ? value : read(value as Place)));
  }

  /** What koffi gets as the result of a callback. Without an argument, zero. */
  reply(argument: Argument | undefined, raws: readonly unknown[]): unknown {
    const { result, slots } = this.plan;
    if (result.kind === 'none') return undefined;
    if (result.kind === 'scalar') return rawOf(argument ?? 0);
    const object = (argument as Place | undefined) ?? this.newResult()!;
    if (result.kind === 'bytes') return result.carrier.get(object, 0);
    const { returns } = this.shape;
    const address = raws[slots.findIndex((slot) => slot.kind === 'result')];
    copyMemory(foreignObject(returns, address), object, returns.size, NO_POINTERS);
    return address;
  }
}
