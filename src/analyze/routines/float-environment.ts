// C's floating arithmetic follows a rounding mode and raises flags. JavaScript's promises neither, so a routine can't be translated
// if it computes with floating values and also, by itself or through the functions that it calls, sets that mode or reads those flags.
import { skips } from '../../model/catalogue/skips.js';
import type { Expression } from '../../model/expression.js';
import { refuse } from '../../model/refusal.js';
import { bare } from '../../model/type.js';
import { operandsOf, someNode } from '../../model/walk.js';
import { linkages } from '../functions.js';
import type { Entity, Unit } from '../unit.js';

const FUNCTIONS = `fesetround feenableexcept fetestexcept fegetexceptflag
  _control87 _controlfp _controlfp_s _statusfp _clearfp`.split(/\s+/);

function computesWithFloats(node: Expression): boolean {
  const isTranslated =
    node.kind === 'call'
      ? node.callee.kind === 'reference' && node.callee.declaration.kind === 'inline'
      : ['arithmetic', 'comparison', 'convert', 'builtin'].includes(node.kind) && node.value === undefined;
  return isTranslated && [node, ...operandsOf(node)].some(({ type }) => bare(type).kind === 'float');
}

export function checkFloatEnvironment(expressions: readonly Expression[], { fileScope }: Unit): void {
  if (!FUNCTIONS.some((name) => fileScope.find(name))) return;
  if (!expressions.some((each) => someNode(each, computesWithFloats))) return;
  const reached = new Set<Entity | undefined>();
  for (const each of expressions) someNode(each, (node) => node.kind === 'reference' && !reached.add(node.declaration));
  for (const each of reached) {
    if (each?.kind === 'function' && FUNCTIONS.includes(each.name))
      refuse(skips.untranslatable(`floating arithmetic together with ${each.name}`));
    // Names in the source text decide, since the callee has not been translated yet.
    if (each?.kind === 'inline')
      linkages.get(each)?.definition?.body.forEach(({ text }) => reached.add(fileScope.find(text)));
  }
}
