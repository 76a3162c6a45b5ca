// From what C gives to what the caller gets. Text and arrays are copied, and freed at once if they are owned. Any other
// pointer that is owned gets its deallocator.
import { freeNow } from '../calls/conveniences.js';
import { allocatedSize, wordAt } from '../host/heap.js';
import { newPlace } from '../memory/allocate.js';
import { foreignBlock } from '../memory/block.js';
import { glanceAt } from '../memory/glance.js';
import { copyMemory } from '../memory/keep.js';
import { afterUse, dispose, ownPointer } from '../memory/owners.js';
import { NULL, Place, placeOf } from '../memory/place.js';
import { placeAt } from '../memory/recent.js';
import { readCharacters, readText } from '../memory/text.js';
import { isFilledArray } from '../pure/plan.js';
import { VOID } from '../types/basic.js';
import { arrayType, type CType, holdsPointers, isCharacter, type PointerType } from '../types/c-type.js';
import type { AnyFunction } from '../typings.js';
import { ArrayHandle } from '../values/array.js';
import { bytesAt } from '../values/bytes.js';
import { codecOf } from '../values/codec.js';
import { pointerTaker } from '../values/own.js';
import { newPointer, pointerHandle } from '../values/pointer.js';
import { placeOrBuffer } from '../values/targets.js';
import { handleWrapper, isHandleType } from './handles.js';
import { terminatedLength } from './lengths.js';
import { outputType, type Rule, type Run, type Value, withoutRules } from './plan.js';
import { adopt, borrowFrom, borrowTargets, contents } from './relations.js';

/** `count` is an array's length, if it is known. `parent` is the argument that must outlive the value. */
export type Lift = (place: Place, count: number | undefined, parent: unknown) => unknown;

export const pointerIn = (value: unknown): Place => placeOf(value) ?? NULL;

const isCopied = (rule: Rule, type: PointerType): boolean =>
  Boolean(rule.text ?? rule.terminated ?? rule.length) || type.readsString;

/** How an output reaches the caller. `element` is the type of the objects that it consists of. */
interface Shape {
  /** It is read where C has `filled` it in, is `copied` from where C points, or is that `pointer` itself. */
  readonly form: 'filled' | 'copied' | 'pointer';
  readonly element: CType;
}

export function shapeOf(value: Value): Shape {
  const type = outputType(value);
  if (type.kind !== 'pointer' || isFilledArray(value.rule)) return { form: 'filled', element: type };
  return isCopied(value.rule, type) ? { form: 'copied', element: type.target } : { form: 'pointer', element: type };
}

/** Whether such an element of an array comes as a string. */
export const isTextItem = (element: PointerType, rule: Rule): boolean => rule.text ?? isCharacter(element.target);

/** Whether sharing.ts has left it to the garbage collector. */
const isSpared = ({ block }: Place): boolean => block.allocation.foreign?.hasFinalizer === true;

/** Whether the caller gets anything but the pointer or the string as it is. */
export const needsLifting = (rule: Rule, type: CType): boolean =>
  type.kind === 'pointer' &&
  (Boolean(rule.text ?? rule.terminated ?? rule.length ?? rule.free ?? rule.parent) || isHandleType(type.target));

/**
 * One output may point into another. So those that get an owner come first, for the others to find it, and those that are
 * freed as soon as they have been copied come last.
 */
export function readingTurn(value: Value): number {
  const [{ rule }, { form, element }] = [value, shapeOf(value)];
  if (rule.freeItems && element.kind === 'pointer') return isTextItem(element, rule) ? 2 : 0;
  if (form === 'filled' || !(rule.free ?? rule.freeItems)) return 1;
  return form === 'copied' && !rule.lendsItems ? 2 : 0;
}

function pointerLift(target: CType, free: Run | undefined): Lift {
  const wrap = handleWrapper(target);
  const take = free && pointerTaker(target, free, {}, true);
  return (given, _, parent) => {
    const home = parent === undefined ? undefined : placeOrBuffer(parent, VOID);
    // A function that adds a reference returns its argument, which has an owner already.
    const place = given.block.owner && given.block.isForeign ? placeAt(target, given.word, given.isConst) : given;
    if (!place.block.isForeign) return wrap(place);
    if (take) {
      // A child at its parent's address, such as a lock that is held, is another object.
      if (home?.block.allocation === place.block.allocation && (home.block.owner?.deallocator ?? free) !== free)
        place.block = foreignBlock();
      place.block.origin = undefined;
      take(place);
      if (home) adopt(place, home, parent);
    } else if (home && borrowFrom(home, place)) glanceAt(place);
    return wrap(place);
  };
}

export function firstOf(array: ArrayHandle, count: number): unknown[] {
  const items = [];
  for (let i = 0; i < count; i++) items.push(array.at(i));
  return items;
}

/** Bytes come as a Buffer. The records of an array share one copy. */
export function itemsLift(element: CType, rule: Rule): Lift {
  if (rule.text && element.kind === 'integer')
    return (place, count) =>
      count === undefined ? readText(place, element.size) : readCharacters(place, element.size, count);
  const item =
    element.kind === 'pointer'
      ? liftOf(element, { text: isTextItem(element, rule) || undefined, free: rule.freeItems })
      : undefined;
  return (place, count = terminatedLength(place, element), parent) => {
    if (
      element.kind === 'void' ||
      (element.kind === 'integer' && element.size === 1 && element.traits.reads === 'number')
    )
      return Buffer.from(bytesAt(newPointer(place) as never, count).buffer);
    if (element.kind === 'pointer' && item) {
      const { follow } = codecOf(element.plain);
      return Array.from({ length: count }, (_, i) =>
        item(pointerIn(follow(place.block, place.address + i * element.size, false)), undefined, parent),
      );
    }
    const copy = newPlace(arrayType(element, count));
    if (count > 0) copyMemory(copy, place, copy.size);
    if (parent !== undefined) borrowTargets(placeOrBuffer(parent, VOID) ?? NULL, copy);
    return firstOf(new ArrayHandle(copy), count);
  };
}

const withDisposal = <T>(object: T, value: () => void): T => Object.defineProperty(object, Symbol.dispose, { value });

/** Whether an element points into the very memory that the array lies in, as where one `malloc` serves for its strings too. */
function pointsInward({ address }: Place, element: CType, count: number, free: Run): boolean {
  const end = address + Math.max(allocatedSize(address, placeOf(free)?.address), count * element.size);
  const isInward = (word: number): boolean => word >= address && word < end;
  for (let at = address; at < address + count * element.size; at += element.size)
    if (element.pointers.some((offset) => isInward(wordAt(at + offset)))) return true;
  return false;
}

/**
 * Gives the elements of an owned array in place of copies, where those would point to freed memory. Unless its type says that it
 * has to be disposed of, the garbage collector frees it.
 */
function lender(element: CType, { lendsItems }: Rule, free: Run): Lift {
  const item = element.kind === 'pointer' ? liftOf(element, {}) : undefined;
  return (place, count = terminatedLength(place, element), parent) => {
    if (!lendsItems && !(place.block.isForeign && pointsInward(place, element, count, free))) return undefined;
    const [whole, home] = [newPointer(place), placeOrBuffer(parent, VOID)];
    if (place.block.isForeign && !isSpared(place)) pointerTaker(element, free, { finalize: !lendsItems }, true)(place);
    if (home) adopt(place, home, parent);
    const items = [...(whole.array(count) as ArrayHandle)];
    const lifted = item ? items.map((each) => item(pointerIn(each), undefined, whole)) : items;
    return withDisposal(lifted, () => place.block.owner && whole.dispose());
  };
}

function textLift(unit: number, free: Run | undefined): Lift {
  return (place) => {
    if (place.word === 0) return null;
    try {
      return readText(place, unit);
    } finally {
      if (!isSpared(place)) freeNow(place, free);
    }
  };
}

/** `isEmpty`: NULL is an array of nothing. */
export function liftOf(type: PointerType, rule: Rule, isEmpty = false): Lift {
  const { target } = type;
  const free = rule.free && withoutRules(rule.free);
  if (!isCopied(rule, type)) {
    const lift = target.kind === 'function' ? pointerHandle : pointerLift(target, free);
    return (place, count, parent) => (place.word === 0 ? null : lift(place, count, parent));
  }
  if (!(rule.terminated ?? rule.length)) return textLift(target.size, free);
  const copy = itemsLift(target, rule);
  const isText = target.kind === 'pointer' && isTextItem(target, rule);
  const lend = free && !isText && !rule.freeItems && holdsPointers(target) ? lender(target, rule, free) : undefined;
  return (place, count, parent) => {
    if (place.word === 0) {
      if (!isEmpty) return null;
      if (rule.lendsItems) return withDisposal([], () => {});
      return rule.text && target.kind === 'integer' ? '' : copy(newPlace(target, 8), 0, parent);
    }
    const lent = lend?.(place, count, parent);
    if (lent) return lent;
    try {
      return copy(place, count, parent);
    } finally {
      if (!isSpared(place)) freeNow(place, free);
    }
  };
}

/** A struct that C has filled. Disposing of it frees what it holds, once, and leaves zeros in place of those pointers. */
export function disposable(instance: object, free: AnyFunction): object {
  const place = pointerIn(instance);
  const held = new Place(VOID, foreignBlock(), place.word, false);
  function empty(): void {
    withoutRules(free)(instance);
    copyMemory(place, newPlace(place.type), place.size);
  }
  const owner = { free: () => afterUse(place.block, empty) };
  ownPointer(held, { owner, measure: () => place.address, mayBeCounted: true });
  contents.set(place.block, held.block);
  return withDisposal(instance, () => dispose(held.block));
}
