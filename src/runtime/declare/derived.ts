// Types that are made from other types. None of these looks into a record, which may not be defined yet.
import { count, mismatch } from '../errors.js';
import { cached } from '../shared.js';
import {
  ArrayType,
  ComplexType,
  type CType,
  IntegerType,
  isCharacter,
  PointerType,
  type Qualified,
  qualifiedOf,
} from '../types/c-type.js';
import { functionOf, type Signature } from '../types/prototype.js';
import type {
  Adapted,
  AnyFunction,
  AnyType,
  AsNumber,
  CArray,
  Complex,
  ConstType,
  EnumType,
  FunctionPointer,
  In,
  Pointer,
  PointerTo,
  PointerToConst,
  Type,
  TypeOf,
} from '../typings.js';
import { wrapInteger } from '../values/numbers.js';
import { derived, publish, typeMethods, unqualified } from './type.js';

// Translated code names a type wherever it uses it, so each is made only once. These are places in a type's `derivatives`.
const [POINTER, PLAIN_POINTER, CONST] = [0, 2, 4];
const arrayTypes = new WeakMap<AnyType, Map<unknown, AnyType>>();
const MOST_LENGTHS = 64;

/** The value of a `functionType` that was given no type argument. A pointer to it is typed by its context. */
export interface Unstated {
  readonly '@is': 'unstated';
}

/** `T *`. A pointer to `const char` or `const wchar_t` reads as a string. */
export function pointerTo<V>(target: TypeOf<V> & { readonly '@const': true }): Type<PointerToConst<V> | null>;
export function pointerTo<P = Unstated>(target: TypeOf<Unstated | CArray<Unstated>>): Type<P>;
export function pointerTo<V extends AnyFunction>(target: TypeOf<V>): Type<PointerTo<V> | null>;
export function pointerTo<V>(target: TypeOf<V>): Type<Pointer<V> | null>;
export function pointerTo(target: AnyType): AnyType {
  const { type, isConst } = qualifiedOf(target);
  return type.derivatives?.[isConst ? POINTER + 1 : POINTER] ?? newPointerType(type, isConst, POINTER);
}

function newPointerType(target: CType, isConst: boolean, slot: number): AnyType {
  const type = new PointerType(target, isConst, slot === POINTER && isConst && isCharacter(target));
  return ((target.derivatives ??= [])[slot + Number(isConst)] = unqualified(type));
}

/** `T *` that never reads as a string. */
export function plainPointerTo<V>(target: TypeOf<V>): Type<PointerTo<V> | null>;
export function plainPointerTo(target: AnyType): AnyType {
  const { type, isConst } = qualifiedOf(target);
  return plainPointer(type, isConst);
}

export const plainPointer = (type: CType, isConst: boolean): AnyType =>
  type.derivatives?.[isConst ? PLAIN_POINTER + 1 : PLAIN_POINTER] ?? newPointerType(type, isConst, PLAIN_POINTER);

/** `const T`. Writing through it from JavaScript throws. */
export function constOf<V>(type: TypeOf<V>): ConstType<V>;
export function constOf(type: AnyType): AnyType {
  const qualified = qualifiedOf(type);
  return (isBare(qualified) && qualified.type.derivatives?.[CONST]) || newConstType(type, qualified);
}

const isBare = ({ align, adapter }: Qualified): boolean => align === undefined && adapter === undefined;

function newConstType(type: AnyType, qualified: Qualified): AnyType {
  if (qualified.isConst) return type;
  const made = derived(type, 'const', () => publish({ ...qualified, isConst: true }));
  return isBare(qualified) ? ((qualified.type.derivatives ??= [])[CONST] = made) : made;
}

export function checkAlignment(align: number): number {
  if (Number.isInteger(Math.log2(align)) && align >= 1) return align;
  throw new RangeError(`an alignment must be a power of two, got ${align}`);
}

/** A typedef with the `aligned` attribute, which may also lower the alignment. */
export function aligned<V>(type: TypeOf<V>, align: number): Type<V>;
export function aligned(type: AnyType, align: number): AnyType {
  const qualified = { ...qualifiedOf(type), align: checkAlignment(align) };
  return derived(type, `aligned ${align}`, () => publish(qualified));
}

/** `T[length]`, or `T[]` for null. */
export function arrayOf<V>(element: TypeOf<V>, length: number | bigint | null): Type<CArray<V>>;
export function arrayOf(element: AnyType, length: number | bigint | null): AnyType {
  return arrayTypes.get(element)?.get(length) ?? newArrayType(element, length);
}

function newArrayType(element: AnyType, length: number | bigint | null): AnyType {
  const { type, isConst, align } = qualifiedOf(element);
  const byLength = cached(arrayTypes, element, () => new Map());
  if (byLength.size === MOST_LENGTHS) byLength.clear();
  return cached(byLength, length, () =>
    publish({ type: new ArrayType(type, length === null ? null : count(length, 'the length')), isConst, align }),
  );
}

/** A GNU vector. It works in memory, but not as an argument or a result. */
export function vectorOf<V>(element: TypeOf<V>, length: number): Type<CArray<V>> {
  const { type, isConst } = qualifiedOf(element);
  return publish({ type: new ArrayType(type, count(length, 'the length'), true), isConst });
}

/** `T _Complex`, whose values are `{ re, im }`. */
export function complexOf(part: TypeOf<number>): Type<Complex>;
export function complexOf(part: AnyType): AnyType {
  const { type } = qualifiedOf(part);
  if (type.kind !== 'float') throw mismatch('a floating type', part);
  return derived(part, 'complex', () => unqualified(new ComplexType(type)));
}

/** The type of a function, as opposed to a pointer to one. @forGeneratedCode */
export function functionType<F = Unstated>(signature: () => Signature): Type<F> {
  return unqualified(functionOf(signature));
}

/** `pointerTo(functionType(signature))`, typed by the variable that it is assigned to. @forGeneratedCode */
export function pointerToFunction<F>(signature: () => Signature): Type<FunctionPointer<F> | null> {
  return unqualified(new PointerType(functionOf(signature), false));
}

export function integerOf(declared: unknown): IntegerType {
  const { type } = qualifiedOf(declared);
  if (type.kind !== 'integer') throw mismatch('an integer type', declared);
  return type;
}

/** A wide integer that reads as a number, and throws where that would not be exact. */
export function asNumber<V extends number | bigint>(type: TypeOf<V>): Type<AsNumber<V>>;
export function asNumber(type: AnyType): AnyType {
  const { traits } = integerOf(type);
  return derived(type, 'number', () =>
    publish({ ...qualifiedOf(type), type: new IntegerType({ ...traits, reads: 'number' }) }),
  );
}

/** A parameter type whose arguments first go through `convert`. */
export function adapt<V, From>(type: TypeOf<V>, convert: (value: From) => NoInfer<In<V>>): Type<Adapted<V, From>> {
  return publish({ ...qualifiedOf(type), adapter: convert as (value: unknown) => unknown });
}

type Enumerators = Readonly<Record<string, number | bigint | boolean>>;
const ENUMERATORS = Symbol('enumerators');

const enumMethods: object = Object.setPrototypeOf(
  {
    get members(): Enumerators {
      const type = integerOf(this);
      const given: Enumerators = Reflect.get(this, ENUMERATORS)();
      const entries = Object.entries(given).map(([name, value]) => [name, wrapInteger(type, BigInt(value))]);
      const value: Enumerators = Object.freeze(Object.fromEntries(entries));
      Object.defineProperty(this, 'members', { value });
      return value;
    },

    nameOf(value: number | bigint | boolean): string | undefined {
      return Object.keys(this.members).find((name) => this.members[name] == value);
    },
  },
  typeMethods,
);

/** An enum whose values have the integer type `base`. */
export function enumeration<V>(name: string, base: TypeOf<V>, members: Enumerators | (() => Enumerators)): EnumType<V>;
export function enumeration(name: string, base: AnyType, members: Enumerators | (() => Enumerators)): AnyType {
  const type = new IntegerType({ ...integerOf(base).traits, spelling: `enum ${name}`, character: undefined });
  const declared = publish({ type, isConst: false }, enumMethods);
  return Object.assign(declared, { [ENUMERATORS]: typeof members === 'function' ? members : () => members });
}
