// Translated code does little else than follow pointers to members, and has to do that in the time of one native call. So
// each path of members gets a text of its own, which works on plain addresses and makes no object for the pointers on the
// way. It covers the usual cases, and leaves all others, every error among them, to the general accessors.
import { compile } from '../compile.js';
import { QUICK_WINDOWS } from '../host/address-space.js';
import { host } from '../host/platform.js';
import { UNTRACKED } from '../memory/allocation.js';
import { Block, foreignBlock } from '../memory/block.js';
import { objectPlace, Place } from '../memory/place.js';
import { isUnknown } from '../memory/recent.js';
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

/** Sets `view` and `index` for `size` bytes at `address` in `block`. */
const locate = (size: number): string => `
  if (block.ended !== undefined) break quick;
  if ((region = block.region) === undefined) {
    const window = windows[(address / ${stride}) & ${windows.length - 1}];
    view = window.view, index = address - window.base;
    if (!(index >= 0 && index <= ${span - size})) break quick;
  } else {
    const { source, from, to } = block;
    index = address - region.base;
    if (index < from || index + ${size} > to) break quick;
    if (source !== undefined && !(source.length * source.BYTES_PER_ELEMENT >= to - from)) break quick;
    view = region.view;
  }`;

/** Sets `word` to the pointer there, and `kept` to its target if JavaScript has stored it. */
const LOAD_POINTER = `${locate(8)}
  word = view.getInt32(index + 4, true);
  if (word >>> 21 !== 0) break quick;
  word = word * 2 ** 32 + view.getUint32(index, true);
  kept = block.allocation.kept?.get(address - block.allocation.start);
  if (kept === undefined ? !isUnknown(word) : kept.word !== word || kept.block.allocation.original !== undefined) break quick;`;

/** Leaves `address` and `block` at the last member. */
function walk(members: readonly Step[]): string {
  const steps = members.map(({ offset, type, length }, i) => {
    const isInRange =
      length === Infinity ? '(element | 0) === element' : `element >>> 0 === element && element < ${length}`;
    if (length !== undefined)
      return `if (typeof element !== 'number' || !(${isInRange})) break quick; address += element * ${type.size};`;
    const follow = `${LOAD_POINTER} address = word, block = kept === undefined ? FOREIGN : kept.block;`;
    return `address += ${offset}; ${type.kind === 'pointer' && i < members.length - 1 ? follow : ''}`;
  });
  return `let address = at.word, block = at.block, region, view, index, word, kept;
    if (typeof address !== 'number') break quick; ${steps.join('\n')}`;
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
  const range = `value >= ${width > 1 ? -(2 ** (width - 1)) : 0} && value < ${2 ** width}`;
  return `(typeof value === 'number' ? Number.isSafeInteger(value) : typeof value === 'bigint') && ${range}`;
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
  if (bytes) get = `${locate(sizeOf(last))} return bytes.get(view, index);`;
  else if (isPlainPointer)
    get = `${LOAD_POINTER} if (word === 0) return null;
      if (block.allocation === UNTRACKED) return wrap(new Place(type.target, new Block(UNTRACKED), word, ${type.toConst}));`;
  else if (type.kind === 'array' && !last.isTrailing)
    get = `if (block.roomAt(address) >= ${type.size})
      return new ArrayHandle(objectPlace(type, block === FOREIGN ? new Block(UNTRACKED) : block, address, ${type.size}, ${constness(members)}, 0));`;
  else return general;

  const set = `if (${constness(members)} || !(${fits(last)})) break quick; ${walk(members)} ${locate(sizeOf(last))}
    return bytes.put(view, index, value);`;
  const source = `return {
    get(at, element) { quick: { ${walk(members)} ${get} } return general.get(at, element); },
    set(at, value, element) { quick: { ${bytes ? set : ''} } general.set(at, value, element); },
  };`;
  const wrap = isPlainPointer && wrapperOf(type.target);
  const scope = { windows, isUnknown, objectPlace, ArrayHandle, Block, Place, FOREIGN, UNTRACKED };
  return compile<General>({ ...scope, type, bytes, wrap, general }, source) ?? general;
}
