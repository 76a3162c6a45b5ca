// The runtime can compile a macro for the types of its arguments, by running its body on operands that stand for them. It sees only
// what is done to operands. So a macro that has open parameters is written in a form that has nothing else, where there is one.
import type { Translation } from '../../model/declaration.js';
import type { Expression } from '../../model/expression.js';
import { changesIn, isOpenParameter } from '../../model/inspect.js';
import { rewritten } from '../../model/rebuild.js';
import type { Statement } from '../../model/statement.js';
import { isDynamic, leadsToShared } from '../../model/type.js';
import { expressionsIn, operandsOf, someNode, statementsIn } from '../../model/walk.js';
import type { Target } from '../../target/target.js';
import { withJunctions } from './junctions.js';
import { INERT, Opener } from './opener.js';

/** Whether a macro has to do with a type that is `_Atomic` or `volatile`. */
export const namesShared = ({ params, body }: Translation): boolean =>
  params.some(({ type, accepts = [type] }) => accepts.some((each) => leadsToShared(each))) ||
  expressionsIn(body).some((expression) => someNode(expression, ({ type }) => leadsToShared(type)));

/** There is nothing to gain without an open type, nor in `(T *) f(sizeof(T))`, where only one value is ever an operand. */
function hasLittleToDo(body: readonly Statement[]): boolean {
  const all = expressionsIn(body);
  const has = (test: (node: Expression) => boolean): boolean => all.some((each) => someNode(each, test));
  const work = (node: Expression): number => {
    if (node.kind === 'builtin' && INERT.has(node.name)) return 0;
    const own = !isDynamic(node.type) ? 0 : node.kind === 'convert' ? 1 : 2;
    return operandsOf(node).reduce((sum, part) => sum + work(part), own);
  };
  if (!has(({ kind }) => kind === 'call'))
    return !has((node) => isDynamic(node.type) || (node.kind === 'member' && node.namedBy !== undefined));
  return all.reduce((sum, each) => sum + work(each), 0) <= 1;
}

/** `*&x`, as an atomic built-in leaves it, would put a variable in memory. */
const withoutRoundTrips = (body: readonly Statement[]): readonly Statement[] =>
  rewritten(body, (node) => {
    const address = node.kind === 'dereference' && !node.isAtomic ? node.operand : undefined;
    return address?.kind === 'address' && !address.isDecay && address.operand.kind === 'local'
      ? address.operand
      : undefined;
  });

/** The macro as the runtime can trace it, if there is such a form. */
export function traceable(translation: Translation, target: Target): Translation | undefined {
  const { params } = translation;
  if (!params.some(isOpenParameter)) return undefined;
  const body = withoutRoundTrips(translation.body);
  if (hasLittleToDo(body)) return undefined;
  const { addressed } = changesIn(body);
  const needsMemory = (node: Statement): boolean =>
    node.kind === 'declare' && (node.cleanup !== undefined || addressed.has(node.local));
  if (params.some(({ role }) => role === 'rest') || statementsIn(body).some(needsMemory)) return undefined;
  const opener = new Opener(target);
  const opened = params.map((param) => opener.local(param, true));
  const marked = withJunctions(opener.statements(body));
  return marked && opener.isPossible ? { ...translation, params: opened, body: marked, isTraceable: true } : undefined;
}
