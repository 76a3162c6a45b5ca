// The result of a call. C often hands back a pointer into an argument (strchr, gmtime_r, the `end` of
// strtol), which may be a temporary copy. Such a pointer is tied to the argument's memory, so that it
// keeps it alive and knows its bounds.
import type { Block } from '../memory/block.js';
import { keep, keptBlock, keptBy } from '../memory/keep.js';
import { objectPlace, type Place, targetPlace, type Word } from '../memory/place.js';
import { pointerCarrier } from '../abi/carriers.js';
import { host } from '../host.js';
import { type CType, VOID } from '../types/c-type.js';
import { read } from '../values/access.js';
import type { Argument, Lowering } from './lowering.js';

function blockAround(address: number, args: readonly Argument[]): Block | undefined {
  for (const arg of args) if (typeof arg === 'object' && arg.block.contains(address)) return arg.block;
  for (const arg of args) {
    if (typeof arg !== 'object' || arg.block.kept === undefined || arg.type.kind !== 'record') continue;
    const inner = keptBy(arg).find(({ block }) => block.contains(address));
    if (inner) return inner.block;
  }
  return undefined;
}

function tieSlot(holder: Place, offset: number, args: readonly Argument[]): void {
  const address = Number(pointerCarrier(host.pointerSize).get(holder, offset));
  const block = blockAround(address, args);
  const slot = holder.address + offset;
  if (block) keep(holder.block, slot, targetPlace(VOID, block, address, false));
  // malloc may give the address of a freed object again.
  else if (keptBlock(holder.block, slot, address)?.ended) keep(holder.block, slot, undefined);
}

function isOutPointer(type: CType): boolean {
  return type.kind === 'pointer' && type.target.kind === 'pointer' && !type.toConst;
}

/** Whether `finish` needs to see the arguments. */
export function mayPointIntoArguments({ shape: { params, returns } }: Lowering): boolean {
  return params.some(isOutPointer) || (returns.pointers.length > 0 && params.some((type) => type.pointers.length > 0));
}

export function finish(
  lowering: Lowering,
  raw: unknown,
  result: Place | undefined,
  args: readonly Argument[],
): unknown {
  const { returns, params } = lowering.shape;
  for (let i = 0; i < args.length; i++) {
    if (!isOutPointer(params[i])) continue;
    const { block, address } = args[i] as Place;
    if (block.isForeign || block.ended || block.source || !block.contains(address + host.pointerSize)) continue;
    tieSlot(objectPlace(VOID, block, address, host.pointerSize, false), 0, args);
  }
  if (returns.kind === 'pointer') return returns.lift(raw as Word, blockAround(Number(raw), args));
  if (result === undefined) return returns.kind === 'void' ? undefined : lowering.lift(raw);
  if (lowering.plan.result.kind === 'bytes') lowering.plan.result.carrier.put(result, 0, raw);
  if (args.length > 0) for (const offset of returns.pointers) tieSlot(result, offset, args);
  return read(result);
}
