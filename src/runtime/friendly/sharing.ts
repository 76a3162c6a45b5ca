// Owned text and arrays are freed as soon as they have been copied. One that another output points into is left to the garbage collector instead.
import { allocatedSize } from '../host/heap.js';
import { keepTargets, wordIn } from '../memory/keep.js';
import { type Place, placeOf } from '../memory/place.js';
import { isFilledArray } from '../pure/plan.js';
import { type CType, holdsPointers } from '../types/c-type.js';
import { pointerTaker } from '../values/own.js';
import type { Cells } from './cells.js';
import { terminatedLength } from './lengths.js';
import { isCopied, pointerIn } from './outputs.js';
import { type Args, type Rule, type Run, targetOf, type Value, withoutRules } from './plan.js';

/** The objects that an output consists of. Without a count they end at a zero. */
type Extent = (result: unknown, args: Args) => readonly [first: Place, count: number | undefined];

export interface Output {
  readonly value: Value;
  readonly cells: Cells | undefined;
  readonly count: (result: unknown, args: Args) => number | undefined;
}

/** Whether the caller gets the pointers in such an element, rather than their text. */
const givesPointers = (element: CType, rule: Rule): boolean =>
  element.kind === 'pointer' ? !(rule.text ?? element.readsString) : holdsPointers(element);

function wordsIn([first, count]: ReturnType<Extent>): number[] {
  if (first.word === 0) return [];
  const { type, block, address } = first;
  return Array.from({ length: count ?? terminatedLength(first, type) }, (_, i) =>
    type.pointers.map((offset) => wordIn(block, address + i * type.size + offset)),
  ).flat();
}

/** `result` is the call's, where that is a pointer which may lead into the object too. */
function spare([place, count]: ReturnType<Extent>, free: Run, others: ReturnType<Extent>[], result: Place): void {
  if (place.word === 0 || place.word === -1 || !place.block.isForeign) return;
  const { address, type } = place;
  const size =
    allocatedSize(address, placeOf(free)?.address) ||
    (count ?? terminatedLength(place, type) + 1) * Math.max(type.size, 1);
  if (![result.word, ...others.flatMap(wordsIn)].some((word) => word >= address && word <= address + size)) return;
  pointerTaker(type, free, { finalize: true, size }, true)(place);
  for (const [other] of others) if (!other.block.isForeign) keepTargets(other, other.type.pointers);
}

/** A step to take before any output is read, unless these outputs can't point into each other. */
export function sparing(outputs: readonly Output[]): ((result: unknown, args: Args) => void) | undefined {
  const freed: [Extent, Run][] = [];
  const holders: Extent[] = [];
  let isPointer = false;
  for (const { value, cells, count } of outputs) {
    const { index, type, rule } = value;
    const own = index < 0 ? type : targetOf(type);
    if (own.kind !== 'pointer' || isFilledArray(rule)) {
      if (givesPointers(own, rule)) holders.push((result, args) => [pointerIn(index < 0 ? result : args[index]), 1]);
    } else if (isCopied(rule, own)) {
      const extent: Extent = (result, args) => [cells?.pointer(args) ?? pointerIn(result), count(result, args)];
      if (rule.free && !rule.lendsItems) freed.push([extent, withoutRules(rule.free)]);
      if (givesPointers(own.target, rule)) holders.push(extent);
    } else if (index < 0) isPointer = !rule.free;
    else if (!rule.free) holders.push((_, args) => [pointerIn(args[index]), 1]);
  }
  if (!freed.some(([extent]) => isPointer || holders.some((each) => each !== extent))) return undefined;
  return (result, args) => {
    for (const [extent, free] of freed) {
      const others = holders.filter((each) => each !== extent).map((each) => each(result, args));
      spare(extent(result, args), free, others, pointerIn(isPointer ? result : null));
    }
  };
}
