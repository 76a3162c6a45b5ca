// What a call from JavaScript can't carry. koffi reaches the integer registers, the low half of each vector
// register and the stack; a value that the ABI puts anywhere else is refused here, before it is ever bound.
import { spell } from '../model/spell.js';
import { bare, type BareType, type CType, type FunctionType } from '../model/type.js';
import { extentOf } from './layout-extent.js';
import type { Target } from './target.js';

/** The distinct scalar and vector types that a value is made of. */
function leavesOf(type: CType, found = new Set<BareType>(), seen = new Set<BareType>()): Set<BareType> {
  const inner = bare(type);
  if (seen.has(inner)) return found;
  seen.add(inner);
  if (inner.kind === 'complex' || inner.kind === 'array') leavesOf(inner.of, found, seen);
  else if (inner.kind !== 'struct' && inner.kind !== 'union') found.add(inner);
  else for (const field of inner.layout?.fields ?? []) leavesOf(field.type, found, seen);
  return found;
}

/** Why a value of this type can't be carried as an argument or as a result, or undefined. */
export function valueObstacle(type: CType, isResult: boolean, target: Target): string | undefined {
  const { kind } = bare(type);
  if (kind === 'integer' || kind === 'pointer' || kind === 'enum' || kind === 'void') return undefined;
  const isRecord = kind === 'struct' || kind === 'union';
  const largestInRegisters = target.arch === 'aarch64' ? 64 : target.arch === 'x86_64' ? 16 : 0;
  if (isRecord && extentOf(type, target)!.size > largestInRegisters) return undefined;

  const leaves = [...leavesOf(type)];
  const formats = leaves.map((leaf) => (leaf.kind === 'float' ? leaf.format : leaf.kind));
  if (formats.includes('vector') || formats.includes('binary128')) return 'travels in a whole vector register';
  if (isResult && formats.length > 0 && formats.every((format) => format === 'x87'))
    return 'is returned in an x87 register';
  return undefined;
}

/** Why no call can be made, or undefined. All the types are complete. */
export function callObstacle({ returns, params, convention }: FunctionType, target: Target): string | undefined {
  const supported = target.arch === 'i686' ? ['stdcall', 'fastcall', 'thiscall'] : [];
  if (convention && !supported.includes(convention)) return `it uses the ${convention} calling convention`;
  for (const [index, type] of [returns, ...params.map((param) => param.type)].entries()) {
    const why = valueObstacle(type, index === 0, target);
    if (why) return `${spell(type)} ${why}`;
  }
  return undefined;
}
