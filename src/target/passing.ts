// What a call from JavaScript can't carry. koffi reaches the integer registers, the low half of each vector register
// and the stack. A value that the ABI puts anywhere else is refused here, before it is ever bound; so is one that the
// target's compilers pass in different ways, since nothing says which of them built the library.
import { spell } from '../model/spell.js';
import { bare, isRecord, type BareType, type CType, type FunctionType } from '../model/type.js';
import { extentOf } from './layout-extent.js';
import type { Target } from './target.js';

const IN_VECTOR = 'travels in a whole vector register';
const IN_X87 = 'is returned in an x87 register';
const DISPUTED = 'is passed by value in different ways by different compilers';

interface Value {
  readonly kind: BareType['kind'];
  readonly size: number;
  readonly isResult: boolean;
  /** For each distinct scalar or vector that holds data: its floating format, or else its kind. */
  readonly leaves: readonly string[];
  /** The type and everything in it. */
  readonly parts: readonly BareType[];
}

function partsOf(type: CType, mustHoldData: boolean): Set<BareType> {
  const found = new Set<BareType>();
  const add = (part: CType): void => {
    const inner = bare(part);
    if (!mustHoldData || inner.kind !== 'array' || inner.length) found.add(inner);
  };
  add(type);
  for (const part of found) {
    if (part.kind === 'complex' || part.kind === 'array') add(part.of);
    if (isRecord(part)) for (const field of part.layout?.fields ?? []) add(field.type);
  }
  return found;
}

function leavesAmong(parts: Iterable<BareType>): string[] {
  const leaves = [...parts].filter((part) => !isRecord(part) && part.kind !== 'array' && part.kind !== 'complex');
  return leaves.map((leaf) => (leaf.kind === 'float' ? leaf.format : leaf.kind));
}

const isAll = ({ leaves }: Value, leaf: string): boolean => leaves.length > 0 && leaves.every((each) => each === leaf);
const isPadding = ({ leaves, size }: Value): boolean => leaves.length === 0 && size > 0;
const hasEmptyArray = ({ parts }: Value): boolean => parts.some((part) => part.kind === 'array' && !part.length);
const hasFlexibleArray = ({ parts }: Value): boolean =>
  parts.some((part) => part.kind === 'array' && part.length === null);
const hasUnnamedBits = ({ parts }: Value): boolean =>
  parts.some((part) => isRecord(part) && part.layout?.members.some(({ name, bits }) => name === null && bits));

/** The runtime follows gcc, so under Clang it is kept from the corners in which the two differ. */
function sysvX64(value: Value, { compiler }: Target): string | undefined {
  const { kind, size, leaves, isResult } = value;
  const isClang = compiler === 'clang';
  if (isClang && isPadding(value)) return DISPUTED;
  if (kind === 'integer') return isClang && size > 8 && !isResult ? DISPUTED : undefined;
  if (size > 16 && (kind === 'struct' || kind === 'union')) return undefined;
  const all = leavesAmong(value.parts);
  if (all.includes('vector') || all.includes('binary128')) return IN_VECTOR;
  if (isResult && isAll(value, 'x87')) return IN_X87;
  const isCorner =
    hasEmptyArray(value) || hasUnnamedBits(value) || (kind !== 'float' && kind !== 'complex' && leaves.includes('x87'));
  return isClang && isCorner ? DISPUTED : undefined;
}

function win64(value: Value, { compiler }: Target): string | undefined {
  const { kind, size, isResult } = value;
  if (kind === 'vector' || (kind === 'integer' && size > 8 && isResult)) return IN_VECTOR;
  return isPadding(value) || (compiler === 'clang' && size <= 8 && hasFlexibleArray(value)) ? DISPUTED : undefined;
}

function arm64(value: Value, { compiler }: Target): string | undefined {
  const { size, leaves } = value;
  if (isPadding(value)) return DISPUTED;
  if (size > 64) return undefined;
  if (isAll(value, 'vector') || isAll(value, 'binary128')) return IN_VECTOR;
  const mayBeHomogeneous = leaves[0]?.startsWith('binary') && isAll(value, leaves[0]);
  return mayBeHomogeneous && (hasEmptyArray(value) || (compiler === 'clang' && hasUnnamedBits(value)))
    ? DISPUTED
    : undefined;
}

function x86(value: Value, target: Target): string | undefined {
  const { kind, size, leaves, parts, isResult } = value;
  if (leavesAmong(parts).some((leaf) => leaf === 'vector' || leaf === 'binary128')) return IN_VECTOR;
  if (!isResult) return undefined;
  if (kind === 'float') return leaves[0] === 'x87' ? IN_X87 : undefined;
  // gcc returns a struct of one floating value as that value, and MSVC as an integer.
  const isOneFloat =
    leaves.length === 1 && parts.some((part) => part.kind === 'float' && extentOf(part, target)!.size === size);
  return target.os === 'windows' && (leaves.length === 0 || isOneFloat) ? DISPUTED : undefined;
}

/** Why a value of this type can't be carried as an argument or as a result, or undefined. */
export function valueObstacle(type: CType, isResult: boolean, target: Target): string | undefined {
  const inner = bare(type);
  const { kind } = inner;
  if (kind === 'pointer' || kind === 'enum' || kind === 'void' || (kind === 'integer' && inner.bits <= 64))
    return undefined;
  const size = extentOf(type, target)!.size;
  const value = { kind, size, isResult, leaves: leavesAmong(partsOf(type, true)), parts: [...partsOf(type, false)] };
  const rules = { aarch64: arm64, i686: x86, x86_64: target.os === 'windows' ? win64 : sysvX64 }[target.arch];
  return rules(value, target);
}

/** Why no call can be made, or undefined. All the types are complete. */
export function callObstacle({ returns, params, convention }: FunctionType, target: Target): string | undefined {
  if (convention && convention !== 'stdcall') return `it uses the ${convention} calling convention`;
  for (let index = -1; index < params.length; index++) {
    const type = index < 0 ? returns : params[index].type;
    const why = valueObstacle(type, index < 0, target);
    if (why) return `${spell(type)} ${why}`;
  }
  return undefined;
}
