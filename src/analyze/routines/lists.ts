// Without parentheses, `a, b` may be a list to be spliced into other code, or an expression that has `a` for its effect.
import { inputs } from '../../model/catalogue/inputs.js';
import { skips } from '../../model/catalogue/skips.js';
import type { Declaration } from '../../model/declaration.js';
import type { Diagnostic } from '../../model/diagnostic.js';
import type { Expression } from '../../model/expression.js';
import { hasEffects } from '../../model/inspect.js';
import { refuse } from '../../model/refusal.js';
import { bare } from '../../model/type.js';
import { split } from '../../parse/brackets.js';
import type { Token } from '../../preprocess/token.js';
import type { Unit } from '../unit.js';

/** Whether it is a value that nobody would compute only to drop it. */
function isIdle(node: Expression): boolean {
  if (node.kind === 'comma') return isIdle(node.right);
  if (bare(node.type).kind === 'void') return false;
  if (node.kind !== 'call') return !hasEffects(node);
  const callee = node.callee.kind === 'reference' ? node.callee.declaration : undefined;
  return callee?.kind === 'function' && callee.isPure === true && !node.args.some(hasEffects);
}

const dropsValue = (node: Expression, commas: number): boolean =>
  commas > 0 && node.kind === 'comma' && (isIdle(node.left) || dropsValue(node.right, commas - 1));

/** Refuses what is plainly a list, and notes what may be either. */
export function checkNotList(tokens: readonly Token[], result: Expression, unit: Unit): void {
  if (result.kind !== 'comma') return;
  const commas = split(tokens).length - 1;
  if (commas > 0 && !hasEffects(result.left)) refuse(skips.notAValue());
  if (unit.owner !== null && dropsValue(result, commas)) unit.likelyLists.add(unit.owner);
}

/** One warning for all those that are bound. */
export function listWarnings(bound: readonly Declaration[], { likelyLists }: Unit): Diagnostic[] {
  const lists = likelyLists.size > 0 ? bound.filter(({ name }) => likelyLists.has(name)) : [];
  return lists.length > 0 ? [{ ...inputs.likelyLists(lists.map(({ name }) => name)), place: lists[0].place }] : [];
}
