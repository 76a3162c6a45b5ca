// The size and alignment of any type.
import type { Typedef } from '../model/declaration.js';
import { bare, isRecord, type CType } from '../model/type.js';
import type { MemberRequest } from '../runtime/pure/layout-request.js';
import type { Extent, Target } from './target.js';

const LOCK_FREE_SIZES = [1, 2, 4, 8, 16];
const typedefExtents = new WeakMap<CType, Extent>();

/** From the innermost typedef outwards, so that a long chain of them needs no deep stack. */
function typedefExtent(typedef: Typedef, target: Target): Extent | undefined {
  const chain: Typedef[] = [];
  for (let type: CType = typedef; !typedefExtents.has(type);) {
    if (type.kind === 'typedef') chain.push(type);
    if (type.kind === 'array') type = type.of;
    else if ('type' in type) type = type.type;
    else break;
  }
  for (const each of chain.reverse()) {
    const extent = extentOf(each.type, target);
    if (!extent) return undefined;
    typedefExtents.set(each, extent);
  }
  return typedefExtents.get(typedef);
}

/** `align` is what a member of this type gets. Undefined for an incomplete type, a function and `void`. */
export function extentOf(type: CType, target: Target): Extent | undefined {
  switch (type.kind) {
    case 'integer':
    case 'float':
      return target.scalars[type.name];
    case 'pointer':
      return target.pointer;
    case 'enum':
      return type.underlying ? extentOf(type.underlying, target) : undefined;
    case 'struct':
    case 'union':
      return type.layout ?? undefined;
    case 'typedef':
      return typedefExtent(type, target);
    case 'aligned': {
      const inner = extentOf(type.type, target);
      return inner && { size: inner.size, align: type.align, isUserAligned: true };
    }
    case 'qualified': {
      const inner = extentOf(type.type, target);
      const isWidened = inner && type.qualifiers.includes('_Atomic') && LOCK_FREE_SIZES.includes(inner.size);
      return isWidened ? { ...inner, align: Math.max(inner.align, inner.size) } : inner;
    }
    case 'complex':
    case 'array': {
      const length = type.kind === 'complex' ? 2 : type.length;
      const element = extentOf(type.of, target);
      return element && length !== null ? { ...element, size: element.size * length } : undefined;
    }
    case 'vector': {
      const size = extentOf(type.of, target)!.size * type.length;
      return { size, align: Math.min(size, target.maxVectorAlign ?? size) };
    }
    default:
      return undefined;
  }
}

/** What `_Alignof` says: GCC places wide vectors by their size, yet promises no more than its biggest alignment. */
export function standardAlign({ align, isUserAligned }: Extent, target: Target): number {
  return isUserAligned || target.compiler !== 'gcc' ? align : Math.min(align, target.biggestAlignment);
}

/** A member's extent: as `extentOf`, and a flexible array has its element's alignment and no size. */
export function memberExtent(type: CType, target: Target): Extent | undefined {
  const inner = bare(type);
  if (inner.kind !== 'array' || inner.length !== null) return extentOf(type, target);
  const element = extentOf(inner.of, target);
  return element && { ...element, size: 0 };
}

/** What the rules of layout need to know of a member's type, which has this extent. */
export function memberRequest(
  type: CType,
  extent: Extent,
  target: Target,
  {
    isNamed,
    bitWidth,
    requestedAlign,
    isPacked,
  }: Pick<MemberRequest, 'isNamed' | 'bitWidth' | 'requestedAlign' | 'isPacked'>,
): MemberRequest {
  let element = bare(type);
  while (element.kind === 'array') element = bare(element.of);
  return {
    extent,
    bareAlign: memberExtent(bare(type), target)!.align,
    numberSize: element.kind === 'integer' || element.kind === 'float' ? extentOf(element, target)!.size : undefined,
    requiredWithin: isRecord(element) ? element.layout?.requiredAlign : undefined,
    isNamed,
    bitWidth,
    requestedAlign,
    isPacked,
  };
}
