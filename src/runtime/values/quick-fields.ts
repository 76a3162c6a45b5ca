// Translated code does little else than follow pointers to members, and has to do that in the time of one native call. So
// each path of members gets a text of its own, which works on plain addresses and makes no object for the pointers on the
// way. It covers the usual cases, and leaves all others, every error among them, to the general accessors.
import { compile } from '../compile.js';
import { QUICK_WINDOWS } from '../host/address-space.js';
import { host } from '../host/platform.js';
import { toBigInt, toNumber, toWord } from '../host/words.js';
import { UNTRACKED } from '../memory/allocation.js';
import { Block, foreignBlock } from '../memory/block.js';
import { isTracked, keep, pointerFrom } from '../memory/keep.js';
import { NULL, ObjectPlace, objectPlace, type Place } from '../memory/place.js';
import { blockAt, isUnknown, placeAt, placeIn } from '../memory/recent.js';
import type { Span } from '../memory/span.js';
import { PLACE } from '../shared.js';
import { VOID } from '../types/basic.js';
import type { CType } from '../types/c-type.js';
import { ArrayHandle } from './array.js';
import type { Accessors } from './handle-class.js';
import { type Datum, isPrivate, POINTER_UNITS, unitKind } from './shared-memory.js';
import { NUMBERS, numberSource, type Step } from './number-source.js';
import { bitFieldBytes, type Bytewise, floatBytes, integerBytes } from './numbers.js';
import { loadedWrapper } from './pointer.js';

/** The step from a pointer to any of its elements. */
export const pointee = (type: CType): Step => ({
  type,
  offset: 0,
  isConst: false,
  isTrailing: false,
  range: [-Infinity, Infinity],
});

export const sizeOf = ({ type, bits }: Step): number => (bits ? Math.ceil((bits.bit + bits.width) / 8) : type.size);

/** The number of elements that a member has, if it is an array. One of up to one element that ends its record may run on. */
export function boundOf({ type, isTrailing }: Step): number {
  const length = (type.kind === 'array' && type.length) || 0;
  return isTrailing && length <= 1 ? Infinity : length;
}

const { windows, stride, span } = QUICK_WINDOWS;
const FOREIGN = foreignBlock();

/** What is read or written next: `size` bytes at `offset` from the latest pointer. All but the size are texts. */
interface Target {
  readonly pointer: 'at.address' | 'address';
  readonly offset: string;
  readonly size: number;
}

/** Sets `view` and `index` for a target in `block`. Only the first pointer can have a span. */
function locate({ pointer, offset, size }: Target): string {
  if (pointer === 'at.address')
    return `index = span.offset + ${offset};
      if (block.ended !== undefined || ((index < span.low || index + ${size} > span.high) && (index = span.aim(${offset}, ${size})) < 0)) break quick;
      view = span.view;`;
  return `if (block.region === undefined && block.ended === undefined) {
      index = address + ${offset};
      window = windows[(index / ${stride}) & ${windows.length - 1}];
      index -= window.base, view = window.view;
      if (!(index >= 0 && index <= ${span - size})) break quick;
    } else if ((view = viewIn(block, index = address + ${offset} - block.region?.base, ${size})) === undefined) break quick;
    index |= 0;`;
}

function viewIn({ region, source, ended, from, to }: Block, index: number, size: number): DataView | undefined {
  if (region === undefined || ended !== undefined || index < from || index + size > to || to >= 2 ** 31)
    return undefined;
  // The engine inlines `length`, and not `byteLength`.
  return source === undefined || region.bytes.length >= to ? region.view : undefined;
}

/** Sets `word` to the pointer there, and `kept` to its target if JavaScript has stored it. */
const loadPointer = (target: Target): string => `${locate(target)}
  word = view.getInt32(index + 4, true);
  if (word >>> 21 !== 0) break quick;
  word = word * ${2 ** 32} + view.getUint32(index, true);
  kept = block.allocation.kept?.get(${target.pointer} + ${target.offset} - block.allocation.start);
  if (kept !== undefined && kept.word !== word) break quick;`;

function elementTest([least, limit]: NonNullable<Step['range']>): string {
  const bounds = `${least > -Infinity ? `|| element < ${least}` : ''} ${limit < Infinity ? `|| element >= ${limit}` : ''}`;
  return `if (typeof element === 'bigint') element = toNumber(element);
    if (typeof element !== 'number' || (element | 0) !== element ${bounds}) break quick;`;
}

/** The text that leaves `block` at the last pointer on the way, and where the last step leads from there. */
function walk(steps: readonly Step[], hasSpan = true): [string, Target] {
  let text = 'let block = at.block, address, window, view, index, word, kept;';
  if (!hasSpan) text += `if (typeof (address = at.word) !== 'number') break quick;`;
  let target: Target = { pointer: hasSpan ? 'at.address' : 'address', offset: '0', size: 0 };
  for (const [i, step] of steps.entries()) {
    if (steps[i - 1]?.type.kind === 'pointer') {
      text += `${loadPointer(target)} address = word;
        block = kept !== undefined ? kept.block : isUnknown(word) ? FOREIGN : blockAt(word);
        if (block.allocation.original !== undefined) break quick;`;
      target = { pointer: 'address', offset: '0', size: 0 };
    }
    const size = sizeOf(step);
    if (step.range) text += elementTest(step.range);
    const before = target.offset === '0' ? '' : `${target.offset} +`;
    target = { ...target, offset: `(${before} ${step.range ? `element * ${size}` : step.offset})`, size };
  }
  return [text, target];
}

/** What that text refers to. */
const WALKING = { windows, viewIn, isUnknown, blockAt, toNumber, FOREIGN };

/** Whether the last member is const: the text of a test. */
function constness(steps: readonly Step[], isConst?: boolean): string {
  const through = steps.findLastIndex(({ type }, i) => type.kind === 'pointer' && i < steps.length - 1);
  const pointer = steps[through]?.type;
  if (steps.slice(through + 1).some(({ isConst }) => isConst)) return 'true';
  return pointer?.kind === 'pointer' ? String(pointer.toConst) : String(isConst ?? 'at.isConst === true');
}

/** What can be stored as it is: the text of a test. */
function fits({ type, bits }: Step): string {
  if (type.kind !== 'integer') return `typeof value === 'number'`;
  const width = type.traits.reads === 'boolean' ? 1 : (bits?.width ?? 8 * type.size);
  if (width >= 64)
    return `typeof value === 'bigint' ? BigInt.asIntN(64, value) === value || BigInt.asUintN(64, value) === value : Number.isSafeInteger(value)`;
  if (width >= 32) return `typeof value === 'number' && ((value | 0) === value || value >>> 0 === value)`;
  return `typeof value === 'number' && (value | 0) === value && value >= ${width > 1 ? -(2 ** (width - 1)) : 0} && value < ${2 ** width}`;
}

function bytesOf({ type, bits }: Step): Bytewise | undefined {
  if (type.kind === 'integer') return bits ? bitFieldBytes(type, bits) : integerBytes(type);
  return type.kind === 'float' ? floatBytes(type) : undefined;
}

/** Stores null, or a pointer that needs no check. Between C's own objects there is mostly nothing to keep alive or to let go of. */
function storePointer({ type }: Step, target: Target, isPlace: boolean, isFirst: boolean): string {
  if (type.kind !== 'pointer' || type.target.kind === 'function') return 'break quick;';
  const isRight = `to.block.region === undefined && to.block.source === undefined && to.block.ended === undefined ${
    type.target.kind === 'void' ? '' : '&& to.type === type.target'
  }`;
  const accept = `const to = value === null ? NULL : value?.[PLACE];
    if (to !== NULL && !(to !== undefined && ${isRight})) break quick;`;
  return `${isPlace ? 'const to = value;' : accept} ${locate(target)}
    if (to.block.allocation !== UNTRACKED || block.allocation !== UNTRACKED || !isUnknown(${target.pointer} + ${target.offset})) {
      if (${!isFirst} || (block.region === undefined && isTracked(to.block))) break quick;
      keep(at, ${target.offset}, to);
    }
    return setInt64(view, index, to.word);`;
}

export interface Manner {
  /** Whether a `const char *` is read as the pointer that it is. */
  readonly keepsText?: boolean;
  /** Whether every pointer is read and written as the place that it points to. */
  readonly usesPlaces?: boolean;
  /** What a cast has made of the first pointer. */
  readonly isConst?: boolean;
}

function compiled<From>(
  steps: readonly Step[],
  general: Accessors<Place>,
  hasSpan: boolean,
  { usesPlaces = false, keepsText = usesPlaces, isConst }: Manner,
): Accessors<From> | undefined {
  if (host.pointerSize !== 8) return undefined;
  const last = steps[steps.length - 1];
  const { type } = last;
  const bytes = bytesOf(last);
  const isPlainPointer = type.kind === 'pointer' && (keepsText || !type.readsString);
  const [way, target] = walk(steps, hasSpan);
  const [getNumber, putNumber] = numberSource(last, 'index', 'view') ?? [
    'bytes.get(view, index)',
    'bytes.put(view, index, value)',
  ];
  let get: string;
  if (bytes) get = `${locate(target)} return ${getNumber};`;
  else if (isPlainPointer)
    get = `${loadPointer(target)} if (word === 0) return ${usesPlaces ? 'NULL' : null};
      if (kept !== undefined) return wrap(placeIn(type.target, word, ${type.toConst}, kept.block));
      const to = placeAt(type.target, word, ${type.toConst});
      if (block.region !== undefined && !isTracked(to.block))
        to.block.origin = new ObjectPlace(VOID, block, ${target.pointer} + ${target.offset}, false, view, index, 0);
      return wrap(to);`;
  else if (type.kind === 'array' && !last.isTrailing)
    get = `if (block.roomAt((address = ${target.pointer} + ${target.offset})) >= ${type.size})
      return new ArrayHandle(objectPlace(type, block === FOREIGN ? new Block(UNTRACKED) : block, address, ${type.size}, ${constness(steps, isConst)}, 0));`;
  else return undefined;

  const store = bytes
    ? `if (!(${fits(last)})) break quick; ${locate(target)} return ${putNumber};`
    : storePointer(
        last,
        target,
        usesPlaces,
        steps.findIndex((step) => step.type.kind === 'pointer') === steps.length - 1,
      );
  const set = `if (${constness(steps, isConst)}) break quick; ${way} ${store}`;
  const [from, start] = hasSpan ? ['span', 'const { at } = span;'] : ['at', ''];
  const source = `return {
    get(${from}, element) { ${start} quick: { ${way} ${get} } return general.get(at, element); },
    set(${from}, value, element) { ${start} quick: { ${set} } general.set(at, value, element); },
  };`;
  const places = { placeAt, placeIn, objectPlace, ObjectPlace, isTracked, keep, NULL, PLACE, VOID };
  const scope = { ...WALKING, ...NUMBERS, ...places, ArrayHandle, Block, UNTRACKED };
  const wrap = isPlainPointer && (usesPlaces ? (place: Place): Place => place : loadedWrapper(type.target));
  return compile({ ...scope, type, bytes, wrap, general }, source);
}

/** Finds an integer for `Atomics`: as an array and an index, or else as the pointer that `general` gives. */
export function quickUnit(steps: readonly Step[], general: (at: Place) => unknown): (span: Span) => unknown {
  const { type, bits } = steps[steps.length - 1];
  const kind = bits || host.pointerSize !== 8 ? undefined : unitKind(type);
  const [way, target] = walk(steps);
  const source = `return (span) => {
    const { at } = span;
    let element = 0;
    quick: {
      if (${constness(steps)}) break quick; ${way} ${locate(target)}
      const units = ${target.pointer === 'address' ? '(block.region ?? window)' : 'span.window'}.units?.[${kind}];
      if (index % ${target.size} === 0 && (index /= ${target.size}) < units?.length) return [units, index];
    }
    return general(at);
  };`;
  return (kind !== undefined && compile({ ...WALKING, general }, source)) || (({ at }) => general(at));
}

/** As `Shared`, for the objects at the end of some steps from a place. */
export interface SharedAccessors extends Accessors<Place> {
  /** Stores `next` if the value is still `old`, and says whether it was. */
  swap(at: Place, old: Datum, next: Datum, element?: number | bigint): boolean;
}

/** For an integer or a pointer that other threads may see. An element of a typed array is read in one step, and x64 needs no more. */
export function quickShared(steps: readonly Step[], general: SharedAccessors): SharedAccessors {
  const { type } = steps[steps.length - 1];
  const kind = type.kind === 'pointer' ? POINTER_UNITS : unitKind(type);
  if (kind === undefined || host.pointerSize !== 8) return general;
  const [way, target] = walk(steps, false);
  const method = (name: string, params: string, quickly: string): string => `${name}(at, ${params} element) {
    quick: {
      ${way} ${locate(target)}
      const units = (block.region ?? window).units?.[${kind}], offset = ${target.offset};
      if (index % ${target.size} === 0 && (index /= ${target.size}) < units?.length) { ${quickly} }
    }
    return general.${name}(at, ${params} element);
  }`;
  const load = process.arch === 'x64' ? 'units[index]' : 'Atomics.load(units, index)';
  const store = (name: string): string =>
    type.kind === 'pointer'
      ? `keep(at, offset, ${name}); units[index] = toBigInt(${name}.word);`
      : `units[index] = ${name};`;
  const [get, set, swap] =
    type.kind === 'pointer'
      ? [`return pointerFrom(block, address + offset, toWord(${load}), type.target, ${type.toConst});`, '', '']
      : [
          `return ${load};`,
          'return void Atomics.store(units, index, value);',
          'return Atomics.compareExchange(units, index, old, next) === old;',
        ];
  const source = `return {
    ${method('get', '', get)},
    ${method('set', 'value,', `if (isPrivate(block)) { ${store('value')} return; } ${set}`)},
    ${method('swap', 'old, next,', `if (isPrivate(block)) { ${store('next')} return true; } ${swap}`)},
  };`;
  return compile({ ...WALKING, general, type, isPrivate, keep, pointerFrom, toBigInt, toWord }, source) ?? general;
}

export const unhurried = ({ get, set }: Accessors<Place>): Accessors<Span> => ({
  get: ({ at }, element) => get(at, element),
  set: ({ at }, value, element) => set(at, value, element),
});

export const quickAccess = (steps: readonly Step[], general: Accessors<Place>, manner: Manner = {}): Accessors<Span> =>
  compiled(steps, general, true, manner) ?? unhurried(general);

/** For what is mostly done only once to a pointer, which would not repay a span. */
export const quickOnce = (steps: readonly Step[], general: Accessors<Place>, manner: Manner = {}): Accessors<Place> =>
  compiled(steps, general, false, manner) ?? general;
