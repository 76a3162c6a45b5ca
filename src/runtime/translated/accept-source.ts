// The source text that accepts a routine's arguments. For argument 0, `a0` is the user's value, `q0` its place and `p0` what the
// body is given. An argument that is already as the body wants it skips the general converter.
import type { Scope } from '../compile.js';
import type { Place } from '../memory/place.js';
import { FIRST, PLACE, POINTER } from '../shared.js';
import { type CType, holdsPointers, isType, qualifiedOf, typeOf } from '../types/c-type.js';
import { codecOf } from '../values/codec.js';
import { wrapperOf } from '../values/pointer.js';
import { choicesOf, converterOf, isReady, type MacroParameter, type Site, targetOf } from './parameters.js';

export interface Argument {
  readonly index: number;
  readonly param: MacroParameter;
  readonly site: Site;
  /** Whether the body only passes it to one C function. */
  readonly isPassedOn: boolean;
}

/** Whether the body may be given the very pointer that the caller holds. */
export const givesPointer = (param: MacroParameter): boolean => [param, ...choicesOf(param)].some(targetOf);

export const isInt = (value: unknown): boolean =>
  typeof value === 'number' && (value | 0) === value && !Object.is(value, -0);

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

/** A buffer is slow to say that it has no place. */
export const placeSource = (i: number): string => `(isView(a${i}) ? undefined : a${i}?.[PLACE])`;

/** The test for the place `q` of an argument that is exactly of one of a parameter's types: pointers, or else records. */
function exactSource(param: MacroParameter, q: string, scope: Scope): string | undefined {
  const tests = choicesOf(param).map((choice) => {
    const target = targetOf(choice);
    if (target) return `${q}.type === ${scope.nameOf(target)}`;
    const isRecord = isType(choice) && typeOf(choice).kind === 'record' && !qualifiedOf(choice).adapter;
    return isRecord && `${q}.type === ${scope.nameOf(typeOf(choice))} && !${q}.isPointer`;
  });
  return tests.length > 0 && tests.every(Boolean) ? `(${tests.join(' || ')})` : undefined;
}

/** The test of whether an argument has, in C, just the type that one of a macro's cases is written for. */
export function caseSource({ index, param }: Argument, scope: Scope): string {
  const exact = exactSource(param, 'place', scope);
  if (!exact) return `isInt(a${index})`;
  const isBytes =
    targetOf(param)?.kind === 'integer' ? `a${index} instanceof Uint8Array && a${index}.length > 0` : 'false';
  return `((place = ${placeSource(index)}) !== undefined ? ${exact} : ${isBytes})`;
}

type Quick = (value: { [FIRST]?: object }, place: Place) => object | undefined;

/** For an array of one of the records that fit, as GMP's `mpz_t` is. */
function arraysOf(targets: readonly (CType | undefined)[]): Quick {
  return (value, place) =>
    place.type.kind === 'array' && !place.isPointer && targets.includes(place.type.element) && isReady(place)
      ? value[FIRST]
      : undefined;
}

/** For an array of the target type, and a `void *`. In the wrapper's own text, these would cost its body a part of the engine's budget for inlining. */
function otherHandles(target: CType, addsConst: boolean): Quick {
  const wrap = wrapperOf(target);
  return (value, place) => {
    const { type, block, isPointer, isConst } = place;
    const isArray = type.kind === 'array' && type.element === target && !isPointer;
    const isUntyped =
      type.kind === 'void' && (block.region === undefined || block.type !== undefined || !holdsPointers(target));
    if (!(isArray || isUntyped) || !isReady(place)) return undefined;
    return isArray && (isConst || !addsConst) ? value[FIRST] : wrap(place.as(target, isConst || addsConst));
  };
}

/** The text that makes `p0` of the argument `a0`. With `hidesConst`, nobody can tell whether a pointer has been made const. */
export function acceptSource(
  { index: i, param, site, isPassedOn }: Argument,
  hidesConst: boolean,
  scope: Scope,
): string {
  const [a, q] = [`a${i}`, `q${i}`];
  const target = targetOf(param);
  const asItIs = [
    target && !site.isNonnull && `${a} === null`,
    target && isPassedOn && `typeof ${a} === 'string'`,
  ].filter(Boolean);
  const declared = isType(param) && !qualifiedOf(param).adapter ? typeOf(param) : undefined;
  const addsConst = declared?.kind === 'pointer' && declared.toConst && !hidesConst;
  const general = converterOf(param, site);
  const exact = !target && !site.copies && exactSource(param, q, scope);
  const other = exact
    ? arraysOf(choicesOf(param).map(targetOf))
    : target && declared && otherHandles(target, addsConst);
  const converter = other
    ? `${scope.nameOf((value: object, place?: Place) => (place && other(value, place)) || general(value))}(${a}, ${q})`
    : `${scope.nameOf(general)}(${a})`;
  const convert = `(${asItIs.length > 0 ? `${asItIs.join(' || ')} ? ${a} :` : ''} ${converter})`;
  const unless = (isTaken: string, value: string): string =>
    `at = ${i}; const ${q} = ${placeSource(i)}, p${i} = !(${q} !== undefined && ${isTaken} && isReady(${q})) ? ${convert} : ${value};`;
  if (!target) {
    if (exact && givesPointer(param)) return unless(exact, `${a}[POINTER] || ${convert}`);
    // The body gets an instance of its own, since a subclass may have given the members another meaning.
    const instances = exact ? choicesOf(param).map(typeOf) : [];
    const anew = instances.map(
      (type) => `${q}.type === ${scope.nameOf(type)} ? ${scope.nameOf(codecOf(type).read)}(${q}) : `,
    );
    if (exact) return unless(exact, anew.join('') + convert);
    return `at = ${i}; const p${i} = ${numberSource(isType(param) ? declared : param.integer, a, convert)};`;
  }
  const [wanted, wrap] = [scope.nameOf(target), scope.nameOf(wrapperOf(target))];
  const isSame = `${q}.type === ${wanted}`;
  // A cast takes any object, and makes what it points to writable. The converter has to see JavaScript's bytes come to hold pointers.
  const isAny = holdsPointers(target)
    ? `(${isSame} || ${q}.block.region === undefined || ${q}.block.type !== undefined)`
    : 'true';
  const isTaken = target.kind !== 'void' && declared ? isSame : isAny;
  const isConst = !declared ? 'false' : addsConst ? 'true' : `${q}.isConst`;
  const isAlike = [isTaken !== isSame && isSame, (!declared || addsConst) && `${q}.isConst === ${isConst}`];
  const own = [...isAlike, `${a}[POINTER]`].filter(Boolean).join(' && ');
  return unless(isTaken, `(${own}) || ${wrap}(${q}.as(${wanted}, ${isConst}))`);
}

/** What these texts refer to, besides what they have given a name. */
export const ACCEPTING: Record<string, unknown> = { PLACE, POINTER, isReady, isInt, isView: ArrayBuffer.isView };
