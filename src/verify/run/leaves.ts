import { asArithmetic, asFunction, bare, isRecord, type CType } from '../../model/type.js';
import { extentOf } from '../../target/layout-extent.js';
import type { Target } from '../../target/target.js';
import type { Leaf, Range } from './trial.js';

/** Of a longer array, only the start is looked at. */
const MOST_ELEMENTS = 16;
const MOST_LEAVES = 2048;

/** The scalars of an object, in order. A bit-field counts as the bytes that it fills. */
export function leavesOf(type: CType, target: Target, offset = 0, found: Leaf[] = []): Leaf[] {
  const [inner, size = 0] = [bare(type), extentOf(type, target)?.size];
  if (found.length > MOST_LEAVES || size === 0) return found;
  if (isRecord(inner)) {
    for (const { type: own, offset: at, bits } of inner.layout!.fields) {
      if (!bits) leavesOf(own, target, offset + at, found);
      else found.push([offset + at, Math.ceil((bits.bit + bits.width) / 8), 'integer']);
    }
  } else if ('of' in inner) {
    const step = extentOf(inner.of, target)!.size;
    for (let at = 0; at < Math.min(size, step * MOST_ELEMENTS); at += step)
      leavesOf(inner.of, target, offset + at, found);
  } else if (inner.kind === 'pointer') found.push([offset, size, asFunction(inner) ? 'zero' : 'pointer']);
  else {
    const scalar = asArithmetic(inner);
    if (scalar?.kind === 'integer') found.push([offset, size, scalar.bits === 1 ? 'zero' : 'integer']);
    else found.push([offset, scalar?.format === 'x87' ? 10 : size, size === 4 || size === 8 ? 'float' : 'zero']);
  }
  return found;
}

export const dataOf = (type: CType, target: Target): Range[] =>
  leavesOf(type, target).map(([offset, size]) => [offset, offset + size]);
