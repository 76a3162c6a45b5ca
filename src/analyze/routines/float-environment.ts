// C's floating arithmetic follows a rounding mode and raises flags. JavaScript's promises neither, so a routine can't be translated
// if it computes with floating values and also, by itself or through the functions that it calls, sets that mode or reads those flags.
import { skips } from '../../model/catalogue/skips.js';
import type { Expression } from '../../model/expression.js';
import { refuse } from '../../model/refusal.js';
import { bare } from '../../model/type.js';
import { operandsOf, visitNodes } from '../../model/walk.js';
import { linkages } from '../functions.js';
import type { Entity, Unit } from '../unit.js';

const MODES = ['fesetround', 'feenableexcept', '_control87', '_controlfp', '_controlfp_s'];
const FLAGS = ['fetestexcept', 'fegetexceptflag', '_statusfp', '_clearfp'];

function computesWithFloats(node: Expression): boolean {
  const isTranslated =
    node.kind === 'call'
      ? node.callee.kind === 'reference' && node.callee.declaration.kind === 'inline'
      : ['arithmetic', 'comparison', 'convert', 'builtin'].includes(node.kind) && node.value === undefined;
  return isTranslated && [node, ...operandsOf(node)].some(({ type }) => bare(type).kind === 'float');
}

export function checkFloatEnvironment(expressions: readonly Expression[], { fileScope }: Unit): void {
  if (![...MODES, ...FLAGS].some((name) => fileScope.find(name))) return;
  const nodes: Expression[] = [];
  for (const each of expressions) visitNodes(each, (node) => nodes.push(node));
  // The engine itself raises flags between two calls.
  const hasSteps = nodes.filter(({ kind }) => kind === 'call').length > 1;
  const unsafe = nodes.some(computesWithFloats) ? [...MODES, ...FLAGS] : hasSteps ? FLAGS : undefined;
  if (!unsafe) return;
  const reached = new Set<Entity | undefined>(
    nodes.map((node) => (node.kind === 'reference' ? node.declaration : undefined)),
  );
  for (const each of reached) {
    if (each?.kind === 'function' && unsafe.includes(each.name))
      refuse(skips.untranslatable(`the floating-point environment, through ${each.name}`));
    // Names in the source text decide, since the callee has not been translated yet.
    if (each?.kind === 'inline')
      linkages.get(each)?.definition?.body.forEach(({ text }) => reached.add(fileScope.find(text)));
  }
}
