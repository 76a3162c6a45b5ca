import type { Enum, RecordType, Typedef } from './declaration.js';
import type { Expression } from './expression.js';
import type { FloatType, IntegerType } from '../runtime/pure/scalars.js';

export { rangeOf, wrap } from '../runtime/pure/arithmetic.js';
export type { FloatType, IntegerType };

export interface PointerType {
  readonly kind: 'pointer';
  readonly to: CType;
  /** Set by a rule, on a `const char *` that comes from C as a pointer and not as a string. */
  readonly isPlain?: boolean;
}

export interface ArrayType {
  readonly kind: 'array';
  readonly of: CType;
  /** Null where it is not known: `T x[]`, or a variable length. */
  readonly length: number | null;
  /** A variable length, inside a function. It has no side effects. */
  readonly count?: Expression;
}

export interface Parameter {
  readonly name: string | null;
  /** After adjustment: an array or a function has become a pointer. */
  readonly type: CType;
  readonly declaredType: CType;
  readonly isNonnull: boolean;
}

export interface FunctionType {
  readonly kind: 'function';
  readonly returns: CType;
  readonly params: readonly Parameter[];
  readonly isVariadic: boolean;
  /** False for `int f()`, which takes whatever the caller passes. */
  readonly hasPrototype: boolean;
  /** The attribute's name, where it is not the target's usual one. */
  readonly convention?: string;
}

export type Qualifier = 'const' | 'volatile' | 'restrict' | '_Atomic';

export interface QualifiedType {
  readonly kind: 'qualified';
  readonly type: CType;
  readonly qualifiers: readonly Qualifier[];
}

/** A type with nothing left around it: no typedef, qualifier or alignment. */
export type BareType =
  | { readonly kind: 'void' }
  | IntegerType
  | FloatType
  | { readonly kind: 'complex'; readonly of: FloatType }
  | { readonly kind: 'vector'; readonly of: CType; readonly length: number }
  | PointerType
  | ArrayType
  | FunctionType
  | RecordType
  | Enum
  /** In a macro: a type that depends on the arguments. With `like`, the type of that expression or type parameter, with its `const` unless it `isUnqualified`. */
  | { readonly kind: 'argument'; readonly like?: Expression; readonly isUnqualified?: boolean };

/** A typedef, record or enum declaration is itself the type that it names. */
export type CType =
  BareType | Typedef | QualifiedType | { readonly kind: 'aligned'; readonly type: CType; readonly align: number };

export const VOID: BareType = { kind: 'void' };
/** For what a pass makes up, where no target is at hand. Every target's `int` has 32 bits. */
export const INT: BareType = { kind: 'integer', name: 'int', bits: 32, isSigned: true };
export const ARGUMENT: BareType = { kind: 'argument' };

export const pointerTo = (to: CType): PointerType => ({ kind: 'pointer', to });

export function qualified(type: CType, qualifiers: readonly Qualifier[]): CType {
  return qualifiers.length > 0 ? { kind: 'qualified', type, qualifiers } : type;
}

export function bare(type: CType): BareType {
  while (type.kind === 'qualified' || type.kind === 'aligned') type = type.type;
  return type.kind === 'typedef' ? type.bare : type;
}

/** Drops the outer qualifiers, and keeps a typedef's name where it can. */
export function unqualified(type: CType): CType {
  while (type.kind === 'qualified') type = type.type;
  return type.kind === 'typedef' && qualifiersOf(type).length > 0 ? type.bare : type;
}

export function qualifiersOf(type: CType): readonly Qualifier[] {
  if (type.kind === 'typedef') return type.qualifiers;
  if (type.kind === 'aligned') return qualifiersOf(type.type);
  return type.kind === 'qualified' ? type.qualifiers.concat(qualifiersOf(type.type)) : [];
}

export const isConst = (type: CType): boolean => qualifiersOf(type).includes('const');

/** Whether it is `volatile` or `_Atomic`, or its elements or its target are. */
export function leadsToShared(type: CType, inner = bare(type)): boolean {
  if (qualifiersOf(type).some((each) => each === 'volatile' || each === '_Atomic')) return true;
  return inner.kind === 'pointer' ? leadsToShared(inner.to) : inner.kind === 'array' && leadsToShared(inner.of);
}

export const isRecord = (type: CType): type is RecordType => type.kind === 'struct' || type.kind === 'union';

/** The integer type behind a typedef or an enum. */
export function asInteger(type: CType): IntegerType | undefined {
  const inner = bare(type);
  if (inner.kind === 'enum') return inner.underlying ?? undefined;
  return inner.kind === 'integer' ? inner : undefined;
}

export function asArithmetic(type: CType): IntegerType | FloatType | undefined {
  const inner = bare(type);
  return inner.kind === 'float' ? inner : asInteger(inner);
}

export function pointee(type: CType): CType | undefined {
  const inner = bare(type);
  return inner.kind === 'pointer' ? inner.to : undefined;
}

/** Whether the type is known only once a macro has its arguments. */
export function isDynamic(type: CType): boolean {
  let inner = bare(type);
  while (inner.kind === 'pointer') inner = bare(inner.to);
  return inner.kind === 'argument';
}

/** For a type that depends on a macro's arguments: the expression whose type it is, or leads to, if it names one. */
export function likeOf(type: CType): Expression | undefined {
  const inner = bare(type);
  return inner.kind === 'pointer' ? likeOf(inner.to) : inner.kind === 'argument' ? inner.like : undefined;
}

/** The known type that an open one only stands for, where the value is to be an operand. */
export function knownAs(type: CType, inner = bare(type)): CType | undefined {
  return inner.kind === 'argument' && inner.like && !isDynamic(inner.like.type) ? inner.like.type : undefined;
}

export const hasLike = (type: CType): boolean => likeOf(type) !== undefined;

/** Whether it is an array of variable length, or leads to one (C11 6.7.6p3). */
export function isVariablyModified(type: CType): boolean {
  const inner = bare(type);
  if (inner.kind === 'pointer') return isVariablyModified(inner.to);
  return inner.kind === 'array' && (inner.count !== undefined || isVariablyModified(inner.of));
}

export const isAggregate = (type: CType): boolean => ['struct', 'union', 'array', 'vector'].includes(bare(type).kind);

/** The function that a function type or a function pointer type stands for. */
export function asFunction(type: CType): FunctionType | undefined {
  const inner = bare(pointee(type) ?? type);
  return inner.kind === 'function' ? inner : undefined;
}

/** C has no type of its own for wide characters, so only the typedef's name tells them from integers. */
export function isWideCharacter(type: CType): boolean {
  while (type.kind === 'qualified' || type.kind === 'aligned') type = type.type;
  return type.kind === 'typedef' && type.isWideCharacter;
}

/** `const char *` and `const wchar_t *`, which come from C as strings. */
export function isText(type: CType): boolean {
  const to = pointee(type);
  if (!to || !isConst(to)) return false;
  const character = bare(to);
  return character.kind === 'integer' && (character.name === 'char' || isWideCharacter(to));
}

/** Two chains of typedefs, each link of which names the last one twice, would otherwise take exponential time. */
const compatibleFunctions = new WeakMap<FunctionType, FunctionType>();

function areCompatibleFunctions(a: FunctionType, b: FunctionType): boolean {
  if (compatibleFunctions.get(a) === b) return true;
  const isCompatible = areCompatible(a.returns, b.returns) && haveCompatibleParameters(a, b);
  if (isCompatible) compatibleFunctions.set(a, b);
  return isCompatible;
}

/** C11 6.2.7. The outer qualifiers do not count. */
export function areCompatible(first: CType, second: CType): boolean {
  const a = bare(first);
  const b = bare(second);
  if (a === b) return true;
  switch (a.kind) {
    case 'enum':
      return a.underlying === b;
    case 'integer':
      return b.kind === 'enum' && b.underlying === a;
    case 'complex':
      return b.kind === 'complex' && a.of === b.of;
    case 'vector':
      return b.kind === 'vector' && a.length === b.length && areCompatible(a.of, b.of);
    case 'pointer':
      return b.kind === 'pointer' && haveSameQualifiers(a.to, b.to) && areCompatible(a.to, b.to);
    case 'array':
      return b.kind === 'array' && (a.length ?? b.length) === (b.length ?? a.length) && areCompatible(a.of, b.of);
    case 'function':
      return b.kind === 'function' && areCompatibleFunctions(a, b);
    default:
      return false;
  }
}

function haveSameQualifiers(a: CType, b: CType): boolean {
  const [left, right] = [qualifiersOf(a), qualifiersOf(b)];
  return left.every((each) => right.includes(each)) && right.every((each) => left.includes(each));
}

function haveCompatibleParameters(a: FunctionType, b: FunctionType): boolean {
  if (!a.hasPrototype || !b.hasPrototype) return true;
  return (
    a.isVariadic === b.isVariadic &&
    a.params.length === b.params.length &&
    a.params.every((param, index) => areCompatible(param.type, b.params[index].type))
  );
}
