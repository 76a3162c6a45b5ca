// The source text that accepts and holds the arguments of an unrolled call. A pointer argument skips the general
// `accept` when it is like one that has passed before. For argument 0, `a0` is the user's value, `p0` what it has been
// accepted as, `w0` its address, and `use0` the allocation that is held for it.
import { Whole } from '../memory/allocate.js';
import { hold, watchHeld } from '../memory/hold.js';
import { suspect } from '../memory/keep.js';
import { NULL, type Place } from '../memory/place.js';
import { current, LONGEST_IN_RING, passingText, toRing, wideToRing } from '../memory/text.js';
import { PLACE } from '../shared.js';
import { VOID } from '../types/basic.js';
import { isScript } from '../values/stand-in.js';
import type { PointerParameter } from './arguments.js';
import type { Passing } from './caller.js';

/** Whether a handle of the right type needs no other check but that of its size. */
const isReady = ({ block, word }: Place): boolean =>
  word !== 0 && block.ended === undefined && block.source === undefined;

/** The arguments whose bounds a pointer result would need. Strings always end in a NUL, so a string result needs none of theirs. */
export type Bounds = 'all' | 'bytes' | 'none';

/** How seldom a typed array or string that is not the latest one takes its place. A prime gives each of a rotation its turn. */
const TURNS = 127;

/**
 * The ways to accept pointer argument `i`, as conditions and what then sets its place `p` and its address `w`. Without
 * `bounds`, a buffer or a string gets no place of its own: that of the whole memory will do to hold it.
 */
function pointerCases(
  { pointer, lender }: Passing & { pointer: PointerParameter },
  i: number,
  bounds: Bounds,
): [string, string][] {
  const { type, param, size, unit, isCounted, textUnit } = pointer;
  const [a, p, w, self] = ['a', 'p', 'w', 'pointer'].map((name) => name + i);
  const is = (place: string): string => `${p} = ${place}; ${w} = ${p}.word;`;
  const cases: [string, string][] = [];
  if (param.adapter) return cases;
  if (!param.nonnull) cases.push([`${a} === null`, is('NULL')]);
  const isTurn = `--${self}.others === 0 && (${self}.others = ${TURNS}) > 0`;
  if (textUnit > 0 && bounds === 'all')
    cases.push([`typeof ${a} === 'string'`, is(`passingText(${a}, target${i}, ${textUnit})`)]);
  if (textUnit > 0 && bounds !== 'all') {
    const isCopied = type.toConst && `${self}.ring === current.ring && ${a} === ${self}.text`;
    // Comparing two strings can cost as much as copying one, so a miss stops that until the next turn.
    const remember = `if (${isTurn}) { ${self}.text = ${a}; ${self}.ring = current.ring; ${self}.textAt = ${w}; } else ${self}.ring = undefined;`;
    const copy = `${w} = ${textUnit > 1 ? `wideToRing(${a}, ${textUnit})` : `toRing(${a})`} + current.ring.region.base; ${remember}`;
    cases.push([
      `typeof ${a} === 'string' && ${a}.length <= ${LONGEST_IN_RING}`,
      `if (${isCopied}) ${w} = ${self}.textAt; else { ${copy} } ${p} = current.ring.place;`,
    ]);
  }
  const hasNul = unit > 0 ? `&& (${a}[${a}.length - 1] === 0 ${isCounted ? `|| a${i + 1} === ${a}.length` : ''})` : '';
  const isLike = `isView(${a}) && ${a}.constructor === ${self}.Class && ${a}.length * ${a}.BYTES_PER_ELEMENT >= ${Math.max(size, 1)} ${hasNul}`;
  const isAsItWas = `${a}.length * ${a}.BYTES_PER_ELEMENT === ${p}.block.to - ${p}.block.from`;
  if (!lender)
    cases.push(
      [`${a} === ${self}.bytes && ${a}.length === ${self}.length ${hasNul}`, is(`${self}.place`)],
      [
        `${self}.repeats && (${p} = ${self}.earlier.get(${a})) !== undefined && ${isAsItWas} ${hasNul}`,
        `${w} = ${p}.word;`,
      ],
    );
  if (!lender && bounds === 'none')
    cases.push([
      `${isLike} && !(${isTurn}) && (${p} = Whole.of(${a}.buffer)) !== undefined`,
      `${w} = ${p}.word + ${a}.byteOffset;`,
    ]);
  const isMatch = type.target.kind === 'void' ? '' : `&& ${p}.type === ${self}.matched`;
  const fits = size > 0 || unit > 0 ? `&& ${p}.block.roomAt(${p}.address) >= ${size}` : '';
  // An array that is a member may be full, and have other members after it.
  const isWhole = unit > 0 ? `&& (${p}.isPointer || ${p}.extent === ${p}.block.to - ${p}.block.from)` : '';
  cases.push([
    `(${p} = ${a}?.[PLACE]) !== undefined ${isMatch} && isReady(${p}) ${fits} ${isWhole}`,
    `${w} = ${p}.word;`,
  ]);
  if (lender) cases.push([`${p} === undefined && isScript(${a})`, is(`(lent${i} = lender${i}.lend(${a})).place`)]);
  return cases;
}

export function acceptSource(passing: Passing, i: number, all: string, bounds: Bounds): string {
  const { pointer, isHeld, param } = passing;
  let accept = `p${i} = accept${i}(a${i});`;
  if (pointer) {
    const cases = pointerCases({ ...passing, pointer }, i, bounds).map(
      ([test, then]) => `if (${test}) { ${then} } else`,
    );
    accept = `${cases.join(' ')} { p${i} = pointer${i}.accept(${all}); w${i} = p${i}.word; }`;
  } else if (param.type.kind === 'record' && !param.adapter) {
    accept = `if ((p${i} = a${i}?.[PLACE])?.type !== type${i} || p${i}.isPointer || !isReady(p${i})) ${accept}`;
  }
  return `at = ${i}; ${accept} ${isHeld ? `use${i} = hold(p${i}, site${i});` : ''}`;
}

export function watchSource({ written }: Passing, i: number, held: readonly number[]): string {
  if (!written) return '';
  const isTyped = written.kind === 'void' ? `p${i}.type !== VOID &&` : '';
  const watch = `if (${isTyped} p${i}.block.type === undefined && use${i}.watched !== p${i}) use${i} = watchHeld(p${i}, target${i}, use${i});`;
  return `if (hasOurs) { ${watch} ${held.map((j) => (j === i ? '' : `suspect(use${i}, p${j}.block.allocation);`)).join(' ')} }`;
}

/** All that the text refers to. */
export function argumentScope(passings: readonly Passing[]): Record<string, unknown> {
  const own = passings.flatMap((passing, i) => {
    const { pointer, lender, param } = passing;
    const named = pointer
      ? { pointer, lender, target: pointer.type.target }
      : { accept: passing.accept, type: param.type };
    return Object.entries({ ...named, site: passing.site }).map(([name, value]) => [name + i, value]);
  });
  const helpers = {
    isScript,
    isReady,
    isView: ArrayBuffer.isView,
    passingText,
    toRing,
    wideToRing,
    hold,
    watchHeld,
    suspect,
  };
  return { PLACE, NULL, VOID, Whole, current, ...helpers, ...Object.fromEntries(own) };
}
