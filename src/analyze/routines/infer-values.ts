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
  type CType,
} from '../../model/type.js';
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

/** Whether this use could tell a wider argument from one of `bits` bits. */
function seesMoreThan(bits: number, [, parent]: Use): boolean {
  if (parent?.kind === 'convert') return (asInteger(parent.type)?.bits ?? 64) > bits;
  if (parent?.kind === 'arithmetic' && parent.operator === '>>') return Number(parent.right.value ?? 0) >= bits;
  return bits < 32;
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
  return arithmetic && others.some((use) => seesMoreThan(arithmetic.bits, use)) ? undefined : first;
}

/** For a parameter whose address is passed on, as in `get(&(result))`: the type of the object. */
export function objectType(uses: readonly Use[]): CType | undefined {
  const types = uses.flatMap(([, parent, outer]) => (parent?.kind === 'address' ? (convertedTo(outer) ?? []) : []));
  const specific = types.filter((type) => pointee(type) && !isVoidPointer(type));
  const common = specific.length > 0 ? commonPointer(specific, []) : undefined;
  return common && pointee(common);
}
