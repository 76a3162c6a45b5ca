// The type of a parameter that is passed on or stored: the type that C converts it to.
import type { Expression } from '../../model/expression.js';
import {
  areCompatible,
  asArithmetic,
  asInteger,
  bare,
  isConst,
  isDynamic,
  pointee,
  pointerTo,
  type CType,
  type IntegerType,
} from '../../model/type.js';
import { operandsOf } from '../../model/walk.js';
import { bitLength } from '../../runtime/pure/floats.js';
import type { Use } from './uses.js';

const isVoidPointer = (type: CType): boolean => bare(pointee(type)!).kind === 'void';

function convertedTo(node: Expression | undefined): CType | undefined {
  return node?.kind === 'convert' && !node.isExplicit && !isDynamic(node.type) ? node.type : undefined;
}

/** `void *` and `const T *` give way to `T *`; two different `T`s leave the type open. */
function commonPointer(types: readonly CType[], others: readonly Use[]): CType | undefined {
  const specific = types.filter((type) => !isVoidPointer(type));
  if (specific.some((type) => !areCompatible(pointee(type)!, pointee(specific[0])!))) return undefined;
  const needsElement = others.some(([, parent]) => parent?.kind === 'dereference' || parent?.kind === 'arithmetic');
  if (specific.length === 0 && needsElement) return undefined;
  const pool = specific.length > 0 ? specific : types;
  return pool.find((type) => !isConst(pointee(type)!)) ?? pool[0];
}

const isTestOf = (node: Expression, parent: Expression | undefined): boolean =>
  parent?.kind === 'logical' ||
  (parent?.kind === 'unary' && parent.operator === '!') ||
  (parent?.kind === 'conditional' && parent.condition === node) ||
  (parent?.kind === 'comparison' &&
    /^[=!]=$/.test(parent.operator) &&
    (parent.left.value ?? parent.right.value) === 0n);

/**
 * Whether a use gives the same for an integer as for that integer converted to `type`. It does if it only tests for zero,
 * since a value that would wrap to zero is refused; or if it keeps no more than the low bits that the conversion keeps.
 */
function isUnchangedBy({ bits }: IntegerType, use: Use): boolean {
  if (isTestOf(use[0], use[1]) || (use.length === 1 && use.isCondition)) return true;
  let needed = 0;
  for (let level = 1; level < use.length; level++) {
    const [inner, node] = [use[level - 1], use[level]];
    if (node.kind === 'convert') {
      const kept = asInteger(node.type);
      if (!kept || kept.name === '_Bool') return bare(node.type).kind === 'void';
      // Arithmetic would have wrapped in the argument's own type, which may have only 32 bits.
      return kept.bits + needed <= (level > 1 ? Math.min(bits, 32) : bits);
    }
    if (node.kind === 'unary' && node.operator !== '!') continue;
    if (node.kind !== 'arithmetic' || node.operator === '/' || node.operator === '%') return false;
    const { value, type } = node.left === inner ? node.right : node.left;
    if (!asInteger(type) && !isDynamic(type)) return false;
    if (node.operator === '>>') needed += typeof value === 'bigint' ? Number(value) : Infinity;
    const isMasked =
      node.operator === '&' &&
      typeof value === 'bigint' &&
      value >= 0n &&
      bitLength(value) + needed <= Math.min(bits, 31);
    if (isMasked && (isTestOf(node, use[level + 1]) || (level === use.length - 1 && use.isCondition))) return true;
    if (isMasked && use[level + 1]?.kind === 'convert') return true;
  }
  return false;
}

/** Whether it compares the parameter with zero or less, which a conversion to an unsigned type would settle for good. */
export function testsSign([, parent]: Use): boolean {
  if (parent?.kind !== 'comparison' || /^[=!]=$/.test(parent.operator)) return false;
  const bound = parent.left.value ?? parent.right.value;
  return typeof bound === 'bigint' && bound <= 0n;
}

/** `n * sizeof(T)` and `(n + sizeof(T) - 1) & mask` make a `size_t` of any integer. */
function absorbingType([node, parent, ...around]: Use): CType | undefined {
  if (parent?.kind !== 'arithmetic' || parent.operator === '<<' || parent.operator === '>>') return undefined;
  const other = parent.left === node ? parent.right : parent.left;
  const integer = asInteger(other.type);
  if (!integer || integer.isSigned || integer.bits !== 64) return undefined;
  const end = around.findIndex((each) => each.kind !== 'arithmetic');
  const chain = [parent, ...around.slice(0, end < 0 ? undefined : end)];
  return chain.some((each) => each.kind === 'arithmetic' && /^[&|^%]$/.test(each.operator)) ? other.type : undefined;
}

/** An argument or a stored value says what the parameter is meant to be. An index or a shift count only allows a type. */
function isPassedOn([, parent, consumer]: Use): boolean {
  return convertedTo(parent) !== undefined && consumer?.kind !== 'offset' && consumer?.kind !== 'arithmetic';
}

export function valueType(uses: readonly Use[]): CType | undefined {
  if (uses.some((use) => use.some((node) => node.kind === 'builtin' && /^(size|align)of$/.test(node.name))))
    return undefined;
  const typeOf = (use: Use): CType | undefined => convertedTo(use[1]) ?? absorbingType(use);
  const types = uses.map(typeOf).filter((type) => type !== undefined);
  const others = uses.filter((use) => !typeOf(use));
  if (types.length === 0 || (others.length > 0 && !uses.some(isPassedOn))) return undefined;
  if (types.every((type) => pointee(type))) return commonPointer(types, others);

  const [first] = types;
  // A narrow member truncates what is stored in it, so the value need not fit.
  if ((asInteger(first)?.bits ?? 32) < 32 && uses.every(([, , consumer]) => consumer?.kind !== 'call'))
    return undefined;
  const arithmetic = asArithmetic(first);
  const isSame = (type: CType): boolean =>
    arithmetic ? asArithmetic(type) === arithmetic : bare(type) === bare(first);
  if (!types.every(isSame)) return undefined;
  if (arithmetic?.kind === 'float') return others.length === 0 ? first : undefined;
  return !arithmetic || others.every((use) => isUnchangedBy(arithmetic, use)) ? first : undefined;
}

export const isComplex = ({ type }: Expression): boolean => bare(type).kind === 'complex';

/**
 * No operand can be a complex number. So a value that goes into arithmetic with one is read as a `double`, and an object in which one is
 * stored as having its type.
 */
export function typeBesideComplex(use: Use, double: CType): CType | undefined {
  const [object, parent] = use[1]?.kind === 'dereference' ? use.slice(1) : use;
  if (parent?.kind === 'assign' && parent.target === object) {
    const stored = [parent.source, ...(parent.source.kind === 'convert' ? [parent.source.operand] : [])].find(
      isComplex,
    );
    return stored && (object === use[0] ? stored.type : pointerTo(stored.type));
  }
  return use[1]?.kind === 'arithmetic' && operandsOf(use[1]).some(isComplex) ? double : undefined;
}

/** For a parameter whose address is passed on, as in `get(&(result))`: the type of the object. */
export function objectType(uses: readonly Use[]): CType | undefined {
  const types = uses.flatMap(([, parent, outer]) => (parent?.kind === 'address' ? (convertedTo(outer) ?? []) : []));
  const specific = types.filter((type) => pointee(type) && !isVoidPointer(type));
  const common = specific.length > 0 ? commonPointer(specific, []) : undefined;
  return common && pointee(common);
}
