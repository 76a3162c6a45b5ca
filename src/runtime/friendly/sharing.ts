// Outputs that point into each other. Owned text and arrays are freed as soon as they have been copied, and a scalar's cell is
// used again. One that another output points into is left to the garbage collector instead.
import { allocatedSize } from '../host/heap.js';
import type { Word } from '../host/words.js';
import { keepTargets, wordIn } from '../memory/keep.js';
import { type Place, placeOf } from '../memory/place.js';
import { type CType, holdsPointers } from '../types/c-type.js';
import { isCompatible } from '../types/compatible.js';
import { codecOf } from '../values/codec.js';
import { pointerTaker } from '../values/own.js';
import type { Cells } from './cells.js';
import { terminatedLength } from './lengths.js';
import { isTextItem, pointerIn, shapeOf } from './outputs.js';
import { type Args, type Rule, type Run, type Value, withoutRules } from './plan.js';

/** Objects in a row. Without a count they end at a zero. */
type Row = readonly [first: Place, count: number | undefined];

/** The objects that an output consists of. */
type Extent = (result: unknown, args: Args) => Row;

/** What reading an output frees. Pointers within `extent` itself are not this file's concern. */
interface Freed {
  readonly extent: Extent;
  readonly rows: (whole: Row) => Row[];
  readonly free: Run;
}

export interface Output {
  readonly value: Value;
  readonly cells: Cells | undefined;
  readonly count: (result: unknown, args: Args) => number | undefined;
}

/** Whether the caller gets the pointers in such an element, rather than their text. */
const givesPointers = (element: CType, rule: Rule): boolean =>
  element.kind === 'pointer' ? !isTextItem(element, rule) : holdsPointers(element);

const isByte = (type: CType): boolean => type.kind === 'integer' && type.size === 1;

/** By C's rules for aliasing. A struct's members are not told apart. */
const mayLeadTo = (type: CType, object: CType): boolean =>
  type.kind !== 'pointer' || type.target.kind === 'void' || isByte(type.target) || isCompatible(type.target, object);

/** Whether an output may give the caller a pointer to an object of this type. */
export function mayPointTo(value: Value, object: CType): boolean {
  const { form, element } = shapeOf(value);
  return (form === 'pointer' || givesPointers(element, value.rule)) && mayLeadTo(element, object);
}

const addressesIn = ([first, count]: Row): number[] =>
  first.word === 0
    ? []
    : Array.from(
        { length: count ?? terminatedLength(first, first.type) },
        (_, i) => first.address + i * first.type.size,
      );

const wordsIn = (row: Row): number[] =>
  addressesIn(row).flatMap((at) => row[0].type.pointers.map((offset) => wordIn(row[0].block, at + offset)));

/** Whether it is left to the garbage collector, because one of `words` leads into it. */
function spare([place, count]: Row, free: Run, words: readonly Word[]): boolean {
  if (place.word === 0 || place.word === -1 || !place.block.isForeign) return false;
  const { address, type } = place;
  const size =
    allocatedSize(address, placeOf(free)?.address) ||
    (count ?? terminatedLength(place, type) + 1) * Math.max(type.size, 1);
  if (!words.some((word) => word >= address && word <= address + size)) return false;
  pointerTaker(type, free, { finalize: true, size }, true)(place);
  return true;
}

function freedItems(extent: Extent, element: CType, rule: Rule): Freed[] {
  if (!rule.freeItems || element.kind !== 'pointer' || !isTextItem(element, rule)) return [];
  const { follow } = codecOf(element.plain);
  const rows = (array: Row): Row[] =>
    addressesIn(array).map((at) => [pointerIn(follow(array[0].block, at, false)), undefined]);
  return [{ extent, rows, free: withoutRules(rule.freeItems) }];
}

/** A step to take before any output is read, unless these outputs can't point into each other. */
export function sparing(outputs: readonly Output[]): ((result: unknown, args: Args) => void) | undefined {
  const freed: Freed[] = [];
  const holders: Extent[] = [];
  let isPointer = false;
  for (const { value, cells, count } of outputs) {
    const { index, rule } = value;
    const { form, element } = shapeOf(value);
    if (form === 'filled') {
      if (givesPointers(element, rule))
        holders.push((result, args) => [pointerIn(index < 0 ? result : args[index]), 1]);
      freed.push(
        ...freedItems((result, args) => [pointerIn(args[index]).as(element), count(result, args)], element, rule),
      );
    } else if (form === 'copied') {
      const extent: Extent = (result, args) => [cells?.pointer(args) ?? pointerIn(result), count(result, args)];
      if (rule.free && !rule.lendsItems) freed.push({ extent, rows: (all) => [all], free: withoutRules(rule.free) });
      freed.push(...freedItems(extent, element, rule));
      if (givesPointers(element, rule)) holders.push(extent);
    } else if (index < 0) isPointer = !rule.free;
    else if (!rule.free) holders.push((_, args) => [pointerIn(args[index]), 1]);
  }
  if (!freed.some(({ extent }) => isPointer || holders.some((each) => each !== extent))) return undefined;
  return (result, args) => {
    for (const { extent, rows, free } of freed) {
      const others = holders.filter((each) => each !== extent).map((each) => each(result, args));
      const words = [pointerIn(isPointer ? result : null).word, ...others.flatMap(wordsIn)];
      let hasSpared = false;
      for (const row of rows(extent(result, args))) if (spare(row, free, words)) hasSpared = true;
      if (!hasSpared) continue;
      for (const [other] of others) if (!other.block.isForeign) keepTargets(other, other.type.pointers);
    }
  };
}
