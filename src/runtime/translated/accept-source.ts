// The source text that accepts a routine's arguments. For argument 0, `a0` is the user's value, `q0` its place and `p0` what the
// body is given. An argument that is already as the body wants it skips the general converter.
import { c_uchar } from '../declare/scalars.js';
import type { Place } from '../memory/place.js';
import { PLACE, POINTER } from '../shared.js';
import { type CType, isType, qualifiedOf, typeOf } from '../types/c-type.js';
import { wrapperOf } from '../values/pointer.js';
import { type Convert, converterOf, type MacroParameter, type Site } from './parameters.js';

/** What a parameter points to, if a handle of that very type needs no other check. */
export function targetOf(param: MacroParameter): CType | undefined {
  if (!isType(param)) return param.target;
  const { type, adapter } = qualifiedOf(param);
  return type.kind === 'pointer' && !adapter ? type.target : undefined;
}

const isReady = ({ word, block }: Place): boolean =>
  word !== 0 && block.ended === undefined && block.source === undefined;

/** The text for the argument `a` as a value of an arithmetic type. What is not plain to see is left to `convert`. */
function numberSource(type: CType | undefined, a: string, convert: string): string {
  if (type?.kind === 'float' && (type.format === 'binary64' || type.format === 'binary32'))
    return `typeof ${a} === 'number' ? ${type.size === 4 ? `Math.fround(${a})` : a} : ${convert}`;
  if (type?.kind !== 'integer' || type.traits.reads === 'boolean' || type.size > 8) return convert;
  const { size, signed } = type;
  const spare = 32 - 8 * size;
  if (size <= 4) {
    const wrapped = `${a} << ${spare} ${signed ? '>>' : '>>>'} ${spare}`;
    return `typeof ${a} === 'number' && ${wrapped} === ${a} ? ${wrapped} : ${convert}`;
  }
  // The outer wrap tells the engine that the value fits a register.
  const wrap = `BigInt.as${signed ? 'Int' : 'Uint'}N`;
  return `${wrap}(64, typeof ${a} === 'number' && (${a} | 0) === ${a} ? BigInt(${a} | 0)
    : typeof ${a} === 'bigint' && ${wrap}(64, ${a}) === ${a} ? ${a} : ${convert})`;
}

/** The text that makes `p0` of the argument `a0`. With `hidesConst`, nobody can tell whether a pointer has been made const. */
export function acceptSource(param: MacroParameter, i: number, hidesConst: boolean, isPassedOn: boolean): string {
  const [a, q] = [`a${i}`, `q${i}`];
  const convert = `(${isPassedOn && targetOf(param) ? `typeof ${a} === 'string' ? ${a} :` : ''} convert${i}(${a}))`;
  const declared = isType(param) && !qualifiedOf(param).adapter ? typeOf(param) : undefined;
  const target = targetOf(param);
  if (!target) return `at = ${i}; const p${i} = ${numberSource(isType(param) ? declared : param.integer, a, convert)};`;
  const isSame = `${q}.type === target${i}`;
  // A cast takes any object, and makes what it points to writable.
  const isTaken = target.kind !== 'void' && declared ? isSame : 'true';
  const addsConst = declared?.kind === 'pointer' && declared.toConst && !hidesConst;
  const isConst = !declared ? 'false' : addsConst ? 'true' : `${q}.isConst`;
  const isAlike = [isTaken !== isSame && isSame, (!declared || addsConst) && `${q}.isConst === ${isConst}`];
  // A buffer is slow to say that it has no place.
  return `at = ${i}; const ${q} = isView(${a}) ? undefined : ${a}?.[PLACE];
    const p${i} = !(${q} !== undefined && ${isTaken} && isReady(${q})) ? ${convert}
      : (${[...isAlike, `${a}[POINTER]`].filter(Boolean).join(' && ')}) || wrap${i}(${q}.as(target${i}, ${isConst}));`;
}

/** The pointer that the body for `int`s takes for a parameter, and how bytes become one, if they can. */
export function likelyOf(param: MacroParameter, site: Site): { target: CType; ofBytes: Convert } | undefined {
  const declared = isType(param) ? undefined : param.likely?.();
  const target = declared && targetOf(declared);
  return target && { target, ofBytes: target === typeOf(c_uchar) ? converterOf(declared, site) : () => undefined };
}

/** The text that gives an argument as that pointer, and nothing for any other argument. */
export const likelySource = (i: number): string =>
  `isView(a${i}) ? (a${i} instanceof Uint8Array && a${i}.length > 0 ? likely${i}.ofBytes(a${i}) : undefined)
    : a${i}?.[PLACE]?.type === likely${i}.target ? a${i}[POINTER] : undefined`;

/** All that the text refers to. */
export function acceptScope(params: readonly MacroParameter[], converters: readonly Convert[]): object {
  const own = params.map(targetOf).flatMap((target, i) => [
    [`convert${i}`, converters[i]],
    [`target${i}`, target],
    [`wrap${i}`, target && wrapperOf(target)],
  ]);
  return { PLACE, POINTER, isReady, isView: ArrayBuffer.isView, ...Object.fromEntries(own) };
}
