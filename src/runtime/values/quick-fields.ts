// Translated code does little else than follow pointers to members, and has to do that in the time of one native call. So
// each path of members gets a text of its own, which works on plain addresses and makes no object for the pointers on the
// way. It covers the usual cases, and leaves all others, every error among them, to the general accessors.
import { compile } from '../compile.js';
import { QUICK_WINDOWS } from '../host/address-space.js';
import { host } from '../host/platform.js';
import { setInt64 } from '../host/words.js';
import { UNTRACKED } from '../memory/allocation.js';
import { Block, foreignBlock } from '../memory/block.js';
import { NULL, objectPlace, Place } from '../memory/place.js';
import { isUnknown } from '../memory/recent.js';
import { PLACE } from '../shared.js';
import type { Member } from '../types/layout.js';
import { ArrayHandle } from './array.js';
import { bitFieldBytes, floatBytes, integerBytes } from './numbers.js';
import { wrapperOf } from './pointer.js';

/** `element` is the index, where the last step is to an element. */
export interface General {
  readonly get: (at: Place, element?: unknown) => unknown;
  readonly set: (at: Place, value: unknown, element?: unknown) => void;
}

/** A member, or one of `length` elements. */
export interface Step extends Pick<Member, 'type' | 'offset' | 'bits' | 'isConst' | 'isTrailing'> {
  readonly length?: number;
}

export const sizeOf = ({ type, bits }: Step): number => (bits ? Math.ceil((bits.bit + bits.width) / 8) : type.size);

const { windows, stride, span } = QUICK_WINDOWS;
const FOREIGN = foreignBlock();

/** What is read or written next: `size` bytes at `offset` from the latest pointer. `reach` is the most that their sum can be. */
interface Target {
  readonly offset: string;
  readonly reach: number;
  readonly size: number;
}

/**
 * Sets `view` and `index` for a target from `address`, in `block`. Where it can, the window is that of the pointer itself, which
 * the engine then finds once for all of that pointer's members.
 */
function locate({ offset, reach, size }: Target): string {
  const [before, after, last] = reach <= span - stride ? [0, offset, stride] : [offset, 0, span - size];
  return `if (block.ended !== undefined) break quick;
    if ((region = block.region) === undefined) {
      index = address ${before ? `+ ${before}` : ''};
      window = windows[(index / ${stride}) & ${windows.length - 1}];
      view = window.view, index -= window.base;
      if (!(index >= 0 && index <= ${last})) break quick;
      index = (index | 0) + ${after};
    } else if ((view = viewIn(block, index = address - region.base + ${offset}, ${size})) === undefined) break quick;`;
}

function viewIn({ region, source, from, to }: Block, index: number, size: number): DataView | undefined {
  if (region === undefined || index < from || index + size > to) return undefined;
  // The engine inlines `length`, and not `byteLength`.
  return source === undefined || region.bytes.length >= to ? region.view : undefined;
}

/** Sets `word` to the pointer there, and `kept` to its target if JavaScript has stored it. */
const loadPointer = (target: Target): string => `${locate(target)}
  word = view.getInt32(index + 4, true);
  if (word >>> 21 !== 0) break quick;
  word = word * 2 ** 32 + view.getUint32(index, true);
  kept = block.allocation.kept?.get(address + ${target.offset} - block.allocation.start);
  if (kept === undefined ? !isUnknown(word) : kept.word !== word || kept.block.allocation.original !== undefined) break quick;`;

/** The text that leaves `address` and `block` at the last pointer on the way, and where the last member is from there. */
function walk(members: readonly Step[]): [string, Target] {
  let text = `let address = at.word, block = at.block, region, window, view, index, word, kept;
    if (typeof address !== 'number') break quick;`;
  let offset = 0;
  for (const [i, step] of members.entries()) {
    const { type, length } = step;
    const size = sizeOf(step);
    offset += step.offset;
    if (length !== undefined) {
      text += `if (typeof element !== 'number' || (element | 0) !== element) break quick;`;
      if (length < Infinity) text += `if (element < 0 || element >= ${length}) break quick;`;
      return [text, { offset: `(${offset} + element * ${size})`, reach: offset + length * size, size }];
    }
    const target = { offset: String(offset), reach: offset + size, size };
    if (i === members.length - 1) return [text, target];
    if (type.kind !== 'pointer') continue;
    text += `${loadPointer(target)} address = word, block = kept === undefined ? FOREIGN : kept.block;`;
    offset = 0;
  }
  throw new Error('a path has no members');
}

/** Whether the last member is const: the text of a test. */
function constness(members: readonly Step[]): string {
  const through = members.findLastIndex(({ type }, i) => type.kind === 'pointer' && i < members.length - 1);
  const pointer = members[through]?.type;
  if (members.slice(through + 1).some(({ isConst }) => isConst)) return 'true';
  return pointer?.kind === 'pointer' ? String(pointer.toConst) : 'at.isConst';
}

/** What can be stored as it is: the text of a test. */
function fits({ type, bits }: Step): string {
  if (type.kind !== 'integer') return `typeof value === 'number'`;
  const width = type.traits.reads === 'boolean' ? 1 : (bits?.width ?? 8 * type.size);
  const range = (suffix: string): string =>
    `value >= ${width > 1 ? -(2n ** BigInt(width - 1)) : 0}${suffix} && value < ${2n ** BigInt(width)}${suffix}`;
  return `typeof value === 'number' ? Number.isSafeInteger(value) && ${range('')} : typeof value === 'bigint' && ${range('n')}`;
}

/** Stores null, or a pointer to C's memory in C's memory, where there is nothing to keep alive or to let go of. */
function storePointer({ type }: Step, target: Target): string {
  if (type.kind !== 'pointer' || type.target.kind === 'function') return 'break quick;';
  const isRight = `to.block.allocation === UNTRACKED && to.block.ended === undefined ${
    type.target.kind === 'void' ? '' : '&& to.type === type.target'
  }`;
  return `const to = value === null ? NULL : value?.[PLACE];
    if (to !== NULL && !(to !== undefined && ${isRight})) break quick;
    if (block.allocation !== UNTRACKED || !isUnknown(address + ${target.offset})) break quick;
    ${locate(target)} return setInt64(view, index, to.word);`;
}

/** With `keepsText`, a `const char *` is read as the pointer that it is. */
export function quickAccess(members: readonly Step[], general: General, keepsText = false): General {
  const last = members[members.length - 1];
  const { type, bits } = last;
  const bytes =
    type.kind === 'integer'
      ? bits
        ? bitFieldBytes(type, bits)
        : integerBytes(type)
      : type.kind === 'float'
        ? floatBytes(type)
        : undefined;
  const isPlainPointer = type.kind === 'pointer' && (keepsText || !type.readsString);
  let get: string;
  if (host.pointerSize !== 8) return general;
  const [steps, target] = walk(members);
  if (bytes) get = `${locate(target)} return bytes.get(view, index);`;
  else if (isPlainPointer)
    get = `${loadPointer(target)} if (word === 0) return null;
      if (block.allocation === UNTRACKED) return wrap(new Place(type.target, new Block(UNTRACKED), word, ${type.toConst}));`;
  else if (type.kind === 'array' && !last.isTrailing)
    get = `if (block.roomAt((address += ${target.offset})) >= ${type.size})
      return new ArrayHandle(objectPlace(type, block === FOREIGN ? new Block(UNTRACKED) : block, address, ${type.size}, ${constness(members)}, 0));`;
  else return general;

  const store = bytes
    ? `if (!(${fits(last)})) break quick; ${locate(target)} return bytes.put(view, index, value);`
    : storePointer(last, target);
  const set = `if (${constness(members)}) break quick; ${steps} ${store}`;
  const source = `return {
    get(at, element) { quick: { ${steps} ${get} } return general.get(at, element); },
    set(at, value, element) { quick: { ${set} } general.set(at, value, element); },
  };`;
  const wrap = isPlainPointer && wrapperOf(type.target);
  const scope = {
    windows,
    viewIn,
    isUnknown,
    objectPlace,
    ArrayHandle,
    Block,
    Place,
    FOREIGN,
    UNTRACKED,
    NULL,
    PLACE,
    setInt64,
  };
  return compile<General>({ ...scope, type, bytes, wrap, general }, source) ?? general;
}
