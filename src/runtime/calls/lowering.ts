// Carrying out an ABI's plan, in both directions. Between a user's value and koffi's there is the
// "argument": a checked number for an arithmetic scalar, and a place for a pointer's target or for an
// object that travels as bytes.
import type { CallShape, Plan, Slot } from '../abi/abi.js';
import { carrierOf } from '../abi/carriers.js';
import { planCall } from '../abi/plan.js';
import { within } from '../errors.js';
import { moveMemory } from '../host/address-space.js';
import type { NativeSignature } from '../host/native.js';
import type { Word } from '../host/words.js';
import { newPlace } from '../memory/allocate.js';
import { copyMemory, keepTargets } from '../memory/keep.js';
import type { Place } from '../memory/place.js';
import { isUnknown, placeAt } from '../memory/recent.js';
import { readForeignText } from '../memory/short-text.js';
import { VOID } from '../types/basic.js';
import { type CType, type FunctionType, RecordType } from '../types/c-type.js';
import type { Parameter } from '../types/prototype.js';
import { codecOf, read } from '../values/codec.js';
import { acceptFloat, integerAcceptor, liftInteger, wrapInteger } from '../values/numbers.js';
import { acceptStored, pointerLifter } from '../values/pointer.js';
import { recordCodec } from '../values/record.js';

/** Windows promises this of the copies whose addresses are passed. */
const COPY_ALIGN = 16;

export type Argument = Word | Place;
export type Accept = (value: unknown) => Argument;

/** What koffi gives for a scalar is always a number or a bigint. */
export type Lift = (raw: Word) => unknown;

export function acceptorOf(type: CType): Accept {
  if (type.kind === 'pointer') return (value) => acceptStored(type, value);
  if (type.kind === 'record') return recordCodec(type).accept;
  if (type.kind === 'integer' && carrierOf(type)) return integerAcceptor(type);
  if (type.kind === 'float' && carrierOf(type))
    return (value) => (typeof value === 'number' ? value : acceptFloat(type, value));
  return (value) => {
    const place = newPlace(type);
    codecOf(type).store(place, 0, value);
    return place;
  };
}

/** From what koffi gives for a scalar to its value. */
export function lifterOf(type: CType): Lift {
  if (type.kind === 'pointer') {
    const [{ target, toConst }, lift] = [type, pointerLifter(type)];
    const general: Lift = (raw) => (raw === 0 ? null : lift(placeAt(target, raw, toConst)));
    if (!type.readsString || target.size > 1) return general;
    return (raw) => (typeof raw === 'number' && raw !== 0 && isUnknown(raw) ? readForeignText(raw) : general(raw));
  }
  if (type.kind !== 'integer' || (type.size <= 4 && type.traits.reads === 'number')) return (raw) => raw;
  if (type.size < 8 || type.signed) return (raw) => liftInteger(type, raw);
  // koffi gives a callback its uint64 arguments as signed.
  return (raw) => (raw < 0 ? wrapInteger(type, BigInt(raw)) : liftInteger(type, raw));
}

export function copyOf(place: Place, type: CType, align: number = type.align): Place {
  const copy = newPlace(type, type.size, align);
  copyMemory(copy, place, type.size, type.pointers);
  return copy;
}

const rawOf = (argument: Argument): Word => (typeof argument === 'object' ? argument.word : argument);

/** A plan never asks for the bytes of a scalar. */
const objectOf = (argument: unknown): Place => argument as Place;

/** The bytes that an area shares with an object that lies at `offset` in it: their address in each, and their number. */
function overlap(
  area: Place,
  offset: number,
  object: Place,
  type: CType,
): [inArea: number, inObject: number, size: number] {
  object.block.check();
  const start = Math.max(offset, 0);
  return [area.address + start, object.address + start - offset, Math.min(offset + type.size, area.size) - start];
}

export class Lowering {
  readonly plan: Plan;
  readonly signature: NativeSignature;
  /** Whether the result is an object in memory. */
  readonly returnsObject: boolean;
  /** Whether each parameter is one slot, in order. */
  readonly isAllScalars: boolean;

  constructor(
    readonly shape: CallShape,
    passed = shape.params,
  ) {
    const { slots, result, convention } = (this.plan = planCall({ ...shape, params: passed }));
    const returns = result.kind === 'none' ? 'void' : result.carrier.type;
    this.signature = { returns, params: slots.map((slot) => slot.carrier.type), convention };
    this.isAllScalars =
      slots.length === shape.params.length && slots.every((slot, i) => slot.kind === 'scalar' && slot.param === i);
    this.returnsObject = shape.returns.kind !== 'void' && result.kind !== 'scalar';
  }

  /** What koffi gets for one slot of a call. A copy that is made on the way is added to `args`, to live as long. */
  send(slot: Slot, args: Argument[], result: Place | undefined): unknown {
    const { params } = this.shape;
    switch (slot.kind) {
      case 'scalar':
        return rawOf(args[slot.param]);
      case 'piece': {
        const object = objectOf(args[slot.param]);
        return slot.carrier.get(object.open(), object.offset + slot.offset);
      }
      case 'reference': {
        const copy = copyOf(
          objectOf(args[slot.param]),
          params[slot.param],
          Math.max(params[slot.param].align, COPY_ALIGN),
        );
        args.push(copy);
        return copy.address;
      }
      case 'result':
        return result?.address;
      case 'filler':
        return 0;
      case 'area': {
        const area = newPlace(VOID, slot.size, 1);
        for (const { param, offset } of slot.parts) {
          const carrier = carrierOf(params[param]);
          if (carrier) carrier.put(area.view, area.offset + offset, rawOf(args[param]));
          else moveMemory(...overlap(area, offset, objectOf(args[param]), params[param]));
        }
        return slot.carrier.get(area.view, area.offset);
      }
    }
  }

  /** The arguments of a callback, as its JavaScript function gets them. */
  receive(raws: readonly Word[], lifts: readonly Lift[]): unknown[] {
    const { params } = this.shape;
    const values: unknown[] = params.map((type) => (carrierOf(type) ? undefined : newPlace(type)));
    this.plan.slots.forEach((slot, i) => {
      if (slot.kind === 'scalar') values[slot.param] = lifts[slot.param](raws[i]);
      if (slot.kind === 'reference')
        moveMemory(objectOf(values[slot.param]).address, Number(raws[i]), params[slot.param].size);
      if (slot.kind === 'piece') {
        const { view, offset } = objectOf(values[slot.param]);
        slot.carrier.put(view, offset + slot.offset, raws[i]);
      }
      if (slot.kind !== 'area') return;
      const area = newPlace(VOID, slot.size, 1);
      slot.carrier.put(area.view, area.offset, raws[i]);
      for (const { param, offset } of slot.parts) {
        if (carrierOf(params[param])) {
          values[param] = codecOf(params[param]).load(area, offset);
        } else {
          const [inArea, inObject, size] = overlap(area, offset, objectOf(values[param]), params[param]);
          moveMemory(inObject, inArea, size);
        }
      }
    });
    return values.map((value, i) => (carrierOf(params[i]) ? value : received(objectOf(value))));
  }

  /** What koffi gets as the result of a callback. Without an argument, zero. */
  reply(argument: Argument | undefined, raws: readonly Word[]): unknown {
    return this.returnsObject ? this.replyWithObject(argument, raws) : rawOf(argument ?? 0);
  }

  private replyWithObject(argument: Argument | undefined, raws: readonly Word[]): unknown {
    const { result, slots } = this.plan;
    if (result.kind === 'none') return undefined;
    const { returns } = this.shape;
    const object = objectOf(argument ?? newPlace(returns));
    if (result.kind === 'bytes') return result.carrier.get(object.open(), object.offset);
    const address = raws[slots.findIndex((slot) => slot.kind === 'result')];
    moveMemory(Number(address), object.address, returns.size);
    return address;
  }
}

function isOneFloat(type: CType): boolean {
  if (type.kind === 'array') return type.length === 1 && isOneFloat(type.element);
  if (type.kind !== 'record') return type.kind === 'float' || type.kind === 'complex';
  return (
    type.keyword === 'struct' &&
    type.layout.fields.some((each) => each.type.size === type.size && isOneFloat(each.type))
  );
}

/** A transparent union travels as its first member. gcc ignores the attribute if that is smaller, or is a floating value. */
function asPassed({ type }: Parameter): CType {
  if (type.kind !== 'record' || !type.layout.transparent) return type;
  const [first] = type.layout.fields;
  if (!first || carrierOf(first.type) || first.type.size !== type.size || isOneFloat(first.type)) return type;
  return new RecordType('struct', type.spelling, () => ({ ...type.layout, fields: [first], nesting: undefined }));
}

/** For calls in either direction. `params` may end with the extra arguments of a variadic function. */
export function loweringOf({ title, prototype }: FunctionType, returns: CType, params: readonly Parameter[]): Lowering {
  const fixed = prototype.variadic ? prototype.params.length : undefined;
  const { convention } = prototype.signature;
  try {
    return new Lowering({ returns, params: params.map(({ type }) => type), fixed, convention }, params.map(asPassed));
  } catch (error) {
    throw within(`${title} cannot be called`, error);
  }
}

/** The value of an object that C has filled. */
export function received(object: Place): unknown {
  keepTargets(object, object.type.pointers);
  return read(object);
}
