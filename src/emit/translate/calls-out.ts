// C may call back, and a callback may dispose of a routine's argument. The argument itself then throws, but what the routine has
// read from it would dangle. So a routine in which that can happen says so, and its arguments are not freed before it returns.
import type { Routine } from '../../model/declaration.js';
import type { Statement } from '../../model/statement.js';
import { expressionsIn, statementsIn, visitNodes } from '../../model/walk.js';
import { assertedText } from '../../target/assertions.js';

/** What a body does, with the inline functions that it calls. */
interface Summary {
  /** Those of C and of function pointers that can return. One in a loop counts twice. */
  calls: number;
  follows: boolean;
}

const summaries = new WeakMap<Routine, Summary>();

function summaryOfCallee(callee: Routine): Summary {
  // Where it calls itself, it may do anything.
  if (!summaries.has(callee))
    summaries.set(callee, { calls: 2, follows: true }).set(callee, summaryOf(callee.translation.body));
  return summaries.get(callee)!;
}

function summaryOf(body: readonly Statement[]): Summary {
  const summary: Summary = { calls: 0, follows: false };
  for (const expression of expressionsIn(body))
    visitNodes(expression, (node) => {
      summary.follows ||= node.kind === 'dereference';
      if (node.kind !== 'call') return;
      const callee = node.callee.kind === 'reference' ? node.callee.declaration : undefined;
      if (assertedText(node) || (callee?.kind === 'function' && callee.isNoreturn)) return;
      const { calls, follows } = callee?.kind === 'inline' ? summaryOfCallee(callee) : { calls: 1, follows: false };
      summary.calls += calls;
      summary.follows ||= follows;
    });
  if (summary.calls === 1 && statementsIn(body).some(({ kind }) => kind === 'loop')) summary.calls++;
  return summary;
}

export const callsC = (body: readonly Statement[]): boolean => summaryOf(body).calls > 0;

/** A single call that is given the arguments as they are holds them for itself. */
export function callsOut(body: readonly Statement[]): boolean {
  const { calls, follows } = summaryOf(body);
  return calls > (follows ? 0 : 1);
}
