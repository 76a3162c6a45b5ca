// The source text that accepts and holds the arguments of an unrolled call. A pointer argument skips the general
// `accept` when it is like one that has passed before. For argument 0, `a0` is the user's value, `p0` what it has been
// accepted as, `w0` its address, and `use0` the allocation that is held for it. A buffer or a string gets no place of its
// own: that of the whole memory will do to hold it.
import { bufferOf, offsetOf, Whole } from '../memory/allocate.js';
import { outlineOf, putOffWatching } from '../memory/glance.js';
import { hold, watchHeld } from '../memory/hold.js';
import { suspect } from '../memory/keep.js';
import { NULL } from '../memory/place.js';
import { current, LONGEST_IN_RING, reserve, toRing, wideToRing } from '../memory/ring.js';
import { PLACE } from '../shared.js';
import { VOID } from '../types/basic.js';
import { isScript } from '../values/stand-in.js';
import type { PointerParameter } from './arguments.js';
import type { Passing } from './caller.js';

/** The test that a place needs no other check but that of its size. */
const isReady = (p: string): string =>
  `${p}.word !== 0 && ${p}.block.ended === undefined && ${p}.block.source === undefined`;

/** How seldom a typed array that is not the latest one takes its place. A prime gives each of a rotation its turn. */
const TURNS = 127;
/** From this length on, koffi encodes a string sooner than a loop does. */
const LONG_TEXT = 14;

/** With a tray, the first long string is only given its room: it is `text`, and is copied to `textAt` during the call. */
function copySource(a: string, w: string, unit: number, hasTray: boolean): string {
  const copy = `${w} = ${unit > 1 ? `wideToRing(${a}, ${unit})` : `toRing(${a})`} + current.ring.place.word;`;
  if (unit > 1 || !hasTray) return copy;
  return `if (${a}.length < ${LONG_TEXT} || text !== undefined) ${copy}
    else text = ${a}, textAt = ${w} = reserve(3 * ${a}.length + 1) + current.ring.place.word;`;
}

/** The ways to accept pointer argument `i`, as conditions and what then sets its place `p` and its address `w`. */
function pointerCases(pointer: PointerParameter, i: number, isLent: boolean, hasTray: boolean): [string, string][] {
  const { type, param, size, unit, isCounted, textUnit } = pointer;
  const [a, p, w, self] = ['a', 'p', 'w', 'pointer'].map((name) => name + i);
  const is = (place: string): string => `${p} = ${place}; ${w} = ${p}.word;`;
  const cases: [string, string][] = [];
  if (param.adapter) return cases;
  if (!param.nonnull) cases.push([`${a} === null`, is('NULL')]);
  if (textUnit > 0)
    cases.push([
      `typeof ${a} === 'string' && ${a}.length <= ${LONGEST_IN_RING}`,
      `${copySource(a, w, textUnit, hasTray)} ${p} = current.ring.place;`,
    ]);
  const hasNul = unit > 0 ? `&& (${a}[${a}.length - 1] === 0 ${isCounted ? `|| a${i + 1} === ${a}.length` : ''})` : '';
  const isLike = `isView(${a}) && ${a}.constructor === ${self}.Class && ${a}.length * ${a}.BYTES_PER_ELEMENT >= ${Math.max(size, 1)}`;
  const isTurn = `--${self}.others === 0 && (${self}.others = ${TURNS}) > 0`;
  if (type.target.kind !== 'function' && type.target.kind !== 'record')
    cases.push(
      [`${a} === ${self}.bytes && (${a}.length ?? ${a}.byteLength) === ${self}.length ${hasNul}`, is(`${self}.place`)],
      [
        `${isLike} ${hasNul} && !(${isTurn}) && (${p} = Whole.of(bufferOf.call(${a}))) !== undefined`,
        `${w} = ${p}.word + offsetOf.call(${a});`,
      ],
    );
  const isMatch = type.target.kind === 'void' ? '' : `&& ${p}.type === ${self}.matched`;
  const fits =
    size > 0 || unit > 0 ? `&& (${p}.block.region === undefined || ${p}.block.roomAt(${p}.address) >= ${size})` : '';
  // An array that is a member may be full, and have other members after it.
  const isWhole = unit > 0 ? `&& (${p}.isPointer || ${p}.extent === ${p}.block.to - ${p}.block.from)` : '';
  const isSomewhere = param.nonnull ? `&& ${p}.block !== NULL.block` : '';
  cases.push([
    `(${p} = ${a}?.[PLACE]) !== undefined ${isMatch} && ${isReady(p)} ${fits} ${isWhole} ${isSomewhere}`,
    `${w} = ${p}.word;`,
  ]);
  if (isLent) cases.push([`${p} === undefined && isScript(${a})`, is(`(lent${i} = lender${i}.lend(${a})).place`)]);
  return cases;
}

export function acceptSource(passing: Passing, i: number, all: string, hasTray: boolean): string {
  const { pointer, isHeld, isInput, param, lender } = passing;
  let accept = `p${i} = accept${i}(a${i});`;
  if (pointer) {
    const cases = pointerCases(pointer, i, lender !== undefined, hasTray);
    const chain = cases.map(([test, then]) => `if (${test}) { ${then} } else`).join(' ');
    accept = `${chain} { p${i} = pointer${i}.accept(${all}); w${i} = p${i}.word; }`;
  } else if (param.type.kind === 'record' && param.type.layout.transparent) {
    accept = `p${i} = accept${i}(a${i}, ${all}[${i + 1}]);`;
  } else if (param.type.kind === 'record' && !param.adapter) {
    accept = `if ((p${i} = a${i}?.[PLACE])?.type !== type${i} || p${i}.isPointer || !(${isReady(`p${i}`)})) ${accept}`;
  }
  return `at = ${i}; ${accept} ${isHeld ? `use${i} = hold(p${i}, ${isInput});` : ''}`;
}

export function watchSource({ written }: Passing, i: number, held: readonly number[]): string {
  if (!written) return '';
  const [p, use, isVoid] = [`p${i}`, `use${i}`, written.kind === 'void'];
  const isPutOff = isVoid ? `putOffWatching(${p})` : `${p}.type === target${i} && putOffWatching(${p}, outline${i})`;
  const watch = `if (${isVoid ? `${p}.type !== VOID` : `w${i} !== 0`} && ${p}.block.type === undefined && ${use}.watched !== ${p} && !(${isPutOff}))
    ${use} = watchHeld(${p}, target${i}, ${use});`;
  return `if (hasOurs) { ${watch} ${held.map((j) => (j === i ? '' : `suspect(use${i}, p${j}.block.allocation);`)).join(' ')} }`;
}

/** All that the text refers to. */
export function argumentScope(passings: readonly Passing[]): Record<string, unknown> {
  const own = passings.flatMap((passing, i) => {
    const { pointer, lender, param, written } = passing;
    const named = pointer
      ? { pointer, lender, target: pointer.type.target, outline: written && outlineOf(written) }
      : { accept: passing.accept, type: param.type };
    return Object.entries(named).map(([name, value]) => [name + i, value]);
  });
  const helpers = {
    isScript,
    isView: ArrayBuffer.isView,
    reserve,
    toRing,
    wideToRing,
    hold,
    watchHeld,
    putOffWatching,
    suspect,
  };
  return { PLACE, NULL, VOID, Whole, current, bufferOf, offsetOf, ...helpers, ...Object.fromEntries(own) };
}
